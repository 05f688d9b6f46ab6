"""The exact search against plain loops over textbook rules, with every match sized and checked."""

import random
from fractions import Fraction
from itertools import chain, product
from math import inf, pi, sin
from operator import attrgetter

import numpy as np
import pytest

from gearcad.spec.requirement import Requirement
from gearcad.stages.cylindrical.search.ranges import PLANETS
from gearcad.stages.cylindrical.search.space import CylindricalSpace
from gearcad.stages.search import rows
from gearcad.stages.search.rows import VARIANT
from gearcad.synthesis.budget import Budget
from gearcad.synthesis.comparison import best_designs, undominated
from gearcad.synthesis.exact import ranking
from gearcad.synthesis.families import joints_of, stated_tiers
from gearcad.synthesis.sizing import Sized, sized

score = attrgetter("score")


def clear(twice_orbit, planet):
    return twice_orbit * sin(pi / 3) > planet + 2


def simple_rule(s, p, r):
    fits = abs(r - s - 2 * p) <= 2 and (s + r) % 3 == 0 and clear(max(s + p, r - p), p)
    return fits and Fraction(s + r, s)


# For each layout: the first teeth of each gear's range, and its ratio if three planets fit and assemble.
LAYOUTS = {
    "pair": ({"pinion": 12, "wheel": 30}, lambda p, w: Fraction(w, p)),
    "internal-pair": ({"pinion": 14, "ring": 40}, lambda p, r: Fraction(r, p)),
    "simple": ({"sun": 15, "planet": 18, "ring": 53}, simple_rule),
    "double-planet": (
        {"sun": 24, "inner_planet": 15, "outer_planet": 15, "ring": 63},
        lambda s, i, o, r: abs(s - o) <= r - o <= s + 2 * i + o and (r - s) % 3 == 0 and Fraction(r - s, s),
    ),
    "stepped": (
        {"sun": 14, "planet_a": 26, "planet_b": 15, "ring": 56},
        lambda s, a, b, r: abs(r - b - s - a) <= 1 and 1 + Fraction(a * r, s * b),
    ),
    "wolfrom": (
        {"sun": 15, "planet_a": 20, "ring_a": 56, "planet_b": 16, "ring_b": 52},
        lambda s, a, r, b, o: abs(r - s - 2 * a) <= 1 and abs(o - b - s - a) <= 1 and (s + r) % 3 == 0
        and abs(Fraction(s + r, s) / (1 - Fraction(r * b, a * o))),
    ),
    "ravigneaux": (
        {"small_sun": 23, "short_planet": 16, "long_planet": 16, "large_sun": 29, "ring": 62},
        lambda s, p, q, big, r: abs(r - big - 2 * q) <= 2 and (r - s) % 3 == 0 and (big + r) % 3 == 0
        and Fraction(r, s),
    ),
}  # fmt: skip
OBJECTIVES = ["diameter", "mass", "volume", "efficiency", "gear_mass", {"mass": 20, "ratio_error": 0.1}, "ratio"]


def one_row(space, teeth, module):
    table = {name: np.array([z]) for name, z in teeth.items()} | {PLANETS: np.array(space.planets[:1])}
    return table | {group: np.array([float(module)]) for group in range(len(space.groups))}


def best_variant(family, rows):
    """Return the best design that any variant of the last row gives, as a list of one or none."""
    numbers = [0, *chain(*family[-1].variants(joints_of(family, len(family) - 1)))]
    every = (sized(family, [*rows[:-1], rows[-1] | {VARIANT: np.array([number])}]) for number in numbers)
    return sorted((design for design in every if isinstance(design, Sized)), key=score)[:1]


@pytest.fixture(autouse=True)
def few_variants(monkeypatch):
    """Another form and another shift, as checking all of them for every row would take long."""
    every = CylindricalSpace.variants
    monkeypatch.setattr(CylindricalSpace, "variants", lambda *given: [own[-1:] for own in every(*given)[1:2]])


@pytest.mark.parametrize(
    ("layout", "objective"),
    [*zip(LAYOUTS, OBJECTIVES, strict=True), ("simple", "balanced"), ("wolfrom", "diameter")],
    ids=str,
)
def test_each_layout_equals_brute_force(layout, objective, monkeypatch):
    monkeypatch.setattr(rows, "CHUNK", 7)
    monkeypatch.setattr(ranking, "_BLOCK", 4)
    chance, (firsts, rule) = random.Random(f"{layout}{objective}"), LAYOUTS[layout]
    ranges = {name: range(z, z + (3 if len(firsts) > 3 else 5)) for name, z in firsts.items()}
    modules = [1.5] if layout in ("stepped", "wolfrom") else [1.25, 1.5]
    ratios = {teeth: ratio for teeth in product(*ranges.values()) if (ratio := rule(*teeth))}
    target = chance.choice(sorted(ratios.values()))
    tolerance = sorted(abs(ratio / target - 1) for ratio in ratios.values())[10 // len(modules)] * 100 + 1e-6
    stage = {"layout": layout, "module": modules, "gears": {name: {"teeth": list(z)} for name, z in ranges.items()}}
    material, torque = chance.choice([("PLA", 0.5), ("POM", 1), ("steel", 4)])
    requirement = Requirement.from_dict(
        {
            "ratio": str(target), "ratio_tolerance": float(tolerance), "output_torque": torque, "material": material,
            "objective": objective, "stage": stage | ({} if "pair" in layout else {"planets": 3}),
        }
    )  # fmt: skip
    (family,) = stated_tiers(requirement)[0]
    matching = [(t, m) for t, ratio in ratios.items() if abs(ratio / target - 1) * 100 <= tolerance for m in modules]
    every = (
        d for t, m in matching for d in best_variant(family, [one_row(family[0], dict(zip(ranges, t, strict=True)), m)])
    )
    expected = sorted({(d.score, round(d.figures.diameter, 4)) for d in every})

    outcome = best_designs(requirement, 3, Budget(inf))
    assert (outcome.matches, outcome.complete) == (len(matching), True)
    assert len(expected) >= 2
    assert [design.score for design in outcome.designs] == [value for value, _ in expected[:3]]


def small_simple(suns):
    gears = {"sun": {"teeth": suns}, "planet": {"teeth": [16, 18]}, "ring": {"teeth": {"min": 46, "max": 57}}}
    return {"layout": "simple", "planets": 3, "module": 1.5, "gears": gears}


def simple_rows(space, suns):
    every = product(suns, (16, 18), range(46, 58))
    found = ((teeth, simple_rule(*teeth)) for teeth in every)
    return [
        (ratio, one_row(space, dict(zip(space.graph.gears, teeth, strict=True)), 1.5))
        for teeth, ratio in found
        if ratio
    ]


@pytest.mark.parametrize("objective", ["diameter", "mass"])
def test_a_chain_equals_brute_force(objective, monkeypatch):
    monkeypatch.setattr(CylindricalSpace, "variants", lambda *_: [])
    suns = [15, 17, 19]
    table = {
        "ratio": 16,
        "ratio_tolerance": 2,
        "output_torque": 0.9,
        "objective": objective,
        "stage": [small_simple(suns)] * 2,
    }
    requirement = Requirement.from_dict(table)
    (family,) = stated_tiers(requirement)[0]
    options = product(simple_rows(family[0], suns), repeat=2)
    every = [best_variant(family, [first, last]) for (a, first), (b, last) in options if abs(a * b / 16 - 1) <= 0.02]
    outcome = best_designs(requirement, 1, Budget(inf))
    assert len(every) > 8
    assert outcome.complete
    assert outcome.designs[0].score == min(map(score, chain(*every)))


def test_a_pareto_front_equals_brute_force():
    suns = [15, 16, 17, 18, 19]
    requirement = Requirement.from_dict(
        {"output_torque": 0.6, "objective": ["mass", "ratio", "efficiency"], "stage": small_simple(suns)}
    )
    (family,) = stated_tiers(requirement)[0]
    variants = [row | {VARIANT: np.array([number])} for _, row in simple_rows(family[0], suns) for number in (0, 6)]
    every = [design for row in variants if isinstance(design := sized(family, [row]), Sized)]
    front = best_designs(requirement, 1, Budget(inf)).designs
    assert 2 < len(front) < len(every)
    assert list(map(score, front)) == list(map(score, undominated(every)))


def test_keeping_only_the_best_rows_of_a_large_space_changes_nothing(monkeypatch):
    requirement = Requirement.from_dict({"ratio": 5, "output_torque": 2, "layout": "simple"})
    whole = best_designs(requirement, 3, Budget(inf))
    monkeypatch.setattr(ranking, "MOST_ROWS", 300)
    monkeypatch.setattr(ranking, "_BLOCK", 100)
    lean = best_designs(requirement, 3, Budget(inf))
    assert (list(map(score, lean.designs)), lean.complete) == (list(map(score, whole.designs)), True)


def test_bands_of_diameter_find_what_one_pass_does():
    keys = {"ratio": 40, "output_torque": 0.9, "max_diameter": 80, "module": 1.25, "planets": 3}
    banded = best_designs(Requirement.from_dict(keys | {"layout": "wolfrom"}), 1, Budget(inf))
    single = best_designs(Requirement.from_dict(keys | {"stage": {"layout": "wolfrom"}}), 1, Budget(inf))
    assert banded.designs[0].score == single.designs[0].score
