"""Compare the exact search with differential evolution, and the heuristics with the proven optimum.

.venv/bin/python -m scripts.benchmark_search [souza] [heuristics] [reducer] [memory]
"""

import sys
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from math import inf
from pathlib import Path
from statistics import median
from time import perf_counter
from typing import Any

import numpy as np
import sympy  # noqa: F401 - so that its import is not timed
from scipy.optimize import differential_evolution

import gearcad
from gearcad.spec.files import read_requirement
from gearcad.spec.requirement import OPTIMIZERS, Requirement
from gearcad.synthesis.budget import Budget
from gearcad.synthesis.comparison import best_designs, score
from gearcad.synthesis.enumeration import combinations
from gearcad.synthesis.families import tiers
from gearcad.synthesis.objectives import ratio_excess
from tests.support.designs import ROOT

SEEDS = 20
MODULES = (1, 1.25, 1.5, 2, 3, 4, 5)
PROBLEMS = {
    "simple 5:1": {"ratio": 5, "output_torque": 2, "layout": "simple"},
    "two stages 25:1": {"ratio": 25, "output_torque": 5, "layout": "simple", "stages": 2},
    "wolfrom 50:1": {"ratio": 50, "output_torque": 3, "stage": {"layout": "wolfrom"}},
}


def souza_cost(x: Any) -> float:
    """The paper's formulation: continuous variables, and each broken constraint penalised with weight 10."""
    m1, m2, z0a, z0b, z1, z3, z4 = x = x.tolist()
    z5, z6 = z0b + 2 * z3 + 2 * z1, z0a + 2 * z4
    equalities = [abs(z - round(z)) for z in x[2:]] + [min(abs(m - s) for s in MODULES) for m in (m1, m2)]
    equalities.append(abs(m1 * (z0a + z4) - m2 * (z0b + 2 * z3 + z1)) / 2)
    excesses = [30 - m1 * min(z0a, z4), 30 - m2 * min(z0b, z1, z3), m2 * z5 - 230, m1 * z6 - 230]
    penalty = sum(miss for miss in equalities if miss > 1e-4) + sum(max(excess, 0) for excess in excesses)
    return abs(2 - z0a * z5 / (z0b * z6)) + 10 * penalty


def souza() -> None:
    path, times = ROOT / "models" / "two-ring-search.toml", []
    for _ in range(5):
        start = perf_counter()
        wanted = read_requirement(path, {})
        found = combinations(tiers(wanted)[0][0][0], lambda ratio, wanted=wanted: ratio_excess(wanted, ratio) <= 0)
        matches = sum(matches for matches, _ in found)
        times.append(perf_counter() - start)
    start = perf_counter()
    gearcad.search(path, limit=1)
    whole, start = perf_counter() - start, perf_counter()
    # A negative tolerance keeps SciPy from stopping once its population has collapsed.
    bounds = [(1, 5)] * 2 + [(17, 136)] * 5
    result = differential_evolution(souza_cost, bounds, maxiter=10_000, tol=0, atol=-1, polish=False, rng=0)
    evolution = perf_counter() - start
    print(f"Enumeration: {matches} exact designs in {median(times):.2f} s; with the best one checked, {whole:.2f} s")
    print(f"Differential evolution: {result.nit} generations in {evolution:.0f} s, penalised cost {result.fun:.2g}")
    print(f"The enumeration is {evolution / median(times):.0f} times as fast")


def best_score(problem: dict[str, Any], optimizer: str, seed: int) -> float:
    requirement = Requirement.from_dict(problem | {"optimizer": optimizer, "seed": seed})
    return min(map(score, best_designs(requirement, 1, Budget(inf)).designs), default=inf)


def heuristics() -> None:
    print(f"Gap to the proven least diameter over {SEEDS} seeds, before refinement")
    with ProcessPoolExecutor() as pool:
        for name, problem in PROBLEMS.items():
            optimum = best_score(problem, "exact", 0)
            print(f"{name}: {optimum:g} mm")
            for optimizer in OPTIMIZERS[1:]:
                gaps = np.array(list(pool.map(partial(best_score, problem, optimizer), range(SEEDS)))) / optimum - 1
                hits = (gaps < 1e-9).sum()
                print(f"  {optimizer:6} optimum {hits:2} times, median {np.median(gaps):6.1%}, worst {gaps.max():6.1%}")


def reducer() -> None:
    """Jin et al.'s problem, by the plain swarm, by their mutating one, and exactly."""
    requirement = read_requirement(Path(__file__).parents[1] / "models" / "beveloid-search.toml", {})
    start = perf_counter()
    optimum = score(best_designs(requirement, 1, Budget(inf)).designs[0])
    print(f"Reducer: the proven least volume is {optimum / 1000:.1f} cm3, in {perf_counter() - start:.0f} s")
    for optimizer in ("pso", "mpso"):
        wanted = (requirement.model_copy(update={"optimizer": optimizer, "seed": seed}) for seed in range(20))
        found = [best_designs(one, 1, Budget(inf)).designs for one in wanted]
        gaps = [score(designs[0]) / optimum - 1 if designs else inf for designs in found]
        hits, none = sum(gap < 1e-6 for gap in gaps), gaps.count(inf)
        worst = max((gap for gap in gaps if gap < inf), default=inf)
        print(f"  {optimizer:6} optimum {hits:2} times, none {none}, median {median(gaps):6.1%}, worst {worst:6.1%}")


def memory() -> None:
    """Widen the ratio window of one Wolfrom search, and with it the rows that have to be ranked."""
    for tolerance in (8, 80):
        stage = {"layout": "wolfrom", "module": [1, 1.25, 1.5]}
        requirement = Requirement.from_dict(
            {"ratio": 20, "ratio_tolerance": tolerance, "output_torque": 3, "stage": stage}
        )
        tracemalloc.start()
        start, outcome = perf_counter(), best_designs(requirement, 1, Budget(inf))
        peak = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        print(f"{outcome.matches} matches: {peak:.0f} MB, {perf_counter() - start:.1f} s, complete {outcome.complete}")


if __name__ == "__main__":
    for part in (souza, heuristics, reducer, memory):
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            part()
