"""The user's own columns as a task's target and inputs."""

from dataclasses import replace

import numpy as np
import pandas as pd

from sunvane._checks import did_you_mean
from sunvane._errors import SunvaneError, quietly, warn
from sunvane._wording import in_command
from sunvane.forecasting._requirements import require_column, task_setting
from sunvane.forecasting._task import Task
from sunvane.forecasting._timeline import knows_sun
from sunvane.forecasting.features import NO_FEATURES, NWP_PREFIX, is_made_from, same_step_features
from sunvane.timeseries import Table, own_columns

_MIN_SHARE_ALIKE = 0.99
_MIN_VALUES_COMPARED = 20
_COPY_TOLERANCE = 1e-6  # relative
_COPY_CORRELATION = 0.9995


def require_target(task: Task, table: Table) -> None:
    """Stop with a plain message unless the table has measurements to learn."""
    target = task.target(table.step)
    if task.kind.takes_any_column and target not in table.frame:
        raise SunvaneError(_describe_missing_target(task, table))
    require_column(table, target, task.label)
    if table.measured().frame[target].isna().all():
        raise SunvaneError(f"All of the {target} is estimated, and {task.label} learns only from measurements.")
    if not pd.api.types.is_numeric_dtype(table.frame[target]):
        example = table.frame[target].dropna().iloc[0]
        raise SunvaneError(
            f"{task.label} predicts numbers, but {target!r} holds text, such as {example!r}. "
            "The task custom takes categories."
        )


def with_own_columns(task: Task, table: Table) -> tuple[Task, Table]:
    """The task with the table's own columns that it may read, and the table without any copy of the target."""
    target = task.target(table.step)
    table = _without_namesakes_of_features(task, table)
    if task.horizon == 0:
        table = _without_copies_of_target(task, table)
    units = {}
    for name in own_columns(table):
        if name == target or _may_be_input(task, name):
            origin = table._provenance.origins.get(name)
            units[name] = origin.unit if origin else ""
        elif task.inputs and (task.nwp is None or name not in task.nwp.columns):
            warn(f"The kept column {name!r} is not read, as {task_setting('inputs')} does not name it.")
    for name in units:
        if name != target and (name in NO_FEATURES or name.startswith(NWP_PREFIX)):
            raise SunvaneError(f"Sunvane uses the name {name!r} itself. Give that column another header.")
    return replace(task, own_columns=units), table


def hash_of_records(task: Task, table: Table) -> str:
    """The table's digest without own inputs. So models with and without those are seen to share their test rows."""
    inputs = [name for name in own_columns(table) if name != task.target(table.step)]
    return replace(table, frame=table.frame.drop(columns=inputs)).digest()


def is_copy(values: pd.Series, target: pd.Series) -> bool:
    """Whether they hold the same numbers. Zeros do not count, as any two suns agree at night."""
    is_compared = values.notna() & target.notna() & (target != 0)
    if is_compared.sum() < _MIN_VALUES_COMPARED:
        return False
    is_alike = np.isclose(values[is_compared], target[is_compared], rtol=_COPY_TOLERANCE, atol=0)
    return bool(is_alike.mean() >= _MIN_SHARE_ALIKE)


def is_converted_copy(values: pd.Series, target: pd.Series) -> bool:
    """Whether they hold the same numbers in other units. No real forecast comes so close."""
    pairs = pd.DataFrame({"values": values, "target": target}).corr(min_periods=_MIN_VALUES_COMPARED)
    return bool(pairs.loc["values", "target"] > _COPY_CORRELATION)


def _without_namesakes_of_features(task: Task, table: Table) -> Table:
    """A file may have its own column `month`, say. The feature of that name is read, as it is in any other file."""
    own = [name for name in own_columns(table) if name != task.target(table.step)]
    if not own:
        return table
    with quietly():
        features = same_step_features(replace(table, frame=table.frame.drop(columns=own)), knows_sun(task, table))
    namesakes = [name for name in own if name in features]
    for name in namesakes:
        if not table.frame[name].eq(features[name]).all():
            warn(
                f"Sunvane makes a feature {name!r} itself, and reads that. To read your column, give it another header."
            )
    return replace(table, frame=table.frame.drop(columns=namesakes))


def _may_be_input(task: Task, name: str) -> bool:
    if task.inputs:
        return any(is_made_from(feature, name) for feature in task.inputs)
    return task.nwp is None or name not in task.nwp.columns


def _without_copies_of_target(task: Task, table: Table) -> Table:
    """A header that the reader knows is in the table twice, as it is and as that quantity. A file may repeat it too."""
    target = task.target(table.step)
    own = own_columns(table)
    headers = {name: origin.column for name, origin in table._provenance.origins.items()}
    copies = []
    for name in table.frame.select_dtypes("number"):
        if name == target or not (name in own or task.kind.takes_any_column):
            continue
        is_same_header = headers.get(name, name) == headers.get(target, target)
        if not is_same_header and not is_copy(table.frame[name], table.frame[target]):
            continue
        if name in (task.inputs or ()):
            raise SunvaneError(
                f"{name} holds the target, {target}, and would give it away. Remove it from {task_setting('inputs')}."
            )
        if not is_same_header and not task.inputs:
            warn(f"Column {name!r} is not used, as it only repeats the target, {target}.")
        copies.append(name)
    return replace(table, frame=table.frame.drop(columns=copies))


def _describe_missing_target(task: Task, table: Table) -> str:
    read = [name for name in table.frame if name not in ("time", "station")]
    left_out = table._provenance.left_out
    headers = ", ".join([*read, *left_out])
    if task.column is None:
        return f"Say which column {task.label} predicts, with {task_setting('target')}=NAME. The data have {headers}."
    if task.column in left_out and not in_command():
        return f"The column {task.column!r} was left out of the table. Read the data with keep=[{task.column!r}]."
    guess = did_you_mean(task.column, [*read, *left_out])
    return f"{task_setting('target')} names {task.column!r}, but the data have only {headers}.{guess}"
