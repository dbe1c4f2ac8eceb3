"""The days that a request covers, and ways to cut them into parts."""

from datetime import date, timedelta
from typing import NamedTuple

MONTHS_IN_YEAR = 12


class Period(NamedTuple):
    """It starts on the first day of a month, and includes its `last` day."""

    first: date
    last: date

    def __str__(self) -> str:
        return f"{self.first} to {self.last}"

    def years(self) -> list["Period"]:
        """Years of the calendar, so that a longer period reuses the cache."""
        last_year = self.last.year
        # A year that has only just begun may have no values yet, so it goes with the year before.
        if self.last.month == 1 and last_year > self.first.year:
            last_year -= 1
        finished = [Period(date(year, 1, 1), date(year, 12, 31)) for year in range(self.first.year, last_year)]
        return [*finished, Period(date(last_year, 1, 1), self.last)]

    def halves(self, unit_months: int) -> list["Period"]:
        """Two periods that meet after a whole number of units. The list is empty if there is only one unit."""
        first_month = _month_number(self.first)
        units = (_month_number(self.last) - first_month) // unit_months + 1
        if units == 1:
            return []
        year, months_into_year = divmod(first_month + units // 2 * unit_months, MONTHS_IN_YEAR)
        middle = date(year, months_into_year + 1, 1)
        return [Period(self.first, middle - timedelta(days=1)), Period(middle, self.last)]


def _month_number(day: date) -> int:
    return day.year * MONTHS_IN_YEAR + day.month - 1
