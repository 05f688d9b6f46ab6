"""Tips that are shortened until they are thick enough, against the textbook's thickness of an involute tooth."""

from math import radians

import numpy as np
import pytest

from gearcad.teeth.gear import Gear
from gearcad.train.tips import blunting_cut_rows


def tip_thickness(teeth, shift, angle, addendum):
    """In modules."""
    tip = teeth + 2 * (shift + addendum)
    at_tip = np.arccos(teeth * np.cos(angle) / tip)
    half_angle = (np.pi / 2 + 2 * shift * np.tan(angle)) / teeth + np.tan(angle) - angle - np.tan(at_tip) + at_tip
    return tip * half_angle


@pytest.mark.parametrize("angle", [radians(20), radians(25)])
def test_rows_of_pointed_teeth_are_cut_to_the_thickness_and_no_further(angle):
    chance = np.random.default_rng(1)
    teeth, shift = chance.integers(10, 30, 500), chance.uniform(0, 1, 500)
    cut = blunting_cut_rows(Gear(teeth, 2.0, 10.0, angle, shift=shift), 0.5)
    pointed = tip_thickness(teeth, shift, angle, 1.0) < 0.25
    assert 50 < pointed.sum() < 450
    assert (cut[~pointed] == 0).all()
    assert tip_thickness(teeth, shift, angle, 1 - cut)[pointed] == pytest.approx(0.25, abs=1e-6)
