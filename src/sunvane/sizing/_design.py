"""The sizes of a system's components: of one design, and of many at once."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from numbers import Real
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sunvane._checks import check_choice, check_number, did_you_mean
from sunvane._errors import SunvaneError, warn
from sunvane.results import read_result
from sunvane.sizing.case._case import GENERATOR_NAMES, Case, can_charge_in_cycles, components_by_size, searches_strategy
from sunvane.sizing.case._components import size_of_unit, stated_size
from sunvane.sizing.case._search import MAX_SIZE
from sunvane.sizing.case._settings import CYCLE_CHARGING, LOAD_FOLLOWING, STRATEGIES

Array = NDArray[np.float64]

GENERATOR_SIZES = tuple(f"{name}_kw" for name in GENERATOR_NAMES)  # their names in tables


@dataclass(frozen=True, kw_only=True)
class Design:
    """The size of each component of a system, and how it is run if the case leaves that open.

    Attributes
    ----------
    pv_kw : the PV array's rating, in kW.
    turbines, batteries : counts.
    converter_kw : the converter's rating, in kW on the AC side.
    generators_kw : the rating of each of the case's generators, in kW and in the case's order.
    strategy : "load_following" or "cycle_charging", for a case whose `dispatch.strategy` is "auto". With None,
        `simulate` takes the cheapest for these sizes.
    set_point : the state of charge up to which cycle charging goes on. None is the case's.

    Examples
    --------
    >>> design = sv.Design(pv_kw=80, batteries=20, converter_kw=25, generators_kw=[15])
    >>> design.turbines, design.generators_kw
    (0, (15.0,))
    """

    pv_kw: float = 0.0
    turbines: int = 0
    batteries: int = 0
    converter_kw: float = 0.0
    generators_kw: Sequence[float] = ()
    strategy: str | None = None
    set_point: float | None = None

    def __post_init__(self) -> None:
        _check_strategy(self.strategy, self.set_point)
        checked = {
            "pv_kw": _rating_kw("pv_kw", self.pv_kw),
            "turbines": _count("turbines", self.turbines),
            "batteries": _count("batteries", self.batteries),
            "converter_kw": _rating_kw("converter_kw", self.converter_kw),
            "generators_kw": _generator_ratings_kw(self.generators_kw),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)  # the only way to set a field of a frozen dataclass

    def to_dict(self, case: Case | None = None) -> dict[str, Any]:
        """The sizes as under `design` in result.json. With a `case` whose PV counts modules, they include `modules`.

        Examples
        --------
        >>> sv.Design(pv_kw=80, generators_kw=[15]).to_dict()
        {'pv_kw': 80.0, 'converter_kw': 0.0, 'turbines': 0, 'batteries': 0, 'generators_kw': [15.0]}
        """
        sizes: dict[str, Any] = {
            "pv_kw": self.pv_kw,
            "converter_kw": self.converter_kw,
            "turbines": self.turbines,
            "batteries": self.batteries,
        }
        if case is not None and counts_modules(case):
            sizes["modules"] = round(self.pv_kw / size_of_unit(case.pv))
        sizes["generators_kw"] = list(self.generators_kw)
        if self.strategy is not None:
            sizes["strategy"] = self.strategy
        if self.set_point is not None:
            sizes["set_point"] = self.set_point
        return sizes

    @classmethod
    def from_dict(cls, sizes: Mapping[str, Any]) -> Self:
        """The design that `to_dict`, or `design` in result.json, describes. Its `modules` only restates `pv_kw`.

        Examples
        --------
        >>> sv.Design.from_dict({"pv_kw": 80, "batteries": 20}).batteries
        20
        """
        if not isinstance(sizes, Mapping):
            raise SunvaneError(
                f"A design must be a Design, such as the .design of a result, or a mapping of its sizes, "
                f"not {type(sizes).__name__}."
            )
        names = [field.name for field in fields(cls)]
        given = dict(sizes)
        if "pv_kw" in given:
            given.pop("modules", None)
        for name in given:
            if name not in names:
                raise SunvaneError(
                    f"A design has no size {name!r}.{did_you_mean(name, names)} It has {', '.join(names)}."
                )
        return cls(**given)


@dataclass(frozen=True, eq=False)
class Designs:
    """Many designs. Each field is that of `Design`, with an array that holds a size for each design.

    Where the case searches its strategy, `set_point` says it too: NaN stands for load following.
    """

    pv_kw: Array
    turbines: Array
    batteries: Array
    converter_kw: Array
    generators_kw: tuple[Array, ...]
    set_point: Array | None = None

    @classmethod
    def from_columns(cls, columns: Mapping[str, Any] | pd.DataFrame | pd.Series) -> Self:
        """From a table, or one row of it, with the sizes under the names that `columns` gives them."""

        def column(name: str) -> Array:
            return np.atleast_1d(np.asarray(columns[name], dtype=float))

        return cls(
            pv_kw=column("pv_kw"),
            turbines=column("turbines"),
            batteries=column("batteries"),
            converter_kw=column("converter_kw"),
            generators_kw=tuple(column(name) for name in GENERATOR_SIZES if name in columns),
            set_point=column("set_point") if "set_point" in columns else None,
        )

    @classmethod
    def of(cls, case: Case, designs: Sequence[Design]) -> Self:
        """The designs as a batch. A design may leave out the case's components, but not add any."""
        rows = [_sizes_in_case(case, design) for design in designs]
        columns = {name: [row[name] for row in rows] for name in components_by_size(case)}
        if searches_strategy(case):
            columns["set_point"] = [_set_point_or_nan(case, design) for design in designs]
        return cls.from_columns(columns)

    def columns(self) -> dict[str, Array]:
        """The sizes under the names that tables have for them."""
        columns = {
            "pv_kw": self.pv_kw,
            "turbines": self.turbines,
            "batteries": self.batteries,
            "converter_kw": self.converter_kw,
            **dict(zip(GENERATOR_SIZES, self.generators_kw, strict=False)),
        }
        if self.set_point is not None:
            columns["set_point"] = self.set_point
        return columns

    def select(self, rows: slice | NDArray[np.int64]) -> Self:
        return self.from_columns({name: sizes[rows] for name, sizes in self.columns().items()})

    def __len__(self) -> int:
        return len(self.pv_kw)


def design_in_row(case: Case, row: Mapping[str, Any] | pd.Series) -> Design:
    """The design that a row of a ranking describes."""
    design = Design(
        pv_kw=row["pv_kw"],
        turbines=row["turbines"],
        batteries=row["batteries"],
        converter_kw=row["converter_kw"],
        generators_kw=[row[name] for name in GENERATOR_SIZES[: len(case.generators)]],
    )
    if "set_point" not in row:
        return design
    if math.isnan(row["set_point"]):
        return replace(design, strategy=LOAD_FOLLOWING)
    return replace(design, strategy=CYCLE_CHARGING, set_point=float(row["set_point"]))


def as_design(case: Case, design: Design | Mapping[str, Any] | None) -> Design:
    """What the library does with a user's design. None is the `size` of each of the case's components."""
    if design is None:
        sizes = {name: stated_size(component) for name, component in components_by_size(case).items()}
        return design_in_row(case, sizes)
    if not isinstance(design, Design):
        design = Design.from_dict(design)
    sizes = _sizes_in_case(case, design)
    if design.strategy is not None and searches_strategy(case):
        sizes["set_point"] = _set_point_or_nan(case, design)
    elif design.strategy is not None:
        _warn_if_overruled(case, design)
    return design_in_row(case, sizes)


def strategy_of(case: Case, design: Design) -> dict[str, Any]:
    """The `strategy` that the design is run by, and its `set_point`, which is None under load following."""
    set_point = float(set_points_of(case, Designs.of(case, [design]))[0])
    if math.isnan(set_point):
        return {"strategy": LOAD_FOLLOWING, "set_point": None}
    return {"strategy": CYCLE_CHARGING, "set_point": set_point}


def set_points_of(case: Case, designs: Designs) -> Array:
    """Each design's own, or else the case's. NaN stands for load following."""
    if designs.set_point is not None:
        return designs.set_point
    if case.dispatch.strategy == CYCLE_CHARGING and can_charge_in_cycles(case):
        return np.full(len(designs), case.dispatch.set_point)
    return np.full(len(designs), np.nan)


def saved_design(folder: str) -> Design:
    """The design in the out folder of `size` or `simulate`."""
    sizes = read_result(Path(folder).expanduser()).get("design")
    if sizes is None:
        raise SunvaneError(f"{folder} holds no design. Give the out folder of `sunvane size`.")
    return Design.from_dict(sizes)


def counts_modules(case: Case) -> bool:
    return case.pv is not None and case.pv.module_watts is not None


def _sizes_in_case(case: Case, design: Design) -> dict[str, float]:
    sizes = {name: getattr(design, name) for name in ("pv_kw", "turbines", "batteries", "converter_kw")}
    sizes.update(zip(GENERATOR_SIZES, design.generators_kw, strict=False))
    components = components_by_size(case)
    for name, size in sizes.items():
        if size and components.get(name) is None:
            raise SunvaneError(f"The design has {name}, but the case has no such component. Give its own case.")
    return {name: sizes.get(name, 0.0) for name in components}


def _set_point_or_nan(case: Case, design: Design) -> float:
    if design.strategy != CYCLE_CHARGING:
        return math.nan
    if design.set_point is None:
        return case.dispatch.set_point
    return design.set_point


def _warn_if_overruled(case: Case, design: Design) -> None:
    used = strategy_of(case, design)
    is_the_same = design.strategy == used["strategy"] and design.set_point in (None, used["set_point"])
    if can_charge_in_cycles(case) and not is_the_same:
        warn(
            f"The case sets dispatch.strategy={case.dispatch.strategy}, so the design's own strategy and set point "
            "are not used. With auto, they would be."
        )


def _check_strategy(strategy: Any, set_point: Any) -> None:
    if strategy is not None:
        check_choice("strategy", strategy, STRATEGIES)
    if set_point is not None:
        check_number("The design's set_point", set_point, lowest=0, highest=1)
        if strategy != CYCLE_CHARGING:
            raise SunvaneError(f"The design's set_point applies only with the strategy {CYCLE_CHARGING}. Add that.")


def _rating_kw(name: str, value: Any) -> float:
    check_number(f"The design's {name}", value, lowest=0, highest=MAX_SIZE)
    return float(value)


def _count(name: str, value: Any) -> int:
    check_number(f"The design's {name}", value, lowest=0, highest=MAX_SIZE)
    if value % 1:
        raise SunvaneError(f"The design's {name} must be a whole number, not {value:g}.")
    return int(value)


def _generator_ratings_kw(ratings: Any) -> tuple[float, ...]:
    if isinstance(ratings, Real):
        ratings = [ratings]
    if not isinstance(ratings, list | tuple | np.ndarray) or len(ratings) > len(GENERATOR_NAMES):
        raise SunvaneError(
            f"The design's generators_kw must list up to {len(GENERATOR_NAMES)} ratings, as in [20, 10]."
        )
    return tuple(_rating_kw("generators_kw", rating) for rating in ratings)
