import subprocess
import sys

import numpy as np
import pytest

from sunvane.optimize import _methods, minimize

every_method = pytest.mark.parametrize("method", ["pso", "ga", "de", "gwo", "pso_gwo", "ms_gwo", "lion"])
CENTRE = np.array([1.0, -2.0, 3.0])


def bowl(points):
    return ((points - CENTRE) ** 2).sum(axis=1)


@every_method
def test_finds_the_bottom_of_a_bowl_a_generation_at_a_time(method):
    batches = []
    seen = []

    def objective(points):
        batches.append(len(points))
        return bowl(points)

    result = minimize(objective, [-5] * 3, [5] * 3, method=method, iterations=60, callback=seen.append)
    assert result.x == pytest.approx(CENTRE, abs=0.02)
    assert result.evaluations == sum(batches)
    assert len(batches) <= 1 + 60 * (3 if method == "lion" else 1)  # lions hunt in two moves, and then breed
    assert list(result.history) == seen == sorted(seen, reverse=True)


@every_method
def test_whole_numbers_reach_their_bounds_and_a_fixed_dimension_stays(method):
    def objective(points):
        assert (points == np.rint(points)).all()
        return bowl(points)

    result = minimize(objective, [-9, 0, 7], [9, 4, 7], method=method, integer=True, iterations=20)
    assert list(result.x) == [1, 0, 7]


@every_method
def test_nan_counts_as_the_worst_cost(method):
    result = minimize(lambda x: np.where(x[:, 0] < 2, np.nan, bowl(x)), [-5] * 3, [5] * 3, method=method)
    assert result.cost == pytest.approx(1.0, abs=0.02)


@every_method
def test_never_ends_worse_than_its_start(method):
    assert minimize(bowl, [-5] * 3, [5] * 3, method=method, iterations=1, initial=CENTRE).cost < 1e-20


@every_method
def test_the_seed_decides_the_result(method):
    first, again, other = (minimize(bowl, [-5] * 3, [5] * 3, method=method, iterations=5, seed=s).x for s in (1, 1, 2))
    assert list(first) == list(again) != list(other)


def test_leaves_no_file_and_keeps_the_callers_logging_and_random_state(tmp_path):
    script = """
import logging, os, random, numpy as np
from sunvane.optimize import minimize
logging.basicConfig(level=logging.ERROR)
state = lambda: (
    logging.root.handlers[:], logging.root.level, random.getstate(), np.random.get_state()[1].tolist(),
    os.environ.get("LOG_CFG"),
)
before = state()
for method in ("pso", "ga", "de"):
    minimize(lambda x: x[:, 0], [0], [1], method=method, iterations=3)
assert state() == before
"""
    run = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True)
    assert (run.returncode, run.stdout, run.stderr) == (0, "", "")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"method": "annealing"}, "annealing"),
        ({"options": {"inertya": 1}}, "inertya.*Did you mean inertia"),
        ({"options": {"inertia": "high"}}, "inertia"),
        ({"population": 2}, "population=2"),
        ({"lower": [9, 9, 9]}, "bounds"),
        ({"objective": lambda points: 0.0}, "one cost per row"),
        ({"objective": lambda points: np.full(len(points), np.nan)}, "no finite cost"),
    ],
)
def test_a_mistake_is_named(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        minimize(**{"objective": bowl, "lower": [0, 0, 0], "upper": [5, 5, 5], "iterations": 2, **arguments})


@pytest.mark.parametrize(
    "arguments",
    [
        {"population": 10**9},
        {"iterations": 10**9},
        {"population": 10**5, "iterations": 10**5},
        {"population": 10**5, "lower": np.zeros(10**5), "upper": 1},
        {"method": "ga", "options": {"crossover_share": 10**6}},
        {"method": "lion", "options": {"prides": 10**9}},
        {"method": "lion", "population": 10**5},
        {"method": "ms_gwo", "options": {"stages": 10**9}},
    ],
)
def test_an_absurd_size_is_refused_before_any_point_is_scored(arguments):
    def objective(points):
        pytest.fail("The search started.")

    with pytest.raises(ValueError, match="limit"):
        minimize(objective, **{"lower": [0, 0, 0], "upper": [5, 5, 5], **arguments})


RANDOM_SEARCH = """
def search(problem, start, iterations, rng, *, draws=10.0):
    for _ in range(iterations):
        problem.costs(rng.random((int(draws), start.shape[1])))
        problem.end_iteration()
"""


def test_a_new_method_takes_one_file(tmp_path, monkeypatch):
    (tmp_path / "random_search.py").write_text(RANDOM_SEARCH)
    monkeypatch.setattr(_methods, "__path__", [*_methods.__path__, str(tmp_path)])
    result = minimize(bowl, [-3] * 3, [3] * 3, method="random_search", integer=True, options={"draws": 50})
    assert list(result.x) == list(CENTRE)
    assert result.evaluations == 100 * 50
