"""The load factors of ISO 6336-1: dynamic and transverse by method B, face by method C."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import cos, degrees, pi

import numpy as np

from gearcad.rating.loading import MeshLoading, Values
from gearcad.rating.nominal import Z_eps
from gearcad.spec.catalogues.materials import KG_PER_MM3_PER_DENSITY, Material
from gearcad.spec.units import MICROMETRES_PER_MM
from gearcad.teeth.tolerances import class_factor, helix_slope_tolerance

_STEEL_MODULUS = 206000
_LEAST_LINE_LOAD = 100  # N/mm: the formulas are held at this below it
_LEAST_MESH_STIFFNESS = 11.5  # c_gamma of the steel spur teeth that a search tries, in N / (mm um)
_HELIX_WEAR = 0.15, 320, 6  # for `after_running_in`


@dataclass(frozen=True, eq=False)
class LoadFactors:
    K_v: Values
    K_Hbeta: Values
    K_Fbeta: Values
    K_Halpha: Values
    K_Falpha: Values
    near_resonance: Values
    c_single: Values  # c', in N / (mm um)
    c_gamma: Values
    steps: Mapping[str, Values]  # what led to the factors, by symbol


def single_stiffness(mesh: MeshLoading, line_load: Values) -> Values:
    """Return c' in N / (mm um)."""
    pair, first = mesh.pair, mesh.pair.pinion
    virtual = cos(first.base_helix_angle) ** 2 * cos(first.helix_angle)
    small = pair.internal | (first.teeth <= pair.wheel.teeth)
    own, other = virtual / first.teeth, (0 if pair.internal else virtual / pair.wheel.teeth)
    per_z1, per_z2 = np.where(small, own, other), np.where(small, other, own)
    x1, x2 = np.where(small, first.shift, pair.wheel.shift), np.where(small, pair.wheel.shift, first.shift)
    q = 0.04723 + 0.15551 * per_z1 + 0.25791 * per_z2 - 0.00635 * x1 - 0.11654 * x1 * per_z1
    q = q - 0.00193 * x2 - 0.24188 * x2 * per_z2 + 0.00529 * x1**2 + 0.00182 * x2**2
    dedendum = (first.tool.addendum + pair.wheel.tool.addendum) / 2
    C_B = (1 + 0.5 * (1.2 - dedendum)) * (1 - 0.02 * (20 - degrees(first.pressure_angle)))
    modulus = 2 / sum(1 / gear.material.elastic_modulus for gear in mesh.gears) / _STEEL_MODULUS
    light = np.clip(line_load / _LEAST_LINE_LOAD, 1e-4, 1) ** 0.25
    return 0.8 / q * C_B * cos(first.helix_angle) * modulus * light


def load_factors(mesh: MeshLoading) -> LoadFactors:
    pair, given = mesh.pair, mesh.options
    line_load = mesh.force * mesh.load.application_factor * mesh.mesh_load_factor / pair.face_width
    c_single = single_stiffness(mesh, line_load)
    c_gamma = c_single * (0.75 * mesh.contact_ratio + 0.25)
    line_load = np.maximum(line_load, _LEAST_LINE_LOAD)
    eps_alpha = mesh.contact_ratio
    eps_gamma = eps_alpha + pair.overlap_ratio

    # Tolerances of ISO 1328-1:2013, in um, less what wears off in running in.
    step, module = class_factor(given.quality), pair.pinion.module
    diameters = [2 * gear.gear.pitch_radius for gear in mesh.gears]
    f_pb = (
        (0.001 * np.maximum(diameters[0], diameters[1]) + 0.4 * module + 5)
        * step
        * cos(pair.pinion.transverse_pressure_angle)
    )
    f_pb, f_form = (after_running_in(mesh, f, 0.075, 160, 3) for f in (f_pb, (0.55 * module + 5) * step))
    f_Hbeta = [helix_slope_tolerance(gear.gear.pitch_radius, pair.face_width, given.quality) for gear in mesh.gears]
    f_ma = np.hypot(f_Hbeta[0], f_Hbeta[1])

    N = mesh.velocity * 2000 * pair.pinion.teeth / diameters[0] / np.sqrt(c_gamma * 1e6 / _reduced_mass(mesh))
    relief = max(
        (g.gear.modifications.tip_relief.amount for g in mesh.gears if g.gear.modifications.tip_relief), default=0
    )
    B_k = np.abs(1 - c_single * relief * MICROMETRES_PER_MM / line_load) if given.quality <= 5 else 1
    N_S = np.minimum(0.5 + 0.35 * np.sqrt(mesh.force * mesh.load.application_factor / pair.face_width / 100), 0.85)
    K_v = given.dynamic_factor or dynamic_factor(
        N, N_S, eps_gamma, c_single * f_pb / line_load, c_single * f_form / line_load, B_k
    )

    mean_load = line_load * K_v
    K_Hbeta = given.face_load_factor or _K_Hbeta(mesh, mean_load, 0.85 * c_gamma, f_ma)
    slender = np.minimum(np.maximum(pair.pinion.tooth_height, pair.wheel.tooth_height) / pair.face_width, 1 / 3)
    K_Fbeta = K_Hbeta ** (1 / (1 + slender + slender**2)) if mesh.corrections.root_spreads_load else K_Hbeta

    error = 0.4 * c_gamma * f_pb / (mean_load * K_Hbeta)
    many = 0.9 + error * np.sqrt(2 * np.maximum(eps_gamma - 1, 0) / eps_gamma)
    K_alpha = np.where(eps_gamma <= 2, eps_gamma / 2 * (0.9 + error), many)
    K_Halpha, K_Falpha = (
        given.transverse_load_factor or np.maximum(np.minimum(K_alpha, eps_gamma / divisor), 1)
        for divisor in (eps_alpha * Z_eps(mesh) ** 2, 0.25 * eps_alpha + 0.75)
    )
    steps = {"c_single": c_single, "c_gamma": c_gamma, "f_pb": f_pb, "f_falpha": f_form, "f_ma": f_ma, "N": N}
    return LoadFactors(K_v, K_Hbeta, K_Fbeta, K_Halpha, K_Falpha, (N > N_S) & (N < 1.5), c_single, c_gamma, steps)


def after_running_in(mesh: MeshLoading, error: Values, hardened: float, soft: float, most: float) -> Values:
    return _run_in([gear.material for gear in mesh.gears], error, hardened, soft, most)


def _run_in(materials: Sequence[Material], error: Values, hardened: float, soft: float, most: float) -> Values:
    def wear(own: Material) -> Values:
        return np.minimum(hardened * error, most) if own.surface_hardened else error * min(soft / own.flank_limit, 0.6)

    return error - sum(map(wear, materials)) / 2


def _reduced_mass(mesh: MeshLoading) -> Values:
    """Return the pair's mass on the line of action, in kg per mm of face. A ring counts as immovable."""
    inverse = 0.0
    for loaded in (loaded for loaded in mesh.gears if not loaded.gear.internal):
        gear = loaded.gear
        middle, bore = (gear.tip_radius + gear.root_radius) / 2, np.maximum(gear.root_radius - loaded.rim, 0)
        inertia = pi / 2 * loaded.material.density * KG_PER_MM3_PER_DENSITY * (middle**4 - bore**4)
        inverse = inverse + loaded.contacts * gear.base_radius**2 / np.maximum(inertia, 1e-30)
    return 1 / inverse


def dynamic_factor(N: Values, N_S: Values, eps_gamma: Values, B_p: Values, B_f: Values, B_k: Values) -> Values:
    few, eps = eps_gamma <= 2, np.maximum(eps_gamma, 2)
    C_v2, C_v3 = np.where(few, 0.34, 0.57 / (eps - 0.3)), np.where(few, 0.23, 0.096 / (eps - 1.56))
    C_v4, C_v6 = np.where(few, 0.9, (0.57 - 0.05 * eps) / (eps - 1.44)), np.where(few, 0.47, 0.12 / (eps - 1.74))
    C_v7 = 0.125 * np.sin(pi * (np.clip(eps_gamma, 1.5, 2.5) - 2)) + 0.875
    at_resonance, above = 0.32 * B_p + C_v2 * B_f + C_v4 * B_k + 1, 0.47 * B_p + C_v6 * B_f + C_v7
    fast = above + (at_resonance - above) * np.clip((1.5 - N) / 0.35, 0, 1)
    return np.maximum(np.where(N <= N_S, 1 + N * (0.32 * B_p + C_v2 * B_f + C_v3 * B_k), fast), 1)


def _K_Hbeta(mesh: MeshLoading, mean_load: Values, c_gamma_beta: Values, f_ma: Values) -> Values:
    """The smaller gear is taken to sit midway between its bearings, and to pass all of its torque."""
    twists = [
        (2 * gear.contacts - 1) * (mesh.pair.face_width / (2 * gear.gear.pitch_radius)) ** 2
        for gear in mesh.gears
        if not gear.gear.internal
    ]
    misfit = _misfit(mean_load, np.maximum(twists[0], twists[-1]), f_ma)
    crowning = sum(gear.gear.modifications.crowning for gear in mesh.gears) * MICROMETRES_PER_MM
    # The standard halves the misfit for a crowning that suits it, about half of it. Less earns its share of that.
    F_beta_y = after_running_in(mesh, misfit - np.minimum(crowning, misfit / 2), *_HELIX_WEAR)
    # Too much gathers the load at mid-face, as on springs under a parabola.
    gathered = crowning * c_gamma_beta / (3 * mean_load)
    at_middle = np.where(gathered < 0.5, 1 + gathered, 1.5 * np.cbrt(2 * gathered))
    return np.maximum(_edge_load(F_beta_y, c_gamma_beta, mean_load), at_middle)


def least_face_load_factor(materials: Sequence[Material], line_load: Values, twist: Values, f_ma: Values) -> Values:
    """Return a figure that K_v K_Hbeta cannot stay under, for the spur teeth of a search.

    `twist` is the greater (2 contacts - 1) (b / d)^2 of the external gears. Less face raises K_Hbeta / b.
    """
    modulus = 2 / sum(1 / own.elastic_modulus for own in materials) / _STEEL_MODULUS
    c_gamma = _LEAST_MESH_STIFFNESS * modulus * np.minimum(line_load / _LEAST_LINE_LOAD, 1) ** 0.25
    mean_load = np.maximum(line_load, _LEAST_LINE_LOAD)
    return _edge_load(_run_in(materials, _misfit(mean_load, twist, f_ma), *_HELIX_WEAR), 0.85 * c_gamma, mean_load)


def _misfit(mean_load: Values, twist: Values, f_ma: Values) -> Values:
    """F_betax = 1.33 f_sh + f_ma, in um."""
    return 1.33 * (mean_load * 0.023 * twist) + f_ma


def _edge_load(F_beta_y: Values, c_gamma_beta: Values, mean_load: Values) -> Values:
    excess = F_beta_y * c_gamma_beta / (2 * mean_load)
    return np.where(excess < 1, 1 + excess, 2 * np.sqrt(excess))
