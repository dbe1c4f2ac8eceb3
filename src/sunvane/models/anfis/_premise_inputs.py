"""The setting `premise_inputs`: which inputs the rules fire on, and so which way a system is fitted."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import cycle, islice
from numbers import Integral
from typing import Any

import numpy as np

from sunvane._errors import SunvaneError
from sunvane.models._checks import check_choice, setting_name
from sunvane.models.anfis._encoding import Encoding
from sunvane.models.anfis._premise_choice import rank_inputs
from sunvane.models.anfis._samples import Samples
from sunvane.models.anfis._settings import FitSettings
from sunvane.models.anfis._starts import ROWS_PER_COEFFICIENT

_MAX_PLAIN_INPUTS = 24  # With more, rules that fire on every input do no better than a single plane.
_MEMBERS = 5
_USUAL_COUNT = 6
_MOST_COUNT = 8  # if that many inputs clearly help
_POOL_SIZE = 12  # of the inputs that the members of a committee share out
_CLEAR_GAIN = 0.02  # Every member fires on an input that saves this share of the held-out squared error.
_MAX_GRID_RULES = 32
_FEWEST_RULES = 2
_USUAL_RULES = 8
_MOST_RULES = 16
_RULES_PER_CLEAR_INPUT = 4
_ROWS_PER_RULE = 40


def is_plain_fit(settings: FitSettings, encoding: Encoding, n_rows: int, n_outputs: int) -> bool:
    """Whether least squares can do it all: one output, no quantiles, and rules that fire on every column as it is."""
    if n_outputs > 1 or settings.levels or encoding.adds_inputs:
        return False
    if _is_word(settings.premise_inputs, "auto"):
        # Rows that are too few to validate a plane are too few to choose inputs by.
        return encoding.n_columns <= _MAX_PLAIN_INPUTS or n_rows < ROWS_PER_COEFFICIENT * (encoding.n_columns + 1)
    return _is_word(settings.premise_inputs, "all")


def find_premise_inputs(
    settings: FitSettings, samples: Samples, encoding: Encoding, column_names: Sequence[str]
) -> tuple[list[list[int]], FitSettings]:
    """For each member the positions of its premise inputs, and the settings as they apply to those inputs."""
    asked = settings.premise_inputs
    n_members = _MEMBERS if settings.can_average else 1
    gains: dict[int, float] = {}
    listed_columns = None
    if _is_word(asked, "all"):
        by_member = [list(range(samples.inputs.shape[1]))] * n_members
    elif isinstance(asked, Integral):
        gains = rank_inputs(samples, int(asked), settings.order)
        by_member = [list(gains)] * n_members
    elif not _is_word(asked, "auto"):
        listed_columns = _listed_columns(asked, column_names)
        by_member = [_inputs_of_columns(listed_columns, encoding)] * n_members
    elif settings.asks_for_grid or not isinstance(settings.membership, str):  # Members cannot differ in their kinds.
        gains = rank_inputs(samples, _usual_count(settings), settings.order)
        by_member = [list(gains)] * n_members
    else:
        gains = rank_inputs(samples, _POOL_SIZE, settings.order)
        by_member = _share_out(gains, n_members)

    sources = encoding.sources + encoding.flagged
    columns = [sources[position] for position in by_member[0]]
    n_mfs = _for_premises("n_mfs", settings.n_mfs, columns, listed_columns, encoding.n_columns)
    membership = _for_premises("membership", settings.membership, columns, listed_columns, encoding.n_columns)
    settings = _with_rules_settled(settings, len(samples), gains)
    return by_member, replace(settings, n_mfs=n_mfs, membership=membership)


def _with_rules_settled(settings: FitSettings, n_rows: int, gains: dict[int, float]) -> FitSettings:
    """Settings whose rules are not "auto", unless a swarm's own validation will choose them."""
    if settings.asks_for_grid:
        return replace(settings, rules="grid")
    if settings.rules != "auto" or settings.uses_swarm:
        return settings
    n_clear_inputs = sum(gain >= _CLEAR_GAIN for gain in gains.values())
    wanted = min(max(_RULES_PER_CLEAR_INPUT * n_clear_inputs, _USUAL_RULES), _MOST_RULES)
    bearable = max(n_rows // _ROWS_PER_RULE, _FEWEST_RULES)
    return replace(settings, rules="kmeans", n_rules=min(wanted, bearable))


def _share_out(gains: dict[int, float], n_members: int) -> list[list[int]]:
    """All members take the inputs that clearly help. They take turns at the doubtful ones, whose errors then cancel."""
    best, *others = gains
    shared = [best, *(position for position in others if gains[position] >= _CLEAR_GAIN)][:_MOST_COUNT]
    doubtful = [position for position in others if position not in shared]
    n_doubtful_each = min(max(_USUAL_COUNT - len(shared), 0), len(doubtful))
    turns = cycle(doubtful)
    return [shared + list(islice(turns, n_doubtful_each)) for _ in range(n_members)]


def _inputs_of_columns(columns: list[int], encoding: Encoding) -> list[int]:
    """A column of categories has an input for each."""
    positions = []
    for column in columns:
        positions += [position for position, source in enumerate(encoding.sources) if source == column]
    return positions


def _is_word(setting: Any, word: str) -> bool:
    return isinstance(setting, str) and setting == word


def _usual_count(settings: FitSettings) -> int:
    """A grid grows quickly with its inputs, so it takes fewer."""
    count = _USUAL_COUNT
    if settings.asks_for_grid:
        most_mfs = max((n for n in np.ravel(settings.n_mfs).tolist() if isinstance(n, int)), default=1)
        while count > 1 and most_mfs**count > _MAX_GRID_RULES:
            count -= 1
    return count


def _listed_columns(asked: Any, column_names: Sequence[str]) -> list[int]:
    name = setting_name("premise_inputs")
    columns = []
    for entry in asked:
        if isinstance(entry, str):
            check_choice(f"column in {name}", entry, column_names)
            columns.append(list(column_names).index(entry))
        elif isinstance(entry, Integral) and not isinstance(entry, bool) and 0 <= int(entry) < len(column_names):
            columns.append(int(entry))
        else:
            raise SunvaneError(
                f"{name} lists {entry!r}. Give the names of columns, or positions from 0 to {len(column_names) - 1}."
            )
    if not columns or len(set(columns)) < len(columns):
        raise SunvaneError(f"{name} must list at least one column, and none twice, not {asked!r}.")
    return columns


def _for_premises(name: str, setting: Any, columns: list[int], listed: list[int] | None, n_columns: int) -> Any:
    """A setting that is given once, for each listed premise input, or for each of the user's columns."""
    if isinstance(setting, str) or not np.iterable(setting):
        return setting
    values = list(setting)
    if listed is not None and len(values) == len(listed):
        return [values[listed.index(column)] for column in columns]
    if len(values) == n_columns:
        return [values[column] for column in columns]
    raise SunvaneError(
        f"{setting_name(name)} lists {len(values)} values for {n_columns} inputs. Give one, or one for each input, or "
        f"one for each that {setting_name('premise_inputs')} lists."
    )
