from itertools import product

import pytest

import gearcad
from gearcad.spec.files import read_requirement
from gearcad.synthesis.reducers import reducer_for
from tests.support.designs import ROOT
from tests.support.exported import overlaps, placed_bodies

SMALL = {
    "ratio": 60,
    "ratio_tolerance": 0,
    "output_torque": 8,
    "material": "16MnCr5",
    "objective": "volume",
    "stage": [
        {
            "layout": "bevel",
            "module": [0.8, 1],
            "gears": {"pinion": {"teeth": [16, 20]}, "wheel": {"teeth": {"min": 30, "max": 60}}},
        },
        {
            "layout": "eccentric",
            "module": [1, 1.25],
            "cone_angle": 3,
            "gears": {"disc": {"teeth": {"min": 38, "max": 46}}},
        },
    ],
}


def test_the_problem_of_jin_et_al(tmp_path):
    result = gearcad.search(ROOT / "models" / "beveloid-search.toml", limit=1)
    (best,), table = result.candidates, gearcad.check(result.best).to_dict()
    assert (abs(best.ratio), result.optimal) == (120, True)
    assert [finding for finding in table["findings"] if finding["severity"] != "info"] == []
    ratios = [next(iter(stage["meshes"].values()))["active_contact_ratio"] for stage in table["stages"]]
    assert ratios[0] >= 1.2
    assert ratios[1] >= 1.1
    gearcad.build(result.best, angle=77).export(tmp_path, formats="stl")
    bodies = placed_bodies(tmp_path)
    assert not overlaps(bodies)
    boxes = [body["solid"].bounding_box() for body in bodies]
    size = [max(box[k + 3] for box in boxes) - min(box[k] for box in boxes) for k in range(3)]
    assert size == pytest.approx([best.outer_diameter, best.outer_diameter, best.length], abs=0.05)
    assert all(own <= most for own, most in zip(size, (82, 120, 60), strict=True))


def test_the_exact_search_equals_checking_every_design():
    """Every choice of teeth and modules is checked for real, at each width from the least until one holds."""
    problem = reducer_for(read_requirement(SMALL, {}))
    bevel, eccentric = problem.family
    volumes = []
    for first, second in product(*(product(*(range(n + 1) for n in stage.upper[:3])) for stage in problem.family)):
        (pinion, wheel), (disc, more) = (
            [o[g] for o, g in zip(s.options, genes[1:], strict=True)]
            for s, genes in ((bevel, first), (eccentric, second))
        )
        if wheel * (disc + more) == 60 * pinion * more and first[0] == 0:
            designs = (problem.sized((*first, 0, *second, width)) for width in range(0, 17))
            if found := next(filter(None, designs), None):
                volumes.append(found.figures.diameter**2 * found.figures.length)
    best = gearcad.search(SMALL, limit=1).candidates[0]
    assert len(volumes) > 2
    assert best.outer_diameter**2 * best.length == pytest.approx(min(volumes))


@pytest.mark.parametrize("optimizer", ["pso", "mpso", "de", "ga"])
def test_heuristics_find_a_reducer_and_claim_no_proof(optimizer, monkeypatch):
    monkeypatch.setattr("gearcad.synthesis.heuristics.GENERATIONS", 15)
    result = gearcad.search(SMALL, optimizer=optimizer, limit=1)
    assert (abs(result.candidates[0].ratio), result.optimal) == (60, False)


@pytest.mark.parametrize(("layout", "ratio", "torque"), [("bevel", 3, 1), ("eccentric", 30, 3)])
def test_each_layout_alone(layout, ratio, torque):
    result = gearcad.search(ratio=ratio, output_torque=torque, layout=layout, limit=2)
    assert [abs(float(candidate.ratio)) for candidate in result.candidates] == pytest.approx([ratio] * 2, rel=0.01)
    assert gearcad.check(result.best).ok


@pytest.mark.parametrize(
    ("keys", "text"),
    [
        ({"layout": "eccentric", "objective": "mass"}, "objective"),
        ({"layout": "eccentric", "planets": 3}, "planets"),
        ({"stage": [{"layout": "bevel"}, {"layout": "simple"}]}, "search each stage alone"),
    ],
)
def test_what_is_not_searched_is_named(keys, text):
    with pytest.raises(gearcad.InputError, match=text):
        gearcad.search(ratio=30, output_torque=1, **keys)
