"""Nominal flank and root stress by ISO 6336:2019, method B, and the load factors applied to them."""

from math import cos, degrees, log, pi, sqrt, tan

from gearcad.rating.root_form import RootForm, root_form
from gearcad.spec.materials import Material
from gearcad.teeth.gear import Gear
from gearcad.teeth.pair import Pair

Path = tuple[float, float]  # of contact, as roll lengths on the pinion

K_BETA = 1.2  # assumed: uneven load across the face
Y_ST = 2.0
Y_M_REVERSED = 0.7
_K_GAMMA = (1.0, 1.1, 1.1, 1.25, 1.35, 1.44, 1.47)  # by the number of planets
_K_1_2 = {"spur": (39.1, 0.0193), "helical": (34.8, 0.0087)}  # of method C, accuracy grade 8


def contact_ratio(pair: Pair, path: Path) -> float:
    return (path[1] - path[0]) / pair.pinion.base_pitch


def Z_E(first: Material, second: Material) -> float:
    return 1 / sqrt(pi * (1 / first.plane_strain_modulus + 1 / second.plane_strain_modulus))


def nominal_contact_stress(pair: Pair, path: Path, F_t: float, elasticity: float) -> float:
    """sigma_H0 = Z_H Z_E Z_eps Z_beta sqrt(F_t (u + 1) / (d_1 b u))."""
    pinion, wheel = pair.pinion, pair.wheel
    alpha_t, alpha_wt = pinion.transverse_pressure_angle, pair.working_pressure_angle
    Z_H = sqrt(2 * cos(pinion.base_helix_angle) / (cos(alpha_t) ** 2 * tan(alpha_wt)))
    eps_alpha, eps_beta = min(max(contact_ratio(pair, path), 0.1), 3), min(pair.overlap_ratio, 1)
    Z_eps = sqrt((4 - eps_alpha) / 3 * (1 - eps_beta) + eps_beta / eps_alpha)
    Z_beta = 1 / sqrt(cos(pinion.helix_angle))
    curvature = (1 / pinion.pitch_radius + wheel.sign / wheel.pitch_radius) / 2
    return Z_H * elasticity * Z_eps * Z_beta * sqrt(F_t * curvature / pair.face_width)


def Z_B_and_Z_D(pair: Pair, path: Path) -> tuple[float, float]:
    """Return the step from the pitch point to each gear's inner point of single contact."""
    pitch, step = pair.pinion.base_radius * tan(pair.working_pressure_angle), pair.pinion.base_pitch

    def factor(roll: float) -> float:
        roll = min(max(roll, path[0]), path[1])
        M = sqrt(pitch * pair.wheel_roll(pitch) / max(roll * pair.wheel_roll(roll), 1e-12))
        return max(M - min(pair.overlap_ratio, 1) * (M - 1), 1)

    return factor(path[1] - step), 1.0 if pair.internal else factor(path[0] + step)


def root_form_in(pair: Pair, path: Path, of_wheel: bool) -> RootForm:
    gear, roll = (pair.wheel, pair.wheel_roll(path[0])) if of_wheel else (pair.pinion, path[1])
    return root_form(gear, gear.radius_at_roll(roll), contact_ratio(pair, path))


def nominal_root_stress(pair: Pair, path: Path, F_t: float, of_wheel: bool) -> float:
    """sigma_F0 = F_t / (b m_n) Y_F Y_S Y_beta, before the rim factor."""
    gear, form = pair.wheel if of_wheel else pair.pinion, root_form_in(pair, path, of_wheel)
    eps_alpha_n = max(contact_ratio(pair, path), 0.1) / cos(gear.base_helix_angle) ** 2
    eps_beta = min(pair.overlap_ratio, 1)
    if eps_beta:
        f_eps = sqrt((1 - eps_beta) / (1 if eps_alpha_n < 2 else 2) + eps_beta / eps_alpha_n)
    else:
        f_eps = 1 if eps_alpha_n < 2 else 0.7
    beta = min(abs(gear.helix_angle), pi / 6)
    Y_beta = (1 - eps_beta * degrees(beta) / 120) / cos(beta) ** 3
    # The wider gear carries load over at most one module more at each end.
    width = min(gear.face_width - gear.groove, pair.face_width + 2 * gear.module)
    return F_t / (width * gear.module) * form.Y_F * f_eps * form.Y_S * Y_beta


def Y_B(gear: Gear, rim: float) -> float:
    rim = max(rim, gear.module / 100)
    if gear.internal:
        return 1.0 if rim >= 3.5 * gear.module else max(1.15 * log(8.324 * gear.module / rim), 1)
    return 1.0 if rim >= 1.2 * gear.tooth_height else 1.6 * log(2.242 * gear.tooth_height / rim)


def Y_X(module: float, material: Material) -> float:
    """The size factor of surface-hardened steel, the lower of the standard's two curves for steel."""
    return min(max(1.05 - 0.01 * module, 0.8), 1) if material.family == "metal" else 1.0


def K_gamma(planets: int) -> float:
    return _K_GAMMA[min(planets, len(_K_GAMMA)) - 1] + 0.03 * max(planets - len(_K_GAMMA), 0)


def K_v(pair: Pair, line_load: float, velocity: float) -> float:
    """The dynamic factor by method C, for K_A F_t / b in N/mm and the pitch line velocity in m/s."""
    fewer, more = sorted((pair.pinion.teeth, pair.wheel.teeth))
    speed = velocity * fewer / 100 * more / sqrt(fewer**2 + more**2)
    K_3 = 2.0 if speed <= 0.2 else max(2.071 - 0.357 * speed, 1)
    spur, helical = (1 + (K_1 / max(line_load, 100) + K_2) * speed * K_3 for K_1, K_2 in _K_1_2.values())
    return spur - min(pair.overlap_ratio, 1) * (spur - helical)
