"""Designs in; yearly totals and figures out."""

from functools import partial
from typing import Self

import numpy as np
import pandas as pd

from sunvane.sizing._design import Array, Design, Designs
from sunvane.sizing.case._case import Case, named_generators
from sunvane.sizing.simulation._blocks import Block, hours_by_bus, run_courses
from sunvane.sizing.simulation._economics import YearlyTotals
from sunvane.sizing.simulation._figures import Figures, figures_of, join_figures, mean_life
from sunvane.sizing.simulation._life import (
    changes_with_the_years,
    grows_as_in_format_2,
    has_random_outages,
    load_factors,
    pv_factors,
)
from sunvane.sizing.simulation._outages import random_availability
from sunvane.sizing.simulation._parameters import merit_ranks
from sunvane.sizing.simulation.kernel._records import Availability
from sunvane.sizing.simulation.kernel._rows import BLOCK
from sunvane.timeseries import HOURS_PER_YEAR, without_leap_days, year_ends

_MAX_DESIGN_YEARS_AT_ONCE = 100_000  # the kernel returns 200 bytes for each
_LEVELS = ("stored_at_end", "batteries_at_end")  # among the kernel's flows, these do not add up over time


class Simulator:
    """A case on whole years of hours: `load`, `pv` for a new rated kW and `wind` for one turbine, in kW.

    With a grid, the hours also have the columns of `grid_hours`. `seed` sets the dates of random outages.

    If the case changes with the years, a life takes the weather years in turn until the project ends. There is a life
    that starts with each of them, so that every weather year is met at every age. Otherwise the weather years run
    once, and their mean stands for each year of the project.
    """

    def __init__(self, case: Case, hours: pd.DataFrame, seed: int = 0) -> None:
        self.case = case
        self.seed = seed
        self.is_whole_life = changes_with_the_years(case)
        if self.is_whole_life and isinstance(hours.index, pd.DatetimeIndex):
            hours = without_leap_days(hours)
        self.hours = hours
        self._kernel_hours = hours_by_bus(case, hours)
        self._year_ends = year_ends(len(hours))
        self._year_starts = np.append(0, self._year_ends[:-1])
        self._scale_to_year = HOURS_PER_YEAR / (self._year_ends - self._year_starts)
        self._yearly_inputs = {name: self._yearly_sums(hours[name]) for name in ("load", "pv", "wind")}
        self._yearly_inputs["peak"] = np.maximum.reduceat(hours["load"].to_numpy(float), self._year_starts)
        self._availability = np.ones((len(hours), len(Availability._fields)))
        if self.is_whole_life and has_random_outages(case):
            self._availability = random_availability(case, seed)

    @property
    def weather_years(self) -> int:
        return len(self._year_ends)

    @property
    def years(self) -> int:
        """Of one life."""
        return self.case.economics.years if self.is_whole_life else self.weather_years

    @property
    def lives(self) -> int:
        return self.weather_years if self.is_whole_life and not grows_as_in_format_2(self.case) else 1

    @property
    def peak_load_kw(self) -> float:
        growth = load_factors(self.case).max() if self.is_whole_life else 1.0
        return float(self._yearly_inputs["peak"].max() * growth)

    def for_case(self, case: Case) -> Self:
        """Another case on the same hours. It may lack components, but not change what they yield."""
        return type(self)(case, self.hours, self.seed)

    def in_year(self, year: int) -> Self:
        """The same case on one of the weather years, counted from 1."""
        return type(self)(self.case, self.hours.iloc[self.rows_of(year - 1)], self.seed)

    def rows_of(self, weather_year: int) -> slice:
        """The hours of a weather year, counted from 0."""
        return slice(self._year_starts[weather_year], self._year_ends[weather_year])

    def weather_year_at(self, life: int | np.ndarray, year: int | np.ndarray) -> np.ndarray:
        """All three count from 0."""
        return np.add(life, year) % self.weather_years

    def hours_in(self, weather_year: int) -> Array:
        """As the kernel takes them."""
        return self._kernel_hours[self.rows_of(weather_year)]

    def availability_in(self, year: int) -> Array:
        """What random outages leave in service, in a year of the project that is counted from 0."""
        if not (self.is_whole_life and has_random_outages(self.case)):
            return self._availability
        return self._availability[year * HOURS_PER_YEAR : (year + 1) * HOURS_PER_YEAR]

    def evaluate(self, designs: Designs) -> Figures:
        """Each design's sizes, costs and reliability, and its energies in a mean year."""
        blocks_at_once = max(_MAX_DESIGN_YEARS_AT_ONCE // (self.lives * self.years * BLOCK), 1)
        at_once = blocks_at_once * BLOCK
        parts = []
        for start in range(0, len(designs), at_once):
            part = designs.select(slice(start, start + at_once))
            parts.append(figures_of(self.case, part, self.yearly_totals(part)))
        return join_figures(parts)

    def evaluate_one(self, design: Design) -> pd.Series:
        return pd.DataFrame(self.evaluate(Designs.of(self.case, [design]))).iloc[0]

    def yearly_totals(self, designs: Designs) -> YearlyTotals:
        """The totals of each year, as a mean of the lives."""
        return mean_life(self.case, self.totals_by_life(designs))

    def totals_by_life(self, designs: Designs) -> dict[str, Array]:
        """The totals of each year, shaped (lives, years, designs), or (lives, years, 1) where all designs share it."""
        sums = run_courses(self.case, designs, [partial(self.live, life=life) for life in range(self.lives)])
        years = np.arange(self.years)
        weather_years = self.weather_year_at(np.arange(self.lives)[:, None], years)
        if not self.is_whole_life:
            return self.totals_of(designs, sums, weather_years, pv_factor=1.0, load_factor=1.0)
        return self.totals_of(
            designs, sums, weather_years, pv_factors(self.case)[:, None], load_factors(self.case)[:, None]
        )

    def totals_of(
        self,
        designs: Designs,
        sums: dict[str, Array],
        weather_years: np.ndarray,
        pv_factor: float | Array,
        load_factor: float | Array,
    ) -> dict[str, Array]:
        """From the kernel's sums for these weather years: scaled to 8760 hours, and with each generator's fuel."""
        scale = self._scale_to_year[weather_years][..., None]
        totals = {name: values if name in _LEVELS else values * scale for name, values in sums.items()}
        inputs = {name: values[weather_years][..., None] for name, values in self._yearly_inputs.items()}
        totals["load"] = inputs["load"] * load_factor
        totals["peak_load_kw"] = inputs["peak"] * load_factor
        totals["pv_yield"] = inputs["pv"] * pv_factor
        totals["turbine_yield"] = inputs["wind"]
        generators = named_generators(self.case).items()
        for (name, generator), rank, rating_kw in zip(
            generators, merit_ranks(self.case), designs.generators_kw, strict=False
        ):
            running_hours = totals.pop(f"{rank}_hours")
            output_kwh = totals.pop(f"{rank}_output")
            idling_litres = generator.fuel_intercept * rating_kw * running_hours
            totals[f"{name}_hours"] = running_hours
            totals[f"{name}_kwh"] = output_kwh
            totals[f"{name}_starts"] = totals.pop(f"{rank}_starts")
            totals[f"{name}_litres"] = idling_litres + generator.fuel_slope * output_kwh
        return totals

    def live(self, block: Block, life: int, by_hour: bool = False) -> Array:
        """Take a new block through a life. The periods are its years or its hours."""
        if not self.is_whole_life:
            block.warm_up(self._kernel_hours)
            period_ends = np.arange(1, len(self.hours) + 1) if by_hour else self._year_ends
            return block.run(self._kernel_hours, self._availability, period_ends)

        factors = list(zip(pv_factors(self.case), load_factors(self.case), strict=True))
        year_before = -1
        if grows_as_in_format_2(self.case):
            year_before = self.years - 1
            block.set_year(*factors[-1])
        block.warm_up(self.hours_in(int(self.weather_year_at(life, year_before))))
        sums = []
        for year, (pv_factor, load_factor) in enumerate(factors):
            hours = self.hours_in(int(self.weather_year_at(life, year)))
            period_ends = np.arange(1, len(hours) + 1) if by_hour else np.array([len(hours)])
            block.set_year(pv_factor, load_factor)
            sums.append(block.run(hours, self.availability_in(year), period_ends, wears=self.case.battery is not None))
        return np.concatenate(sums)

    def _yearly_sums(self, hourly_kw: pd.Series) -> Array:
        return np.add.reduceat(hourly_kw.to_numpy(float), self._year_starts) * self._scale_to_year
