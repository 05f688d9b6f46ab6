"""The polynomials of the search against the exact solution of the circuits."""

import random
from itertools import permutations

import numpy as np
import pytest

from gearcad.stages.registry import named_graphs
from gearcad.train.drive import Drive
from gearcad.train.kinematics import ratio_formula, speeds
from gearcad.train.ratio_terms import RatioTerms
from tests.support.designs import model, train


def drives():
    for layout in ("pair", "internal-pair", "simple", "double-planet", "stepped", "wolfrom", "ravigneaux"):
        for graph in named_graphs(layout):
            yield from ((graph, Drive(one, other, tuple(held))) for one, other, *held in permutations(graph.ports))
    (custom,) = train(model("two-ring-train")).stages
    yield custom.graph, custom.drive


def test_every_drive_of_every_layout_has_the_ratio_of_its_circuits():
    chance = random.Random(1)
    for graph, drive in drives():
        terms = RatioTerms.of(graph, drive)
        assert {f"z_{name}" for name in terms.gears} == set(map(str, ratio_formula(graph, drive).free_symbols))
        for _ in range(3):
            teeth = dict(zip(graph.gears, chance.sample(range(8, 2000), len(graph.gears)), strict=True))
            exact = 1 / speeds(graph, teeth, drive, {drive.input: 1})[drive.output]
            found = terms.at({name: np.array([teeth[name]]) for name in terms.gears})
            assert found == pytest.approx([float(exact)], rel=1e-12)
