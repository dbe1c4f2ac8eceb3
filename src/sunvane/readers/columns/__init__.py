"""Which column holds which quantity, in which unit, and its values in ours."""

from typing import TYPE_CHECKING

from sunvane._lazy import lazy_imports

if TYPE_CHECKING:
    from sunvane.readers.columns._matching import (
        Match,
        check_unit_keys,
        find_candidates,
        find_named_column,
        find_station_column,
        is_asked_for,
        is_users_choice,
        match_columns,
        stop_or_leave_out,
        users_column,
        with_our_column_keys,
    )
    from sunvane.readers.columns._names import (
        component_of,
        meaning_in_title,
        meaning_of,
        tidy_name,
        unit_in_header,
    )
    from sunvane.readers.columns._numbers import NumberParser, decimal_mark_of_columns
    from sunvane.readers.columns._own import OwnColumn, read_own_column
    from sunvane.readers.columns._spelling import letters_and_digits, to_ascii
    from sunvane.readers.columns._time_names import names_identifier, names_station, time_role
    from sunvane.readers.columns._unit_finder import UnitFinder
    from sunvane.readers.columns._units import convert, parse_unit, tidy_column_for, unit_for
    from sunvane.readers.columns._values import Measurements, has_sure_unit, to_measurements
else:
    __getattr__, __dir__ = lazy_imports(__name__)
