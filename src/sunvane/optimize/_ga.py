"""A real-coded genetic algorithm, on pygad with array operators."""

import logging
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sunvane.optimize._problem import WORST_COST, Array, Problem

_BLEND_OVERSHOOT = 0.4  # children may lie this share of their parents' distance beyond either one
_MUTATION_SPREAD = 0.1  # standard deviation, as a share of the box


def genetic_algorithm(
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
    """Each generation breeds children and mutants, as shares of the population; the best of old and new survive."""
    import pygad

    size, dimensions = start.shape
    n_children, n_mutants = round(crossover_share * size), round(mutation_share * size)
    if n_children + n_mutants == 0:
        raise ValueError("crossover_share and mutation_share breed nobody. Raise one of them.")
    total = size + n_children + n_mutants

    def select_survivors(fitness: Array, count: int, ga: Any) -> tuple[Array, NDArray[np.intp]]:
        best = np.argsort(-fitness, kind="stable")[:count]
        return ga.population[best], best

    def cross(survivors: Array, _shape: tuple[int, int], ga: Any) -> Array:
        odds = _roulette(np.sort(-ga.last_generation_fitness)[:size], selection_pressure)
        mothers, fathers = survivors[rng.choice(size, (2, n_children), p=odds)]
        blend = rng.uniform(-_BLEND_OVERSHOOT, 1 + _BLEND_OVERSHOOT, mothers.shape)
        return np.vstack([fathers + blend * (mothers - fathers), survivors[rng.integers(size, size=n_mutants)]])

    def mutate(offspring: Array, _ga: Any) -> Array:
        genes_per_mutant = np.ceil(mutation_rate * dimensions)
        mutated = rng.random((n_mutants, dimensions)).argsort(axis=1) < genes_per_mutant
        offspring[n_children:] += mutated * rng.normal(0.0, _MUTATION_SPREAD, mutated.shape)
        return np.clip(offspring, 0.0, 1.0)

    # Unregistered and disabled: pygad would add a handler, and print every exception before raising it.
    silent = logging.Logger("pygad")
    silent.disabled = True
    pygad.GA(
        num_generations=iterations,
        initial_population=np.vstack([start, rng.random((total - size, dimensions))]),
        fitness_func=lambda _ga, points, _indices: -problem.costs(np.asarray(points, dtype=float)),
        fitness_batch_size=total,
        num_parents_mating=size,
        keep_elitism=size,
        parent_selection_type=select_survivors,
        crossover_type=cross,
        mutation_type=mutate,
        on_generation=lambda _ga: problem.end_iteration(),
        random_seed=int(rng.integers(2**31)),
        suppress_warnings=True,
        logger=silent,
    ).run()


def _roulette(sorted_costs: Array, pressure: float) -> Array:
    """Odds of being a parent: the worst member's are exp(-pressure) of the best one's."""
    excess = sorted_costs - sorted_costs[0]
    spread = excess[sorted_costs < WORST_COST].max(initial=0.0)
    odds = np.exp(-pressure * np.minimum(excess / (spread or 1.0), 1.0))
    return odds / odds.sum()
