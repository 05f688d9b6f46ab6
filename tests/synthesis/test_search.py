from fractions import Fraction
from math import pi, sin

import pytest

import gearcad
from gearcad.spec.requirement import Requirement
from gearcad.synthesis.bounds import Sketch
from gearcad.synthesis.ranking import modules_for
from gearcad.synthesis.sizing import sized
from gearcad.synthesis.space import spaces


def test_matches_equal_a_plain_loop_over_the_textbook_rules():
    count = sum(
        any((sun + ring) % n == 0 and max(sun + planet, ring - planet) * sin(pi / n) > planet + 2 for n in (3, 4, 5, 6))
        for sun in range(10, 201)
        for ring in range(20, 301)
        if abs(Fraction(sun + ring, sun) - 5) <= Fraction(5, 100)
        for planet in range(10, 201)
        if abs(ring - sun - 2 * planet) <= 2
    )
    assert gearcad.search(ratio=5, module=1, limit=1).matches == count


@pytest.mark.parametrize(
    "keys",
    [
        {"ratio": 5, "output_torque": 2, "max_diameter": 84},
        {"ratio": 4, "output_torque": 60, "max_diameter": 62, "material": "16MnCr5", "planets": 3},
        {"ratio": 3, "output_torque": 5, "max_diameter": 72, "material": "steel", "layout": "pair"},
    ],
    ids=["printed", "hardened", "pair"],
)
def test_the_ranking_equals_sizing_every_combination_without_bounds(keys):
    requirement = Requirement.from_dict({"ratio_tolerance": 0, **keys})
    space, every = spaces(requirement)[0], set()
    for combination in space.combinations(requirement):
        sketch = Sketch(requirement, space, combination)
        for module in modules_for(requirement):
            if module * max(combination.teeth.values()) < requirement.max_diameter and (found := sized(sketch, module)):
                assert sketch.rough.module <= sketch.close.module <= module
                assert sketch.rough.diameter <= sketch.close.diameter <= found.outer_diameter / module + 1e-9
                every.add(round(found.outer_diameter, 6))
    expected = sorted(diameter for diameter in every if diameter <= requirement.max_diameter)
    result = gearcad.search(ratio_tolerance=0, limit=1000, **keys)
    assert len(expected) >= 2
    assert [round(candidate.outer_diameter, 6) for candidate in result.candidates] == expected
    assert result.optimal


def test_the_best_design_holds_and_a_narrower_one_does_not():
    best = gearcad.search(ratio=5, output_torque=2, material="PLA", limit=1).best
    assert [finding.code for finding in gearcad.check(best).findings if finding.severity != "info"] == []
    narrower = best.to_dict()
    narrower["stage"][0]["face_width"] -= best.stages[0].module
    assert any(finding.code.endswith("safety") for finding in gearcad.check(narrower).findings)


@pytest.mark.parametrize(
    ("keys", "ratio", "layout", "fixed"),
    [
        ({"ratio": "4:1"}, 4, "simple", ("ring",)),
        ({"ratio": "1/4"}, Fraction(1, 4), "simple", ("ring",)),
        ({"ratio": -4}, -4, "simple", ("carrier",)),
        ({"ratio": 4, "direction": "reversed"}, -4, "simple", ("carrier",)),
        ({"ratio": 1.25}, Fraction(5, 4), "simple", ("sun",)),
        ({"ratio": 4, "layout": "pair"}, -4, "pair", ()),
        ({"ratio": 4, "layout": "internal-pair"}, 4, "internal-pair", ()),
        ({"ratio": 16}, -16, "pair", ()),
    ],
)
def test_ratio_direction_and_layout(keys, ratio, layout, fixed):
    (found,) = gearcad.search(ratio_tolerance=0, limit=1, **keys).candidates
    assert (found.ratio, found.design.stages[0].layout, found.design.stages[0].fixed) == (ratio, layout, fixed)


def test_every_key_of_a_requirement_reaches_the_design():
    keys = {"planets": 4, "module": 1.5, "material": "POM", "pressure_angle": 25, "backlash": 0.07}
    load = {"output_torque": 3, "input_speed": 900, "application_factor": 1.5}
    best = gearcad.search(ratio=4, name="drive", limit=1, **keys, **load).best.to_dict()
    assert {key: best["stage"][0][key] for key in keys} == keys
    assert (best["name"], best["load"]) == ("drive", load)


@pytest.mark.parametrize(
    ("keys", "code"),
    [
        ({"ratio": 5, "output_torque": 20, "max_diameter": 40}, "max-diameter"),
        ({"ratio": 500}, "ratio"),
        ({"ratio": "314159/100000", "ratio_tolerance": 0}, "ratio"),
        ({"ratio": 10, "planets": 6}, "planets"),
        ({"ratio": 5, "ratio_tolerance": 0, "output_torque": 500, "module": 1}, "module"),
        ({"ratio": 12, "ratio_tolerance": 0, "output_torque": 1e8, "layout": "pair"}, "output-torque"),
    ],
)
def test_an_impossible_requirement_names_its_limit_and_the_nearest_design(keys, code):
    result = gearcad.search(**keys)
    assert (result.candidates, [finding.code for finding in result.findings]) == ([], [code])
    assert gearcad.check(result.nearest.design).ok
    with pytest.raises(gearcad.DesignError, match="The nearest design"):
        _ = result.best


def test_the_diameter_that_is_named_is_enough():
    keys = {"ratio": 5, "output_torque": 20, "limit": 1}
    needed = gearcad.search(max_diameter=40, **keys).nearest.outer_diameter
    assert gearcad.search(max_diameter=needed, **keys).candidates
    assert not gearcad.search(max_diameter=needed - 0.1, **keys).candidates
