"""How lions move in one iteration: some lionesses hunt, the others seek a safe place, and males and nomads roam.

A pride's territory is the best places of its members.
"""

import math
from typing import NamedTuple

import numpy as np

from sunvane.optimize._methods._lions import NOMAD, Indices, Lions, Move
from sunvane.optimize._problem import Array, Problem

_HUNTING_GROUPS = 3  # the centre and two wings
# The share of a nomad's coordinates that are drawn anew: the least, and the most that being unfit adds to it.
_LEAST_REDRAWN_SHARE = 0.1
_MOST_ADDED_SHARE = 0.5
_TINY = 1e-12  # It keeps a divisor from being zero.
_TINY_SQUARED_LENGTH = 1e-300


class _Hunt(NamedTuple):
    centre: Indices
    wings: Indices
    prey: Array
    wing_costs_before: Array


def hunt_and_roam(lions: Lions, n_prides: int, roaming: float, problem: Problem, rng: np.random.Generator) -> None:
    """Move every lion. This takes two batches, since the centre of a hunt attacks after its wings."""
    hunts = []
    moves = []
    for pride in range(n_prides):
        hunters, other_females = np.array_split(rng.permutation(lions.females(pride)), 2)
        hunt = _start_hunt(lions, hunters)
        hunts.append(hunt)
        moves += _encircle(lions, hunt, rng)
        moves += _seek_safety(lions, pride, other_females, rng)
        moves += _roam_territory(lions, pride, roaming, rng)
    moves += _wander(lions, rng)
    lions.has_improved[:] = False
    lions.make_moves(moves, problem)

    attacks = []
    for hunt in hunts:
        attacks += _attack(lions, hunt, rng)
    lions.make_moves(attacks, problem)

    is_resident_male = lions.is_male & (lions.pride != NOMAD)
    lions.place[is_resident_male] = lions.best_place[is_resident_male]


def count_roaming_moves(pride_size: int, roaming: float) -> int:
    """How many places of its territory each male of a pride visits."""
    return max(1, round(roaming * pride_size))


def _start_hunt(lions: Lions, hunters: Indices) -> _Hunt:
    """The fittest group is the centre. The prey stands in the middle of the hunters."""
    groups = [group for group in np.array_split(hunters, _HUNTING_GROUPS) if len(group)]
    centre = min(groups, key=lambda group: lions.cost[group].mean())
    wings = np.setdiff1d(hunters, centre)
    return _Hunt(centre, wings, prey=lions.place[hunters].mean(axis=0), wing_costs_before=lions.cost[wings])


def _encircle(lions: Lions, hunt: _Hunt, rng: np.random.Generator) -> list[Move]:
    """The wings close in from the far side of the prey."""
    prey = hunt.prey
    return [Move(lion, prey + rng.random(len(prey)) * (prey - lions.place[lion])) for lion in hunt.wings]


def _attack(lions: Lions, hunt: _Hunt, rng: np.random.Generator) -> list[Move]:
    """The prey flees from each wing that gained on it. Then the centre moves toward it."""
    prey = hunt.prey
    for lion, cost_before in zip(hunt.wings, hunt.wing_costs_before, strict=True):
        gain = min((cost_before - lions.cost[lion]) / (abs(cost_before) + _TINY), 1)
        prey = prey + rng.random() * gain * (prey - lions.place[lion])
    return [Move(lion, prey + rng.random(len(prey)) * (lions.place[lion] - prey)) for lion in hunt.centre]


def _seek_safety(lions: Lions, pride: int, females: Indices, rng: np.random.Generator) -> list[Move]:
    """Each lioness heads for the best of a few places in the territory, which is a tournament."""
    members = lions.members(pride)
    # The more of the pride that improved last time, the greedier the choice.
    tournament_size = max(2, math.ceil(lions.has_improved[members].sum() / 2))
    moves = []
    for lion in females:
        best_rank = rng.choice(len(members), tournament_size, replace=False).min()
        safe_place = lions.best_place[members[best_rank]]
        moves.append(Move(lion, _step_toward(lions.place[lion], safe_place, rng)))
    return moves


def _roam_territory(lions: Lions, pride: int, roaming: float, rng: np.random.Generator) -> list[Move]:
    """Each male walks toward some places of the territory in turn."""
    members = lions.members(pride)
    n_moves = count_roaming_moves(len(members), roaming)
    moves = []
    for lion in lions.males(pride):
        place = lions.place[lion]
        for member in rng.choice(members, n_moves, replace=False):
            place = _step_toward(place, lions.best_place[member], rng)
            moves.append(Move(lion, place))
    return moves


def _wander(lions: Lions, rng: np.random.Generator) -> list[Move]:
    """The less fit a nomad is, the more of its coordinates are drawn anew."""
    nomads = lions.members(NOMAD)
    lowest_cost = lions.cost[nomads[0]]
    moves = []
    for lion in nomads:
        place = lions.place[lion]
        excess_cost = (lions.cost[lion] - lowest_cost) / (abs(lowest_cost) + _TINY)
        is_redrawn = rng.random(len(place)) < _LEAST_REDRAWN_SHARE + min(_MOST_ADDED_SHARE, excess_cost)
        moves.append(Move(lion, np.where(is_redrawn, rng.random(len(place)), place)))
    return moves


def _step_toward(place: Array, goal: Array, rng: np.random.Generator) -> Array:
    """Go up to twice the way to the goal, and up to 30° off it."""
    way = goal - place
    # A random direction at right angles to the way, and as long as it.
    sideways = rng.normal(size=len(place))
    sideways -= way * (sideways @ way) / (way @ way + _TINY_SQUARED_LENGTH)
    sideways *= np.linalg.norm(way) / (np.linalg.norm(sideways) + _TINY)

    forward_share = 2 * rng.random()
    sideways_share = rng.uniform(-1, 1)
    angle_rad = rng.uniform(-1, 1) * math.pi / 6
    return place + forward_share * way + sideways_share * math.tan(angle_rad) * sideways
