"""Finding the crowning and tip relief that suit a range of loads.

Trials add their modification to the gaps of the plain teeth, whose compliance is worked out once.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from math import pi, tan

import numpy as np

from gearcad.contact.mesh.engagement import Engagement, Meeting
from gearcad.contact.mesh.sharing import load_mesh
from gearcad.spec.units import MICROMETRES_PER_MM
from gearcad.teeth.curves import Reals
from gearcad.teeth.gear import Modifications, Relief
from gearcad.teeth.tolerances import helix_slope_tolerance
from gearcad.train.graph import Mesh

SLICES = 10
_POSITIONS = 14
_BEFORE_THE_EDGE = np.array([0.0, 0.04, 0.12])  # in modules: further positions, where a tip is about to touch
_PARABOLIC = 2  # a linear relief begins with a kink, on which the pressure peaks
_BAND_MARGIN = 1.3
_SMOOTH = 0.1  # of the deflection: a swing is judged against the plain teeth's, or against this if that is less
_EDGE_WEIGHT = 20.0
_CROWDING_WEIGHT = 1.0
_LAG_WEIGHT = 0.2  # of the mean transmission error, against more relief than pays
_STEP = 0.01  # of the logarithm of a size, for derivatives
_TRIALS = 30


@dataclass(frozen=True, eq=False)
class UnmodifiedMesh:
    """A mesh without tip relief or crowning, and the forces that it is to run at."""

    mesh: Mesh
    engagement: Engagement
    forces: Sequence[float]

    @cached_property
    def _edges(self) -> tuple[float, float]:
        gaps = self.engagement.gaps
        return gaps.pinion.flank_end[0], gaps.wheel.flank_end[0]

    @cached_property
    def _positions(self) -> list[tuple[Meeting, Reals]]:
        pair = self.engagement.pair
        pinion_edge, wheel_edge = self._edges
        inside = _BEFORE_THE_EDGE * pair.pinion.module
        rolls = [
            *(pair.pinion.roll_length(pinion_edge) - inside),
            *(pair.pinion_roll(pair.wheel.roll_length(wheel_edge)) + inside),
        ]
        travels = np.array(rolls) - pair.pinion.base_radius * tan(pair.working_pressure_angle)
        phases = np.append(np.arange(_POSITIONS) / _POSITIONS, travels / pair.pinion.base_pitch % 1)
        return [(meeting, meeting.bending()) for meeting in self.engagement.meetings(phases)]

    @cached_property
    def _unmodified_errors(self) -> Reals:
        """The transmission error at the greatest force."""
        force = max(self.forces)
        return np.array([load_mesh(meeting, bending, meeting.gap, force)[1] for meeting, bending in self._positions])

    def deflection(self, crownings: Mapping[str, float]) -> float:
        """Return the greatest approach at the greatest force, without tip relief."""
        crown = self._crown(crownings)
        force = max(self.forces)
        return max(load_mesh(meeting, bending, meeting.gap + crown, force)[1] for meeting, bending in self._positions)

    def _crown(self, crownings: Mapping[str, float]) -> Reals:
        pinion, wheel = (self._crowned(k, crownings.get(gear.name, 0.0)) for k, gear in enumerate(self.mesh.gears))
        return pinion + wheel

    def _crowned(self, index: int, crowning: float) -> Reals:
        tooth = self.engagement.teeth[index]
        gear = replace(tooth.flank.gear, modifications=Modifications(crowning=crowning))
        return replace(tooth.flank, gear=gear).lead_relief(self.engagement.z - tooth.middle)

    def best_crowning(self, index: int, quality: int) -> float:
        """Return the crowning of one gear that spreads the greatest force most evenly along the face.

        A mesh that states no misalignment is taken to be out by the helix tolerance of its quality.
        """
        from scipy.optimize import minimize_scalar

        mesh = self.engagement
        pair = self.engagement.pair
        tolerance = helix_slope_tolerance(pair.pinion.pitch_radius, pair.face_width, quality) / MICROMETRES_PER_MM
        error = abs(mesh.misalignment) or tolerance
        tilts = [replace(mesh, misalignment=e).tilt for e in ((0.0,) if mesh.misalignment else (error, -error))]

        def peak(crowning: float) -> float:
            cases = product(self._positions[:_POSITIONS:3], tilts)
            shares = (
                load_mesh(meeting, bending, meeting.gap + tilt + self._crowned(index, crowning), max(self.forces))[0]
                for (meeting, bending), tilt in cases
            )
            return max(forces.sum(axis=0).max() for forces in shares)

        return float(minimize_scalar(peak, bounds=(0, error), method="bounded", options={"xatol": error / 50}).x)

    def residuals(self, reliefs: Mapping[str, Relief], crownings: Mapping[str, float]) -> Reals:
        """Return what the fit makes small: the waves of the transmission error, its mean, and the load on edges."""
        teeth = self.engagement.teeth
        names = [gear.name for gear in self.mesh.gears]
        crown = self._crown(crownings)
        plain = self._unmodified_errors
        errors, edge_loads, peaks = np.zeros((3, len(self.forces), len(self._positions)))
        for position, (meeting, bending) in enumerate(self._positions):
            gap = meeting.gap + crown
            for tooth, name, radii in zip(teeth, names, meeting.radii, strict=True):
                gear = tooth.flank.gear
                end = tooth.flank.profile.tip_form_radius
                below_tip = gear.sign * (gear.roll_length(end) - gear.roll_length(radii))  # type: ignore[arg-type]
                gap = gap + reliefs[name].depth(np.maximum(below_tip, 0))
            for row, force in enumerate(self.forces):
                forces, errors[row, position] = load_mesh(meeting, bending, gap, force)
                edge_loads[row, position], peaks[row, position] = self._edge_overload(meeting, forces), forces.max()
        waves = (errors - errors.mean(axis=1, keepdims=True)) / max(np.ptp(plain), _SMOOTH * plain.max())
        lag = _LAG_WEIGHT * errors.mean() / plain.max()
        # A helical mesh runs smoothly as it is; relief must not crowd its load into the middle of the flank.
        crowding = peaks[np.argmax(self.forces)] * len(self.engagement.z) / max(self.forces)
        crowding *= _CROWDING_WEIGHT * min(self.engagement.pair.overlap_ratio, 1)
        return np.concatenate([waves.ravel(), _EDGE_WEIGHT * edge_loads.ravel(), crowding, [lag]])

    def _edge_overload(self, meeting: Meeting, forces: Reals) -> float:
        """Return the most by which a slice carries more than keeps its band on the flank, over the mean load."""
        mesh = self.engagement
        room = np.minimum(
            *(
                tooth.flank.gear.sign * (edge - radii) * radii / tooth.flank.gear.base_radius
                for tooth, edge, radii in zip(mesh.teeth, self._edges, meeting.radii, strict=True)
            )
        )
        allowed = pi * meeting.curvature * (np.maximum(room, 0) / _BAND_MARGIN) ** 2 / (4 * mesh.softness)
        return float((forces - allowed * mesh.slice_width).max().clip(0) * len(mesh.z) / forces.sum())


def best_crownings(meshes: Sequence[UnmodifiedMesh], quality: int) -> dict[str, float]:
    """Crown one gear of each mesh: a planet if it has one, or else the pinion."""
    found: dict[str, float] = {}
    for plain in meshes:
        gears = plain.mesh.gears
        index = max((0, 1), key=lambda k: (gears[k].name in found, gears[k].link.orbits))
        found[gears[index].name] = max(found.get(gears[index].name, 0.0), plain.best_crowning(index, quality))
    return found


def best_reliefs(meshes: Sequence[UnmodifiedMesh], crownings: Mapping[str, float]) -> dict[str, Relief]:
    """Return a parabolic tip relief for every gear of the meshes. A gear in two meshes serves both."""
    from scipy.optimize import least_squares

    # Amounts are in deflections, and lengths in what the path has beyond one pitch.
    units: dict[str, Reals] = {}
    longest: dict[str, float] = {}
    for plain in meshes:
        pair = plain.engagement.pair
        unit = np.array([plain.deflection(crownings), max(pair.contact_ratio - 1, 0.15) * pair.pinion.base_pitch])
        for gear, tooth in zip(plain.mesh.gears, plain.engagement.teeth, strict=True):
            units[gear.name] = np.maximum(units.get(gear.name, 0), unit)
            cut = tooth.flank.gear
            profile = tooth.flank.profile
            span = abs(cut.roll_length(profile.tip_form_radius) - cut.roll_length(profile.form_radius))
            longest[gear.name] = 0.95 * span

    def reliefs(logs: Reals) -> dict[str, Relief]:
        sizes = np.exp(logs.reshape(-1, 2)) * list(units.values())
        return {
            name: Relief(float(amount), float(min(length, longest[name])), _PARABOLIC)
            for name, (amount, length) in zip(units, sizes, strict=True)
        }

    def residuals(logs: Reals) -> Reals:
        return np.concatenate([plain.residuals(reliefs(logs), crownings) for plain in meshes])

    alike = (np.tile(np.log(sizes), len(units)) for sizes in product((1.15, 1.5), (0.3, 0.6, 0.9, 1.2)))
    start = min(alike, key=lambda logs: np.sum(residuals(logs) ** 2))

    def jacobian(logs: Reals) -> Reals:
        return (np.array([residuals(logs + step) for step in _STEP * np.eye(len(logs))]) - residuals(logs)).T / _STEP

    return reliefs(least_squares(residuals, start, jacobian, bounds=(-3, 2), ftol=3e-3, xtol=3e-3, max_nfev=_TRIALS).x)
