"""When what wears out is bought again, and what that is worth today."""

import numpy as np

from sunvane.sizing._design import Array
from sunvane.sizing.case._settings import Economics

_ROUNDING_ERROR = 1e-9
_NEGLIGIBLE_RATE = 1e-10
_MOMENT_IN_YEARS = 1e-6  # a replacement this soon after a span's end still belongs to that span


def real_rate(economics: Economics) -> float:
    return (economics.discount_rate - economics.inflation) / (1 + economics.inflation)


def replacement_count(lives: Array, method: str) -> Array:
    """Under "life_cycle", what wears out just as the project ends is bought again. Under "homer" it is not."""
    if method == "life_cycle":
        return np.floor(lives + _ROUNDING_ERROR)
    return np.maximum(np.ceil(lives - _ROUNDING_ERROR) - 1, 0)


def replacements_by_span(economics: Economics, lives_per_year: Array, method: str) -> tuple[Array, Array]:
    """The count of replacements in each span, and the present value of 1 at each of them.

    The rows of `lives_per_year` cut the project into equal spans, in each of which the wear is even. A replacement
    falls at the moment when a life is used up.
    """
    span_years = economics.years / len(lives_per_year)
    lives_at_end = np.cumsum(lives_per_year * span_years, axis=0)
    lives_at_start = lives_at_end - lives_per_year * span_years
    in_all = replacement_count(economics.years * lives_per_year.mean(axis=0), method)
    so_far = np.minimum(np.floor(lives_at_end + _MOMENT_IN_YEARS * lives_per_year), in_all)
    so_far = np.maximum.accumulate(so_far, axis=0)
    counts = np.diff(so_far, axis=0, prepend=0)
    rate = real_rate(economics)
    if abs(rate) < _NEGLIGIBLE_RATE:
        return counts, counts

    span_starts = span_years * np.arange(len(lives_per_year))[:, None]
    life_left_at_start = so_far - counts + 1 - lives_at_start
    years_to_first = np.where(counts > 0, life_left_at_start, 0) / np.where(counts > 0, lives_per_year, 1)
    # The later ones make a geometric series. A life beyond the span has no second one, and would overflow here.
    discount_per_life = (1 + rate) ** (-1 / np.maximum(lives_per_year, 1 / span_years))
    series = (1 - discount_per_life**counts) / (1 - discount_per_life)
    return counts, (1 + rate) ** -(span_starts + years_to_first) * series
