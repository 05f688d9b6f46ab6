"""Flank and root strength of metal gears by ISO 6336:2019, method B."""

from collections.abc import Mapping
from dataclasses import replace
from math import cos, degrees, pi, prod
from typing import NamedTuple

import numpy as np

from gearcad.rating.life.films import film_ratings, is_steel
from gearcad.rating.load_factors import LoadFactors, load_factors, single_stiffness
from gearcad.rating.loading import Y_M_REVERSED, Y_ST, GearRating, MeshLoading, PeakRating, Values, least_safeties
from gearcad.rating.nominal import Y_B, contact_steps, duty_steps, form_steps, outside_root_method, product
from gearcad.rating.root_form import RootForm
from gearcad.spec.catalogues.materials import Material
from gearcad.spec.load import RatingSpec
from gearcad.spec.units import MICROMETRES_PER_MM

# The slip-layer thickness of steel, mm, by its yield strength.
_SLIP_LAYER = ((300, 400, 500, 600, 800, 1000), (0.0833, 0.0445, 0.0281, 0.0194, 0.0064, 0.0014))
_HARDENED_SLIP_LAYER = 0.003
_STATIC_Z_NT = 1.6
_STATIC_Y_NT = 2.5
SAFETIES = (1.1, 1.4)  # the least against pitting and breakage, unless stated


def rate(mesh: MeshLoading, index: int) -> GearRating:
    own = mesh.gears[index]
    K = load_factors(mesh)
    form = mesh.root_form(index)
    contact = contact_steps(mesh)
    root = {**form_steps(form), **_helix_factors(mesh), "Y_B": Y_B(own)}
    sigma_H0 = contact["sigma_H0"]
    sigma_F0 = mesh.root_load(index) * product(root, "Y_F", "Y_S", "f_eps", "Y_beta", "Y_B") if form else 0 * sigma_H0
    sigma_H, sigma_F = at_peak = _stresses(mesh, index, K, sigma_H0, sigma_F0)
    if (factor := mesh.load.peak_factor) != 1:  # the load factors change with the load
        struck = replace(mesh, force=factor * mesh.force)
        at_peak = _stresses(struck, index, load_factors(struck), factor**0.5 * sigma_H0, factor * sigma_F0)
    safeties = least_safeties(mesh.options, *SAFETIES)
    flank_limit, root_limit = (
        _flank_limit_steps(mesh, index, _relative_radius(mesh)),
        _root_limit_steps(mesh, index, form),
    )
    single = single_contact_factor(mesh, index) if mesh.cut_teeth else None  # only the sheet needs it again
    return GearRating(
        method="iso6336",
        nominal_contact_stress=sigma_H0,
        nominal_root_stress=sigma_F0,
        contact_stress=sigma_H,
        root_stress=sigma_F,
        contact_strength=flank_limit["sigma_HG"],
        root_strength=root_limit["sigma_FG"],
        least_safeties=safeties,
        peak=peak_rating(own.material, *at_peak, safeties),
        factors={
            "mesh_load_factor": mesh.mesh_load_factor,
            "dynamic_factor": K.K_v,
            "face_load_factor": K.K_Hbeta,
            "transverse_load_factor": K.K_Halpha,
        },
        steps={
            **duty_steps(mesh, index),
            **K.steps,
            "K_Fbeta": K.K_Fbeta,
            "K_Falpha": K.K_Falpha,
            **contact,
            "Z_BD": single,
            **flank_limit,
            **root,
            **root_limit,
        },
        films={} if index else film_ratings(mesh, K),
        outside={
            **outside_root_method(own, form),
            "it is not of metal": not own.material.metal,
            "the mesh runs near its resonance": K.near_resonance,
            "its transverse contact ratio is not between 1 and 2.5": np.abs(mesh.contact_ratio - 1.75) > 0.75,
            "its pressure angle is not between 15 and 25 degrees": abs(degrees(own.gear.pressure_angle) - 20) > 5.001,
            "its helix angle is above 30 degrees": abs(degrees(own.gear.helix_angle)) > 30.001,
        },
    )


def _stresses(
    mesh: MeshLoading, index: int, K: LoadFactors, sigma_H0: Values, sigma_F0: Values
) -> tuple[Values, Values]:
    """Return sigma_H and sigma_F."""
    steady = mesh.load.application_factor * mesh.mesh_load_factor * K.K_v
    sigma_H = single_contact_factor(mesh, index) * sigma_H0 * np.sqrt(steady * K.K_Hbeta * K.K_Halpha)
    return sigma_H, sigma_F0 * steady * K.K_Fbeta * K.K_Falpha


def peak_rating(material: Material, sigma_H: Values, sigma_F: Values, safeties: tuple[float, float]) -> PeakRating:
    """The static strengths are sigma_Hlim Z_NT and sigma_Flim Y_ST Y_NT, with the static life factors of steel.

    So that those do not flatter a softer metal, a root that is not hardened may reach at most twice its yield stress.
    """
    root = material.root_limit * Y_ST * _STATIC_Y_NT
    if not material.surface_hardened:
        root = min(root, 2 * material.yield_strength)
    flank = material.flank_limit * _STATIC_Z_NT
    return PeakRating(sigma_F, root / safeties[1], sigma_H, flank / safeties[0])


def single_contact_factor(mesh: MeshLoading, index: int) -> Values:
    """Return Z_B or Z_D, the step from the pitch point to the gear's inner point of single contact."""
    pair, (start, end) = mesh.pair, mesh.path
    if mesh.gears[index].gear.internal:
        return 1.0
    pitch, step = pair.pinion.base_radius * np.tan(pair.working_pressure_angle), pair.pinion.base_pitch
    roll = np.minimum(start + step, end) if index else np.maximum(end - step, start)
    M = np.maximum(np.sqrt(pitch * pair.wheel_roll(pitch) / np.maximum(roll * pair.wheel_roll(roll), 1e-12)), 1)
    relief = max((own.amount for gear in mesh.gears if (own := gear.gear.modifications.tip_relief)), default=0.0)
    line_load = mesh.force / pair.face_width
    deflection = (
        line_load / (single_stiffness(mesh, line_load) * (0.75 * mesh.contact_ratio + 0.25)) / MICROMETRES_PER_MM
    )
    f_ZCa = 1.2 - 0.2 * np.minimum(2 * relief / np.maximum(deflection, 1e-9), 1) if relief else 1.2
    return M + mesh.overlap * (f_ZCa**0.5 - M)


def _helix_factors(mesh: MeshLoading) -> dict[str, Values]:
    gear, eps_beta = mesh.pair.pinion, mesh.overlap
    eps_n = mesh.contact_ratio / cos(gear.base_helix_angle) ** 2
    if not gear.helix_angle:
        return {"f_eps": np.where(eps_n < 2, 1, 0.7), "Y_beta": 1.0}
    f_eps = np.sqrt((1 - eps_beta) / np.where(eps_n < 2, 1, 2) + eps_beta / eps_n)
    beta = min(abs(gear.helix_angle), pi / 6)
    return {"f_eps": f_eps, "Y_beta": (1 - eps_beta * degrees(beta) / 120) / cos(beta) ** 3}


class _LifeCurve(NamedTuple):
    """The life factor falls from its static value to 1 at the knee, and to 0.85 at 10^10 cycles."""

    static_cycles: float
    static_factor: float
    knee: float

    def share_limited(self, cycles: Values) -> Values:
        """Return how far these cycles lie from the knee, 0, towards the static strength, 1."""
        return np.clip(np.log(self.knee / np.maximum(cycles, 1)) / np.log(self.knee / self.static_cycles), 0, 1)

    def factor(self, cycles: Values) -> Values:
        long = np.clip(np.log(np.maximum(cycles, 1) / self.knee) / np.log(1e10 / self.knee), 0, 1)
        return self.static_factor ** self.share_limited(cycles) * 0.85**long


_FLANK_LIFE = _LifeCurve(1e5, _STATIC_Z_NT, 5e7)


def _root_life(material: Material) -> _LifeCurve:
    return _LifeCurve(1e3 if material.surface_hardened else 1e4, _STATIC_Y_NT, 3e6)


def life_factors(material: Material, cycles: Values) -> tuple[Values, Values]:
    """Return Y_NT and Z_NT."""
    return _root_life(material).factor(cycles), _FLANK_LIFE.factor(cycles)


def _for_life(
    mesh: MeshLoading, index: int, curve: _LifeCurve, endurance: Mapping[str, Values]
) -> tuple[Values, Mapping[str, Values]]:
    """Return the life factor, and the other factors of the strength, at a gear's cycles.

    The factors for `endurance` apply in full from the knee on, and fade to 1 at the static strength.
    """
    if not mesh.load.life:
        return 1.0, endurance
    cycles = mesh.gears[index].cycles
    limited = curve.share_limited(cycles)
    return curve.factor(cycles), {symbol: own ** (1 - limited) for symbol, own in endurance.items()}


def _relative_radius(mesh: MeshLoading) -> Values:
    """Return rho_red, the radius of relative curvature at the pitch point."""
    pair = mesh.pair
    roll = pair.pinion.base_radius * np.tan(pair.working_pressure_angle)
    return roll * pair.wheel_roll(roll) / pair.line_of_action


def contact_strength(mesh: MeshLoading, index: int, rho_red: Values) -> Values:
    return _flank_limit_steps(mesh, index, rho_red)["sigma_HG"]


def root_strength(mesh: MeshLoading, index: int, form: RootForm | None) -> Values:
    return _root_limit_steps(mesh, index, form)["sigma_FG"]


def film_factors(softer: float, options: RatingSpec, velocity: Values, rho_red: Values) -> dict[str, Values]:
    """Return Z_L, Z_v and Z_R. `softer` is the lower sigma_Hlim of the two gears."""
    C_ZL, C_ZR = np.interp(softer, (850, 1200), (0.83, 0.91)), np.interp(softer, (850, 1200), (0.15, 0.08))
    return {
        "Z_L": C_ZL + 4 * (1 - C_ZL) / (1.2 + 134 / options.viscosity) ** 2,
        "Z_v": C_ZL + 0.02 + 2 * (0.98 - C_ZL) * np.sqrt(velocity / (0.8 * velocity + 32)),
        "Z_R": (3 / (options.flank_roughness * (10 / rho_red) ** (1 / 3))) ** C_ZR,
    }


def _flank_limit_steps(mesh: MeshLoading, index: int, rho_red: Values) -> dict[str, Values]:
    """sigma_HG = sigma_Hlim Z_NT Z_L Z_v Z_R Z_W."""
    softer = min(gear.material.flank_limit for gear in mesh.gears)
    endurance = film_factors(softer, mesh.options, mesh.velocity, rho_red) | {"Z_W": _Z_W(mesh, index, rho_red)}
    limit = mesh.gears[index].material.flank_limit
    Z_NT, others = _for_life(mesh, index, _FLANK_LIFE, endurance)
    if mesh.in_spectrum:  # the example of ISO 6336-6 keeps a poor film's loss at any life, which is the safer reading
        poor = prod(endurance.values()) < 1
        others = {symbol: np.where(poor, endurance[symbol], faded) for symbol, faded in others.items()}
    return {"sigma_Hlim": limit, "Z_NT": Z_NT, **others, "sigma_HG": limit * Z_NT * prod(others.values())}


def _Z_W(mesh: MeshLoading, index: int, rho_red: Values) -> Values:
    """A hardened and smooth mate work-hardens a soft flank, and a rough one wears it."""
    hardness, own, mate = mesh.options.brinell_hardness, mesh.gears[index].material, mesh.gears[1 - index].material
    if not hardness or own.surface_hardened or not (mate.surface_hardened and is_steel(own)):
        return 1.0
    film = np.maximum(mesh.options.viscosity * mesh.velocity / 1500, 1e-9)
    R_zH = np.clip(mesh.options.flank_roughness * (10 / (rho_red * film)) ** 0.33, 3, 16)
    return np.interp(hardness, (130, 470), (1.2, 1.0)) * (3 / R_zH) ** 0.15


def _root_limit_steps(mesh: MeshLoading, index: int, form: RootForm | None) -> dict[str, Values]:
    """sigma_FG = sigma_Flim Y_ST Y_NT Y_deltarelT Y_RrelT Y_X Y_M."""
    own = mesh.gears[index]
    hardened, module = own.material.surface_hardened, own.gear.module
    slip = _HARDENED_SLIP_LAYER if hardened else np.interp(own.material.yield_strength, *_SLIP_LAYER)
    endurance = {
        "Y_deltarelT": (1 + np.sqrt(slip * (1 + 2 * (form.q_s if form else 2.5)) / 5)) / (1 + np.sqrt(slip * 1.2)),
        "Y_RrelT": 1.674 - 0.529 * (max(mesh.options.root_roughness, 1) + 1) ** 0.1,
        "Y_X": np.clip(1.05 - 0.01 * module, 0.8, 1) if hardened else np.clip(1.03 - 0.006 * module, 0.85, 1),
    }
    Y_NT, others = _for_life(mesh, index, _root_life(own.material), endurance)
    Y_M = Y_M_REVERSED if own.bent_both_ways else 1.0
    steps = {"sigma_Flim": own.material.root_limit, "Y_ST": Y_ST, "Y_NT": Y_NT, **others, "Y_M": Y_M}
    return {**steps, "sigma_FG": prod(steps.values())}
