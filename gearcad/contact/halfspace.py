"""Pressure between two elastic half-spaces, by conjugate gradients (Polonsky and Keer, 1999).

Arrays run by contact, by slice along the line of contact, and by cell across it. Along the line the
pressure is a cosine series, which mirrors it at both end faces; across it, influence is a convolution.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from gearcad.spec.findings import bad_design
from gearcad.spec.materials import Material
from gearcad.teeth.curves import Reals

_ROUNDS = 2000
_SETTLED = 1e-7


@dataclass(frozen=True, eq=False)
class Solid:
    """One side of each contact. Its surface's movement is measured from `depth` below the surface."""

    material: Material
    depth: Reals


def flattening(solids: Sequence[Solid], half_width: Reals) -> Reals:
    """Return the approach per unit of a uniform Hertzian line load (Weber)."""
    total = np.zeros(half_width.shape)
    for solid in solids:
        nu = solid.material.poisson_ratio
        reach = np.log(2 * np.maximum(solid.depth / half_width, 1)) - nu / (2 * (1 - nu))
        total += 2 * reach / (np.pi * solid.material.plane_strain_modulus)
    return total


def influence(solids: Sequence[Solid], cell: Reals, length: float, shape: tuple[int, int]) -> Callable[[Reals], Reals]:
    """Return the map from cell pressures to the approach of the surfaces.

    A line load that varies as cos(k y) moves the surface by 2 K0(k x) / (pi E'), and a point at
    depth h by 2 (K0(k h) + k h K1(k h) / (2 - 2 nu)) / (pi E'). A very small k stands for k = 0.
    """
    from scipy import fft, special

    slices, cells = shape
    k = (np.pi * np.maximum(np.arange(slices), 1e-5) / length)[None, :, None]
    cell = cell[:, None, None]
    swept = special.iti0k0(np.minimum(k * cell * (np.arange(cells + 1) + 0.5), 30))[1] / k
    surface = np.concatenate([2 * swept[..., :1], np.diff(swept)], axis=-1)
    kernel = np.zeros(surface.shape)
    for solid in solids:
        kh = k * np.maximum(solid.depth[:, None, None], cells * cell)
        below = special.k0(kh) + kh * special.k1(kh) / (2 - 2 * solid.material.poisson_ratio)
        kernel += 2 * (surface - cell * below) / (np.pi * solid.material.plane_strain_modulus)
    spectrum = fft.rfft(np.concatenate([kernel, kernel[..., -2:0:-1]], axis=-1)).real

    def approach(pressure: Reals) -> Reals:
        modes = fft.rfft(fft.dct(pressure, axis=1), 2 * cells)
        return fft.idct(fft.irfft(modes * spectrum)[..., :cells], axis=1)

    return approach


def solve_pressure(approach: Callable[[Reals], Reals], gaps: Reals, totals: Reals) -> Reals:
    """Return pressures that are nowhere negative, close the gap where positive and add up to `totals`."""

    def total(values: Reals) -> Reals:
        return values.sum(axis=(1, 2), keepdims=True)

    def ratio(top: Reals, bottom: Reals) -> Reals:
        return np.divide(top, bottom, out=np.zeros(top.shape), where=bottom > 0)

    totals = totals[:, None, None]
    pressure = np.ones(gaps.shape) * totals / gaps[0].size
    direction, old_norm = np.zeros(gaps.shape), np.zeros(totals.shape)
    for _ in range(_ROUNDS):
        touching = pressure > 0
        misfit = approach(pressure) + gaps
        misfit -= total(misfit * touching) / total(touching)
        norm = total(misfit**2 * touching)
        direction = (misfit + ratio(norm, old_norm) * direction) * touching
        response = approach(direction)
        response -= total(response * touching) / total(touching)
        step = ratio(total(misfit * direction), total(response * direction))
        renewed = np.maximum(pressure - step * direction, 0)
        entering = (renewed == 0) & (misfit < 0)
        renewed -= step * misfit * entering
        renewed *= totals / total(renewed)
        old_norm = np.where(total(entering) > 0, 0, norm)
        change, pressure = total(np.abs(renewed - pressure)) / totals, renewed
        if change.max() < _SETTLED:
            return pressure
    raise bad_design("no-convergence", "The contact pressure did not converge. Try another torque or position count.")
