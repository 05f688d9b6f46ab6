"""Cutting by brute force: a tool drawn from textbook formulas is subtracted at many positions."""

from math import acos, cos, pi, tan

import numpy as np
import shapely
from scipy.optimize import brentq

from tests.support.plane import disc, moved, polygon


def inv(angle):
    return np.tan(angle) - angle


def _with_round_corners(shape, radius):
    return shape.buffer(-radius).buffer(radius, quad_segs=96) if radius else shape


def rack_tooth(gear):
    """One tooth in the transverse section, pointing to -x, for a gear of module 1 about the origin."""
    rack, alpha = gear.tool, gear.pressure_angle
    side = [(height, pi / 4 + height * tan(alpha)) for height in (-rack.addendum, 6)]
    tooth = _with_round_corners(shapely.Polygon([*side, *((x, -y) for x, y in side[::-1])]), rack.tip_radius)
    if rack.protuberance:
        centre = pi / 4 + (rack.tip_radius - rack.addendum) * tan(alpha)
        centre += (rack.protuberance - rack.tip_radius) / cos(alpha)
        slope, x = rack.protuberance_angle, rack.tip_radius - rack.addendum
        edge = [(x + h, centre + rack.tip_radius / cos(slope) + h * tan(slope)) for h in (-rack.tip_radius, 5)]
        knob = shapely.Polygon([*edge, *((a, -b) for a, b in edge[::-1])])
        tooth |= _with_round_corners(knob, rack.tip_radius)
    if rack.ramp_height is not None:
        start = pi / 4 + rack.ramp_height * tan(alpha)
        ramp = [(rack.ramp_height + h, start + h * tan(rack.ramp_angle)) for h in (0, 3)]
        tooth |= shapely.Polygon([*ramp, *((x, -y) for x, y in ramp[::-1])])
    if rack.dedendum is not None:
        tooth |= shapely.box(rack.dedendum, -4, 6, 4)
        tooth = tooth.buffer(rack.root_radius, quad_segs=96).buffer(-rack.root_radius, quad_segs=96)
    tooth = tooth.intersection(shapely.box(-9, -pi / 2, 4, pi / 2))
    stretch = 1 / cos(gear.helix_angle)
    return shapely.transform(tooth, lambda xy: xy * (1, stretch) + (gear.teeth * stretch / 2 + gear.shift, 0))


def _rack_positions(gear, steps):
    radius, tooth = gear.teeth / cos(gear.helix_angle) / 2, rack_tooth(gear)
    return [moved(moved(tooth, to=1j * slide), -slide / radius) for slide in np.linspace(-9, 9, steps)]


def _shaper_positions(gear, steps):
    tool, sign, stretch = gear.tool, gear.sign, 1 / cos(gear.helix_angle)
    alpha = np.arctan(tan(gear.pressure_angle) * stretch)
    teeth = tool.teeth + sign * gear.teeth
    target = inv(alpha) + 2 * tan(gear.pressure_angle) * (tool.shift + gear.shift) / teeth
    distance = abs(teeth) * stretch / 2 * cos(alpha) / cos(brentq(lambda a: inv(a) - target, 0, 1.5))
    root = gear.teeth * stretch / 2 + sign * (gear.shift - tool.addendum)
    base, tip = tool.teeth * stretch / 2 * cos(alpha), sign * (distance - root)
    angles = np.linspace(0, acos(base / tip), 300)
    half = (pi / 2 + 2 * tool.shift * tan(gear.pressure_angle)) / tool.teeth + inv(alpha) - inv(angles)
    side = base / np.cos(angles) * np.exp(1j * half)
    land = tip * np.exp(1j * np.linspace(half[-1], -half[-1], 40))
    sharp = polygon(np.concatenate([[base - 0.05], side, land[1:-1], side[::-1].conj()]))
    tooth = _with_round_corners(sharp, tool.tip_radius) | (sharp & disc(tip - 3 * tool.tip_radius))
    reach = min(pi, 24 / tool.teeth if sign > 0 else 2.4)
    return [
        moved(moved(tooth, turn + pi * (sign > 0), to=distance), sign * turn * tool.teeth / gear.teeth)
        for turn in np.linspace(-reach, reach, steps)
    ]


def swept_gap(gear, steps=4000):
    """Return what a tool removes from a gear of module 1 when it cuts the gap on +x."""
    positions = _rack_positions if hasattr(gear.tool, "protuberance") else _shaper_positions
    return shapely.union_all(positions(gear, steps))


def swept_tooth_side(gear):
    """Return the boundary of the blank less the gap, from the middle of the gap to that of the next tooth."""
    blank = disc(gear.root_radius + 2) - disc(gear.tip_radius) if gear.internal else disc(gear.tip_radius)
    wedge = polygon(
        np.append(0, (max(gear.root_radius, gear.tip_radius) + 1) * np.exp(-1j * np.linspace(0, pi / gear.teeth)))
    )
    return moved((blank - swept_gap(gear)).boundary & wedge, pi / gear.teeth)
