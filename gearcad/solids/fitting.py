"""Fitting B-spline surfaces through the patches of a `Flank`, with as few poles as will do."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import BSpline, make_interp_spline

from gearcad.teeth.curves import Points, Reals, dot
from gearcad.teeth.grid import Surface

_HIGHEST_DEGREE = 7
_NODE_COUNTS = (2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 19, 24, 32, 48, 64, 96, 128, 192, 256)
_PROBES = np.linspace(0, 1, 9)


@dataclass(frozen=True, eq=False)
class Fit:
    """x + iy over u and z. The surface's second parameter is z itself."""

    poles: Points
    pole_heights: Reals
    u_knots: Reals
    z_knots: Reals
    u_degree: int
    z_degree: int


def fit_band(surfaces: Sequence[Surface], bottom: float, top: float, tolerance: float) -> list[Fit]:
    """Fit neighbouring patches. All use the same nodes in z, so that they share their edges exactly."""

    def heights(share: Reals) -> Reals:
        return bottom + (top - bottom) * share

    def across_face(share: Reals) -> Points:
        return np.concatenate([surface(_PROBES, heights(share)) for surface in surfaces]).T

    z = heights(_nodes_for(across_face, tolerance / 2, along_curve_counts=True))
    z[[0, -1]] = bottom, top
    fits = []
    for surface in surfaces:
        along = _along_profile(surface, z, tolerance / 2)
        if len(along.c) > _HIGHEST_DEGREE + 1:
            along = min(along, _along_profile(_evenly(surface, z), z, tolerance / 2), key=lambda fit: len(fit.c))
        across = _spline(z, along.c.T)
        fits.append(Fit(across.c.T, _spline(z, z).c, along.t, across.t, along.k, across.k))
    return fits


def _along_profile(surface: Surface, z: Reals, tolerance: float) -> BSpline:
    u = _nodes_for(lambda u: surface(u, z), tolerance, along_curve_counts=False)
    return _spline(u, surface(u, z))


def _evenly(surface: Surface, z: Reals) -> Surface:
    """Return the surface run through at an even speed, for a tool that hurries over part of its cut."""
    dense = (1 - np.cos(np.linspace(0, np.pi, 4001))) / 2
    lengths = np.concatenate([[0], np.cumsum(np.abs(np.diff(surface(dense, z[:1])[:, 0])))])
    return lambda u, heights: surface(np.interp(u * lengths[-1], lengths, dense), heights)


def _spline(nodes: Reals, values: Points | Reals) -> BSpline:
    return make_interp_spline(nodes, values, k=min(len(nodes) - 1, _HIGHEST_DEGREE), check_finite=False)


def _nodes_for(curves: Callable[[Reals], Points], tolerance: float, along_curve_counts: bool) -> Reals:
    """Return the fewest Chebyshev nodes whose interpolant stays within the tolerance of some curves."""
    for count in _NODE_COUNTS:
        places = (1 - np.cos(np.linspace(0, np.pi, 6 * (count - 1) + 1))) / 2
        true = curves(places)
        misses = _spline(places[::6], true[::6])(places) - true
        errors = np.abs(misses)
        if not along_curve_counts and errors.max() < 10 * tolerance:
            # A small slip along a curve does not move it.
            steps = np.gradient(true, axis=0)
            errors = np.abs(dot(misses, 1j * steps / np.abs(steps))) + errors / 20
        if errors.max() <= tolerance:
            return places[::6]
    raise ArithmeticError("a tooth surface is not smooth enough to fit")
