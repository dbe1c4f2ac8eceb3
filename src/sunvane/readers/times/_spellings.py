"""Rewrite the rarer spellings of a time as the usual one: a date, and a time of day with a colon.

A sample of the cells shows which spelling a column has, so the usual one costs no pass over them.
"""

import re

import pyarrow as pa
import pyarrow.compute as pc

from sunvane.readers.times._calendar import SECONDS_PER_DAY
from sunvane.readers.times._cells import first_texts, sample_texts
from sunvane.readers.times._time_of_day import parse_time_of_day

# Python and Arrow must both understand these patterns.
_DATE = r"(?:\d{1,4}[-/.](?:\d\d?|[A-Za-z]{3})[-/.]\d{2,4}|\d{8})"
_ZONE = r"( ?(?:Z|UTC|GMT)|[+-]\d\d:?\d\d|)"
_DAY_AND_BREAK = rf"^\s*({_DATE})(?:T|_|,? +)"
_STAMP_SPELLINGS = (
    (rf"^\s*({_DATE})[T_ :-](\d\d)(\d\d)(\d\d){_ZONE}\s*$", r"\1 \2:\3:\4\5"),  # 20200101T001000Z
    (rf"^\s*({_DATE})[T_ :-](\d\d)(\d\d){_ZONE}\s*$", r"\1 \2:\3\4"),  # 20200101:0010
    (rf"{_DAY_AND_BREAK}(\d\d?)[.-](\d\d)[.-](\d\d)\s*$", r"\1 \2:\3:\4"),  # 01.01.2020 00.10.00
    (rf"{_DAY_AND_BREAK}(\d\d?)[.hH](\d\d)\s*$", r"\1 \2:\3"),  # 01/01/2020 00h10
    (rf"{_DAY_AND_BREAK}(\d\d?) ?(?:[hH]|Uhr)?( ?[AaPp][Mm]|){_ZONE}\s*$", r"\1 \2:00\3\4"),  # 2020-01-01T00
    (r"^(.*\d) ?[时時](\d\d?)分\s*$", r"\1:\2"),
    (r"^(.*\d) ?[时時]\s*$", r"\1:00"),
)
_CLOCK_SPELLINGS = (
    (r"^\s*(\d\d)(\d\d) ?(UTC|Z)", r"\1:\2 \3"),  # 1400 UTC
    (r"^\s*(\d\d?) ?(?:[hH]|hrs?|Uhr|[时時])\s*$", r"\1:00"),
    (r"^\s*(?:H|HE|h)(\d\d?)\s*$", r"\1:00"),
    (r"^\s*(\d\d?) ?([AaPp]\.?[Mm]\.?|Z|UTC)\s*$", r"\1:00 \2"),
    (r"^\s*(\d\d?)\.(\d\d)\.(\d\d)\s*$", r"\1:\2:\3"),
    (r"^0 days (\d\d:)", r"\1"),  # a duration in pandas
    (r"^(?:1 days?,?|1900-01-01) 0?0:00(?::00)?$", "24:00"),  # as pandas and spreadsheets keep it
)
_CLOCK = r"\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[AaPp][Mm])?"
_UNTIL = r"(?: ?[–~] ?| - | to | bis | a )"
_INTERVALS = (
    (r"^(.*\d.*)/(?:\d{4}-\d\d-|P).*$", r"\1"),  # as ISO 8601 has them
    (rf"^(.*?{_CLOCK})(?: \([A-Z]+\))?{_UNTIL}.*\d:\d\d.*$", r"\1"),
    (rf"^\s*({_DATE}){_UNTIL}{_DATE}\s*$", r"\1"),
)
_HOUR_RANGE = (r"^\s*(\d{1,4})[hH]?(?: ?[-–~] ?| to )\d{1,4} ?[hH]?\s*$", r"\1")
_RANGE_OR_OFFSET = rf"^(.*?)({_CLOCK})-({_CLOCK})\s*$"


def respell_stamps(cells: pa.Array) -> pa.Array:
    return _rewritten(cells, _STAMP_SPELLINGS)


def respell_clocks(cells: pa.Array) -> pa.Array:
    """For a column of times of day. These are rare, and a single 24:00 may be the only one, so all cells count."""
    encoded = cells.dictionary_encode()
    texts = encoded.dictionary
    for pattern, replacement in _CLOCK_SPELLINGS:
        texts = pc.replace_substring_regex(texts, pattern, replacement)
    return texts.take(encoded.indices)


def starts_of_intervals(cells: pa.Array, are_hours: bool = False) -> pa.Array | None:
    """None unless each cell has both ends of its step, as in "00:00-01:00". With `are_hours`, "0-1" has them too."""
    texts = sample_texts(cells)
    if _are_ranges_of_clocks([*first_texts(cells), *texts]):
        return pc.replace_substring_regex(cells, _RANGE_OR_OFFSET, r"\1\2")
    for pattern, replacement in (*_INTERVALS, _HOUR_RANGE) if are_hours else _INTERVALS:
        if len([text for text in texts if re.match(pattern, text)]) > len(texts) / 2:
            return pc.replace_substring_regex(cells, pattern, replacement)
    return None


def usual_spelling(text: str) -> str:
    """Of one cell, for telling whether it is a date."""
    for pattern, replacement in (*_INTERVALS, *_STAMP_SPELLINGS):
        text = re.sub(pattern, replacement, text)
    return text


def _rewritten(cells: pa.Array, spellings: tuple[tuple[str, str], ...]) -> pa.Array:
    texts = [*first_texts(cells), *sample_texts(cells)]
    for pattern, replacement in spellings:
        if any(re.match(pattern, text) for text in texts):
            cells = pc.replace_substring_regex(cells, pattern, replacement)
    return cells


def _are_ranges_of_clocks(texts: list[str]) -> bool:
    """In "03:00-04:00", the second time may be an offset from UTC. But that does not move on with the first."""
    starts_s = set()
    lengths_s = set()
    for text in texts:
        parts = re.match(_RANGE_OR_OFFSET, text)
        start = parse_time_of_day(parts[2]) if parts else None
        end = parse_time_of_day(parts[3]) if parts else None
        if start is not None and end is not None:
            starts_s.add(start.seconds)
            lengths_s.add((end.seconds - start.seconds) % SECONDS_PER_DAY)
    return len(starts_s) > 1 and len(lengths_s) <= len(starts_s) / 2
