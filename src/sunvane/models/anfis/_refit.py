"""The settings of a fit that is like an earlier one, but on other rows. It repeats no search, and so is quick."""

from collections.abc import Mapping, Sequence
from numbers import Integral
from typing import Any

from sunvane.models.anfis._encoding import Encoding
from sunvane.models.anfis._layout import Layout
from sunvane.models.anfis._settings import PremiseInputs


def settings_for_refit(
    params: Mapping[str, Any], chosen: Mapping[str, Any], layout: Layout, encoding: Encoding, same_inputs: bool
) -> dict[str, Any]:
    """What to change in the earlier fit's `params`. `chosen` has the rules and penalties that it chose."""
    settings = {**chosen, "verbose": False}
    if params["rules"] == "auto" and chosen["n_rules"] == 1:
        settings["rules"] = "kmeans"  # Unlike a grid, it can make a single rule.
    if layout.premise_inputs is not None:
        settings["committee"] = layout.n_members > 1
        settings["premise_inputs"] = _premise_inputs(
            params["premise_inputs"], layout.premise_inputs, encoding, same_inputs
        )
        if params["tuner"] in ("hybrid", "adam"):
            return settings
    if params["polish"] or not same_inputs:  # A polished swarm ends about where the hybrid tuner does.
        settings |= {"tuner": "hybrid", "iterations": None, "tuner_options": None}
    return settings


def _premise_inputs(
    asked: PremiseInputs, by_member: Sequence[list[int]], encoding: Encoding, same_inputs: bool
) -> PremiseInputs:
    if not same_inputs:
        return len(by_member[0])
    is_listed = not isinstance(asked, str | Integral)
    members_differ = any(positions != by_member[0] for positions in by_member)
    # A list names whole columns, and is the same for all members. Where none will do, the inputs are chosen again.
    if is_listed or members_differ or encoding.adds_inputs:
        return asked
    return sorted(by_member[0])
