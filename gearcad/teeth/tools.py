"""Cutting tools. Heights and radii are in modules, angles in radians."""

from dataclasses import dataclass
from math import cos, pi, sin, tan

_NARROWEST_HALF_LAND = 0.06  # of a default rack's tip, in modules


@dataclass(frozen=True)
class Rack:
    """A rack or hob, in its normal section. Without a dedendum it does not touch the gear's tip."""

    addendum: float = 1.25
    tip_radius: float = 0.38
    dedendum: float | None = None
    root_radius: float = 0.0
    protuberance: float = 0.0
    protuberance_angle: float = 0.0
    ramp_height: float | None = None  # above the reference line
    ramp_angle: float = pi / 4


@dataclass(frozen=True)
class Shaper:
    """A pinion-type cutter, relieved below its base circle so that its root cuts nothing.

    `addendum` is the gear's dedendum from its reference line, as for a rack: the cutter's
    outside diameter is whatever reaches that depth.
    """

    teeth: float
    shift: float = 0.0
    addendum: float = 1.25
    tip_radius: float = 0.25


def largest_rack_tip_radius(pressure_angle: float, addendum: float, protuberance: float = 0) -> float:
    """Return the radius at which the two corners of a rack's tip meet; negative if it is pointed."""
    half_land = pi / 4 - addendum * tan(pressure_angle) + protuberance / cos(pressure_angle)
    return half_land * cos(pressure_angle) / (1 - sin(pressure_angle))


def deepest_rack(pressure_angle: float) -> float:
    """Return the greatest addendum that leaves a rack a usable tip."""
    return (pi / 4 - _NARROWEST_HALF_LAND) / tan(pressure_angle)


def straight_height(rack: Rack, pressure_angle: float) -> float:
    """Return how far the straight edge of a plain rack reaches below its reference line."""
    return rack.addendum - rack.tip_radius * (1 - sin(pressure_angle))
