"""Windographer's text export. The columns have the names that its user gave them."""

import re
from dataclasses import replace

from sunvane.readers._sheet import Sheet
from sunvane.readers.files._delimited import read_delimited
from sunvane.readers.files._text import Text

NAME = "Windographer"


def recognises(head: str) -> bool:
    return bool(re.match(r"\W*Created .* by Windographer", head))


def read(text: Text) -> Sheet:
    stated = re.search(r"Time stamps indicate the (middle|end)", text.head)
    return replace(read_delimited(text), time_label=stated[1] if stated else "start", missing=(9999,))
