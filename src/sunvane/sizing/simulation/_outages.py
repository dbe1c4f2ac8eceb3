"""When generators and the grid fail at random. Every design meets the same outages."""

import numpy as np
from scipy.special import xlogy

from sunvane.sizing._design import Array
from sunvane.sizing.case._case import Case, connected_grid
from sunvane.sizing.simulation._parameters import merit_ranks
from sunvane.sizing.simulation.kernel._records import Availability
from sunvane.timeseries import HOURS_PER_YEAR
from sunvane.weather import Stream, random_stream


def random_availability(case: Case, seed: int) -> Array:
    """For each hour of the project, a column for each field of `Availability`."""
    years = case.economics.years
    columns = {name: np.ones(years * HOURS_PER_YEAR) for name in Availability._fields}
    # Each has a stream of its own, so that adding a generator does not move the grid's outages.
    grid_random, *generator_randoms = random_stream(seed, Stream.OUTAGES).spawn(len(columns))
    for generator, rank, random in zip(case.generators, merit_ranks(case), generator_randoms, strict=False):
        if generator.mttf_hours and generator.mttr_hours:
            per_year = HOURS_PER_YEAR / (generator.mttf_hours + generator.mttr_hours)
            columns[rank] = up_and_down(per_year, generator.mttr_hours, years, random)
    grid = connected_grid(case)
    if grid and grid.outages and grid.outages.per_year and grid.outages.mean_hours:
        columns["grid"] = up_and_down(grid.outages.per_year, grid.outages.mean_hours, years, grid_random)
    return np.column_stack(list(columns.values()))


def up_and_down(per_year: float, mean_hours: float, years: int, random: np.random.Generator) -> Array:
    """1 in each hour of service, and 0 in each hour of an outage.

    Only the outages' dates are left to chance. Each year has its share of them, and the project has exactly the
    expected time out of service, so that a design does not rest on one unlucky draw.
    """
    expected_count = per_year * years
    count = max(round(expected_count), 1)
    span_count = min(count, years)  # a span is a year, or several if outages are rarer than one a year
    span_hours = years * HOURS_PER_YEAR / span_count
    counts = np.diff(np.round(np.linspace(0, count, span_count + 1))).astype(int)
    durations = []
    for count_in_span in counts:
        down_hours = min(count_in_span * mean_hours * expected_count / count, span_hours)
        lengths_h = down_hours * random.permutation(_exponential_shares(count_in_span))
        pauses_h = (span_hours - down_hours) * random.dirichlet(np.ones(count_in_span + 1))
        # A pause comes first, and the two kinds take turns. The last pause is followed by an outage of no length.
        durations.append(np.column_stack([pauses_h, np.append(lengths_h, 0)]))
    pauses_and_lengths_h = np.concatenate(durations)
    ends_h = np.cumsum(pauses_and_lengths_h.ravel())
    hours_down_so_far = np.cumsum((pauses_and_lengths_h * [0, 1]).ravel())
    hour_ends = np.arange(years * HOURS_PER_YEAR + 1)
    return whole_hours(1 - np.diff(np.interp(hour_ends, ends_h, hours_down_so_far)))


def whole_hours(available_shares: Array) -> Array:
    """1 or 0 in each hour. Parts of hours are carried forward, so that the time out of service is kept."""
    hours_down_so_far = np.floor(np.cumsum(1 - available_shares) + 0.5)
    return 1 - np.clip(np.diff(hours_down_so_far, prepend=0), 0, 1)


def _exponential_shares(count: int) -> Array:
    """Lengths that add up to 1: the means of so many equally likely parts of the exponential distribution."""
    survival = np.linspace(1, 0, count + 1)
    return np.diff(xlogy(survival, survival) - survival)
