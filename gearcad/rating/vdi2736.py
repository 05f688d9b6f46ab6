"""Flank and root strength of plastic gears by VDI 2736 part 2, at the temperature that friction gives them."""

from math import degrees, pi

import numpy as np

from gearcad.rating.loading import Y_M_REVERSED, Y_ST, GearRating, MeshLoading, PeakRating, Values, least_safeties
from gearcad.rating.nominal import Y_B, contact_steps, duty_steps, form_steps, outside_root_method, product
from gearcad.rating.plastics import HOTTEST_FORMULA, REFERENCE, share_of_strength, warm_share
from gearcad.spec.catalogues.materials import Material
from gearcad.spec.load import LoadSpec, RatingSpec
from gearcad.spec.units import NEWTON_MM_PER_NEWTON_METRE

PRINTED_FACE_LOAD = 1.2  # assumed, for the looser fits of printed pins
_PEAK_SAFETY = 1.5
_ALLOWED_WEAR = 0.1  # in modules
_WEAR_UNIT = 1e-6  # mm^3 / (N m)


def rate(mesh: MeshLoading, index: int) -> GearRating:
    own = mesh.gears[index]
    given = mesh.options
    material = own.material
    form = mesh.root_form(index, at_tip=True)
    factors = {
        "mesh_load_factor": mesh.mesh_load_factor,
        "dynamic_factor": given.dynamic_factor or 1.0,
        "face_load_factor": given.face_load_factor or (PRINTED_FACE_LOAD if material.printed else 1.0),
        "transverse_load_factor": given.transverse_load_factor or 1.0,
    }
    K = mesh.load.application_factor * factors["mesh_load_factor"] * factors["dynamic_factor"]
    K = K * factors["face_load_factor"] * factors["transverse_load_factor"]
    Y_eps = 1.0 if own.gear.rolling_radius else 0.25 + 0.75 / mesh.contact_ratio
    Y_beta = 1 - mesh.overlap * min(abs(degrees(own.gear.helix_angle)), 30) / 120
    contact = contact_steps(mesh)
    sigma_H0 = contact["sigma_H0"]
    shape = {**form_steps(form), "Y_eps": Y_eps, "Y_beta": Y_beta, "Y_B": Y_B(own)}
    sigma_F0 = mesh.root_load(index) * product(shape, "Y_F", "Y_S", "Y_eps", "Y_beta", "Y_B") if form else 0 * sigma_H0

    at_root, at_flank = temperatures(mesh, index)
    root, flank = strengths(material, own.cycles, at_root, at_flank)
    Y_M = Y_M_REVERSED if own.bent_both_ways else 1.0
    return GearRating(
        method="vdi2736",
        nominal_contact_stress=sigma_H0,
        nominal_root_stress=sigma_F0,
        contact_stress=sigma_H0 * np.sqrt(K),
        root_stress=sigma_F0 * K,
        contact_strength=flank,
        root_strength=root * Y_M,
        least_safeties=safeties(mesh.load, given),
        peak=PeakRating(mesh.load.peak_factor * (sigma_F0 * K), allowed_peak(material, at_root)),
        factors={
            **factors,
            "root_temperature": at_root,
            "flank_temperature": at_flank,
            "rest_temperature": rest_temperature(mesh.load, given),
            "max_temperature": np.inf if material.metal else material.max_temperature,
            **_wear(mesh, index),
        },
        steps={
            **duty_steps(mesh, index),
            **contact,
            **shape,
            "sigma_FlimN": root / Y_ST,
            "Y_ST": Y_ST,
            "Y_M": Y_M,
        },
        outside={
            **outside_root_method(own, form),
            "it is not of plastic": material.metal,
            "its pitch line moves faster than 5 m/s": mesh.velocity > 5,
            "its flanks get hotter than the 120 °C that the strength formulas reach": at_flank > HOTTEST_FORMULA,
            "it sees more than 100 million load cycles": own.cycles > 1.001e8,
        },
    )


def safeties(load: LoadSpec, options: RatingSpec) -> tuple[float, float]:
    """Return the least safety factors against pitting and breakage."""
    return least_safeties(options, 1.4, 2.0 if load.life and load.duty_cycle == 1 else 1.6)


def strengths(material: Material, cycles: Values, at_root: Values, at_flank: Values) -> tuple[Values, Values]:
    """Return the strengths of a root that is bent one way and of a flank, in MPa, at their temperatures."""
    root = material.root_limit * Y_ST * share_of_strength(material, material.curve, cycles, at_root)
    ceiling = material.tensile_strength if material.printed else 2 * material.yield_strength
    if material.curve:
        flank = share_of_strength(material, "flank", cycles, at_flank)
    else:  # without a measured curve, the flank follows the tooth's bulk temperature and does not tire
        flank = share_of_strength(material, None, REFERENCE[0], at_root)
    return np.minimum(root, ceiling * warm_share(material, at_root)), material.flank_limit * flank


def allowed_peak(material: Material, temperature: Values) -> Values:
    """sigma_FP <= 2 sigma_S / 1.5, with the yield stress at the root's temperature. The flank has no static check.

    A printed tooth bends along its layers, so its tensile strength stands for sigma_S.
    """
    sigma_S = (material.tensile_strength if material.printed else material.yield_strength) * warm_share(
        material, temperature
    )
    return 2 * sigma_S / _PEAK_SAFETY


def _wear(mesh: MeshLoading, index: int) -> dict[str, Values]:
    """Return the mean wear W_m = 2 pi T N H_V k_W / (b z l_Fl) over the life and what is allowed, in mm, and the hours
    that it takes to reach that. Nothing is returned for a material whose coefficient k_W is not known.
    """
    own, pair = mesh.gears[index], mesh.pair
    if not own.material.wear_coefficient:
        return {}
    rolls = [pair.wheel_roll(roll) for roll in mesh.path] if index else mesh.path
    l_Fl = np.maximum(np.abs(rolls[1] ** 2 - rolls[0] ** 2) / (2 * own.gear.base_radius), 1e-9)
    torque = mesh.force * own.gear.pitch_radius / NEWTON_MM_PER_NEWTON_METRE
    volume = 2 * pi * torque * own.cycles * pair.loss_factor * own.material.wear_coefficient * _WEAR_UNIT
    wear, allowed = volume / (pair.face_width * own.gear.teeth * l_Fl), _ALLOWED_WEAR * own.gear.module
    return {"wear": wear, "allowed_wear": allowed, "wear_life": mesh.hours * allowed / np.maximum(wear, 1e-30)}


def temperatures(mesh: MeshLoading, index: int) -> tuple[Values, Values]:
    """Return T_0 + P mu H_V (k / (b z (v m)^0.75) + R / A) ED^0.64 at the root and at the flank."""
    own, load = mesh.gears[index], mesh.load
    heat = own.heat / (mesh.pair.face_width * own.gear.teeth)
    at_rest = rest_temperature(load, mesh.options)
    root, flank = warming(heat, mesh.gears[1 - index].material, load, mesh.options, mesh.housing_warmth)
    return at_rest + root, at_rest + flank


def warming(
    heat: Values, mate: Material, load: LoadSpec, options: RatingSpec, housing_warmth: Values = 0.0
) -> tuple[Values, Values]:
    """Return by how much the root and the flank are warmer than at rest. `heat` is P mu H_V / (b z (v m)^0.75)."""
    local = 0.0 if options.lubricant and options.lubricant.cools_plastic else heat
    factors = (900, 6300) if mate.metal else (2148, 9000)
    root, flank = ((k * local + housing_warmth) * load.duty_cycle**0.64 for k in factors)
    return root, flank


def rest_temperature(load: LoadSpec, options: RatingSpec) -> float:
    """Return T_0: the lubricant's temperature if that is stated, or else that of the surroundings."""
    oil = options.lubricant
    return load.temperature if oil is None or oil.temperature is None else oil.temperature
