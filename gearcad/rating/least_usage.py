"""A usage that no tooth of a given size can stay under, in a few operations for each row of a search.

It is Lewis's and Hertz's formula with the best factors that a searched tooth can have.
`tests/stages/test_estimates.py` holds it below the rating.
"""

from dataclasses import dataclass
from math import pi
from typing import NamedTuple

import numpy as np

from gearcad.rating import iso6336, vdi2736
from gearcad.rating.loading import Y_M_REVERSED, Y_ST, Values, least_safeties, mesh_load_factor
from gearcad.rating.service import ASSUMED_TURNS, Duty, Service
from gearcad.spec.catalogues.materials import Material

_ROOT_SPREAD = 0.69  # the least exponent by which K_Fbeta follows from K_Hbeta
_HELICAL_SHARE = 0.75  # of a stress, that a helix may leave
_MOST_ENDURANCE_GAIN = 1.2  # of ISO 6336's factors for oil, roughness, notch and size together
_MOST_RELATIVE_RADIUS = 0.35  # rho_red times the `curvature`, which is half the sine of the working pressure angle


class Shape(NamedTuple):
    """The least factors of some teeth.

    Attributes:
        plastic_form: The product of the root's form factors, by VDI 2736.
        metal_form: The same by ISO 6336.
        plastic_zone: (Z_H Z_eps)^2.
        metal_zone: (Z_H Z_eps Z_B)^2.
        metal_spread: The product of the load factors of ISO 6336, where `[rating]` states nothing.
    """

    plastic_form: float
    metal_form: float
    plastic_zone: float
    metal_zone: Values
    metal_spread: float = 1.0


ANY_TEETH = Shape(2.4, 1.7, 2.7, 2.7, 1.35)


def searched_shape(teeth: Values, in_ring: bool) -> Shape:
    """Return that of spur teeth whose counts, shifts and forms are all left to the search.

    Each figure is a few per cent under the least of some 100,000 rows in every variant.
    """
    return Shape(2.6, 2.25, 2.7, 3.8 + 16 / teeth) if in_ring else Shape(2.7, 2.4, 3.95, 3.95)


@dataclass(frozen=True, eq=False)
class ToothLoad:
    """An external gear in one mesh. Sizes are in mm.

    Attributes:
        force: Tangential, in N, on one planet.
        curvature: The mean of 1 / pitch radius of both gears, that of a ring counting as negative.
        cycles: For one turn of the train's input.
        velocity: The greatest that the pitch line may have, in m/s, if that is known.
        face_load_factor: The least K_Hbeta of a metal tooth under the continuous load, or under a peak alone.
        warming: The least by which friction warms the root and the flank of a plastic tooth, in K.
    """

    material: Material
    mate: Material
    force: Values
    module: Values
    face_width: Values
    curvature: Values
    cycles: Values
    planets: Values = 1
    bent_both_ways: bool = False
    helical: bool = False
    shape: Shape = ANY_TEETH
    velocity: Values | None = None
    face_load_factor: Values = 1.0
    warming: tuple[Values, Values] = (0.0, 0.0)

    def line_load(self, service: Service) -> Values:
        """Return that of the worst planet, in N/mm."""
        factors = service.load.application_factor * mesh_load_factor(self.planets, service.options)
        return self.force / self.face_width * factors


def least_usage(tooth: ToothLoad, service: Service, train_ratio: Values) -> Values:
    """Return the bound; 0 where the rating is not the default one.

    Without a `face_load_factor` or `warming`, it holds in proportion for any other force and face width.
    """
    load, options, own = service.load, service.options, tooth.material
    if options.method or load.spectrum:
        return 0.0 * tooth.force
    if own.metal:
        spread = 1.0 if options.model_fields_set else tooth.shape.metal_spread
    else:
        spread = options.face_load_factor or (vdi2736.PRINTED_FACE_LOAD if own.printed else 1.0)
    line_load = tooth.line_load(service) * (_HELICAL_SHARE if tooth.helical else 1.0) * spread
    root = line_load / tooth.module * (tooth.shape.metal_form if own.metal else tooth.shape.plastic_form)
    compliance = pi * (1 / own.plane_strain_modulus + 1 / tooth.mate.plane_strain_modulus)
    flank_squared = (
        line_load * tooth.curvature * (tooth.shape.metal_zone if own.metal else tooth.shape.plastic_zone) / compliance
    )
    turns = 60 * load.life * service.speed if load.life else ASSUMED_TURNS * np.minimum(train_ratio, 1)
    allowed = (_metal_stresses if own.metal else _plastic_stresses)(tooth, service, turns * tooth.cycles)
    both_ways = Y_M_REVERSED if tooth.bent_both_ways or load.reversing else 1.0
    usage = 0.0 * root
    for duty, (at_root, at_flank) in allowed.items():
        if service.binds(duty):
            factor, at_root = (load.peak_factor, at_root) if duty is Duty.PEAK else (1.0, both_ways * at_root)
            uneven = tooth.face_load_factor if duty is Duty.CONTINUOUS or not service.running else 1.0
            worst = np.maximum(root * uneven**_ROOT_SPREAD / at_root, flank_squared * uneven / at_flank**2)
            usage = np.maximum(usage, factor * worst)
    return usage


def _plastic_stresses(tooth: ToothLoad, service: Service, cycles: Values) -> dict[Duty, tuple[Values, Values]]:
    """Return the most that the root and the flank are allowed, in MPa."""
    at_rest = vdi2736.rest_temperature(service.load, service.options)
    pitting, bending = vdi2736.safeties(service.load, service.options)
    root, flank = vdi2736.strengths(tooth.material, cycles, *(at_rest + own for own in tooth.warming))
    return {
        Duty.CONTINUOUS: (root / bending, flank / pitting),
        Duty.PEAK: (vdi2736.allowed_peak(tooth.material, at_rest), np.inf),
    }


def _metal_stresses(tooth: ToothLoad, service: Service, cycles: Values) -> dict[Duty, tuple[Values, Values]]:
    material, options = tooth.material, service.options
    pitting, bending = safeties = least_safeties(options, *iso6336.SAFETIES)
    peak = iso6336.peak_rating(material, 0.0, 0.0, safeties)
    Y_NT, Z_NT = iso6336.life_factors(material, cycles) if service.load.life else (1.0, 1.0)
    film: Values = _MOST_ENDURANCE_GAIN
    if tooth.velocity is not None and service.running and not options.brinell_hardness:
        softer, radius = min(material.flank_limit, tooth.mate.flank_limit), _MOST_RELATIVE_RADIUS / tooth.curvature
        Z_L, Z_v, Z_R = iso6336.film_factors(softer, options, tooth.velocity, radius).values()
        film = np.maximum(Z_L * Z_v * Z_R, 1.0 if service.load.life else 0.0)  # in a short life they fade to 1
    return {
        Duty.CONTINUOUS: (
            _MOST_ENDURANCE_GAIN * material.root_limit * Y_ST * Y_NT / bending,
            film * material.flank_limit * Z_NT / pitting,
        ),
        Duty.PEAK: (peak.allowed_root_stress, peak.allowed_contact_stress),
    }
