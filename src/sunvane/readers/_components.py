"""The direct normal and the diffuse horizontal radiation beside a file's `ghi`.

Only the detailed PV model reads them, and it can do without. So a column that is in any doubt is left out, unless the
user has asked for it.
"""

from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np

from sunvane._errors import SunvaneError, quietly
from sunvane.readers._doubts import warn_of_doubt
from sunvane.readers._options import Options
from sunvane.readers._remedies import column_option, entry_name, unit_option
from sunvane.readers._sheet import Column, Meaning, Sheet
from sunvane.readers.columns import (
    NumberParser,
    component_of,
    convert,
    providers_meaning,
    unit_for,
    unit_in_header,
    users_column,
    with_statements,
)
from sunvane.timeseries import RADIATION_COMPONENTS, Origin, quantity

_MIN_PEAK_SHARE_OF_GHI = 0.01  # a column that never reaches it is in another unit, or comes from a dead sensor
_SUNNY_GHI_W_M2 = 500


def read_components(
    sheet: Sheet,
    options: Options,
    values: Mapping[str, np.ndarray],
    origins: Mapping[str, Origin],
    step_hours: float,
) -> dict[str, tuple[np.ndarray, Origin]]:
    """`dni` and `dhi` in W/m². `values` and `origins` are those of the columns that have been read."""
    components = {}
    read_headers = [origin.column for name, origin in origins.items() if not origin.is_own]
    for name in RADIATION_COMPONENTS:
        is_asked_for = options.columns.get(name) is not None or name in options.units
        if name in values:  # the user keeps it as it is
            continue
        if "ghi" not in origins:
            if options.columns.get(name) is not None:
                raise SunvaneError(
                    f"{entry_name('columns', name)} has no effect, as {name} is read only beside ghi, at steps "
                    "shorter than a day. Leave it out."
                )
            continue
        column = _find_column(sheet, name, options, read_headers)
        if column is None:
            continue
        if is_asked_for:
            components[name] = _read_component(sheet, name, column, options, origins["ghi"], step_hours)
            continue
        try:
            with quietly():
                irradiance, origin = _read_component(sheet, name, column, options, origins["ghi"], step_hours)
        except SunvaneError as doubt:
            if sheet.provider is not None:  # of any other file, every column that is left out is named
                warn_of_doubt(f"{doubt} Until then it is left out.")
            continue
        if _is_plausible(irradiance, origin, values["ghi"]):
            components[name] = (irradiance, origin)
    return components


def _find_column(sheet: Sheet, name: str, options: Options, read_headers: Collection[str]) -> Column | None:
    if name in options.columns:
        header = options.columns[name]
        return None if header is None else users_column(sheet, name, header)
    taken = [*read_headers, *options.columns.values()]
    columns = [column for column in sheet.columns if column.name not in taken]
    candidates = [column for column in columns if _meaning(sheet, column, name) is not None]
    candidates = candidates or [column for column in columns if component_of(column.name) == name]
    if len(candidates) > 1:
        candidates = [column for column in candidates if column.name.casefold() == name]
    return candidates[0] if len(candidates) == 1 else None


def _meaning(sheet: Sheet, column: Column, name: str) -> Meaning | None:
    """The provider's, if it says that the column holds this component."""
    meaning = providers_meaning(sheet, column)
    return meaning if meaning is not None and meaning.quantity == name else None


def _stated_meaning(sheet: Sheet, column: Column, name: str) -> Meaning:
    """With the codes for no value of the provider and the legend."""
    meaning = _meaning(sheet, column, name) or Meaning(name)
    return with_statements(sheet, column, replace(meaning, quantity="radiation"))


def _read_component(
    sheet: Sheet, name: str, column: Column, options: Options, ghi: Origin, step_hours: float
) -> tuple[np.ndarray, Origin]:
    unit = unit_for("radiation", _unit_text(sheet, name, column, options, ghi))
    if unit is None:
        raise SunvaneError(
            f"{sheet.describe_column(column)} has no known unit of radiation. Add {unit_option(name, 'W/m2')}, or "
            f"leave the column out with {column_option(name, None)}."
        )
    numbers = NumberParser(sheet, [column], options).parse(column)
    for code, replacement in _stated_meaning(sheet, column, name).codes.items():
        numbers = np.where(numbers == code, replacement, numbers)
    irradiance = convert(numbers, unit, "radiation", step_hours)
    is_impossible = (irradiance < quantity(name).lowest) | (irradiance > quantity(name).highest)
    irradiance = np.where(is_impossible, np.nan, irradiance + 0.0)  # the sum turns -0 into 0
    return irradiance, Origin(column.name, unit.label, dropped=int(is_impossible.sum()))


def _unit_text(sheet: Sheet, name: str, column: Column, options: Options, ghi: Origin) -> str:
    """The user's unit, else the file's. A column that states none shares that of the global radiation."""
    users_units = {key.casefold(): text for key, text in options.units.items()}
    users_unit = users_units.get(column.name.casefold()) or users_units.get(name)
    if users_unit:
        return users_unit
    providers = _meaning(sheet, column, name)
    if providers is not None and providers.unit:
        return providers.unit
    # A provider's header may have something else in brackets, as Gb(n) does.
    header_unit = unit_in_header(column)
    if unit_for("radiation", header_unit) or len(header_unit) > 1:
        return header_unit
    return ghi.unit


def _is_plausible(irradiance: np.ndarray, origin: Origin, ghi: np.ndarray) -> bool:
    is_known = ~np.isnan(irradiance)
    if is_known.sum() <= origin.dropped:
        return False
    is_sunny = is_known & (ghi > _SUNNY_GHI_W_M2)
    return not is_sunny.any() or bool((irradiance[is_sunny] > _MIN_PEAK_SHARE_OF_GHI * ghi[is_sunny]).any())
