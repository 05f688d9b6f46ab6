"""Figures from the KHK Gear Technical Reference, and KISSsoft reports of the NREL 5 MW gearbox.

The reports are in github.com/gfsReboucas/Drivetrain. Each figure must hold to its printed rounding.
"""

from math import cos, degrees, radians, sin

import pytest

from gearcad.teeth.gear import Gear, involute
from gearcad.teeth.measurement import size_over_pins, span_over
from tests.support.designs import NREL_STAGE_1, figures, internal_pair, pair, train


def column(entries, key):
    return [entry[key] for entry in entries.values()]


def printed(values, decimals):
    return pytest.approx(values, abs=0.51 * 10**-decimals)


def test_khk_standard_spur():
    stage = figures(pair(12, 24, module=3))
    assert stage["meshes"]["pinion/wheel"]["center_distance"] == 54
    assert stage["meshes"]["pinion/wheel"]["contact_ratio"] == printed(1.5111, 4)
    assert column(stage["gears"], "base_diameter") == printed([33.8289, 67.6579], 4)
    assert column(stage["gears"], "tip_diameter") == [42, 78]
    assert column(stage["gears"], "root_diameter") == [28.5, 64.5]


def test_khk_shifted_spur():
    stage = figures(pair({"teeth": 12, "shift": 0.6}, {"teeth": 24, "shift": 0.36}, module=3))
    mesh = stage["meshes"]["pinion/wheel"]
    assert [mesh["working_pressure_angle"], mesh["center_distance"]] == printed([26.0886, 56.4999], 4)
    assert mesh["contact_ratio"] == printed(1.202, 3)
    assert column(stage["gears"], "tip_diameter") == printed([44.84, 79.4], 2)
    assert column(stage["gears"], "root_diameter") == printed([32.1, 66.66], 2)


def test_khk_shifted_helical():
    table = pair({"teeth": 12, "shift": 0.09809}, {"teeth": 60, "shift": 0}, module=3, helix_angle=30)
    mesh = figures(table)["meshes"]["pinion/wheel"]
    assert mesh["working_pressure_angle"] == printed(23.1126, 4)
    assert mesh["center_distance"] == printed(125.0, 3)


def test_khk_shifted_internal():
    table = internal_pair({"teeth": 16, "shift": 0}, {"teeth": 24, "shift": -0.516}, module=3)
    mesh = figures(table)["meshes"]["pinion/ring"]
    assert involute(radians(mesh["working_pressure_angle"])) == printed(0.061857, 6)
    assert mesh["center_distance"] == printed(13.2, 3)


def test_a_shift_is_solved_for_a_given_centre_distance():
    table = pair(12, {"teeth": 24, "shift": 0.36}, module=3, center_distance=56.4999)
    assert figures(table)["gears"]["pinion"]["shift"] == printed(0.6, 4)


def test_khk_span_and_pins():
    assert span_over(Gear(24, 3, 10, shift=0.4), 4) == printed(32.8266, 4)
    assert size_over_pins(Gear(20, 1, 10), 1.7) == printed(22.2941, 4)


def test_sdp_si_chordal_thickness():
    gear = Gear(12, 10, 10, shift=0.3)
    half = gear.half_angle(60)
    chordal_addendum = gear.tip_radius - 60 * cos(half)
    assert [120 * half, degrees(half), 120 * sin(half), chordal_addendum] == printed(
        [17.8918, 8.5427, 17.8256, 13.6657], 4
    )


def test_nrel_stage_1():
    # The shifts are printed to four decimals, which at module 45 leaves 0.005 mm open on a diameter.
    stage = figures(NREL_STAGE_1)
    gears, meshes = stage["gears"], stage["meshes"]
    assert column(meshes, "working_pressure_angle") == printed([28.118, 17.161], 3)
    assert column(meshes, "contact_ratio") == printed([1.115, 1.278], 3)
    assert column(gears, "base_diameter") == printed([803.437, 718.865, 2368.025], 3)
    for key, published in {
        "tip_diameter": [978.808, 905.47, 2475.118],
        "root_diameter": [798.03, 724.692, 2677.618],
        "root_form_diameter": [825.979, 748.795, 2662.682],
        "tip_thickness": [32.599, 26.588, 38.407],
    }.items():
        assert column(gears, key) == pytest.approx(published, abs=0.005), key
    cut = train(NREL_STAGE_1).stages[0].gears.values()
    assert list(map(span_over, cut, (3, 3, 8))) == pytest.approx([363.082, 367.52, 1047.07], abs=0.005)
    assert list(map(size_over_pins, cut, (95, 110, 80))) == pytest.approx([1050.69, 1008.755, 2445.378], abs=0.006)


def test_nrel_stage_3_helical():
    gears = {"teeth": 24, "shift": 0.48}, {"teeth": 95, "shift": 0.6691}
    table = pair(*gears, module=14, face_width=360, helix_angle=10, center_distance=861, backlash=0, material="steel")
    stage = figures(table)
    mesh = stage["meshes"]["pinion/wheel"]
    assert [mesh[key] for key in ("working_pressure_angle", "contact_ratio", "overlap_ratio")] == printed(
        [22.856, 1.463, 1.421], 3
    )
    for key, published in {
        "tip_diameter": [380.747, 1395.376],
        "root_diameter": [319.623, 1334.252],
        "root_form_diameter": [328.991, 1341.487],
        "tip_thickness": [8.8, 11.034],
    }.items():
        assert column(stage["gears"], key) == pytest.approx(published, abs=0.002), key
    cut = train(table).stages[0].gears.values()
    assert list(map(span_over, cut, (4, 13))) == pytest.approx([154.167, 542.49], abs=0.002)
    assert list(map(size_over_pins, cut, (28, 25))) == pytest.approx([397.284, 1404.574], abs=0.002)
