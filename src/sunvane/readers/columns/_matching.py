"""Which column holds which quantity."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

from sunvane._errors import SunvaneError, warn
from sunvane._wording import reader_option
from sunvane.readers._options import Options
from sunvane.readers._remedies import column_option, entry_name
from sunvane.readers._sheet import Column, Meaning, Sheet, distinct_values, list_names
from sunvane.readers.columns._names import component_of, meaning_as, meaning_of, tidy_name
from sunvane.readers.columns._time_names import names_station
from sunvane.readers.columns._units import UNIT_KINDS, RowHours, parse_unit, tidy_column_for
from sunvane.timeseries import QUANTITIES, RADIATION_COMPONENTS, is_quantity

_COLUMN_KEYS = (*QUANTITIES, "radiation", "sea_level_pressure", "time", "station")
_STATISTICS = ("avg", "mean", "smp")  # loggers write them in a row like that of the units
_MAX_LISTING_CHARACTERS = 400


class Match(NamedTuple):
    """A column, and what it holds."""

    column: Column
    meaning: Meaning


def with_our_column_keys(options: Options, further_keys: Sequence[str] = ()) -> Options:
    """The options, with `columns` leading from our name to the file's, whichever way round it was given."""
    known_keys = (*_COLUMN_KEYS, *further_keys)
    components = () if further_keys else RADIATION_COMPONENTS  # a weather model's runs keep them as own columns
    columns: dict[str, str | None] = {}
    for key, value in options.columns.items():
        if key in known_keys:
            columns[_quantity_of_key(key)] = None if value is None else str(value)
        elif value in known_keys:
            columns[_quantity_of_key(str(value))] = str(key)
        elif key in components:
            columns[key] = None if value is None else str(value)
        elif value in components:
            columns[str(value)] = str(key)
        else:
            choices = ", ".join(["time", *further_keys, "station", *QUANTITIES, *components])
            raise SunvaneError(f"Unknown key {entry_name('columns', key)}. Choose from {choices}.")
    units = {str(key): str(unit) for key, unit in options.units.items() if unit is not None}
    return replace(options, columns=columns, units=units, keep=[str(name) for name in options.keep])


def check_unit_keys(options: Options, sheets: Sequence[Sheet]) -> None:
    for key in options.units:
        names_column = any(sheet.find_column(key) for sheet in sheets)
        if key in RADIATION_COMPONENTS:
            headers = [name for sheet in sheets for name in sheet.column_names]
            names_column = bool(options.columns.get(key)) or key in map(component_of, headers)
        if not names_column and _quantity_of_key(key) not in UNIT_KINDS:
            raise SunvaneError(
                f"{entry_name('units', key)} names no column and no quantity. Use one such as wind_speed."
            )


def match_columns(
    sheet: Sheet, time_names: Collection[str], options: Options, row_hours: RowHours, kept: Collection[Column]
) -> dict[str, Match]:
    """The column of each quantity, and of each further wind speed such as wind_speed_40m.

    A doubt about one of the `kept` columns stops nothing, since that is read under its own header anyway.
    """
    matches: dict[str, Match] = {}
    wind_height_m = options.wind_height or sheet.preferred_wind_height_m
    for quantity, candidates in find_candidates(sheet, time_names, options).items():
        if quantity == "radiation" and quantity not in options.columns:
            candidates = _radiation_for_step(candidates, row_hours)
        try:
            chosen = _choose(sheet, quantity, candidates, options, wind_height_m, kept)
        except SunvaneError as doubt:
            doubted_columns = [candidate.column for candidate in candidates]
            if not any(column in kept for column in doubted_columns):
                stop_or_leave_out(sheet, doubted_columns, options, doubt)
            elif any(column.name in QUANTITIES for column in doubted_columns):
                raise
            continue
        matches[quantity] = chosen
        if quantity == "wind_speed":
            matches[quantity] = _at_users_height(sheet, chosen, options.wind_height)
            matches |= _wind_at_other_heights(chosen, candidates)
            wind_height_m = matches[quantity].meaning.height_m
    return matches


def find_candidates(sheet: Sheet, time_names: Collection[str], options: Options) -> dict[str, list[Match]]:
    """For each quantity, the columns that may hold it. Wind speed comes first, since its height picks the vane."""
    candidates: dict[str, list[Match]] = {"wind_speed": []}
    users_names = {name.casefold() for name in options.columns.values() if name}
    for column in sheet.columns:
        if column.name in time_names or column.name.casefold() in users_names:
            continue
        meaning = meaning_of(column.name) if sheet.meanings is None else _providers_meaning(sheet, column)
        if meaning is not None:
            candidates.setdefault(meaning.quantity, []).append(_match(column, meaning))

    for quantity, name in options.columns.items():
        if name is None:
            candidates[quantity] = []
        elif quantity == "wind_speed":
            candidates[quantity].insert(0, _users_match(sheet, quantity, name))  # the rest may be other heights
        elif quantity in UNIT_KINDS:
            candidates[quantity] = [_users_match(sheet, quantity, name)]
    if "pressure" in candidates:
        candidates.pop("sea_level_pressure", None)
    return {quantity: matches for quantity, matches in candidates.items() if matches}


def find_station_column(sheet: Sheet, options: Options) -> Column | None:
    """Under any name but "station", a column counts only if it tells stations apart."""
    if "station" in options.columns:
        name = options.columns["station"]
        return None if name is None else users_column(sheet, "station", name)
    station_column = sheet.find_column("station")
    if station_column is not None and distinct_values(station_column):
        return station_column
    for column in sheet.columns:
        if names_station(column.name) and len(distinct_values(column)) > 1:
            return column
    return None


def is_asked_for(sheet: Sheet, match: Match, options: Options) -> bool:
    """Whether the user says what the column holds: by a header that is our name, by `columns`, or by `units`."""
    has_users_unit = any(key.casefold() == match.column.name.casefold() for key in options.units)
    return is_quantity(match.column.name) or has_users_unit or is_users_choice(sheet, match, options)


def is_users_choice(sheet: Sheet, match: Match, options: Options) -> bool:
    """Whether `columns` names this column for its quantity."""
    quantity = match.meaning.quantity
    users_name = options.columns.get(quantity)
    return users_name is not None and users_column(sheet, quantity, users_name) is match.column


def stop_or_leave_out(sheet: Sheet, doubted_columns: list[Column], options: Options, doubt: SunvaneError) -> None:
    """Raise the doubt, unless it is about the other columns of a file in our own names."""
    is_tidy_file = sheet.provider is None and any(name in QUANTITIES for name in sheet.column_names)
    is_wanted = any(tidy_name(column.name) or column.name in options.columns.values() for column in doubted_columns)
    if is_wanted or not is_tidy_file:
        raise doubt
    warn(f"{doubt} Until then it is left out.")


def _quantity_of_key(key: str) -> str:
    """Radiation is one quantity until the step is known."""
    return "radiation" if key in ("ghi", "irradiation") else key


def _key_of_quantity(quantity: str) -> str:
    return "irradiation" if quantity == "radiation" else quantity


def _providers_meaning(sheet: Sheet, column: Column) -> Meaning | None:
    meanings = {name.casefold(): meaning for name, meaning in (sheet.meanings or {}).items()}
    return meanings.get(column.name.casefold())


def _match(column: Column, meaning: Meaning) -> Match:
    """The column's cell in the row of units counts if the name gives no unit, or an unknown one."""
    is_blank = not re.search(r"[^\s()\[\]-]", column.unit)
    if is_blank or column.unit.lower() in _STATISTICS:
        return Match(column, meaning)
    if meaning.unit is None or (parse_unit(column.unit) and not parse_unit(meaning.unit)):
        return Match(column, replace(meaning, unit=column.unit))
    return Match(column, meaning)


def _users_match(sheet: Sheet, quantity: str, name: str) -> Match:
    column = users_column(sheet, quantity, name)
    meaning = _providers_meaning(sheet, column) or meaning_of(column.name)
    if meaning is None or UNIT_KINDS[meaning.quantity] != UNIT_KINDS[quantity]:
        meaning = meaning_as(quantity, column.name)
    return _match(column, replace(meaning, quantity=quantity))


def find_named_column(sheet: Sheet, name: str) -> Column | None:
    """The column of that name; or of that name before its unit; or of that number, counted from 1."""
    column = sheet.find_column(name.strip())
    if column is not None:
        return column
    namesakes = [column for column in sheet.columns if _without_unit(column.name).casefold() == name.casefold()]
    if len(namesakes) == 1:
        return namesakes[0]
    if name.isdecimal() and 1 <= int(name) <= len(sheet.columns):
        return sheet.columns[int(name) - 1]
    return None


def users_column(sheet: Sheet, quantity: str, name: str) -> Column:
    column = find_named_column(sheet, name)
    if column is not None:
        return column
    raise SunvaneError(
        f"{entry_name('columns', _key_of_quantity(quantity))} names {name!r}, but {sheet.source} has only "
        f"{list_names(sheet.column_names, _MAX_LISTING_CHARACTERS)}."
    )


def _without_unit(name: str) -> str:
    return re.split(r" *[(\[]", name)[0]


def _radiation_for_step(candidates: list[Match], row_hours: RowHours) -> list[Match]:
    """Of a `ghi` and an `irradiation` column, only the one that belongs to the step."""
    by_tidy_name = {tidy_name(candidate.column.name): candidate for candidate in candidates}
    if "ghi" in by_tidy_name and "irradiation" in by_tidy_name:
        return [by_tidy_name[tidy_column_for("radiation", row_hours)]]
    return candidates


def _choose(
    sheet: Sheet,
    quantity: str,
    candidates: list[Match],
    options: Options,
    height_m: float | None,
    kept: Collection[Column],
) -> Match:
    """The candidate that the user, the values, the height or the name settle on."""
    if quantity in options.columns or len(candidates) == 1:
        return candidates[0]
    candidates = [candidate for candidate in candidates if distinct_values(candidate.column)] or candidates[:1]
    first = candidates[0]
    if all(candidate.column.cells.equals(first.column.cells) for candidate in candidates):
        return first
    if height_m is not None and quantity.startswith("wind_"):
        candidates = _nearest_to_height(quantity, candidates, height_m, options)

    tidy_candidates = [candidate for candidate in candidates if tidy_name(candidate.column.name)]
    if len(tidy_candidates) == 1:
        unread = [candidate for candidate in candidates if candidate.column not in kept]
        _warn_of_passed_over(sheet, quantity, tidy_candidates[0], unread)
        return tidy_candidates[0]
    if len(candidates) > 1:
        raise _several_candidates(sheet, quantity, candidates)
    return candidates[0]


def _nearest_to_height(quantity: str, candidates: list[Match], height_m: float, options: Options) -> list[Match]:
    heights_m = [candidate.meaning.height_m for candidate in candidates if candidate.meaning.height_m]
    if len(heights_m) < len(candidates):
        return candidates
    least_distance_m = min(abs(other_m - height_m) for other_m in heights_m)
    nearest_heights_m = [other_m for other_m in heights_m if abs(other_m - height_m) == least_distance_m]
    if quantity == "wind_speed":
        if options.wind_height is not None and least_distance_m > 0:
            return candidates  # the user's height would relabel the column, so a near one is not enough
        nearest_heights_m = [max(nearest_heights_m)]  # of two that are equally near, the one closer to a hub
    return [candidate for candidate in candidates if candidate.meaning.height_m in nearest_heights_m]


def _warn_of_passed_over(sheet: Sheet, quantity: str, chosen: Match, candidates: list[Match]) -> None:
    for column, meaning in candidates:
        if column is not chosen.column and not meaning.height_m:
            warn(
                f"{sheet.describe_column(chosen.column)} is read, not {column.name!r}. For that one, add "
                f"{column_option(_key_of_quantity(quantity), column.name)}."
            )
            return


def _several_candidates(sheet: Sheet, quantity: str, candidates: list[Match]) -> SunvaneError:
    key = _key_of_quantity(quantity)
    first_column = candidates[0].column
    names = [candidate.column.name for candidate in candidates]
    if names.count(first_column.name) > 1:
        number = sheet.columns.index(first_column) + 1
        return SunvaneError(
            f"{sheet.source} has two columns called {first_column.name!r}. Rename one, or choose by place, as in "
            f"{column_option(key, number)}."
        )
    return SunvaneError(
        f"{sheet.source}: {', '.join(map(repr, names))} could each be {key}. Choose one, as in "
        f"{column_option(key, first_column.name)}, or none with {column_option(key, None)}."
    )


def _at_users_height(sheet: Sheet, wind: Match, height_m: float | None) -> Match:
    if height_m is None:
        return wind
    if wind.meaning.height_m not in (None, height_m):
        warn(f"{sheet.source}: {wind.column.name!r} is taken to be at {reader_option('wind_height')}, {height_m:g} m.")
    return Match(wind.column, replace(wind.meaning, height_m=height_m))


def _wind_at_other_heights(chosen: Match, candidates: list[Match]) -> dict[str, Match]:
    """They are named wind_speed_40m and so on. Of two booms at one height, the chosen column's is kept."""
    by_height: dict[float, list[Match]] = {}
    for candidate in candidates:
        height_m = candidate.meaning.height_m
        if height_m and height_m != chosen.meaning.height_m:
            by_height.setdefault(height_m, []).append(candidate)
    matches = {}
    for height_m, anemometers in sorted(by_height.items()):
        on_same_boom = [match for match in anemometers if _without_digits(match) == _without_digits(chosen)]
        anemometers = on_same_boom or anemometers
        if len(anemometers) == 1:
            matches[f"wind_speed_{height_m:g}m"] = anemometers[0]
    return matches


def _without_digits(match: Match) -> str:
    return re.sub(r"\d", "", match.column.name)
