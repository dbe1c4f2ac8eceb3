"""From the times as they are written to the starts of even steps."""

from typing import TYPE_CHECKING

from sunvane._lazy import lazy_imports

if TYPE_CHECKING:
    from sunvane.readers.times._calendar import SECONDS_PER_DAY, SECONDS_PER_HOUR, nominal_year, to_index
    from sunvane.readers.times._columns import TimedSheet, read_times, timestamps_of
    from sunvane.readers.times._dates import looks_dated, month_number
    from sunvane.readers.times._daylight_saving import standard_offset_s, zones_that_repeat
    from sunvane.readers.times._finding import find_time_columns, holds_dates, holds_times
    from sunvane.readers.times._frequency import StepStarts, find_run_step_starts, find_step_starts
    from sunvane.readers.times._timestamps import Timestamps
    from sunvane.readers.times._zones import to_standard_time
else:
    __getattr__, __dir__ = lazy_imports(__name__)
