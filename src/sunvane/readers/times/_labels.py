"""Which part of its step a written time names."""

import numpy as np

from sunvane._errors import warn
from sunvane._wording import reader_option
from sunvane.readers._sheet import Sheet
from sunvane.readers.times._calendar import SECONDS_PER_DAY
from sunvane.readers.times._timestamps import Timestamps


def find_label(sheet: Sheet, timestamps: Timestamps, step_s: int, users_label: str | None) -> str:
    """The user's word comes first, then the provider's, and then the file's own."""
    stated_label = timestamps.stated.label
    if users_label is None:
        return sheet.time_label or stated_label or _infer_label(sheet, timestamps, step_s)
    if stated_label not in (None, users_label) and sheet.time_label in (None, stated_label):
        warn(
            f"{sheet.source} says that each time is the {stated_label} of its step, but it was taken as the "
            f"{users_label}, as {reader_option('time_label')} asks. If the file is right, leave that out."
        )
    return users_label


def start_of_dated_day(sheet: Sheet, timestamps: Timestamps, users_label: str | None) -> np.ndarray:
    """In seconds from 1970, for rows that stand for whole days or months."""
    if timestamps.time_of_day_s[0] != 0:
        return timestamps.midnight_s
    dates_end_the_day = sheet.time_label == "end" and sheet.dates_end_the_day
    if users_label is not None:
        dates_end_the_day = users_label == "end"
    elif timestamps.stated.dates_end_the_day and not dates_end_the_day:
        dates_end_the_day = True
        warn(
            f"{sheet.source}: each row ends at 00:00, so it was dated the day before. If it stands for the day that "
            f"it names, add {reader_option('time_label', 'start')}."
        )
    return timestamps.midnight_s - SECONDS_PER_DAY if dates_end_the_day else timestamps.midnight_s


def _infer_label(sheet: Sheet, timestamps: Timestamps, step_s: int) -> str:
    """A day that runs from the end of its first step to 24:00 names each step by its end."""
    time_of_day_s = timestamps.time_of_day_s
    if not (time_of_day_s == SECONDS_PER_DAY).any():
        return "start"
    earliest_row = timestamps.seconds.argmin()
    if time_of_day_s.min() > 0 and time_of_day_s[earliest_row] == step_s:
        warn(
            f"{sheet.source}: its days end at 24:00, so each time was taken as the end of its step and moved to the "
            f"start. If it is the start already, add {reader_option('time_label', 'start')}."
        )
        return "end"
    warn(
        f"{sheet.source}: 24:00 was read as 00:00 of the next day. If each time is the end of its step, add "
        f"{reader_option('time_label', 'end')}."
    )
    return "start"
