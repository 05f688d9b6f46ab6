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
from time import perf_counter, process_time
from typing import Any

import numpy as np
from scipy.optimize import differential_evolution

import gearcad
from gearcad.spec.files import read_requirement
from gearcad.spec.requirement import OPTIMIZERS, Requirement
from gearcad.synthesis.budget import Budget
from gearcad.synthesis.comparison import best_designs
from tests.support.designs import ROOT

SEEDS = 20
MODULES = (1, 1.25, 1.5, 2, 3, 4, 5)  # of Souza's problem
TEETH = (17, 136)
PATIENCE = 10.0  # seconds of processor time for each seed
PROBLEMS = {
    "simple 5:1": {"ratio": 5, "output_torque": 2, "layout": "simple"},
    "two stages 25:1": {"ratio": 25, "output_torque": 5, "layout": "simple", "stages": 2},
    "wolfrom 50:1": {"ratio": 50, "output_torque": 3, "stage": {"layout": "wolfrom"}},
}


def souza_cost(x: np.ndarray, largest_ring: float) -> np.ndarray:
    """Return 0 for a design that answers the question, and otherwise how far it is from doing so.

    The optimiser is given every help: its variables are whole numbers, the modules are indices into their list,
    the last planet's teeth follow from the centre distance, and a whole population is judged in one call.
    """
    m1, m2 = np.array(MODULES)[x[:2].astype(int)]
    z0a, z0b, z1, z3 = x[2:]
    fitting = m2 * (z0b + 2 * z3 + z1) / m1 - z0a
    z4 = np.clip(np.round(fitting), *TEETH)
    z5 = z0b + 2 * z3 + 2 * z1
    z6 = z0a + 2 * z4
    smallest_gear = np.minimum(m1 * np.minimum(z0a, z4), m2 * np.minimum.reduce([z0b, z1, z3]))
    too_small = np.maximum(30.001 - smallest_gear, 0) / 30
    too_large = np.maximum(np.maximum(m2 * z5, m1 * z6) / largest_ring - 1, 0)
    return np.abs(2 - z0a * z5 / (z0b * z6)) + np.abs(fitting - z4) / z4 + too_small + too_large


def evolution_time(largest_ring: float, seed: int) -> float:
    """Return the processor time until differential evolution first has an answer; infinite if it runs out of time.

    It starts afresh whenever its population has collapsed on something else.
    """
    random = np.random.default_rng(seed)
    start = process_time()

    def should_stop(intermediate_result: Any) -> bool:
        return intermediate_result.fun < 1e-12 or process_time() - start > PATIENCE

    while process_time() - start < PATIENCE:
        result = differential_evolution(
            partial(souza_cost, largest_ring=largest_ring),
            [(0, len(MODULES) - 1)] * 2 + [TEETH] * 4,
            integrality=[True] * 6,
            vectorized=True,
            updating="deferred",
            polish=False,
            callback=should_stop,
            rng=random,
        )
        if result.fun < 1e-12:
            return process_time() - start
    return inf


def search_afresh(_: int) -> tuple[float, float]:
    """Return the processor time of the whole search, and the pitch diameter of its winner's larger ring."""
    search = gearcad.search
    start = process_time()
    best = search(ROOT / "models" / "two-ring-search.toml", limit=1).best
    seconds = process_time() - start
    gears = gearcad.check(best).to_dict()["stages"][0]["gears"]
    return seconds, max(gears[ring]["pitch_diameter"] for ring in ("ring_5", "ring_6"))


def souza() -> None:
    """Ask both for a design of exactly the ratio, and then for the smallest such design."""
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:  # so that no run profits from another's caches
        times, rings = zip(*pool.map(search_afresh, range(3)), strict=True)
    own = median(times)
    print(f"gearcad: the smallest exact design, proven and checked, in {own:.2f} s; its ring is {rings[0]:g} mm")
    for question, largest_ring in (("any exact design", 230.0), ("one as small as gearcad's", rings[0])):
        found = sorted(evolution_time(largest_ring, seed) for seed in range(SEEDS))
        print(f"Differential evolution, {question}: {found.count(inf)} of {SEEDS} seeds have none in {PATIENCE:g} s")
        for label, seconds in (("best", found[0]), ("median", median(found)), ("worst", found[-1])):
            print(f"  {label:7} {seconds:6.2f} s, {seconds / own:5.2f} times gearcad's")


def best_score(problem: dict[str, Any], optimizer: str, seed: int) -> float:
    requirement = Requirement.from_dict(problem | {"optimizer": optimizer, "seed": seed})
    return min((design.score for design in best_designs(requirement, 1, Budget(inf)).designs), default=inf)


def heuristics() -> None:
    print(f"Gap to the proven least diameter over {SEEDS} seeds")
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
    optimum = best_designs(requirement, 1, Budget(inf)).designs[0].score
    print(f"Reducer: the proven least volume is {optimum / 1000:.1f} cm3, in {perf_counter() - start:.0f} s")
    for optimizer in ("pso", "mpso"):
        wanted = (requirement.model_copy(update={"optimizer": optimizer, "seed": seed}) for seed in range(20))
        found = [best_designs(one, 1, Budget(inf)).designs for one in wanted]
        gaps = [designs[0].score / optimum - 1 if designs else inf for designs in found]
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
