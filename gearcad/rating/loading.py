"""What a rating method is given about one mesh, and what it returns for each of its gears."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from gearcad.rating.root_form import RootForm, root_form
from gearcad.spec.catalogues.materials import Material
from gearcad.spec.load import LoadSpec, RatingSpec
from gearcad.teeth.gear import Gear
from gearcad.teeth.pair import Pair

Values = Any  # a number, or an array of them
Y_ST = 2.0  # a root bears this many times sigma_Flim
Y_M_REVERSED = 0.7
_K_GAMMA = (1.0, 1.1, 1.1, 1.25, 1.35, 1.44, 1.47)  # by the number of planets


def mesh_load_factor(planets: Values, options: RatingSpec) -> Values:
    """Return K_gamma: the load on the worst planet over the mean."""
    listed = np.take(_K_GAMMA, np.minimum(planets, len(_K_GAMMA)) - 1)
    return options.mesh_load_factor or listed + 0.03 * np.maximum(planets - len(_K_GAMMA), 0)


@dataclass(frozen=True)
class Corrections:
    """How the rating of virtual gears, which stand for gears of another shape, departs from a cylindrical pair's."""

    face_load_factor: float | None = None  # unless the design states one
    flanks_share_load: bool = True  # whether the contact ratio lowers the contact stress
    root_spreads_load: bool = True  # whether the root feels less of an uneven load than the flank does
    iso_rating: "Callable[[MeshLoading, int], GearRating] | None" = None  # their own standard, in place of ISO 6336


@dataclass(frozen=True, eq=False)
class GearLoading:
    gear: Gear
    material: Material
    rim: Values
    cycles: Values
    bent_both_ways: bool
    contacts: Values  # meshes like this one that it is in at once
    heat: Values  # the sum, over all its meshes, of lost watts / (v m)^0.75


@dataclass(frozen=True, eq=False)
class MeshLoading:
    pair: Pair
    path: tuple[Values, Values]  # of contact, as roll lengths on the pinion
    gears: tuple[GearLoading, GearLoading]
    force: Values  # tangential, at the reference circle, on one planet
    velocity: Values  # of the reference circle as seen from the carrier, m/s
    absolute_velocity: Values  # of the faster central gear's
    planets: Values
    housing_warmth: Values  # K by which the losses of the stage warm the air round it, at full duty
    hours: Values  # in which the gears see their cycles
    load: LoadSpec
    options: RatingSpec
    corrections: Corrections = Corrections()
    spreads: tuple[Values, Values] = (1.0, 1.0)  # of virtual gears: their teeth over those of the real ones
    pinion_drives: bool = field(default=True, kw_only=True)
    cut_teeth: bool = field(default=False, kw_only=True)  # whether `path` is that of the cut flanks, not an estimate
    in_spectrum: bool = field(default=False, kw_only=True)  # whether its arrays are the bins of one

    @cached_property
    def contact_ratio(self) -> Values:
        return np.maximum((self.path[1] - self.path[0]) / self.pair.pinion.base_pitch, 0.1)

    @cached_property
    def overlap(self) -> Values:
        """The overlap ratio, which counts only up to 1."""
        return np.minimum(self.pair.overlap_ratio, 1) if self.pair.pinion.helix_angle else 0.0

    @cached_property
    def mesh_load_factor(self) -> Values:
        return mesh_load_factor(self.planets, self.options)

    def root_form(self, index: int, at_tip: bool = False) -> RootForm | None:
        gear = self.gears[index].gear
        roll = self.pair.wheel_roll(self.path[0]) if index else self.path[1]
        return root_form(gear, gear.radius_at_roll(roll), 0.0 if at_tip else self.contact_ratio)

    def root_load(self, index: int) -> Values:
        """Return F_t / (b m). The wider gear carries load over at most one module more at each end."""
        gear = self.gears[index].gear
        return self.force / (
            np.minimum(gear.face_width - gear.groove, self.pair.face_width + 2 * gear.module) * gear.module
        )


@dataclass(frozen=True, eq=False)
class GearRating:
    method: str
    nominal_contact_stress: Values
    nominal_root_stress: Values
    contact_stress: Values
    root_stress: Values
    contact_strength: Values
    root_strength: Values
    least_safeties: tuple[float, float]  # against pitting and breakage
    factors: Mapping[str, Values]
    outside: Mapping[str, Values] = field(default_factory=dict)  # whether it is beyond the method, by reason
    peak: "PeakRating | None" = None  # where the method rates peaks
    steps: Mapping[str, Values] = field(default_factory=dict)  # every intermediate figure, by the method's symbol
    bins: Mapping[str, Values] = field(default_factory=dict)  # under a spectrum: cycles, stresses and damage by bin
    films: Mapping[str, "FilmRating"] = field(default_factory=dict)  # of the whole mesh, by criterion; on its pinion

    @property
    def pitting_safety(self) -> Values:
        return self.contact_strength / np.maximum(self.contact_stress, 1e-12)

    @property
    def bending_safety(self) -> Values:
        return self.root_strength / np.maximum(self.root_stress, 1e-12)

    @property
    def usage(self) -> tuple[Values, Values]:
        """The share of what is allowed that the flank and the root use, each nearly in proportion to the load."""
        return (self.least_safeties[0] / self.pitting_safety) ** 2, self.least_safeties[1] / self.bending_safety


def least_safeties(options: RatingSpec, pitting: float, bending: float) -> tuple[float, float]:
    return options.min_pitting_safety or pitting, options.min_bending_safety or bending


@dataclass(frozen=True, eq=False)
class PeakRating:
    """The static check of a tooth under a brief, rare load. Stresses are in MPa; those allowed include the safety."""

    root_stress: Values
    allowed_root_stress: Values
    contact_stress: Values | None = None
    allowed_contact_stress: Values | None = None


@dataclass(frozen=True, eq=False)
class FilmRating:
    """One criterion for the failure of the oil film between two flanks.

    Attributes:
        mode: "scuffing" or "micropitting".
        severity: Greater is worse. It picks the worst bin of a spectrum.
        figures: By the standard's symbol.
        safety: None, like what follows, unless the oil's load stage in the matching test is known.
        usage: The share of what is allowed that the load uses.
    """

    mode: str
    severity: Values
    figures: Mapping[str, Values]
    safety: Values | None = None
    least_safety: float | None = None
    usage: Values | None = None
