"""HOMER's import files: one value a line, for a year from 1 January. Nothing says what the values are."""

import re

import numpy as np
import pyarrow as pa

from sunvane.readers._sheet import Column, Sheet
from sunvane.readers.files._text import Text

NAME = "HOMER"


def recognises(head: str) -> bool:
    lines = head.split()
    return (
        len(lines) > 1
        and all(re.fullmatch(r"-?\d{0,7}[.,]?\d+([eE][-+]?\d+)?", line) for line in lines)
        and (len(lines) <= head.count("\n") + 1)
    )


def read(text: Text) -> Sheet:
    lines = text.data.decode().strip().split("\n")
    return Sheet(text.source, [Column("1", pa.array(lines))], np.arange(len(lines)) + 1)
