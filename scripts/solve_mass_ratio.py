"""Solve the 20 cases of Nasr et al., and score them and the paper's designs by the paper's own formulas.

.venv/bin/python -m scripts.solve_mass_ratio
"""

import sys
from math import pi, sqrt
from typing import NamedTuple

import gearcad
from tests.support.designs import ROOT

POWERS = (1.1, 2.2, 3, 4, 5.5)  # kW, at 1500 rpm
# Modulus, tensile strength, density and Poisson's ratio, from its Table 1.
MATERIALS = {
    "alloy_steel": (209e3, 600, 7800, 0.29),
    "stainless_steel": (200e3, 620, 8000, 0.27),
    "aluminium_alloy": (72e3, 257, 2700, 0.33),
    "pet": (2.5e3, 50, 1300, 0.37),
}


class Gears(NamedTuple):
    sun: int
    planet: int
    module: float
    width: float
    sun_bore: float
    planet_bore: float
    ring_outside: float


BASELINE = Gears(24, 30, 3, 18, 30, 40, 400)
# The rows of its Table 4 that can be read.
PUBLISHED = {
    (1.1, "alloy_steel"): Gears(20, 36, 2, 19, 24, 40, 236),
    (1.1, "stainless_steel"): Gears(18, 38, 2, 21, 21, 40, 241),
    (1.1, "aluminium_alloy"): Gears(18, 27, 3, 19, 32, 40, 279),
    (1.1, "pet"): Gears(18, 32, 3, 18, 32, 40, 317),
    (2.2, "aluminium_alloy"): Gears(26, 33, 3, 18, 40, 40, 354),
    (2.2, "pet"): Gears(23, 29, 3, 21, 40, 40, 313),
    (3, "aluminium_alloy"): Gears(26, 33, 3, 24, 40, 40, 354),
    (3, "pet"): Gears(27, 34, 3, 21, 40, 40, 365),
    (4, "alloy_steel"): Gears(25, 32, 3, 18, 40, 40, 343),
    (4, "stainless_steel"): Gears(23, 29, 3, 19, 40, 40, 313),
    (4, "pet"): Gears(27, 34, 3, 28, 40, 40, 365),
    (5.5, "alloy_steel"): Gears(27, 34, 3, 21, 40, 40, 365),
    (5.5, "stainless_steel"): Gears(26, 33, 3, 20, 40, 40, 354),
}


def mass(gears: Gears, material: str, planets: int = 3) -> float:
    """A gear's area is its body and half of its toothed annulus."""

    def area(teeth: int, sign: int, back: float) -> float:
        tip, root = (gears.module * (teeth + sign * height) for height in (2, -2.314))
        return pi / 4 * abs((tip**2 + root**2) / 2 - back**2)

    areas = area(gears.sun, 1, gears.sun_bore) + planets * area(gears.planet, 1, gears.planet_bore)
    areas += area(gears.sun + 2 * gears.planet, -1, gears.ring_outside)
    return areas * gears.width * MATERIALS[material][2] * 1e-9


def least_width(sun: int, module: float, power: float, material: str) -> float:
    modulus, strength, _, poisson = MATERIALS[material]
    diameter = sun * module
    force = 2 * power * 1e6 / (50 * pi) / diameter / 3
    dynamic = 50 / (50 + sqrt(pi * diameter * 1500 / 304.8))
    elastic = modulus / (2 * pi * (1 - poisson**2))
    bending = force * 1.2 / (module * 0.34 * dynamic) / (0.6 * 0.75 * strength / 1.5)
    contact = elastic * force * 1.25 * 1.2 / (diameter * 0.14 * dynamic) / (1.1 * 0.75 * strength / 1.5) ** 2
    return max(bending, contact, 6 * module)


def paper_score(gears: Gears, power: float, material: str) -> float:
    """M / M0 - u / u0 at the least width that holds; infinite if that is over 12 modules."""
    width = least_width(gears.sun, gears.module, power, material)
    share = mass(gears._replace(width=width), material) / mass(BASELINE, material, planets=1)
    return share - (2 + 2 * gears.planet / gears.sun) / 4.5 if width <= 12 * gears.module else float("inf")


def solve(power: float, material: str) -> Gears | None:
    weights = {"gear_mass": 1 / mass(BASELINE, material, planets=1), "ratio": 1 / 4.5}
    path = ROOT / "models" / "mass-ratio-search.toml"
    found = gearcad.search(path, limit=1, input_power=1000 * power, material=material, objective=weights)
    if not found.candidates:
        return None
    stage = found.best.stages[0]
    sun, planet, ring = stage.gears.values()
    bores = sun.bore.diameter, planet.bore.diameter
    return Gears(sun.teeth, planet.teeth, stage.module, stage.face_width, *bores, ring.outer_diameter)


def main() -> bool:
    print("Baseline masses:", ", ".join(f"{name} {mass(BASELINE, name, planets=1):.3f} kg" for name in MATERIALS))
    failed = False
    for power, material in ((power, material) for power in POWERS for material in MATERIALS):
        own, paper = solve(power, material), PUBLISHED.get((power, material))
        line = f"{power:3} kW {material:16}"
        if own:
            score = paper_score(own, power, material)
            line += f"{own.sun}/{own.planet} m {own.module:<3g} b {own.width:<4g} {score:7.3f}"
            failed |= (own.sun + own.planet) % 3 != 0 or (bool(paper) and score > paper_score(paper, power, material))
        else:  # the largest sun at the largest module needs the least width
            needed = least_width(30, 3, power, material)
            line += f"infeasible: needs a width of {needed:.1f} mm, and 36 is allowed"
            failed |= needed <= 36
        if paper:
            spaced = "" if (paper.sun + paper.planet) % 3 == 0 else ", cannot be spaced equally"
            line += f"   paper {paper.sun}/{paper.planet}: {paper_score(paper, power, material):7.3f}{spaced}"
        print(line)
    return failed


if __name__ == "__main__":
    sys.exit(main())
