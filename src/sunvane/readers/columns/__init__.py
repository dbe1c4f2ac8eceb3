"""Which column holds which quantity, in which unit, and its values in ours."""

from typing import TYPE_CHECKING

from sunvane._lazy import lazy_imports

if TYPE_CHECKING:
    from sunvane.readers.columns._candidates import (
        Match,
        find_candidates,
        find_candidates_in_record,
        find_station_column,
        is_asked_for,
        is_users_choice,
        phrase_of,
        providers_meaning,
    )
    from sunvane.readers.columns._keys import check_unit_keys, find_named_column, users_column, with_our_column_keys
    from sunvane.readers.columns._lost_marks import check_decimal_marks
    from sunvane.readers.columns._matching import match_columns
    from sunvane.readers.columns._names import (
        component_of,
        meaning_in_title,
        meaning_of,
        tidy_name,
        unit_in_header,
    )
    from sunvane.readers.columns._numbers import NumberParser, decimal_mark_of_columns
    from sunvane.readers.columns._own import read_own_column
    from sunvane.readers.columns._spelling import letters_and_digits, tells_history, to_ascii
    from sunvane.readers.columns._statements import says_station_pressure, with_statements
    from sunvane.readers.columns._stopping import stop_or_leave_out
    from sunvane.readers.columns._suggestions import could_be_load, load_unit_of, suggest_columns
    from sunvane.readers.columns._time_names import names_identifier, names_station, time_role
    from sunvane.readers.columns._unit_evidence import warn_of_assumed_unit
    from sunvane.readers.columns._unit_finder import UnitFinder
    from sunvane.readers.columns._units import (
        METRES_PER_FOOT,
        SCREEN_HEIGHT_M,
        Unit,
        convert,
        parse_unit,
        tidy_column_for,
        unit_for,
        unsure_unit,
    )
    from sunvane.readers.columns._values import Measurements, has_sure_unit, to_measurements, without_codes
    from sunvane.readers.columns._wind_components import names_wind_component, with_wind_from_components
else:
    __getattr__, __dir__ = lazy_imports(__name__)
