"""The Lion Optimization Algorithm (Yazdani and Jolai 2016), with the moves of each phase scored in one batch."""

from typing import NamedTuple

import numpy as np

from sunvane.optimize._limits import check_batch_size
from sunvane.optimize._methods._lion_moves import count_roaming_moves, hunt_and_roam
from sunvane.optimize._methods._lions import NOMAD, Indices, Lions, Mask
from sunvane.optimize._problem import Array, Problem

_SMALLEST_PRIDE = 3
_FEWEST_NOMADS = 2
# The share of a cub that comes from its mother is drawn from a normal distribution.
_MOTHER_SHARE_MEAN = 0.5
_MOTHER_SHARE_SPREAD = 0.1
_CHALLENGE_CHANCE = 0.5  # that a nomad male attacks a given pride


class _Quota(NamedTuple):
    """How many lions a pride, or the nomads, had at the start. Each iteration ends with as many."""

    males: int
    females: int


def search(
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
    """`prides` is a count, and the other options are shares.

    Parameters
    ----------
    nomads : of all lions, those that live in no pride.
    females : of a pride, the lionesses. Among the nomads, this is the share of males.
    roaming : of a pride's territory, the places that each male visits.
    mating : of the lionesses, those that have cubs in an iteration.
    mutation : of the genes of one cub in two, those that are drawn anew.
    migration : of a pride's lionesses, those that leave it in an iteration.
    """
    if max(nomads, females, roaming, mating, mutation, migration) > 1:
        raise ValueError("The lion options other than prides are shares, at most 1.")
    population = len(start)
    n_residents = int(np.clip(round(population * (1 - nomads)), _SMALLEST_PRIDE, population - _FEWEST_NOMADS))
    n_prides = int(np.clip(prides, 1, n_residents // _SMALLEST_PRIDE))
    pride_of_lion = _assign_prides(population, n_residents, n_prides, rng)
    is_male = _assign_sexes(pride_of_lion, n_prides, females)
    _check_roaming(pride_of_lion, is_male, roaming, dimensions=start.shape[1])

    lions = Lions.born_at(start, pride_of_lion, is_male, problem)
    quotas = {pride: _Quota(len(lions.males(pride)), len(lions.females(pride))) for pride in range(NOMAD, n_prides)}
    for _ in range(iterations):
        hunt_and_roam(lions, n_prides, roaming, problem, rng)
        _breed(lions, n_prides, mating, mutation, problem, rng)
        _defend(lions, n_prides, quotas, rng)
        _migrate(lions, n_prides, quotas, migration, rng)
        _remove_weakest_nomads(lions, quotas[NOMAD])
        problem.end_iteration()


def _assign_prides(population: int, n_residents: int, n_prides: int, rng: np.random.Generator) -> Indices:
    pride_of_lion = np.full(population, NOMAD)
    pride_of_lion[:n_residents] = np.arange(n_residents) % n_prides
    return rng.permutation(pride_of_lion)


def _assign_sexes(pride_of_lion: Indices, n_prides: int, female_share: float) -> Mask:
    """Which lions are male. Every pride has both sexes, and so have the nomads."""
    is_male = np.zeros(len(pride_of_lion), dtype=bool)
    for pride in range(NOMAD, n_prides):
        members = np.flatnonzero(pride_of_lion == pride)
        male_share = female_share if pride == NOMAD else 1 - female_share
        n_males = np.clip(round(len(members) * male_share), 1, len(members) - 1)
        is_male[members[:n_males]] = True
    return is_male


def _check_roaming(pride_of_lion: Indices, is_male: Mask, roaming: float, dimensions: int) -> None:
    """Each male visits a share of his pride's places, so the moves grow with the square of the population."""
    is_resident = pride_of_lion != NOMAD
    largest_pride = int(np.bincount(pride_of_lion[is_resident]).max())
    n_moves = int(np.count_nonzero(is_male & is_resident)) * count_roaming_moves(largest_pride, roaming)
    check_batch_size(n_moves, dimensions, "Lower the population or roaming, or raise prides.")


def _breed(
    lions: Lions, n_prides: int, mating: float, mutation: float, problem: Problem, rng: np.random.Generator
) -> None:
    """A resident mates with some of her pride's males, and a nomad with one. Each has a son and a daughter."""
    cubs: list[Array] = []
    pride_of_cub = []
    for pride in range(NOMAD, n_prides):
        males = lions.males(pride)
        females = lions.females(pride)
        mothers = females[rng.random(len(females)) < mating]
        for mother in mothers:
            n_fathers = 1 if pride == NOMAD else rng.integers(1, len(males) + 1)
            fathers = rng.choice(males, n_fathers, replace=False)
            cubs.extend(_twins(lions.best_place[mother], lions.best_place[fathers].mean(axis=0), mutation, rng))
            pride_of_cub += [pride, pride]
    if cubs:
        is_male = np.arange(len(cubs)) % 2 == 0
        lions.add(Lions.born_at(np.clip(cubs, 0, 1), np.array(pride_of_cub), is_male, problem))


def _twins(mother: Array, father: Array, mutation: float, rng: np.random.Generator) -> Array:
    """Two opposite blends of the parents, in random order. One of them is mutated."""
    share = rng.normal(_MOTHER_SHARE_MEAN, _MOTHER_SHARE_SPREAD)
    blends = np.array([[share, 1 - share], [1 - share, share]])
    twins = blends @ [mother, father]
    is_mutated = rng.random(len(father)) < mutation
    twins[0] = np.where(is_mutated, rng.random(len(father)), twins[0])
    return rng.permutation(twins)


def _defend(lions: Lions, n_prides: int, quotas: dict[int, _Quota], rng: np.random.Generator) -> None:
    """The weakest males are driven out. Then each nomad male may take the place of a resident that he beats."""
    for pride in range(n_prides):
        driven_out = lions.males(pride)[quotas[pride].males :]
        lions.pride[driven_out] = NOMAD
    for nomad in lions.males(NOMAD):
        challenged_prides = np.flatnonzero(rng.random(n_prides) < _CHALLENGE_CHANCE)
        for pride in challenged_prides.tolist():
            weakest = lions.males(pride)[-1]
            if lions.cost[nomad] < lions.cost[weakest]:
                lions.pride[nomad] = pride
                lions.pride[weakest] = NOMAD
                break


def _migrate(lions: Lions, n_prides: int, quotas: dict[int, _Quota], share: float, rng: np.random.Generator) -> None:
    """The surplus lionesses and some more leave each pride, and the fittest nomads fill the places."""
    vacancies = []
    for pride in range(n_prides):
        females = lions.females(pride)
        n_surplus = len(females) - quotas[pride].females
        n_vacancies = int(share * quotas[pride].females)
        leaving = rng.choice(females, n_surplus + n_vacancies, replace=False)
        lions.pride[leaving] = NOMAD
        vacancies += [pride] * n_vacancies
    joining = lions.females(NOMAD)[: len(vacancies)]
    lions.pride[joining] = rng.permutation(vacancies)


def _remove_weakest_nomads(lions: Lions, quota: _Quota) -> None:
    surplus_males = lions.males(NOMAD)[quota.males :]
    surplus_females = lions.females(NOMAD)[quota.females :]
    lions.remove(np.concatenate([surplus_males, surplus_females]))
