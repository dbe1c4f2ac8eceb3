"""From the times as they are written to the starts of even steps."""

from typing import TYPE_CHECKING

from sunvane._lazy import lazy_imports

if TYPE_CHECKING:
    from sunvane.readers.times._calendar import nominal_year
    from sunvane.readers.times._columns import read_times
    from sunvane.readers.times._dates import looks_dated, month_number
    from sunvane.readers.times._finding import holds_dates
    from sunvane.readers.times._frequency import StepStarts, find_step_starts
    from sunvane.readers.times._zones import could_be_clock_change, standard_offset_s
else:
    __getattr__, __dir__ = lazy_imports(__name__)
