"""Which column holds which quantity."""

import re
from collections.abc import Collection
from dataclasses import replace

from sunvane._errors import SunvaneError, warn
from sunvane.readers._options import Options
from sunvane.readers._sheet import Column, Meaning, Sheet, distinct, override
from sunvane.readers.columns._names import meaning_of, names_station, stated_height, stated_unit, tidy_name
from sunvane.readers.columns._units import KINDS, parse_unit
from sunvane.timeseries import QUANTITIES

Match = tuple[Column, Meaning]
_KEYS = (*QUANTITIES, "radiation", "sea_level_pressure", "time", "station")


def normalised(options: Options) -> Options:
    """`columns` from our name to the file's, whichever way round it was given."""
    columns: dict[str, str | None] = {}
    for key, value in options.columns.items():
        ours, theirs = (value, key) if key not in _KEYS and value in _KEYS else (key, value)
        if ours not in _KEYS:
            raise SunvaneError(f"Unknown key data.columns.{key}. Choose from time, station, {', '.join(QUANTITIES)}.")
        columns[quantity_of(str(ours))] = None if theirs is None else str(theirs)
    return replace(options, columns=columns)


def quantity_of(name: str) -> str:
    """Radiation is one quantity until the step is known."""
    return "radiation" if name in ("ghi", "irradiation") else name


def candidates(sheet: Sheet, skipped: Collection[str], options: Options) -> dict[str, list[Match]]:
    """For each quantity, the columns that may hold it."""
    found: dict[str, list[Match]] = {}
    chosen = {name.casefold() for name in options.columns.values() if name}
    provided = {name.casefold(): meaning for name, meaning in (sheet.meanings or {}).items()}
    for column in sheet.columns:
        meaning = meaning_of(column.name) if sheet.meanings is None else provided.get(column.name.casefold())
        if meaning and column.name not in skipped and column.name.casefold() not in chosen:
            found.setdefault(meaning.quantity, []).append((column, _with_unit_row(column, meaning)))
    for quantity, name in options.columns.items():
        if name is None:
            found.pop(quantity, None)
        elif quantity in KINDS:
            column = named_column(sheet, name, quantity)
            meaning = provided.get(column.name.casefold()) or meaning_of(column.name)
            if meaning is None or KINDS[meaning.quantity] != KINDS[quantity]:
                meaning = Meaning(quantity, stated_unit(column.name, quantity), stated_height(column.name))
            match = column, _with_unit_row(column, replace(meaning, quantity=quantity))
            found[quantity] = [match, *(found.get(quantity, []) if quantity == "wind_speed" else [])]
    if "pressure" in found or "pressure" in options.columns:
        found.pop("sea_level_pressure", None)
    return dict(sorted(found.items(), key=lambda item: item[0] != "wind_speed"))  # its height picks the vane


def choose(sheet: Sheet, quantity: str, matches: list[Match], options: Options, height: float | None) -> Match:
    """The one that the user, the name, the height or the values settle on."""
    if quantity in options.columns:
        return matches[0]
    matches = (
        [match for match in matches if any(distinct(match[0].cells)[0])] or matches[:1] if matches[1:] else matches
    )
    if all(column.cells.equals(matches[0][0].cells) for column, _ in matches[1:]):
        return matches[0]
    if height is not None and quantity.startswith("wind_") and all(meaning.height for _, meaning in matches):
        nearest = min(abs((meaning.height or 0) - height) for _, meaning in matches)
        if nearest == 0 or quantity != "wind_speed" or options.wind_height is None:
            matches = [match for match in matches if abs((match[1].height or 0) - height) == nearest]
    exact = [match for match in matches if tidy_name(match[0].name)]
    if len(exact) == 1:
        if others := [column.name for column, meaning in matches if column is not exact[0][0] and not meaning.height]:
            warn(
                f"{sheet.source}: column {exact[0][0].name!r} is read, not {others[0]!r}. For that one, add "
                f"{override(f'columns.{_key(quantity)}', others[0])}."
            )
        return exact[0]
    if len(matches) == 1:
        return matches[0]
    names = [column.name for column, _ in matches]
    if names.count(names[0]) > 1:
        place = sheet.columns.index(matches[0][0]) + 1
        raise SunvaneError(
            f"{sheet.source} has two columns called {names[0]!r}. Rename one, or choose by place, as in "
            f"data.columns.{_key(quantity)}={place}."
        )
    raise SunvaneError(
        f"{sheet.source}: {', '.join(map(repr, names))} could each be {_key(quantity)}. Choose one, as in "
        f"{override(f'columns.{_key(quantity)}', names[0])}, or none with data.columns.{_key(quantity)}=null."
    )


def other_heights(chosen: Match, matches: list[Match]) -> dict[str, Match]:
    """Wind speeds at the other heights, as wind_speed_40m and so on. Of two booms, the chosen one's is kept."""
    by_height: dict[float, list[Match]] = {}
    for match in matches:
        if (height := match[1].height) and height != chosen[1].height:
            by_height.setdefault(height, []).append(match)
    found = {}
    for height, rivals in sorted(by_height.items()):
        alike = [match for match in rivals if re.sub(r"\d", "", match[0].name) == re.sub(r"\d", "", chosen[0].name)]
        if len(alike or rivals) == 1:
            found[f"wind_speed_{height:g}m"] = (alike or rivals)[0]
    return found


def station_column(sheet: Sheet, options: Options) -> Column | None:
    """Under any name but "station", a column counts only if it tells stations apart."""
    if "station" in options.columns:
        name = options.columns["station"]
        return None if name is None else named_column(sheet, name, "station")
    several = (column for column in sheet.columns if names_station(column.name) and _has_several(column))
    named = sheet.column("station")
    return named if named and any(distinct(named.cells)[0]) else next(several, None)


def named_column(sheet: Sheet, name: str, quantity: str) -> Column:
    """By name, by the name before its unit, or by place from 1."""
    bare = [column for column in sheet.columns if re.split(r" *[(\[]", column.name)[0].casefold() == name.casefold()]
    column = sheet.column(name.strip()) or (bare[0] if len(bare) == 1 else None)
    if column is None and name.isdecimal() and 1 <= int(name) <= len(sheet.columns):
        column = sheet.columns[int(name) - 1]
    if column is None:
        listed = ", ".join(repr(column.name) for column in sheet.columns)[:400]
        raise SunvaneError(f"data.columns.{_key(quantity)} names {name!r}, but {sheet.source} has only {listed}.")
    return column


def _has_several(column: Column) -> bool:
    return len(set(distinct(column.cells)[0]) - {""}) > 1


def _key(quantity: str) -> str:
    return "irradiation" if quantity == "radiation" else quantity


def _with_unit_row(column: Column, meaning: Meaning) -> Meaning:
    says_something = bool(re.search(r"[^\s()\[\]-]", column.unit)) and column.unit.lower() not in ("avg", "mean", "smp")
    is_better = meaning.unit is None or (parse_unit(column.unit) and not parse_unit(meaning.unit))
    return replace(meaning, unit=column.unit) if says_something and is_better else meaning
