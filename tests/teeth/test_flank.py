from dataclasses import replace
from math import radians, tan

import numpy as np
import pytest

from gearcad.teeth.curves import Zone
from gearcad.teeth.flank import Flank
from gearcad.teeth.gear import Gear, Modifications, Relief
from gearcad.teeth.tools import Shaper

PLAIN = Gear(30, 2, 20)
RING = Gear(80, 2, 20, internal=True, tool=Shaper(36))


def departure(gear, z=0.0):
    """Return travel from the form circle, and depth below the involute, both along the line of action."""
    flank = Flank.cut(gear)
    parts = flank.profile.zone(Zone.FLANK)
    points = np.concatenate([flank.side(part, np.linspace(0, 1, 40), np.array([z]))[:, 0] for part in parts])
    rolls = np.array([gear.roll_length(abs(point)) for point in points])
    ideal = np.array([gear.half_angle(abs(point)) for point in points])
    return np.abs(rolls - rolls[0]), gear.base_radius * (ideal - np.angle(points))


@pytest.mark.parametrize("gear", [PLAIN, RING], ids=["external", "ring"])
@pytest.mark.parametrize("exponent", [1, 2])
def test_reliefs_have_their_stated_depth_length_and_shape(gear, exponent):
    changes = Modifications(tip_relief=Relief(0.03, 2.0, exponent), root_relief=Relief(0.01, 1.5, exponent))
    travel, depth = departure(replace(gear, modifications=changes))
    tip = 0.03 * np.maximum(1 - (travel[-1] - travel) / 2.0, 0) ** exponent
    assert depth == pytest.approx(tip + 0.01 * np.maximum(1 - travel / 1.5, 0) ** exponent, abs=1e-8)


def test_crowning_is_a_parabola_each_way():
    gear = replace(PLAIN, modifications=Modifications(profile_crowning=0.02, crowning=0.04))
    for z, lead in ((0, 0), (5, 0.01), (-10, 0.04)):
        travel, depth = departure(gear, z)
        assert depth == pytest.approx(lead + 0.02 * (2 * travel / travel[-1] - 1) ** 2, abs=1e-8)


@pytest.mark.parametrize("gear", [PLAIN, RING], ids=["external", "ring"])
def test_tip_rounding_is_an_arc_of_the_stated_radius_without_corners(gear):
    flank = Flank.cut(replace(gear, modifications=Modifications(tip_rounding=0.3)))
    a, b, c = flank.profile.zone(Zone.ROUNDING)[0].curve(np.linspace(0, 1, 3))
    assert abs((a - b) * (b - c) * (c - a)) / abs(2 * ((b - a).conjugate() * (c - a)).imag) == pytest.approx(0.3)
    steps = np.diff(flank.refine(1e-4).grid.points[:, 0])
    assert np.degrees(np.abs(np.angle(steps[1:] / steps[:-1]))).max() < 5


def test_normals_of_a_helical_flank_lean_by_the_base_helix_angle():
    gear = replace(PLAIN, helix_angle=radians(25))
    flank = Flank.cut(gear)
    on_flank = [index for index, zone in enumerate(flank.zones) if zone is Zone.FLANK]
    points, normals = flank.points[on_flank], flank.normals[on_flank]
    assert np.abs(normals[..., 2]) == pytest.approx(np.sin(gear.base_helix_angle), abs=1e-4)
    levers = np.abs(np.cross(points, normals)[..., 2])
    assert levers == pytest.approx(gear.base_radius * np.cos(gear.base_helix_angle), rel=1e-4)


def test_a_right_hand_helix_advances_anticlockwise_and_a_herringbone_returns():
    gear = replace(PLAIN, helix_angle=radians(30))
    z = np.array([-10.0, 0.0, 10.0])
    lead = 10 * tan(radians(30)) / gear.pitch_radius
    assert Flank.cut(gear).twist(z) == pytest.approx([-lead, 0, lead])
    assert Flank.cut(replace(gear, herringbone=True)).twist(z) == pytest.approx([-lead, 0, -lead])


def test_refining_adds_nodes_on_the_same_curve():
    coarse = Flank.cut(PLAIN)
    fine = coarse.refine(1e-4)
    assert len(fine.zones) > 5 * len(coarse.zones)
    nodes = fine.grid.points[:-1, 0][[zone is Zone.FLANK for zone in fine.zones]]
    assert np.abs(np.angle(nodes)) == pytest.approx([PLAIN.half_angle(abs(node)) for node in nodes], abs=1e-9)
