"""The transverse profile of half a tooth."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gearcad.teeth.curves import Points, Segment, Zone

_OUTLINE_SAMPLES = np.linspace(0, 1, 49)


@dataclass(frozen=True, eq=False)
class Profile:
    """The side y > 0 of a tooth centred on +x, from the root circle to the tip circle."""

    segments: tuple[Segment, ...]

    def zone(self, zone: Zone) -> list[Segment]:
        return [segment for segment in self.segments if segment.zone is zone]

    @cached_property
    def form_radius(self) -> float:
        """Where the working flank begins, above the fillet."""
        return abs(self.zone(Zone.FLANK)[0].at(0))

    @cached_property
    def tip_form_radius(self) -> float:
        """Where the working flank ends, below any chamfer or rounding."""
        return abs(self.zone(Zone.FLANK)[-1].at(1))

    @cached_property
    def points(self) -> Points:
        """A dense sample, corners included."""
        pieces = [segment.curve(_OUTLINE_SAMPLES)[:-1] for segment in self.segments]
        return np.concatenate([*pieces, [self.segments[-1].at(1)]])

    @property
    def tip_thickness(self) -> float:
        """The transverse width of the land on the tip circle."""
        return float(2 * np.abs(self.points[-1]) * np.angle(self.points[-1]))
