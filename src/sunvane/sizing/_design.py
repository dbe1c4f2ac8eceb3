"""The sizes of a system's components: of one design, and of many at once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from numbers import Real
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sunvane._checks import check_number, did_you_mean
from sunvane._errors import SunvaneError
from sunvane.results import read_result
from sunvane.sizing.case._case import GENERATOR_NAMES, Case, components_by_size
from sunvane.sizing.case._components import MAX_SIZE, size_of_unit, stated_size

Array = NDArray[np.float64]

GENERATOR_SIZES = tuple(f"{name}_kw" for name in GENERATOR_NAMES)  # their names in tables


@dataclass(frozen=True, kw_only=True)
class Design:
    """The size of each component of a system.

    Attributes
    ----------
    pv_kw : the PV array's rating, in kW.
    turbines, batteries : counts.
    converter_kw : the converter's rating, in kW on the AC side.
    generators_kw : the rating of each of the case's generators, in kW and in the case's order.

    Examples
    --------
    >>> sv.Design(pv_kw=80, batteries=20, converter_kw=25, generators_kw=[15])
    Design(pv_kw=80.0, turbines=0, batteries=20, converter_kw=25.0, generators_kw=(15.0,))
    """

    pv_kw: float = 0.0
    turbines: int = 0
    batteries: int = 0
    converter_kw: float = 0.0
    generators_kw: Sequence[float] = ()

    def __post_init__(self) -> None:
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
    """Many designs. Each field is that of `Design`, with an array that holds a size for each design."""

    pv_kw: Array
    turbines: Array
    batteries: Array
    converter_kw: Array
    generators_kw: tuple[Array, ...]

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
        )

    @classmethod
    def of(cls, case: Case, designs: Sequence[Design]) -> Self:
        """The designs as a batch. A design may leave out the case's components, but not add any."""
        rows = [_sizes_in_case(case, design) for design in designs]
        return cls.from_columns({name: [row[name] for row in rows] for name in components_by_size(case)})

    def columns(self) -> dict[str, Array]:
        """The sizes under the names that tables have for them."""
        return {
            "pv_kw": self.pv_kw,
            "turbines": self.turbines,
            "batteries": self.batteries,
            "converter_kw": self.converter_kw,
            **dict(zip(GENERATOR_SIZES, self.generators_kw, strict=False)),
        }

    def select(self, rows: slice | NDArray[np.int64]) -> Self:
        return self.from_columns({name: sizes[rows] for name, sizes in self.columns().items()})

    def __len__(self) -> int:
        return len(self.pv_kw)


def design_in_row(case: Case, row: Mapping[str, Any] | pd.Series) -> Design:
    """The design that a row of a ranking describes."""
    return Design(
        pv_kw=row["pv_kw"],
        turbines=row["turbines"],
        batteries=row["batteries"],
        converter_kw=row["converter_kw"],
        generators_kw=[row[name] for name in GENERATOR_SIZES[: len(case.generators)]],
    )


def as_design(case: Case, design: Design | Mapping[str, Any] | None) -> Design:
    """What the library does with a user's design. None is the `size` of each of the case's components."""
    if design is None:
        sizes = {name: stated_size(component) for name, component in components_by_size(case).items()}
        return design_in_row(case, sizes)
    if not isinstance(design, Design):
        design = Design.from_dict(design)
    return design_in_row(case, _sizes_in_case(case, design))


def saved_design(folder: str) -> Design:
    """The design in the out folder of `size` or `simulate`."""
    sizes = read_result(Path(folder).expanduser()).get("design")
    if sizes is None:
        raise SunvaneError(f"{folder} holds no design. Give the out folder of `sunvane size`.")
    return Design.from_dict(sizes)


def counts_modules(case: Case) -> bool:
    return case.pv is not None and case.pv.module_watts is not None


def _sizes_in_case(case: Case, design: Design) -> dict[str, float]:
    sizes = dict(vars(design))
    sizes.update(zip(GENERATOR_SIZES, sizes.pop("generators_kw"), strict=False))
    components = components_by_size(case)
    for name, size in sizes.items():
        if size and components.get(name) is None:
            raise SunvaneError(f"The design has {name}, but the case has no such component. Give its own case.")
    return {name: sizes.get(name, 0.0) for name in components}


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
