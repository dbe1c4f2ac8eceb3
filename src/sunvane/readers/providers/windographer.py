"""Windographer's text export. The columns have the names that its user gave them."""

import re
from dataclasses import replace

from sunvane.readers._sheet import Sheet
from sunvane.readers.files import Text, read_delimited

NAME = "Windographer"


def recognises(head: str) -> bool:
    return bool(re.search(r"^\W*Created .* by Windographer", head, re.MULTILINE))


def read(text: Text) -> Sheet:
    statement = re.search(r"Time stamps indicate the (?P<label>middle|end)", text.head)
    time_label = statement["label"] if statement else "start"
    return replace(read_delimited(text), time_label=time_label, is_loggers=True, missing_codes=(9999,))
