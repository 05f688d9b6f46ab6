"""Straight bevel gears: their cones (ISO 23509), and the spur gears that stand for them.

Sizes may be NumPy arrays, for many gears at once.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gearcad.teeth.gear import Gear

_BACKING = 1.2  # in tooth heights: the body behind the root at the heel


def pitch_cones(first: float, second: float, shaft_angle: float) -> tuple[float, float]:
    """Return both pitch cone angles from the teeth: tan(delta_1) = sin(S) / (z2 / z1 + cos(S))."""
    angle = np.arctan2(np.sin(shaft_angle), second / first + np.cos(shaft_angle))
    return angle, shaft_angle - angle


@dataclass(frozen=True)
class BevelGear(Gear):
    """Module, heights and thinning are those at the heel. Every line of a tooth runs to the apex.

    The radii of a `Gear` are those of the section through the heel's pitch circle, with the teeth continued.
    A place in the axial section is written as radius + i height above the apex.
    """

    pitch_cone: float = np.pi / 4

    @cached_property
    def cone_distance(self) -> float:
        return self.pitch_radius / np.sin(self.pitch_cone)

    @property
    def heel_height(self) -> float:
        return self.cone_distance * np.cos(self.pitch_cone)

    def cone_at(self, height: float) -> float:
        """Return the cone angle at a height, in modules, towards the tip from the reference line."""
        return self.pitch_cone + np.arctan(self.module * (self.shift + height) / self.cone_distance)

    def radius_at(self, height: float) -> float:
        return self.heel_height * np.tan(self.cone_at(height))

    def corner(self, height: float, toe: bool = False) -> complex:
        """Return the place at a height on the back cone, or on the front cone."""
        on_heel = (self.module * (self.shift + height) + 1j * self.cone_distance) * np.exp(-1j * self.pitch_cone)
        return on_heel * (1 - toe * self.face_width / self.cone_distance)

    @cached_property
    def back(self) -> complex:
        """Where the back cone meets the flat back. That is never narrower than the root at the toe."""
        root = -self.tool.addendum
        room = (self.corner(root) - self.corner(root, toe=True)).real / np.cos(self.pitch_cone)
        return self.corner(root - np.minimum(_BACKING * self.tooth_height, 0.9 * room) / self.module)

    @cached_property
    def front(self) -> complex:
        """Where the front cone meets the flat front, a little below the root."""
        return self.corner(-self.tool.addendum - 0.15, toe=True)

    @property
    def blank(self) -> list[complex]:
        """The corners of the axial section, from the axis round to the axis."""
        tips = [self.corner(self.addendum, toe=True), self.corner(self.addendum)]
        return [1j * self.front.imag, self.front, *tips, self.back, 1j * self.back.imag]

    @cached_property
    def virtual(self) -> Gear:
        """Tredgold's spur gear, on the back cone at mid-face."""
        scale = 1 - self.face_width / self.cone_distance / 2
        return Gear(
            teeth=self.teeth / np.cos(self.pitch_cone),
            module=self.module * scale,
            face_width=self.face_width,
            pressure_angle=self.pressure_angle,
            shift=self.shift,
            addendum=self.addendum,
            thinning=self.thinning * scale,
            tool=self.tool,
        )

    @cached_property
    def core(self) -> Gear:
        """A spur gear that leaves as little room for a bore as this one does at its toe."""
        module = self.module * (1 - self.face_width / self.cone_distance)
        # A flat wheel's surface is continued to the height of its lowest tip, where its root is far smaller.
        lowest = self.corner(self.addendum, toe=True).imag * np.tan(self.cone_at(-self.tool.addendum))
        module = np.minimum(module, 2.8 * lowest / self.teeth)
        shift = self.tool.addendum - (self.tool.addendum - self.shift) * np.cos(self.pitch_cone)
        return Gear(
            self.teeth, module, self.face_width, self.pressure_angle, 0, False, shift, self.addendum, 0, self.tool
        )
