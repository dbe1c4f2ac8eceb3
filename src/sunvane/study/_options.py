"""The arguments that a study passes on to its steps."""

from collections.abc import Mapping
from typing import Any

from sunvane._checks import check_choice
from sunvane._errors import SunvaneError
from sunvane._wording import spelled
from sunvane.weather import YearsSettings

Options = Mapping[str, Any]  # keyword arguments of a step's function
StepOptions = dict[str, dict[str, Any]]  # by command

YEARS_OPTIONS = ("years", "residuals", "block_days")

_WEATHER_OPTIONS = (*YEARS_OPTIONS, "wind_height", "solar", "wind", "power_density")
_OPTIONS = {
    "train": ("split", "rank_instruments"),
    "complete": ("routes", "adaptation", "coastal", "trust_flagged"),
    "export": (*_WEATHER_OPTIONS, "only_tested"),
    "size": ("search", "enumerate_up_to", "refine"),
    "cost": (*_WEATHER_OPTIONS, "search"),
    "sensitivity": ("vary", "factors", "two_way", "search"),
}
_DEFAULT_OPTIONS: dict[str, Options] = {
    "train": {"split": "blocks", "rank_instruments": False},
    "sensitivity": {"factors": (0.8, 1, 1.2)},
}


def checked_options(options: Mapping[str, Options | bool | None]) -> StepOptions:
    """With their defaults, and without the steps that are skipped."""
    return {command: _checked(command, given) for command, given in options.items() if given not in (None, False)}


def _checked(command: str, given: Options | bool | None) -> dict[str, Any]:
    if given is True:
        given = {}
    if not isinstance(given, Mapping):
        raise SunvaneError(f"{command} must map that step's arguments to their values, not {given!r}.")
    for name in given:
        check_choice(spelled(f"key of {command}", f"argument in {command}"), name, _OPTIONS[command])
    YearsSettings(**{name: given[name] for name in YEARS_OPTIONS if name in given})  # which checks them
    return {**_DEFAULT_OPTIONS.get(command, {}), **given}
