from fractions import Fraction
from itertools import permutations

import pytest
import sympy

import gearcad
from tests.support.designs import design, figures, findings, model, simple, stage, train
from tests.support.motion import measured_ratio


@pytest.mark.parametrize(("driver", "output", "fixed"), list(permutations(["sun", "carrier", "ring"])))
def test_all_six_drives_follow_willis(driver, output, fixed):
    # z_s w_s + z_r w_r - (z_s + z_r) w_c = 0, and the torques are in the same proportion.
    weights = {"sun": 24, "ring": 90, "carrier": -114}
    found = figures(simple(24, 33, 90, input=driver, output=output, fixed=fixed))
    assert Fraction(found["ratio_exact"]) == Fraction(-weights[output], weights[driver])
    for name, weight in weights.items():
        assert Fraction(found["links"][name]["torque_ratio"]) == Fraction(weight, weights[driver])


@pytest.mark.parametrize(
    ("keys", "ratio"), [({"fixed": "carrier"}, "-15/4"), ({"fixed": "sun"}, "19/15"), ({"input": "carrier"}, "4/19")]
)
def test_roles_that_are_left_out_take_the_remaining_links(keys, ratio):
    assert figures(simple(24, 33, 90, **keys))["ratio_exact"] == ratio


def test_the_two_ring_train_has_souzas_ratio_and_formula():
    found = figures(model("two-ring-train"))
    assert found["ratio_exact"] == "430/1321"
    closed_form = sympy.sympify("1 / (1 + z_sun_a * z_ring_5 / (z_sun_b * z_ring_6))")
    assert sympy.simplify(sympy.sympify(found["ratio_formula"]) - closed_form) == 0


@pytest.mark.parametrize(
    "name",
    [
        "pair", "internal-pair", "ring-contact", "double-planet", "stepped", "wolfrom", "wolfrom-one-piece",
        "ravigneaux", "two-ring-train", "two-stage",
    ],
)  # fmt: skip
def test_a_motion_study_on_the_outlines_finds_the_same_ratio(name):
    expanded = train(model(name))
    measured = 1.0
    for each in expanded.stages:
        measured *= measured_ratio(each)
    assert measured == pytest.approx(float(expanded.ratio), rel=1e-4)


def transmission(sets, elements, states, **keys):
    """Simple sets as (sun teeth, ring teeth, sun link, ring link, carrier link); "g" is the housing."""
    gears, links, meshes = {}, {}, []
    for k, (sun, ring, sun_link, ring_link, carrier) in enumerate(sets):
        gears[f"s{k}"] = {"teeth": sun, "link": sun_link}
        gears[f"p{k}"] = (ring - sun) // 2
        gears[f"r{k}"] = {"teeth": ring, "link": ring_link, "internal": True}
        links[f"p{k}"] = {"on": carrier}
        meshes += [f"s{k}/p{k}", f"p{k}/r{k}"]
    return design(
        "custom", gears, links=links, meshes=meshes, input="in", output="out",
        brakes={name: ends[0] for name, ends in elements.items() if ends[1] == "g"},
        clutches={name: ends for name, ends in elements.items() if ends[1] != "g"},
        states={closed: list(closed) for closed in states.split()}, **keys,
    )  # fmt: skip


def state_ratios(table):
    return [float(state.ratio) for state in train(table).flows[0].states]


def test_zf_8hp():
    """Ratios of the ZF 8HP from github.com/pablomarcel/gearsets, and of the 8HP70 from Wikipedia."""
    table = model("eight-speed")
    assert state_ratios(table) == pytest.approx([5, 3.2, 2.143, 1.72, 1.297, 1, 0.833, 0.64, -3.968], abs=5e-4)
    for k, (sun, ring) in enumerate([(48, 96), (48, 96), (69, 111), (23, 85)], 1):
        for name, teeth in (("sun", sun), ("planet", (ring - sun) // 2), ("ring", ring)):
            table["stage"][0]["gears"][f"{name}_{k}"]["teeth"] = teeth
    published = [4.696, 3.13, 2.104, 1.667, 1.285, 1, 0.839, 0.667, -3.297]
    assert state_ratios(table) == pytest.approx(published, abs=5e-4)


def test_ford_10r80():
    """Teeth and ratios from Wikipedia. Three of its clutches meet at a drum that carries no gear."""
    table = transmission(
        [
            (45, 95, "s12", "r1", "c1r4"), (51, 89, "s12", "r2s3", "in"),
            (73, 119, "r2s3", "r3s4", "c3"), (23, 85, "r3s4", "c1r4", "out"),
        ],
        {
            "A": ["r1", "g"], "B": ["s12", "g"], "C": ["r2s3", "mid"],
            "D": ["c3", "mid"], "E": ["in", "r3s4"], "F": ["c1r4", "mid"],
        },
        "ABDE ABCD ACDE ACDF ACEF ADEF CDEF BDEF BCEF BCDF ABDF",
    )  # fmt: skip
    table["stage"][0]["links"]["mid"] = {}
    published = [4.6957, 2.9851, 2.1462, 1.769, 1.5201, 1.2751, 1, 0.8536, 0.6892, 0.6357, -4.8661]
    assert state_ratios(table) == pytest.approx(published, abs=5e-5)


def test_zf_6hp26():
    """A Lepelletier train: a simple set feeds a Ravigneaux set."""
    table = design(
        "custom",
        {
            "sun": 37, "planet": 17, "ring": {"teeth": 71, "internal": True, "link": "in"},
            "small": {"teeth": 31, "plane": 2}, "short": {"teeth": 22, "plane": 2},
            "long": {"teeth": 23, "plane": [2, 3]}, "large": {"teeth": 38, "plane": 3},
            "out": {"teeth": 85, "internal": True, "plane": 3},
        },
        meshes=["sun/planet", "planet/ring", "small/short", "short/long", "large/long", "long/out"],
        links={"planet": {"on": "reduced"}, "short": {"on": "cage"}, "long": {"on": "cage"}},
        input="in", output="out", fixed="sun",
        clutches={"A": ["reduced", "small"], "B": ["reduced", "large"], "E": ["in", "cage"]},
        brakes={"C": "large", "D": "cage"},
        states={closed: list(closed) for closed in ("AD", "AC", "AB", "AE", "BE", "CE", "BD")},
    )  # fmt: skip
    assert state_ratios(table) == pytest.approx([4.171, 2.34, 1.521, 1.143, 0.867, 0.691, -3.403], abs=5e-4)


def test_prius_power_split_and_final_drive():
    table = model("power-split", driven={"sun": 0}) | {"load": {"input_torque": 100, "input_speed": 1220}}
    found = figures(table)
    assert found["links"]["ring"]["speed"] == pytest.approx(1689, abs=0.5)
    shares = [-Fraction(found["links"][name]["torque_ratio"]) for name in ("sun", "ring")]
    assert shares == pytest.approx([0.28, 0.72], abs=0.005)
    assert found["speed_coefficients"] == {"carrier": "18/13", "sun": "-5/13"}
    final = {"stage": [stage("pair", {"pinion": a, "wheel": b}) for a, b in ((54, 55), (24, 77))]}
    assert float(gearcad.check(final).ratio) == pytest.approx(3.267, abs=1e-3)


def test_a_second_input_moves_the_output():
    assert figures(model("power-split"))["links"]["ring"]["speed"] == pytest.approx((108 * 2500 - 30 * 2000) / 78)


def test_a_locked_and_a_loose_train_are_explained():
    (loose,) = findings(simple(24, 33, 90, fixed=[]), "loose")
    assert "ring" in loose.message
    assert "nothing fixed" in loose.message
    table = model("ravigneaux", fixed=["carrier", "large_sun"])
    assert "carrier fixed, large_sun fixed" in findings(table, "locked")[0].message


def test_equal_rings_leave_a_wolfrom_without_output():
    table = design("wolfrom", {"sun": 18, "planet": 21, "ring_a": 60, "ring_b": 60})
    assert "ring_b stands still" in findings(table, "no-output")[0].message
