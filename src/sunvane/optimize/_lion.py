"""The Lion Optimization Algorithm (Yazdani and Jolai 2016), with each phase's moves scored in one batch."""

import math
from dataclasses import dataclass, fields
from typing import Self

import numpy as np
from numpy.typing import NDArray

from sunvane.optimize._problem import Array, Problem

_NOMAD, _CUB = -1, 0.5  # the pride of a lion without one; the mean share of a cub that is from its mother
_Places = NDArray[np.int64]


@dataclass
class _Lions:
    """A lion is as fit as the best place that it has been. A pride's territory is its members' best places."""

    place: Array
    best: Array
    cost: Array
    pride: _Places
    is_male: NDArray[np.bool_]
    improved: NDArray[np.bool_]

    def of(self, pride: int, male: bool | None = None) -> _Places:
        """Fittest first."""
        found = np.flatnonzero((self.pride == pride) & (True if male is None else self.is_male == male))
        return found[np.argsort(self.cost[found], kind="stable")]

    def visit(self, who: _Places, places: Array, problem: Problem) -> None:
        """A lion may be listed more than once, and ends at its last place."""
        places = np.clip(places, 0, 1)
        for lion, place, cost in zip(who, places, problem.costs(places) if len(who) else (), strict=True):
            self.place[lion] = place
            if cost < self.cost[lion]:
                self.best[lion], self.cost[lion], self.improved[lion] = place, cost, True

    def joined(self, other: Self) -> Self:
        return type(self)(*(np.concatenate([getattr(self, f.name), getattr(other, f.name)]) for f in fields(self)))

    def without(self, dead: _Places) -> Self:
        return type(self)(*(np.delete(getattr(self, field.name), dead, axis=0) for field in fields(self)))


def lions(
    problem: Problem,
    start: Array,
    iterations: int,
    rng: np.random.Generator,
    *,
    prides: float = 4.0,
    nomads: float = 0.2,
    females: float = 0.8,
    roaming: float = 0.2,
    mating: float = 0.3,
    mutation: float = 0.2,
    migration: float = 0.4,
) -> None:
    """All but `prides` are shares. Among nomads, the share of `females` is that of males."""
    if max(nomads, females, roaming, mating, mutation, migration) > 1:
        raise ValueError("The lion options other than prides are shares, at most 1.")
    count = len(start)
    residents = min(max(round(count * (1 - nomads)), 3), count - 2)
    n_prides = int(np.clip(prides, 1, residents // 3))
    pride = rng.permutation(np.r_[np.arange(residents) % n_prides, np.full(count - residents, _NOMAD)])
    is_male = np.zeros(count, dtype=bool)
    for number in range(_NOMAD, n_prides):
        members = np.flatnonzero(pride == number)
        males = round(len(members) * (females if number == _NOMAD else 1 - females))
        is_male[members[: np.clip(males, 1, len(members) - 1)]] = True
    pack = _Lions(start.copy(), start.copy(), problem.costs(start), pride, is_male, np.zeros(count, dtype=bool))
    quota = {(number, male): len(pack.of(number, male)) for number in range(_NOMAD, n_prides) for male in (True, False)}
    for _ in range(iterations):
        _hunt_and_roam(pack, n_prides, roaming, problem, rng)
        pack = _breed(pack, n_prides, mating, mutation, problem, rng)
        _defend(pack, n_prides, quota, rng)
        _migrate(pack, n_prides, quota, migration, rng)
        pack = pack.without(np.concatenate([pack.of(_NOMAD, male)[quota[_NOMAD, male] :] for male in (True, False)]))
        problem.end_iteration()


def _hunt_and_roam(pack: _Lions, n_prides: int, roaming: float, problem: Problem, rng: np.random.Generator) -> None:
    moves: list[tuple[int, Array]] = []
    hunts = []
    for number in range(n_prides):
        territory, lionesses = pack.of(number), rng.permutation(pack.of(number, male=False))
        hunters, others = np.array_split(lionesses, 2)
        groups = [group for group in np.array_split(hunters, 3) if len(group)]
        centre = groups.pop(int(np.argmin([pack.cost[group].mean() for group in groups])))
        wings, prey = np.setdiff1d(hunters, centre), pack.place[hunters].mean(axis=0)
        hunts.append((centre, wings, prey, pack.cost[wings]))
        # The wings close in from the far side of the prey.
        moves += [(lion, prey + rng.random(len(prey)) * (prey - pack.place[lion])) for lion in wings]
        # The more of the pride that gained last time, the greedier the choice of a safe place.
        contenders = max(2, math.ceil(pack.improved[territory].sum() / 2))
        for lion in others:
            safe = pack.best[territory[rng.choice(len(territory), contenders, replace=False).min()]]
            moves.append((lion, _toward(pack.place[lion], safe, rng)))
        for lion in pack.of(number, male=True):
            place = pack.place[lion]
            for visited in rng.choice(territory, max(1, round(roaming * len(territory))), replace=False):
                moves.append((lion, place := _toward(place, pack.best[visited], rng)))
    wanderers = pack.of(_NOMAD)
    for lion in wanderers:  # the worse a nomad, the more of it is drawn anew
        lag = (pack.cost[lion] - pack.cost[wanderers[0]]) / (abs(pack.cost[wanderers[0]]) + 1e-12)
        place = pack.place[lion]
        moves.append((lion, np.where(rng.random(len(place)) < 0.1 + min(0.5, lag), rng.random(len(place)), place)))
    pack.improved[:] = False
    _visit(pack, moves, problem)

    moves = []
    for centre, wings, prey, before in hunts:
        for lion, cost in zip(wings, before, strict=True):  # it flees from each hunter that gained on it
            prey = prey + rng.random() * min((cost - pack.cost[lion]) / (abs(cost) + 1e-12), 1) * (
                prey - pack.place[lion]
            )
        moves += [(lion, prey + rng.random(len(prey)) * (pack.place[lion] - prey)) for lion in centre]
    _visit(pack, moves, problem)
    pack.place[pack.is_male & (pack.pride != _NOMAD)] = pack.best[pack.is_male & (pack.pride != _NOMAD)]


def _visit(pack: _Lions, moves: list[tuple[int, Array]], problem: Problem) -> None:
    pack.visit(np.array([lion for lion, _ in moves]), np.array([place for _, place in moves]), problem)


def _toward(place: Array, goal: Array, rng: np.random.Generator) -> Array:
    """Up to twice the way to the goal, and up to 30° off it."""
    way, side = goal - place, rng.normal(size=len(place))
    side -= way * (side @ way) / (way @ way + 1e-300)
    side *= np.linalg.norm(way) / (np.linalg.norm(side) + 1e-12)
    return place + 2 * rng.random() * way + rng.uniform(-1, 1) * math.tan(rng.uniform(-1, 1) * math.pi / 6) * side


def _breed(
    pack: _Lions, n_prides: int, mating: float, mutation: float, problem: Problem, rng: np.random.Generator
) -> _Lions:
    """A resident mates with some of her pride's males, a nomad with one. Each has a son and a daughter."""
    cubs, prides = [], []
    for number in range(_NOMAD, n_prides):
        males, lionesses = pack.of(number, male=True), pack.of(number, male=False)
        for mother in lionesses[rng.random(len(lionesses)) < mating]:
            fathers = rng.choice(males, 1 if number == _NOMAD else rng.integers(1, len(males) + 1), replace=False)
            share, father = rng.normal(_CUB, 0.1), pack.best[fathers].mean(axis=0)
            twins = np.array([[share, 1 - share], [1 - share, share]]) @ [pack.best[mother], father]
            twins[0] = np.where(rng.random(len(father)) < mutation, rng.random(len(father)), twins[0])
            cubs += list(rng.permutation(twins))
            prides += [number] * 2
    if not cubs:
        return pack
    places, is_male = np.clip(cubs, 0, 1), np.arange(len(cubs)) % 2 == 0
    return pack.joined(_Lions(places, places.copy(), problem.costs(places), np.array(prides), is_male, is_male & False))


def _defend(pack: _Lions, n_prides: int, quota: dict[tuple[int, bool], int], rng: np.random.Generator) -> None:
    """The weakest males are driven out, and a nomad takes the place of a resident that he beats."""
    for number in range(n_prides):
        pack.pride[pack.of(number, male=True)[quota[number, True] :]] = _NOMAD
    for nomad in pack.of(_NOMAD, male=True):
        for number in np.flatnonzero(rng.random(n_prides) < 0.5).tolist():
            if pack.cost[nomad] < pack.cost[weakest := pack.of(number, male=True)[-1]]:
                pack.pride[[nomad, weakest]] = number, _NOMAD
                break


def _migrate(
    pack: _Lions, n_prides: int, quota: dict[tuple[int, bool], int], share: float, rng: np.random.Generator
) -> None:
    """Some lionesses leave each pride, and the fittest nomads fill their places."""
    vacancies = []
    for number in range(n_prides):
        lionesses, most = pack.of(number, male=False), quota[number, False]
        pack.pride[rng.choice(lionesses, len(lionesses) - most + int(share * most), replace=False)] = _NOMAD
        vacancies += [number] * int(share * most)
    pack.pride[pack.of(_NOMAD, male=False)[: len(vacancies)]] = rng.permutation(vacancies)
