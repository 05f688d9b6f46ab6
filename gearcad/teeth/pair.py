"""Two gears in mesh: closed-form geometry of the path of contact (ISO 21771), for arrays of gears too."""

from dataclasses import dataclass
from functools import cached_property
from math import pi

import numpy as np
from numpy import cos, sin, tan

from gearcad.teeth.gear import Gear, base_distance, shift_sum_for

_MOST_PAIRS = 5  # in contact at once


@dataclass(frozen=True)
class Pair:
    """`pinion` is external; `wheel` may be a ring. Places on the line of action are roll lengths."""

    pinion: Gear
    wheel: Gear
    center_distance: float

    @property
    def internal(self) -> bool:
        return self.wheel.internal

    @cached_property
    def working_pressure_angle(self) -> float:
        return np.arccos(np.minimum(base_distance(self.pinion, self.wheel) / self.center_distance, 1.0))

    @cached_property
    def line_of_action(self) -> float:
        """The distance between the points where the line touches the two base circles."""
        return self.center_distance * sin(self.working_pressure_angle)

    @cached_property
    def face_width(self) -> float:
        """The width over which teeth meet teeth."""
        return np.minimum(self.pinion.flank_width, self.wheel.flank_width)

    def working_radius(self, gear: Gear) -> float:
        return gear.base_radius / cos(self.working_pressure_angle)

    def wheel_roll(self, pinion_roll: float) -> float:
        return self.line_of_action - self.wheel.sign * pinion_roll

    def pinion_roll(self, wheel_roll: float) -> float:
        return self.wheel.sign * (self.line_of_action - wheel_roll)

    @cached_property
    def path(self) -> tuple[float, float]:
        """Where the wheel's and the pinion's tip circles cross the line, on the pinion."""
        return self.path_between(self.pinion.tip_radius, self.wheel.tip_radius)

    def path_between(self, pinion_tip: float, wheel_tip: float) -> tuple[float, float]:
        """Return the path of contact of flanks that end at these radii.

        Cycloid teeth touch along arcs of their rolling circle. They get the straight path that lasts as long.
        """
        pinion, wheel = self.pinion, self.wheel
        if pinion.rolling_radius:
            pitch_point, angle = pinion.base_radius * tan(pinion.pressure_angle), pinion.pressure_angle
            per_radian = pinion.rolling_radius * cos(angle)
            return (
                pitch_point - per_radian * wheel.rolling_angle(wheel_tip),
                pitch_point + per_radian * pinion.rolling_angle(pinion_tip),
            )
        return self.pinion_roll(wheel.roll_length(wheel_tip)), pinion.roll_length(pinion_tip)

    @property
    def contact_ratio(self) -> float:
        """The transverse contact ratio between the tip circles."""
        return (self.path[1] - self.path[0]) / self.pinion.base_pitch

    @property
    def overlap_ratio(self) -> float:
        """The overlap ratio of one helix."""
        width = self.face_width / (2 if self.pinion.herringbone else 1)
        return width * abs(sin(self.pinion.helix_angle)) / (pi * self.pinion.module)

    @property
    def play_of_shifts(self) -> float:
        """The play along the line of action that the centre distance leaves to unthinned teeth."""
        spare = shift_sum_for(self.pinion, self.wheel, self.center_distance)
        spare -= self.pinion.shift + self.wheel.shift
        return spare * 4 * tan(self.pinion.pressure_angle) * self.pinion.base_radius / self.pinion.teeth

    @property
    def backlash(self) -> float:
        """The free play along the working pitch circle."""
        play = self.play_of_shifts + self.pinion.thinning + self.wheel.thinning
        return play / cos(self.working_pressure_angle)

    def tip_clearances(self) -> tuple[float, float]:
        """Return the radial gap from the pinion's tip to the wheel's root, and the reverse."""
        pinion, wheel, distance = self.pinion, self.wheel, self.center_distance
        return (
            wheel.sign * (distance - wheel.root_radius) - pinion.tip_radius,
            wheel.sign * (distance - wheel.tip_radius) - pinion.root_radius,
        )

    def specific_sliding(self, path: tuple[float, float]) -> tuple[float, float]:
        """Return zeta = 1 - v_mate / v_own at the root of the pinion and of the wheel."""
        if circle := self.pinion.rolling_radius:  # it is the same all along a cycloid
            own, other = circle / self.pinion.pitch_radius, self.wheel.sign * circle / self.wheel.pitch_radius
            return 1 - (1 + other) / (1 - own), 1 - (1 + own) / (1 - other)
        ratio, tiny = self.wheel.teeth / self.pinion.teeth, 1e-6 * self.pinion.module
        start, end = path
        return (
            1 - self.wheel_roll(start) / (ratio * max(start, tiny)),
            1 - ratio * end / max(self.wheel_roll(end), tiny),
        )

    @cached_property
    def loss_factor(self) -> float:
        """Ohlendorf's H_V = pi (1/z1 + 1/z2) (1 - e1 - e2 + e1^2 + e2^2) / cos(beta_b).

        Times the friction coefficient it is the share of the mesh power lost. The closed form is the
        integral of |sliding| * load share for contact ratios from 1 to 2 about the pitch point;
        the integral is taken here, so that it holds for any path. A rounded or chamfered tip shortens the path.

        Helical teeth spread the load evenly over the path, which gives (e1^2 + e2^2) / (e1 + e2) in place of the
        last bracket. That is exact for a whole overlap ratio, and too high for one well below 1.
        """
        pinion, wheel = self.pinion, self.wheel
        pitch_point = pinion.base_radius * tan(self.working_pressure_angle)
        path = self.path_between(pinion.tip_form_radius, wheel.tip_form_radius)
        start, end = ((roll - pitch_point) / pinion.base_pitch for roll in path)

        def swept(low: float, high: float) -> float:
            return high * abs(high) - low * abs(low)

        if pinion.helix_angle:
            sliding = swept(start, end) / np.maximum(end - start, 1e-9) * (end > start)
        else:
            pairs, extra = np.divmod(np.maximum(end - start, 0.0), 1.0)
            sliding = sum(
                (k <= pairs) * swept(start + k, start + k + extra) / (pairs + 1)
                + (k < pairs) * swept(start + k + extra, start + k + 1) / np.maximum(pairs, 1)
                for k in range(int(min(np.nanmax(pairs, initial=0) + 1, _MOST_PAIRS)))
            )
        teeth = 1 / pinion.teeth + wheel.sign / wheel.teeth
        return pi * teeth * sliding / cos(pinion.base_helix_angle)
