"""The free search against narrower ones, against designs made by hand, and against its own claims."""

import json
from math import pi, sqrt

import numpy as np
import pytest

import gearcad
from gearcad.cli.app import run
from gearcad.parts.roles import PRICES
from gearcad.spec.files import read_requirement
from gearcad.stages.cylindrical.search.ranges import PLANETS
from gearcad.stages.registry import register, unregister
from gearcad.synthesis.alternatives import alternative
from gearcad.synthesis.families import joints_of, stated_tiers
from tests.stages.friction_wheels import FrictionWheels
from tests.support.search_sweep import defeats, least_score, seeded_requirement


def winner(**keys):
    return gearcad.search(limit=1, **keys)


def warnings(design):
    """That a motor can break its gearbox follows from the load that was asked for."""
    found = gearcad.check(design).findings
    return [finding.message for finding in found if finding.severity != "info" and finding.code != "motor-overload"]


def test_a_ratio_that_one_set_gives_is_met_by_two_where_those_are_smaller():
    keys = {"ratio": 8, "output_torque": 2}
    free = winner(**keys)
    (best,) = free.candidates
    assert (free.optimal, free.bound, free.gap) == (True, best.score, 0)
    assert best.outer_diameter <= least_score(keys | {"stages": 2}) < least_score(keys | {"layout": "simple"})
    assert winner(**keys, max_diameter=best.outer_diameter + 1).candidates[0].score == best.score


def test_a_thousand_to_one_beats_a_design_by_hand_under_the_same_load():
    """That design was made for 5 N m by an earlier, kinder rating. It is asked for what it bears now."""
    teeth = {"sun": {"teeth": 16, "shift": 0.2}, "planet": {"teeth": 29}, "ring": {"teeth": 74}}
    stages = [{"layout": "simple", "module": 1, "planets": 3, "face_width": b, "gears": teeth} for b in (6, 6, 8, 20)]
    by_hand = gearcad.check({"stage": stages, "load": {"output_torque": 5}}).to_dict()
    found = winner(ratio=1000, output_torque=by_hand["rated_output_torque"], stages=4)
    assert found.candidates[0].outer_diameter < by_hand["outer_diameter"]
    assert found.searched["stages"] == [4]

    (full,) = winner(ratio=1000, output_torque=5, max_diameter=90).candidates
    assert (full.outer_diameter < by_hand["outer_diameter"], full.mass < 0.5) == (True, True)
    assert warnings(full.design) == []


def test_a_time_limit_costs_the_proof_and_the_report_says_so(tmp_path, capfd):
    (tmp_path / "wanted.toml").write_text('ratio = 300\noutput_torque = 10\nmaterial = "POM"\ntime_limit = 0.01\n')
    flags = ["--motor", "shaft", "--objective", "diameter", "--formats", "svg", "--output", str(tmp_path / "out")]
    assert run(["design", str(tmp_path / "wanted.toml"), *flags, "--json"]) == 0
    table = json.loads(capfd.readouterr().out)
    assert table["outer_diameter"] < 90
    assert (table["search"]["optimal"], table["search"]["bound"] < table["outer_diameter"]) == (False, True)
    assert f"{table['search']['gap']:.0%} below" in (tmp_path / "out" / "report.html").read_text("utf-8")


def test_a_size_limit_just_above_a_listed_design_keeps_it():
    gears = {"sun": {"teeth": 12}, "planet": {"teeth": [18, 19]}, "ring": {"teeth": 48}}
    keys = {"ratio": 5, "peak_torque": 2, "stage": {"layout": "simple", "module": 1.25, "planets": 3, "gears": gears}}
    listed = gearcad.search(**keys).candidates
    assert len(listed) == 2
    limited = gearcad.search(**keys, max_diameter=listed[-1].outer_diameter + 0.01)
    assert [own.design for own in limited.candidates] == [own.design for own in listed]


def test_the_winner_has_no_wall_that_its_printer_cannot_make():
    assert warnings(winner(ratio=5, peak_torque=2, motor="nema17", print={"thinnest_wall": 2}).best) == []


def test_the_winner_does_not_depend_on_how_many_are_listed():
    keys = {"ratio": 5, "output_torque": 0.5, "objective": "mass", "layout": "simple"}
    assert gearcad.search(**keys, limit=3).best == winner(**keys).best


@pytest.mark.parametrize("seed", [0, 4, 7])
def test_a_slice_of_the_sweep(seed):
    found, wrong = defeats(seeded_requirement(seed), ("simple", "stepped"), stages=(2,))
    assert wrong == []
    assert found.bound <= found.candidates[0].score


@pytest.mark.parametrize(
    ("layout", "keys"),
    [
        ("wolfrom", {"ratio": 62.3, "peak_torque": 7.27, "material": "POM", "motor": "nema17"}),
        ("stepped", {"ratio": 10, "output_torque": 20, "input_speed": 3000, "material": "42CrMo4", "motor": "nema23"}),
    ],
)
def test_one_large_set_of_fine_teeth_is_found_before_the_chains_use_up_the_effort(layout, keys):
    keys |= {"printer": "machined", "objective": "balanced", "min_efficiency": 0.5}
    assert least_score(keys) <= least_score(keys | {"layout": layout}) < float("inf")


def test_a_refusal_says_what_was_covered():
    result = winner(ratio=5, output_torque=50, module=1, stages=1)
    assert (result.candidates, result.optimal, result.bound) == ([], True, None)
    assert "The search covered pair, internal-pair, simple," in result.findings[0].message


def test_a_new_kind_of_stage_competes_by_itself():
    register(kind := FrictionWheels())
    try:
        assert "friction" in winner(ratio=1.2).searched["layouts"]
    finally:
        unregister(kind)


def test_the_shafts_decide_what_competes():
    def searched(shafts):
        return set(winner(ratio=1.3, shafts=shafts, effort=0.1).searched["layouts"])

    assert searched("parallel") - searched("coaxial") == {"pair", "internal-pair"}
    assert searched("any") - searched("parallel") == {"bevel", "crossed", "face", "worm"}


def test_the_fewest_parts_and_a_limit_on_them():
    keys = {"ratio": 4, "output_torque": 0.5, "stages": 1}
    assert winner(**keys, objective="parts").candidates[0].part_count == 2
    smallest, limited = (winner(**keys, shafts="coaxial", **more).candidates[0] for more in ({}, {"max_parts": 7}))
    assert smallest.part_count > 7 == limited.part_count


@pytest.mark.parametrize(("ratio", "torque", "most"), [(12, 3, 8), (50, 8, 12)])
def test_a_balanced_unit_has_few_bearings_and_the_score_of_the_stated_rule(ratio, torque, most):
    keys = {"motor": "nema17", "printer": "fdm-0.4", "objective": "balanced", "effort": 0.5}
    (best,) = winner(ratio=ratio, peak_torque=torque, **keys).candidates
    result = gearcad.check(best.design)
    table, bodies = result.to_dict(), result._train.own_bodies
    assert best.bearing_count == table["bearing_count"] <= most
    size = pi / 4 * table["outer_diameter"] ** 2 * table["length"] / 10_000 + table["mass"] / 0.01
    parts = table["part_count"] + sum(PRICES[body.part.role] for body in bodies if body.part.bought)
    error = 100 * abs(abs(table["ratio"]) / ratio - 1)
    assert best.score == pytest.approx((size + parts + error) / sqrt(table["efficiency"]))


def test_design_names_a_smaller_a_lighter_and_a_simpler_one(tmp_path, capfd):
    flags = ["--ratio", "6", "--output-torque", "0.5", "--bare", "--formats", "svg", "--effort", "0.5", "--stages", "1"]
    assert run(["design", *flags, "--output", str(tmp_path), "--json"]) == 0
    table = json.loads(capfd.readouterr().out)
    others = table["search"]["alternatives"]
    assert any(others.values())
    for name, key in (("smallest", "outer_diameter"), ("lightest", "mass"), ("simplest", "part_count")):
        assert others[name] is None or others[name][key] < table[key]
        assert (f"{name.capitalize()}: " in (tmp_path / "report.html").read_text("utf-8")) == bool(others[name])


def test_an_alternative_is_no_worse_than_what_the_winners_search_came_across():
    keys = {"ratio": 12, "peak_torque": 3, "motor": "nema17", "objective": "balanced"}
    found, without_effort = winner(**keys), read_requirement(keys, {"effort": 1e-6})
    smallest = alternative(without_effort, found, "smallest")
    assert smallest.outer_diameter < found.candidates[0].outer_diameter
    assert warnings(smallest.design) == []


def test_a_layout_that_cannot_take_the_housings_keys_drops_out():
    found = winner(ratio=3.5, motor="nema17", housing={"mount": "foot"}, effort=0.2)
    assert (found.best.housing.mount, "pair" in found.searched["layouts"]) == ("foot", False)


def test_dowels_are_thickened_where_they_or_their_sockets_would_yield():
    keys = {"ratio": 3.56, "peak_torque": 42, "layout": "simple", "motor": "shaft"}
    (family,) = stated_tiers(read_requirement(keys, {}))[0]
    row = {key: np.array([own]) for key, own in {"sun": 18, "planet": 14, "ring": 46, 0: 1.75, PLANETS: 4}.items()}
    table = family[0].design_table(row)

    def checked():
        result = gearcad.check(family[0].requirement.design_table([table]))
        return result, [limit.usage > 1 for limit in result._ratings[0].limits if limit.place.startswith("pin ")]

    before, yielding = checked()
    assert any(yielding)
    family[0].strengthen(table, row, before._train.stages[0], before._ratings[0], joints_of(family, 0))
    assert (table["gears"]["planet"]["bore"], any(checked()[1])) == (5.3, False)
