"""How far a tooth gives under a line load: a Timoshenko beam on Sainsot's foundation."""

from dataclasses import dataclass

import numpy as np

from gearcad.spec.materials import Material
from gearcad.teeth.curves import Reals
from gearcad.teeth.flank import Flank

_SHEAR_FACTOR = 1.2
# Sainsot, Velex and Duverger (2004): rows L, M, P, Q; columns 1/t^2, h^2, h/t, 1/t, h, 1.
_SAINSOT = np.array(
    [
        [-5.574e-05, -0.0019986, -0.00023015, 0.0047702, 0.0271, 6.8045],
        [0.00060111, 0.0281, -0.0083431, -0.0099256, 0.1624, 0.9086],
        [-0.00050952, 0.1855, 5.38e-06, 0.0533, 0.2895, 0.9236],
        [-6.2042e-05, 0.0090889, -0.00040964, 0.0078297, -0.1472, 0.6904],
    ]
)
# The fit is a polynomial, so its arguments are held to where it behaves.
_BODY_RATIOS = (1.4, 7.0)
_LEAST_ROOT_ANGLE = 0.015


def sainsot_coefficients(root_half_angle: float, body_ratio: float) -> Reals:
    """Return L, M, P and Q. `body_ratio` is the root radius over the bore's."""
    t, h = max(root_half_angle, _LEAST_ROOT_ANGLE), float(np.clip(body_ratio, *_BODY_RATIOS))
    return _SAINSOT @ np.array([1 / t**2, h**2, h / t, 1 / t, h, 1])


@dataclass(frozen=True)
class Tooth:
    flank: Flank
    material: Material
    rim: float  # from the root circle to the bore, or to the outside of a ring
    middle: float = 0.0  # z of its mid-face

    def compliance(self, radii: Reals) -> tuple[Reals, Reals]:
        """Return the deflection per N/mm of load at each radius, and the depth to the centre line.

        The deflection is that of the centre line; the flank's own flattening comes on top.
        """
        gear, points, stuff = self.flank.gear, self.flank.profile.points, self.material
        along = gear.sign * points.real
        heights = np.maximum.accumulate(along - along[0]).clip(0)
        thickness, levels = 2 * points.imag, gear.sign * np.abs(points)

        def at_load(values: Reals) -> Reals:
            return np.interp(gear.sign * radii, levels, values)

        def integral(integrand: Reals) -> Reals:
            steps = np.diff(heights) * (integrand[1:] + integrand[:-1]) / 2
            return at_load(np.concatenate([[0], np.cumsum(steps)]))

        pressure_angle = np.arccos(np.minimum(gear.base_radius / radii, 1))
        load_angle = pressure_angle - gear.sign * at_load(np.angle(points))
        across, radial = np.cos(load_angle) ** 2, np.sin(load_angle) ** 2
        # Where the line of the load crosses the tooth's centre line.
        arm = at_load(heights) - at_load(points.imag) * np.tan(load_angle)
        flexibility = 12 / thickness**3
        bending = arm**2 * integral(flexibility) - 2 * arm * integral(flexibility * heights)
        bending += integral(flexibility * heights**2)
        slenderness = integral(1 / thickness)
        shear_modulus = stuff.elastic_modulus / (2 * (1 + stuff.poisson_ratio))
        beam = (across * bending + radial * slenderness) / stuff.plane_strain_modulus
        beam += _SHEAR_FACTOR * across * slenderness / shear_modulus

        root_angle = float(np.angle(points[0]))
        body_ratio = gear.root_radius / max(gear.root_radius - self.rim, 1e-9)
        if gear.internal:
            body_ratio = 1 + self.rim / gear.root_radius
        L, M, P, Q = sainsot_coefficients(root_angle, body_ratio)
        lever = (arm + along[0] - gear.sign * gear.root_radius) / (2 * gear.root_radius * root_angle)
        foundation = (across * (L * lever**2 + M * lever + P) + radial * P * Q) / stuff.elastic_modulus
        return beam + foundation, at_load(points.imag) / np.cos(load_angle)
