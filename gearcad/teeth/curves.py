"""Plane curves. A point is a complex number, and every curve runs over 0 <= u <= 1."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from numpy.typing import NDArray

Reals = NDArray[np.float64]
Points = NDArray[np.complex128]
Curve = Callable[[Reals], Points]
Edge = Callable[[Reals], tuple[Points, Points]]  # a tool's points and their outward unit normals

ENDS = np.array([0.0, 1.0])
_STEP = 1e-5  # of the parameter, for derivatives


class Zone(StrEnum):
    """The part of a tooth that a piece of profile belongs to."""

    ROOT = "root"
    FILLET = "fillet"
    FLANK = "flank"
    CHAMFER = "chamfer"
    ROUNDING = "rounding"
    TRIMMED = "trimmed"  # flank that the cutter removed after generating it
    TIP = "tip"


@dataclass(frozen=True)
class Segment:
    """A smooth piece of profile."""

    zone: Zone
    curve: Curve

    def part(self, start: float, end: float) -> "Segment":
        return Segment(self.zone, lambda u: self.curve(start + (end - start) * u))

    def at(self, u: float) -> complex:
        return complex(self.curve(np.array([u]))[0])

    @property
    def length(self) -> float:
        return float(np.abs(np.diff(self.curve(np.linspace(0, 1, 9)))).sum())


def tangents(curve: Curve, u: Reals) -> Points:
    chords = curve(u + _STEP) - curve(u - _STEP)
    return chords / np.abs(chords)


def dot(first: Points, second: Points) -> Reals:
    return (first * second.conj()).real


def arc(radius: float, start: float, end: float) -> Curve:
    """Return an arc about the origin."""
    return lambda u: radius * np.exp(1j * (start + (end - start) * u))


def straight_edge(start: complex, end: complex, normal: complex) -> Edge:
    return lambda u: (start + (end - start) * u + 0j, np.full(u.shape, normal, dtype=complex))


def round_edge(centre: complex, radius: float, start: float, end: float) -> Edge:
    """Return an arc between two directions of its normal: concave if the radius is negative.

    With radius 0 it is a sharp corner, which cuts along a whole fan of normals.
    """

    def edge(u: Reals) -> tuple[Points, Points]:
        normals = np.exp(1j * (start + (end - start) * u))
        return centre + radius * normals, normals

    return edge


def first_crossing(function: Callable[[Reals], Reals], start: float, end: float) -> float | None:
    """Return where a function first changes sign on the way from `start` to `end`.

    The function is called on arrays, four times, which is what makes this faster than Brent's method.
    """
    for _ in range(4):
        places = np.linspace(start, end, 65)
        values = function(places)
        changes = np.flatnonzero((values[:-1] * values[1:] <= 0) & (values[:-1] != values[1:]))
        if not changes.size:
            return None
        index = changes[0]
        start, end = places[index], places[index + 1]
    return float(start + (end - start) * values[index] / (values[index] - values[index + 1]))
