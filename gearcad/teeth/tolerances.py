"""Flank tolerances of ISO 1328-1:2013, in micrometres."""

from math import sqrt

import numpy as np


def class_factor(quality: int) -> float:
    return sqrt(2) ** (quality - 5)


def helix_slope_tolerance(pitch_radius: float, face_width: float, quality: int) -> float:
    return (0.05 * np.sqrt(2 * pitch_radius) + 0.35 * np.sqrt(face_width) + 4) * class_factor(quality)
