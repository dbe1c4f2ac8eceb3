"""Notice inputs far outside those that a fit learned from, whatever its estimator. Mostly, a unit has changed."""

from collections.abc import Mapping, Sequence

import pandas as pd

from sunvane._errors import warn
from sunvane.forecasting._task import Task
from sunvane.forecasting.features import CALENDAR, NWP_PREFIX, lead_terms
from sunvane.forecasting.nwp import own_values

_FAR_SHARE = 1.0  # of the range, beyond either of its ends

Ranges = dict[str, list[float]]


def input_ranges(task: Task, rows: pd.DataFrame) -> Ranges | None:
    """The lowest and the highest value of each input that is a plain reading. None leaves the check to the estimator.

    Where a column stands behind a dozen inputs, an ANFIS would else warn a dozen times, and a ridge never.
    """
    if not (task.nwp or task.all_leads or task.kind.takes_any_column):
        return None
    plain_values = own_values(rows.columns)
    ranges = {}
    for name, values in rows[task.inputs or []].select_dtypes("number").items():
        if _is_plain_reading(task, str(name), plain_values):
            ranges[str(name)] = [float(values.min()), float(values.max())]
    return ranges


def warn_of_far_inputs(rows: pd.DataFrame, ranges: Mapping[str, Sequence[float]]) -> None:
    findings = []
    for name, (lowest, highest) in ranges.items():
        margin = _FAR_SHARE * (highest - lowest)
        far_values = rows[name][(rows[name] < lowest - margin) | (rows[name] > highest + margin)]
        if len(far_values):
            findings.append(
                f"{name} is {far_values.iloc[0]:.4g} against {lowest:.4g} to {highest:.4g}, and as far off in "
                f"{len(far_values):,} of {len(rows):,} rows"
            )
    if findings:
        warn(
            f"An input is far outside its training range: {'; '.join(findings)}. "
            "Those predictions are extrapolations: check the unit."
        )


def _is_plain_reading(task: Task, name: str, plain_values: list[str]) -> bool:
    if name.startswith(NWP_PREFIX):
        return name in plain_values and name != f"{NWP_PREFIX}run_lead"
    if name in CALENDAR or name in lead_terms():
        return False
    return task.horizon == 0 or name.endswith("_last")
