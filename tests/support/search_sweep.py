"""Seeded requirements, and the ways in which a search of one could be beaten by another search."""

import random
from math import exp, log

import gearcad
from gearcad.spec.files import read_requirement
from gearcad.synthesis.budget import Budget
from gearcad.synthesis.comparison import best_designs

LAYOUTS = ("pair", "internal-pair", "simple", "stepped", "wolfrom", "eccentric", "cycloidal")
ROUNDING = 1e-6


def random_requirement(seed, most_ratio=300.0):
    """Housed or bare, loaded or not. The least efficiency is stated, as only a free search assumes one."""
    chance = random.Random(f"search {seed}")
    ratio = round(exp(chance.uniform(log(1.5), log(most_ratio))), 1)
    keys = {"ratio": ratio, "material": chance.choice(["PLA", "PLA", "PETG", "POM", "steel"]), "min_efficiency": 0.5}
    scale = 20 if keys["material"] == "steel" else 1
    if chance.random() < 0.4:
        keys |= {"motor": "nema23" if scale > 1 else "nema17"}
        return keys | {"peak_torque": round(ratio**0.7 * chance.uniform(0.1, 0.3) * scale**0.5, 2)}
    load = chance.choice([None, "output_torque", "output_torque", "peak_torque"])
    torque = round(scale * exp(chance.uniform(log(0.3), log(8))) * (4 if load == "peak_torque" else 1), 2)
    return keys | ({load: torque} if load else {})


def helical(keys):
    """Return the requirement for helical planetary sets, which only a `[[stage]]` can ask for."""
    teeth = {"sun": {"teeth": {"max": 30}}, "ring": {"teeth": {"max": 90}}}
    return keys | {"ratio": 3 + keys["ratio"] % 4, "stage": {"layout": "simple", "helix_angle": 15, "gears": teeth}}


def balanced(keys):
    """Return the requirement as `design` would search it."""
    printer = "machined" if keys["material"] in ("steel", "POM") else "fdm-0.4"
    return {"motor": "shaft", **keys, "printer": printer, "objective": "balanced"}


def seeded_requirement(seed):
    keys = random_requirement(seed)
    return helical(keys) if seed % 5 == 4 else balanced(keys) if seed % 5 == 3 else keys


def best(keys):
    """Return the result with its winner alone; None where the keys contradict each other."""
    try:
        return gearcad.search(keys, limit=1)
    except gearcad.InputError:
        return None


def least_score(keys):
    try:  # not through `search`, which would go on to explain a refusal
        designs = best_designs(read_requirement(keys, {}), 1, Budget(float("inf"))).designs
    except gearcad.InputError:
        return float("inf")
    return designs[0].score if designs else float("inf")


def defeats(keys, layouts=LAYOUTS, stages=(1, 2, 3, 4)):
    """Return the search of these keys, and each change of them that shows it to be wrong, with both scores."""
    found = best(keys)
    if not (found and found.candidates):
        return found, []
    own, diameter = found.candidates[0].score, found.candidates[0].outer_diameter
    free = "stage" not in keys
    narrower = [{"layout": name} for name in layouts if free] + [{"stages": count} for count in stages if free]
    wrong = [(change, own, other) for change in narrower if (other := least_score(keys | change)) < own - ROUNDING]
    load = next((key for key in ("output_torque", "peak_torque") if key in keys), None)
    eased = [{"ratio_tolerance": 2}, {load: 0.8 * keys[load]} if load else {"min_efficiency": 0.4}]
    wrong += [(change, own, other) for change in eased if (other := least_score(keys | change)) > own + ROUNDING]
    limit = {"max_diameter": diameter + 0.01}
    kept = next((candidate.score for candidate in best(keys | limit).candidates), float("inf"))
    return found, wrong + [(limit, own, kept)] * (kept > own + ROUNDING)
