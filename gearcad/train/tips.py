"""How long a tooth can be, by closed forms. Gears may hold NumPy arrays; lengths are in modules unless named."""

from collections.abc import Callable
from math import sin
from typing import Any

import numpy as np

from gearcad.teeth.gear import Gear
from gearcad.teeth.generation.tool_choice import STANDARD_CLEARANCE
from gearcad.teeth.pair import Pair

Values = Any  # a number, or an array of them

THINNEST_CHOSEN_TIP = 0.25
LEAST_CLEARANCE = 0.1
MARGIN = 0.01  # kept from a fillet or a passing tip

_BISECTIONS = 24
_SECANTS, _FIRST_STEP = 4, 1e-3


def wanted_clearance(gear: Gear, mate: Gear) -> Values:
    """Return the gap to leave between a gear's tips and its mate's root: the standard one, if the tool allows."""
    return np.clip(mate.tool.addendum - gear.addendum, LEAST_CLEARANCE, STANDARD_CLEARANCE)


def radius_clearing_root(pair: Pair, of_wheel: bool, clearance: Values) -> Values:
    """Return the tip radius, in mm, at which one gear of a pair passes the other's root by `clearance`."""
    gear = pair.wheel if of_wheel else pair.pinion
    return gear.tip_radius - gear.sign * (clearance * gear.module - pair.tip_clearances()[of_wheel])


def thinnest_tip(gear: Gear) -> Values:
    """Return the least thickness, in mm, of a chosen tip before its flanks are relieved."""
    changes = gear.modifications
    relief = changes.tip_relief.amount if changes.tip_relief else 0.0
    return THINNEST_CHOSEN_TIP * gear.module + 2 * (relief + changes.profile_crowning + changes.crowning)


def blunting_cut(gear: Gear, thickness: Values) -> Values:
    """Return the shortening that leaves the tips `thickness` mm thick: 0 if they are, NaN if none does."""

    def thick_enough(cut: Values) -> Values:
        return gear.normal_thickness(np.maximum(gear.radius_at(gear.addendum - cut), 1e-9)) >= thickness

    return least_cut(thick_enough, gear.addendum + 0.5)


def blunting_cut_rows(gear: Gear, thickness: Values) -> Values:
    """Return the same for an array of external gears, by secants, which take few steps.

    A tooth's thickness is concave in its radius, so the steps never cut too much.
    """

    def lacking(cut: Values) -> Values:
        return thickness - gear.normal_thickness(np.maximum(gear.radius_at(gear.addendum - cut), 1e-9))

    cut: Values = 0.0
    lacks = lacking(cut)
    if not np.any(lacks > 0):
        return 0.0 * lacks
    step: Values = _FIRST_STEP
    before = lacking(-step)
    for _ in range(_SECANTS):
        step = np.where((lacks > 1e-12) & (before > lacks), step * lacks / np.maximum(before - lacks, 1e-15), 0.0)
        cut = np.minimum(cut + step, gear.addendum + 0.5)
        before, lacks = lacks, lacking(cut)
    return cut


def least_cut(enough: Callable[[Values], Values], most: Values) -> Values:
    """Return the least shortening that is enough, by bisection; NaN where even `most` is not."""
    needless = enough(0.0)
    if np.all(needless):
        return 0.0 * needless
    low, high = 0.0 * needless, most + 0.0 * needless
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        holds = enough(middle)
        low, high = np.where(holds, low, middle), np.where(holds, middle, high)
    return np.where(needless, 0.0, np.where(enough(most), high, np.nan))[()]


def form_roll(gear: Gear) -> Values:
    """Return the roll length, in mm, at which a rack-cut gear's involute begins.

    Without undercut this is exact. With a little, the fillet crosses the involute half as far above the base circle
    as the rack's straight edge reaches below it. The root that lowers this for a deeper undercut is fitted to cut
    profiles of 8 and 22 teeth.
    """
    reach = (gear.shift - gear.shift_at_undercut) * gear.module / sin(gear.transverse_pressure_angle)
    below = np.maximum(-reach, 0)
    return np.maximum(reach, below / 2 / np.sqrt(1 + 2.3 * below / gear.base_radius))
