"""Design housed gearboxes for random requirements, and try each on its exported meshes.

    .venv/bin/python -m scripts.sweep_units [COUNT [FIRST_SEED]]

A unit passes if nothing overlaps, moving parts keep clear, torque reaches the output and the motor plate, nothing can
slide out, and every step of its assembly has a free way. A requirement may also be refused, with a reason.
"""

import random
import sys
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import gearcad
from tests.support.exported import placed_bodies
from tests.support.unit import faults


def requirement(seed: int) -> dict[str, Any]:
    chance = random.Random(seed)
    ratio = round(3 * 30 ** chance.random(), 1)
    housing = {
        "motor": chance.choice(["nema17", "nema17", "nema23", "shaft"]),
        "output": chance.choice([None, "flange", "shaft"]),
        "bearings": chance.choice(["ball", "ball", "bush"]),
        "fasteners": chance.choice(["nuts", "inserts"]),
    }
    return {
        "ratio": ratio,
        "ratio_tolerance": 3,
        "output_torque": round(ratio * chance.uniform(0.03, 0.35), 2),
        "material": chance.choice(["PLA", "PLA", "PETG", "POM", "aluminium"]),
        "max_diameter": chance.choice([70, 110, 160, None]),
        "printer": chance.choice(["fdm-0.4", "fdm-0.4", "fdm-0.6", "resin", "powder"]),
        "housing": housing,
        "layout": "eccentric" if ratio > 25 and chance.random() < 0.4 else None,
        "time_limit": 20,
    }


def outcome(seed: int) -> str:
    found = gearcad.search(limit=1, **requirement(seed))
    if not found.candidates:
        return f"refused: {found.findings[0].code}"
    placed = []
    with tempfile.TemporaryDirectory() as folder:
        for angle in (0, 1234.5):
            gearbox = gearcad.build(found.best, angle=angle)
            gearbox.export(folder, formats="stl", tolerance=0.02)
            placed.append(placed_bodies(Path(folder)))
    problems = faults(placed, gearbox._train)
    return f"FAILED, seed {seed}: {problems}" if problems else "passes"


if __name__ == "__main__":
    count, first = (int(word) for word in [*sys.argv[1:], *["50", "0"][len(sys.argv) - 1 :]])
    with ProcessPoolExecutor() as pool:
        outcomes = Counter(pool.map(outcome, range(first, first + count)))
    for text, number in outcomes.most_common():
        print(f"{number:4}  {text}")
    sys.exit(any(text.startswith("FAILED") for text in outcomes))
