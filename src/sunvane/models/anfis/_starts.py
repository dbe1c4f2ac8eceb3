"""The rules, and their memberships before any tuning."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from torch import Tensor

from sunvane.models.anfis import _clusters
from sunvane.models.anfis._rows import Rows
from sunvane.models.anfis._rulebase import RuleBase

_CLUSTER_ROWS = 3000  # subtractive clustering holds the square of this
_AUTO_RULE_COUNTS = (2, 3, 5, 8, 12, 18)
_AUTO_GRID_RULES = 32
_ROWS_PER_COEFFICIENT = 3


class Start(NamedTuple):
    source: str
    rulebase: RuleBase
    premises: Tensor


def on_grid(grid: RuleBase, rows: Rows) -> Start:
    premises = grid.spread_evenly(rows.x.amin(1).tolist(), rows.x.amax(1).tolist())
    return Start("grid", grid, rows.x.new_tensor(premises))


def on_clusters(source: str, template: RuleBase, rows: Rows, n_rules: int, radius: float, seed: int) -> Start:
    sample = rows.thinned(_CLUSTER_ROWS)
    points, weights = (tensor.cpu().double().numpy() for tensor in (sample.x.T, sample.weights))
    if source == "subtractive":
        centres = _clusters.subtractive(points, weights, radius)
    else:
        centres = (_clusters.fuzzy_c_means if source == "fcm" else _clusters.kmeans)(points, weights, n_rules, seed)
    rulebase = replace(template, counts=(len(centres),) * len(template.kinds), grid=False)
    premises = rulebase.place(centres.T.tolist(), _clusters.half_widths(points, weights, centres).T.tolist())
    return Start(source, rulebase, rows.x.new_tensor(premises))


def ladders(grid: RuleBase, rows: Rows, seed: int) -> list[Iterator[Start]]:
    """What `auto` tries: one rule, the grid if it is small, and ever more clusters, while the rows can bear them."""
    most_rules = len(rows) // (_ROWS_PER_COEFFICIENT * grid.n_terms)
    grids = [replace(grid, counts=(1,) * len(grid.kinds))]
    if 1 < grid.n_rules <= min(_AUTO_GRID_RULES, most_rules):
        grids.append(grid)
    counts = [count for count in _AUTO_RULE_COUNTS if count <= most_rules]
    return [
        (on_grid(rulebase, rows) for rulebase in grids),
        (on_clusters("kmeans", grid, rows, count, 0.0, seed) for count in counts),
    ]
