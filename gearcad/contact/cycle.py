"""One mesh under one force, through one pitch."""

from dataclasses import dataclass
from functools import cached_property
from math import ceil, cos, pi, tan

import numpy as np
from numpy.typing import NDArray

from gearcad.contact.compliance import Tooth
from gearcad.contact.gaps import Gaps
from gearcad.contact.halfspace import Solid, flattening, influence, solve_pressure
from gearcad.contact.sharing import share_load
from gearcad.contact.surface import EDGE_RADIUS, LoadedSurface
from gearcad.teeth.curves import Reals
from gearcad.teeth.pair import Pair

CELLS_ACROSS = 32
_FEWEST_SLICES = 24
_BATCH = 32  # contacts solved at once, which bounds the memory
# The gap at the edge of a Hertzian band is 2 w / (pi E*), whatever the curvature.
_WINDOW_RISE = 2.5 * 2 / pi
_NEGLIGIBLE = 1e-7  # of the whole force


@dataclass(frozen=True)
class PairLoad:
    """One loaded pair of teeth at one position."""

    position: int
    travel: float  # along the line of action from the pitch point, at mid-face
    force: float  # normal to the flanks
    radii: tuple[float, float]  # on the pinion and on the wheel
    peak_pressure: float
    mid_face_pressure: float
    edge: bool  # whether a tip's edge takes part


@dataclass(frozen=True, eq=False)
class Cycle:
    approach: Reals  # along the line of action, by position
    stiffness: Reals  # force over the elastic part of the approach
    loads: list[PairLoad]


@dataclass(frozen=True, eq=False)
class ContactModel:
    """The face is cut into slices that bend independently. Position 0 has a pair at the pitch point."""

    pinion: Tooth
    wheel: Tooth
    center_distance: float
    positions: int

    @cached_property
    def pair(self) -> Pair:
        return Pair(self.pinion.flank.gear, self.wheel.flank.gear, self.center_distance)

    @cached_property
    def _z(self) -> Reals:
        pair = self.pair
        count = _FEWEST_SLICES * max(1, ceil(pair.overlap_ratio * (1 + pair.pinion.herringbone) / 2))
        narrower = min(self.pinion, self.wheel, key=lambda tooth: tooth.flank.gear.face_width)
        z = ((np.arange(count) + 0.5) / count - 0.5) * pair.face_width
        return narrower.middle + z + np.sign(z) * pair.pinion.groove / 2

    @cached_property
    def _gaps(self) -> Gaps:
        teeth = (self.pinion, self.wheel)
        return Gaps(self.pair, *(LoadedSurface.of(tooth.flank, self._z - tooth.middle) for tooth in teeth))

    @cached_property
    def _travel(self) -> Reals:
        """Each tooth's distance from the pitch point, by position, tooth and slice."""
        gear, (start, end) = self.pair.pinion, self.pair.path
        twist = self.pinion.flank.twist(self._z - self.pinion.middle)
        skew = gear.base_radius * (twist - twist[len(twist) // 2 - 1 : len(twist) // 2 + 1].mean())
        pitch_point = gear.base_radius * tan(self.pair.working_pressure_angle)
        first = (start - pitch_point - skew.max()) / gear.base_pitch
        last = (end - pitch_point - skew.min()) / gear.base_pitch
        pitches = np.add.outer(np.arange(self.positions) / self.positions, np.arange(ceil(first) - 2, ceil(last) + 1))
        return pitches[..., None] * gear.base_pitch + skew

    @cached_property
    def _turn(self) -> Reals:
        gear = self.pair.pinion
        return self._travel / gear.base_radius - gear.half_angle(self.pair.working_radius(gear))

    @cached_property
    def _closest(self) -> Reals:
        return np.stack([self._gaps.closest(turn) for turn in self._turn])

    def solve(self, force: float) -> Cycle:
        """Solve for a force along the line of action in the transverse plane."""
        pair, teeth = self.pair, (self.pinion, self.wheel)
        slant, slice_width = cos(pair.pinion.base_helix_angle), pair.face_width / len(self._z)
        gap, *radii = self._gaps.at(self._turn, self._closest)
        structures = [tooth.compliance(radius) for tooth, radius in zip(teeth, radii, strict=True)]
        bending = structures[0][0] + structures[1][0]
        solids = [Solid(tooth.material, depth) for tooth, (_, depth) in zip(teeth, structures, strict=True)]
        softness = sum(1 / tooth.material.plane_strain_modulus for tooth in teeth)
        curvature = self._curvature(radii) * slant

        def compliance(line_load: Reals) -> Reals:
            return bending + flattening(solids, np.sqrt(4 * line_load * softness / (pi * curvature)))

        approach, line_loads = share_load(gap * slant, compliance, force / slice_width)
        approach = approach / slant
        loaded = np.argwhere(line_loads.sum(axis=-1) * slice_width > _NEGLIGIBLE * force)
        loads = []
        for batch in np.array_split(loaded, ceil(len(loaded) / _BATCH)):
            where = batch[:, 0], batch[:, 1]
            weights = line_loads[where] / line_loads[where].sum(axis=-1, keepdims=True)
            own = [Solid(solid.material, (solid.depth[where] * weights).sum(axis=-1)) for solid in solids]
            pressure, edge = self._pressure(where, line_loads[where], bending[where], own, softness)
            middle = len(self._z) // 2
            loads += [
                PairLoad(
                    position=int(position),
                    travel=float(self._travel[position, tooth, middle - 1 : middle + 1].mean()),
                    force=float(line_loads[position, tooth].sum() * slice_width / slant),
                    radii=(float(radii[0][position, tooth] @ share), float(radii[1][position, tooth] @ share)),
                    peak_pressure=float(field.max()),
                    mid_face_pressure=float(field[middle - 1 : middle + 1].max()),
                    edge=bool(at_edge),
                )
                for (position, tooth), share, field, at_edge in zip(batch, weights, pressure, edge, strict=True)
            ]
        return Cycle(approach, force / (approach - gap.min(axis=(1, 2))), loads)

    def _curvature(self, radii: list[Reals]) -> Reals:
        """Return the involutes' relative curvature; in a ring the two subtract."""
        pair = self.pair
        least = EDGE_RADIUS * pair.pinion.module
        own = np.sqrt(np.maximum(radii[0] ** 2 - pair.pinion.base_radius**2, least**2))
        return 1 / own + pair.wheel.sign / np.maximum(pair.line_of_action - pair.wheel.sign * own, least)

    def _pressure(
        self,
        where: tuple[NDArray[np.intp], ...],
        line_loads: Reals,
        bending: Reals,
        solids: list[Solid],
        softness: float,
    ) -> tuple[Reals, NDArray[np.bool_]]:
        """Return the pressure on the true gap of each contact, and whether it reaches a tip's edge."""
        pair, gaps, slant = self.pair, self._gaps, cos(self.pair.pinion.base_helix_angle)
        turn, closest = self._turn[where], self._closest[where]
        rise = _WINDOW_RISE * softness * line_loads.max(axis=-1, keepdims=True) / slant
        low, high = gaps.window(turn, closest, rise)
        cell = np.where(line_loads > 0, high - low, 0).max(axis=-1) / CELLS_ACROSS
        # One cell is centred on the closest point, so that even a narrow edge is seen.
        start = (
            closest - np.round((closest - (low + high) / 2) / cell[:, None] + CELLS_ACROSS / 2 - 0.5) * cell[:, None]
        )
        lengths = start + np.arange(CELLS_ACROSS)[:, None, None] * cell[:, None]
        gap, own, other = (np.moveaxis(values, 0, -1) for values in gaps.at(turn, lengths))
        gap = (gap - gap.min(axis=(1, 2), keepdims=True)) * slant
        beyond = np.moveaxis(lengths, 0, -1) > gaps.pinion.lengths[-1]
        out_of_reach = (line_loads * bending).max(axis=-1)[:, None, None] * 2 + 20 * rise[..., None]
        gap = np.where(beyond, out_of_reach, np.minimum(gap, out_of_reach))

        local = influence(solids, cell, pair.face_width / slant, gap.shape[1:])
        springs = (bending * cell[:, None])[..., None]
        pressure = solve_pressure(
            lambda p: local(p) + springs * p.sum(axis=-1, keepdims=True), gap, line_loads.sum(axis=-1) / cell
        )
        on_edge = (own > gaps.pinion.flank_end) | (pair.wheel.sign * (other - gaps.wheel.flank_end) > 0)
        # A band that ends within a cell of an edge is cut short by it.
        reached = np.pad(pressure > 0, ((0, 0), (0, 0), (1, 1)))
        reached = reached[..., :-2] | reached[..., 1:-1] | reached[..., 2:]
        return pressure, np.asarray((on_edge & reached).any(axis=(1, 2)))
