"""How the cut outlines of a pair clear each other. Margins are in mm, negative on interference."""

from functools import lru_cache
from math import pi

import numpy as np

from gearcad.teeth.gear import involute
from gearcad.teeth.generation.cutting import cut_profile
from gearcad.teeth.pair import Pair

TOUCHING = 1e-4  # in modules: an overlap below this is rounding


@lru_cache(maxsize=64)
def outline_gap(pair: Pair) -> float:
    """Return the least gap on either side of a centred tooth through the whole mesh cycle.

    The gap is a length on the working pitch circle, so it is half the backlash unless something
    interferes. A point of the pinion's outline and one of the wheel's can only meet where their
    circles cross, so every pair of points is taken there, on both sides of the line of centres.
    """
    pinion, wheel, distance = pair.pinion, pair.wheel, pair.center_distance
    own, other = cut_profile(pinion).points[:, None], cut_profile(wheel).points[None, :]
    near, far = np.abs(own), np.abs(other)
    cosine = wheel.sign * (distance**2 + near**2 - far**2) / (2 * distance * near)
    crossing = np.abs(cosine) <= 1
    at_pinion = np.arccos(np.clip(cosine, -1, 1))
    at_wheel = np.arctan2(near * np.sin(at_pinion), distance - wheel.sign * near * np.cos(at_pinion))
    pinion_radius, wheel_radius = pair.working_radius(pinion), pair.working_radius(wheel)
    room = wheel_radius * (pi / wheel.teeth - np.angle(other)) - pinion_radius * np.angle(own)
    gaps = room - np.abs(pinion_radius * at_pinion - wheel_radius * at_wheel)
    return float(gaps[crossing].min(initial=np.inf))


def active_path(pair: Pair) -> tuple[float, float]:
    """Return the part of the line of action on which both cut flanks are involutes, or both cycloids."""
    pinion, wheel = cut_profile(pair.pinion), cut_profile(pair.wheel)
    if pair.pinion.rolling_radius:
        (start, end), (first, last) = _cycloid_paths(pair)
        return max(start, first), min(end, last)
    own, other = pair.pinion.roll_length, pair.wheel.roll_length
    return (
        max(own(pinion.form_radius), pair.pinion_roll(other(wheel.tip_form_radius))),
        min(own(pinion.tip_form_radius), pair.pinion_roll(other(wheel.form_radius))),
    )


def _cycloid_paths(pair: Pair) -> tuple[tuple[float, float], tuple[float, float]]:
    """Return the paths of contact that the addenda allow, and those that the dedenda do."""
    pinion, wheel = cut_profile(pair.pinion), cut_profile(pair.wheel)
    before, after = pair.path_between(pinion.form_radius, wheel.form_radius)
    twice_pitch_point = 2 * pair.pinion.roll_length(pair.pinion.pitch_radius)
    by_tips = pair.path_between(pinion.tip_form_radius, wheel.tip_form_radius)
    return by_tips, (twice_pitch_point - after, twice_pitch_point - before)


def active_contact_ratio(pair: Pair) -> float:
    """Return the transverse contact ratio that undercut, chamfers and rounding leave."""
    start, end = active_path(pair)
    return max(end - start, 0.0) / pair.pinion.base_pitch


def fillet_margins(pair: Pair) -> tuple[float, float]:
    """Return how far the mate's tip stays from the pinion's fillet, and from the wheel's."""
    if pair.pinion.rolling_radius:
        (start, end), (first, last) = _cycloid_paths(pair)
        return start - first, last - end
    pinion, wheel = cut_profile(pair.pinion), cut_profile(pair.wheel)
    own, other = pair.pinion.roll_length, pair.wheel.roll_length
    return (
        pair.pinion_roll(other(wheel.tip_form_radius)) - own(pinion.form_radius),
        pair.pinion_roll(other(wheel.form_radius)) - own(pinion.tip_form_radius),
    )


def involute_margin(pair: Pair) -> float:
    """Return how far a ring's tip stays from where the line of action leaves the pinion's base circle."""
    if pair.pinion.rolling_radius:  # cycloids have no such limit
        return pair.pinion.roll_length(pair.pinion.pitch_radius)
    return pair.pinion_roll(pair.wheel.roll_length(cut_profile(pair.wheel).tip_form_radius))


def fouling_margin(pair: Pair) -> float:
    """Return the gap between the tip corners of a pinion and a ring as they pass, flanks in contact.

    Where the tip circles cross, the pinion's corner stands at angle t1 about its own centre and t2
    about the ring's. It clears if (t1 + inv a_a1 - inv a_w) z1 / z2 + inv a_w - inv a_a2 >= t2.
    For cycloid teeth it is what the outlines lack of the backlash.
    """
    if pair.pinion.rolling_radius:
        return min(outline_gap(pair) - pair.backlash / 2, 0.0)
    pinion, ring, distance = pair.pinion, pair.wheel, pair.center_distance
    near, far = pinion.tip_radius, ring.tip_radius
    cosine = (far**2 - near**2 - distance**2) / (2 * distance * near)
    at_pinion = np.arccos(np.clip(cosine, -1, 1))
    at_ring = np.arccos(np.clip((far**2 - near**2 + distance**2) / (2 * distance * far), -1, 1))
    own, other = (involute(np.arccos(np.minimum(g.base_radius / g.tip_radius, 1))) for g in (pinion, ring))
    working = involute(pair.working_pressure_angle)
    passing = far * ((at_pinion + own - working) * pinion.teeth / ring.teeth + working - other - at_ring)
    never_part = np.less(cosine, -1)
    return passing * ~never_part + (far + distance - near) * never_part
