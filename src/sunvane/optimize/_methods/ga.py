"""A real-coded genetic algorithm. pygad runs the generations, with operators that work on whole arrays."""

import logging
from dataclasses import dataclass
from typing import Any

import numpy as np
import pygad
from numpy.typing import NDArray

from sunvane.optimize._limits import check_batch_size
from sunvane.optimize._problem import WORST_COST, Array, Problem

_BLEND_OVERSHOOT = 0.4  # A child may lie beyond either parent by this share of their distance.
_MUTATION_SPREAD = 0.1  # the standard deviation of a mutation, as a share of the box


def search(
    problem: Problem,
    start: Array,
    iterations: int,
    rng: np.random.Generator,
    *,
    crossover_share: float = 0.7,
    mutation_share: float = 0.3,
    mutation_rate: float = 0.1,
    selection_pressure: float = 3.0,
) -> None:
    """Each generation breeds children and mutants, and the best of the old and the new survive.

    `crossover_share` and `mutation_share` are their numbers, as shares of the population. `mutation_rate` is the share
    of a mutant's genes that change. A higher `selection_pressure` makes fit members likelier to be parents.
    """
    population, dimensions = start.shape
    n_children = round(crossover_share * population)
    n_mutants = round(mutation_share * population)
    n_offspring = n_children + n_mutants
    if n_offspring == 0:
        raise ValueError("crossover_share and mutation_share breed nobody. Raise one of them.")
    check_batch_size(population + n_offspring, dimensions, "Lower the population, crossover_share or mutation_share.")

    operators = _Operators(n_children, n_mutants, mutation_rate, selection_pressure, rng)
    first_generation = np.vstack([start, rng.random((n_offspring, dimensions))])
    pygad.GA(
        num_generations=iterations,
        initial_population=first_generation,
        fitness_func=lambda _ga, points, _indices: -problem.costs(np.asarray(points, dtype=float)),
        fitness_batch_size=len(first_generation),
        num_parents_mating=population,
        keep_elitism=population,
        parent_selection_type=operators.select_survivors,
        crossover_type=operators.breed,
        mutation_type=operators.mutate,
        on_generation=lambda _ga: problem.end_iteration(),
        random_seed=int(rng.integers(2**31)),
        suppress_warnings=True,
        logger=_silent_logger(),
    ).run()


@dataclass
class _Operators:
    """The three steps of a generation, with the arguments that pygad passes. Fitness is the negative of cost."""

    n_children: int
    n_mutants: int
    mutation_rate: float
    selection_pressure: float
    rng: np.random.Generator

    def select_survivors(self, fitness: Array, count: int, ga: Any) -> tuple[Array, NDArray[np.intp]]:
        """The fittest members, best first, and their positions."""
        fittest = np.argsort(-fitness, kind="stable")[:count]
        return ga.population[fittest], fittest

    def breed(self, survivors: Array, _shape: tuple[int, int], ga: Any) -> Array:
        """The children, and below them the copies that will become mutants."""
        costs = np.sort(-ga.last_generation_fitness)[: len(survivors)]
        odds = _parent_odds(costs, self.selection_pressure)
        mothers, fathers = survivors[self.rng.choice(len(survivors), (2, self.n_children), p=odds)]
        blend = self.rng.uniform(-_BLEND_OVERSHOOT, 1 + _BLEND_OVERSHOOT, mothers.shape)
        children = fathers + blend * (mothers - fathers)
        copies = survivors[self.rng.integers(len(survivors), size=self.n_mutants)]
        return np.vstack([children, copies])

    def mutate(self, offspring: Array, _ga: Any) -> Array:
        """Change some genes of each copy, and bring all offspring into the box."""
        mutants = offspring[self.n_children :]
        genes_to_change = np.ceil(self.mutation_rate * mutants.shape[1])
        shuffled_genes = self.rng.random(mutants.shape).argsort(axis=1)
        changes = self.rng.normal(0.0, _MUTATION_SPREAD, mutants.shape)
        mutants += np.where(shuffled_genes < genes_to_change, changes, 0.0)
        return np.clip(offspring, 0.0, 1.0)


def _parent_odds(sorted_costs: Array, pressure: float) -> Array:
    """Roulette-wheel odds of being a parent. The worst member's are exp(-pressure) of the best one's."""
    excess = sorted_costs - sorted_costs[0]
    largest_excess = excess[sorted_costs < WORST_COST].max(initial=0.0) or 1.0
    odds = np.exp(-pressure * np.minimum(excess / largest_excess, 1.0))
    return odds / odds.sum()


def _silent_logger() -> logging.Logger:
    """Left to itself, pygad would add a handler to the caller's logging, and print every exception."""
    logger = logging.Logger("pygad")
    logger.disabled = True
    return logger
