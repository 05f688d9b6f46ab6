"""A loaded flank, read from its `Flank` as a departure from the ideal involute."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from gearcad.teeth.curves import Reals, Zone
from gearcad.teeth.flank import Flank
from gearcad.teeth.gear import Gear
from gearcad.teeth.modifications import round_tip
from gearcad.teeth.profile import Profile

EDGE_RADIUS = 0.05  # in modules: a sharp tip has no finite elastic pressure, so it is given this one
_SAMPLES = np.linspace(0, 1, 2049)  # many to a band of contact, even at a light load


@dataclass(frozen=True, eq=False)
class LoadedSurface:
    """Tables from root to tip. The last axis of every argument and result is the slice of the face."""

    gear: Gear
    lengths: Reals  # along the profile
    radii: Reals
    departures: Reals  # of the half angle, by node and slice; small on the flank, so it interpolates well
    flank_end: float  # the radius at which the tip's edge begins

    @classmethod
    def of(cls, flank: Flank, z: Reals) -> "LoadedSurface":
        gear, segments = flank.gear, list(flank.profile.segments)
        if segments[-1].zone is not Zone.ROUNDING:
            segments = round_tip(gear, segments, EDGE_RADIUS * gear.module) or segments
        rounded = replace(flank, profile=Profile(tuple(segments)))
        points = np.concatenate([rounded.side(segment, _SAMPLES[1:], z) for segment in segments])
        radii = np.abs(points[:, 0])
        lengths = np.concatenate([[0], np.cumsum(np.abs(np.diff(points[:, 0])))])
        departures = np.angle(points) - involute_half_angle(gear, radii)[:, None]
        return cls(gear, lengths, radii, departures, rounded.profile.tip_form_radius)

    def at_length(self, length: Reals) -> tuple[Reals, Reals]:
        """Return the radius and half angle."""
        radius = np.interp(length, self.lengths, self.radii)
        return radius, involute_half_angle(self.gear, radius) + self._departure(length, self.lengths)

    def at_radius(self, radius: Reals) -> Reals:
        """Return the half angle."""
        sign = self.gear.sign
        return involute_half_angle(self.gear, radius) + self._departure(sign * radius, sign * self.radii)

    def _departure(self, values: Reals, table: Reals) -> Reals:
        place = np.interp(values, table, np.arange(len(table)))
        node = np.minimum(place.astype(int), len(table) - 2)
        column, share = np.arange(self.departures.shape[1]), place - node
        return self.departures[node, column] * (1 - share) + self.departures[node + 1, column] * share


def involute_half_angle(gear: Gear, radii: Any) -> Reals:
    return np.asarray(gear.half_angle(radii))
