"""HOMER's import files: one value a line, for a year from 1 January. Nothing says what the values are."""

import re

import numpy as np
import pyarrow as pa

from sunvane.readers._sheet import Column, Sheet
from sunvane.readers.files import Text

NAME = "HOMER"
_NUMBER = re.compile(r"-?\d{0,7}[.,]?\d+([eE][-+]?\d+)?")


def recognises(head: str) -> bool:
    words = head.split()
    line_count = head.count("\n") + 1
    return 1 < len(words) <= line_count and all(_NUMBER.fullmatch(word) for word in words)


def read(text: Text) -> Sheet:
    values = text.data.decode().strip().split("\n")
    return Sheet(text.source, [Column("1", pa.array(values))], lines=np.arange(len(values)) + 1)
