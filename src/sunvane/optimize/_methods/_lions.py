"""The population of the Lion Optimization Algorithm."""

from dataclasses import dataclass, fields
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from sunvane.optimize._problem import Array, Problem

NOMAD = -1  # the pride number of a lion that has none

Indices = NDArray[np.int64]
Mask = NDArray[np.bool_]


class Move(NamedTuple):
    lion: int
    place: Array


@dataclass
class Lions:
    """Each array has an entry for each lion. A lion is as fit as the best place that it has been to.

    Attributes
    ----------
    place : where it is now.
    best_place, cost : the best place that it has been to, and the cost there.
    pride : the number of its pride, or `NOMAD`.
    has_improved : whether it found a better place in the latest hunt.
    """

    place: Array
    best_place: Array
    cost: Array
    pride: Indices
    is_male: Mask
    has_improved: Mask

    @classmethod
    def born_at(cls, places: Array, pride: Indices, is_male: Mask, problem: Problem) -> Self:
        """New lions, which are scored where they stand."""
        return cls(
            place=places.copy(),
            best_place=places.copy(),
            cost=problem.costs(places),
            pride=pride,
            is_male=is_male,
            has_improved=np.zeros(len(places), dtype=bool),
        )

    def members(self, pride: int) -> Indices:
        """The lions of a pride, or the nomads, fittest first."""
        return self._fittest_first(self.pride == pride)

    def males(self, pride: int) -> Indices:
        return self._fittest_first((self.pride == pride) & self.is_male)

    def females(self, pride: int) -> Indices:
        return self._fittest_first((self.pride == pride) & ~self.is_male)

    def make_moves(self, moves: list[Move], problem: Problem) -> None:
        """Score all the moves in one batch. A lion may move more than once, and ends at its last place."""
        if not moves:
            return
        places = np.clip([move.place for move in moves], 0, 1)
        for move, place, cost in zip(moves, places, problem.costs(places), strict=True):
            self.place[move.lion] = place
            if cost < self.cost[move.lion]:
                self.best_place[move.lion] = place
                self.cost[move.lion] = cost
                self.has_improved[move.lion] = True

    def add(self, newcomers: Self) -> None:
        for field in fields(self):
            setattr(self, field.name, np.concatenate([getattr(self, field.name), getattr(newcomers, field.name)]))

    def remove(self, dead: Indices) -> None:
        for field in fields(self):
            setattr(self, field.name, np.delete(getattr(self, field.name), dead, axis=0))

    def _fittest_first(self, is_chosen: Mask) -> Indices:
        chosen = np.flatnonzero(is_chosen)
        return chosen[np.argsort(self.cost[chosen], kind="stable")]
