"""The hopeful figures and limits of many pairs or planetary sets.

It applies the limits of `check` to closed-form geometry. Where it simplifies, it errs on the hopeful side, so it
bounds the real design. Arrays are one column wide, so that they broadcast against a row of face widths.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from math import pi

import numpy as np

from gearcad.housing.couplings import motor_shaft_limits
from gearcad.housing.sizes import (
    THIN_WALL,
    cage_material,
    inside_radius,
    least_inside,
    rim_radius,
)
from gearcad.parts.roles import PRICES, Role
from gearcad.parts.sizes import Joints, blank_volume
from gearcad.rating.limits import Limit, binding
from gearcad.rating.loading import Corrections
from gearcad.stages.cylindrical.cage_sizes import default_cage_plate
from gearcad.stages.cylindrical.carrier import plate_edges, shoulder_radius
from gearcad.stages.cylindrical.carrier_sizes import HUB_BORE, HUB_LENGTH, default_plate_thickness
from gearcad.stages.cylindrical.limits import member_limits
from gearcad.stages.cylindrical.search.bounds.glances import least_parts
from gearcad.stages.cylindrical.search.geometry import Geometry
from gearcad.stages.cylindrical.search.members import Members
from gearcad.stages.cylindrical.search.ranges import PLANETS, Ranges
from gearcad.stages.cylindrical.search.seats import hoped_bore, widths_for_seats
from gearcad.stages.cylindrical.search.widths import least_width, plane_usages
from gearcad.stages.defaults import default_axial_gap
from gearcad.stages.involute.search import STRESS_BOUND_SLACK, row_duty
from gearcad.stages.search.estimates import Estimate, Figures
from gearcad.stages.search.flow import RowFlow
from gearcad.stages.search.housed import OFFSET_FILLING, OFFSET_WALL, housed_figures, housing_diameter, housing_material
from gearcad.stages.search.rows import RATIO, Rows, Values
from gearcad.train.involute_stage import friction_of

_WIDTHS_TRIED = np.linspace(0, 1, 5)  # from the least to the greatest, on a logarithmic scale
_LARGE_FEATURES = 0.97  # their share of the mass and of the carrier's length; small ones are left out
_THINNEST_PIN = 0.9  # of its planet's bore


@dataclass(frozen=True, eq=False)
class Model:
    """Rows of one stage, ahead of the stages that `after` describes."""

    space: Ranges
    rows: Rows
    after: Figures
    joints: Joints

    def estimate(self) -> Estimate:
        """The teeth have no limits of their own here, as the widths have already met them where they can."""
        space, members = self.space, self._members
        limits = (
            [*member_limits(members.loaded(self._flow), space.service), *self._motor_shaft()] if space.loaded else []
        )
        figures = self._figures()
        faults = [*self._geometry.faults(), *members.misfits(), *self._flow.faults(), *self._too_wide(figures.diameter)]
        usages = [
            self._widths_and_usage[1],
            self._coupling_usage,
            *(own * (own > 1) for own in self._shares_of_bed_height()),
        ]
        figures = replace(figures.at((slice(None), 0)), ratio=self.rows[RATIO])
        return Estimate(figures, binding(limits, space.service), faults, usages)

    def _motor_shaft(self) -> list[Limit]:
        space = self.space
        if space.graph.carriers or not (housing := space.requirement.housing):
            return []
        pinion = space.graph.gears_on(space.drive.input)[0].name
        torque = self._flow.port_torque(space.drive.input) / STRESS_BOUND_SLACK
        force = torque / self._geometry.gears[pinion].base_radius
        return motor_shaft_limits(housing, self._members.face_widths[pinion], torque, force, space.service)

    @property
    def _coupling_usage(self) -> Values:
        space, flow = self.space, self._flow
        if self.joints.input or not (self.joints.housed and space.loaded):
            return 0.0
        torque = flow.port_torque(space.drive.input) * (1 + flow.bearing_loss(flow.real)) / STRESS_BOUND_SLACK
        return torque / max(space.most_input_torque, 1e-9)

    @cached_property
    def _geometry(self) -> Geometry:
        return Geometry(self.space, self.rows)

    @cached_property
    def _flow(self) -> RowFlow:
        space, geometry = self.space, self._geometry
        mesh_efficiency = {
            mesh.name: np.maximum(1 - friction_of(space.sample, mesh) * geometry.pairs[mesh.name].loss_factor, 0.01)
            for mesh in space.graph.meshes
        }
        teeth = {name: geometry.column(name) for name in space.graph.gears}
        flow = RowFlow(space, teeth, self.after.at((slice(None), None)), mesh_efficiency, geometry.column(PLANETS))
        pins = Members(geometry, self.joints, {}, 0.0, self._gap)  # their loss does not depend on the widths
        return replace(flow, bearing_loss=lambda torques: pins.pin_loss(flow.speeds, torques))

    @cached_property
    def _widths_and_usage(self) -> tuple[dict[int, Values], Values]:
        """Each plane's least width that holds, and the worst usage of any tooth at its best width."""
        space, geometry = self.space, self._geometry
        tried = {}
        for plane, meshes in space.planes.items():
            low, high = space.widths(plane, geometry.gears[meshes[0].pinion.name].module)
            tried[plane] = low * (high / low) ** _WIDTHS_TRIED
        if not space.loaded:
            return {plane: widths[:, :1] for plane, widths in tried.items()}, 0.0
        duty = row_duty(self._flow, geometry.pairs, Corrections(), geometry.rims)
        usages = {plane: usage / STRESS_BOUND_SLACK for plane, usage in plane_usages(space, duty, tried).items()}
        worst = reduce(np.maximum, (usage.min(axis=1) for usage in usages.values()))
        seated = widths_for_seats(
            space,
            lambda gear: hoped_bore(geometry, gear),
            lambda link: self._flow.port_torque(link) / STRESS_BOUND_SLACK,
            self.joints.links(space.drive),
        )
        widths = {
            plane: np.minimum(np.maximum(least_width(own, usages[plane]), seated[plane]), own[:, -1:])
            for plane, own in tried.items()
        }
        return widths, worst

    @cached_property
    def _gap(self) -> Values:
        return self.space.sample.axial_gap or default_axial_gap(self._geometry.coarsest)

    def _height(self, planes: Iterable[int]) -> Values:
        widths = self._widths_and_usage[0]
        return sum(widths.get(plane, 0) + self._gap for plane in planes) - self._gap

    @cached_property
    def _members(self) -> Members:
        face_widths = {name: self._height(node.planes) for name, node in self.space.graph.gears.items()}
        return Members(self._geometry, self.joints, face_widths, self._height(self.space.planes), self._gap)

    @cached_property
    def _plate_thickness(self) -> Values:
        sample = self.space.sample
        first_width = next(iter(self._widths_and_usage[0].values()))
        default = default_plate_thickness(self._geometry.coarsest, first_width, sample.material_of().printed)
        if self._members.caged:
            default = default_cage_plate(self._geometry.coarsest)
        return sample.carrier.plate_thickness or default

    def _figures(self) -> Figures:
        space, geometry = self.space, self._geometry
        gear_mass: Values = 0.0
        for name, node in space.graph.gears.items():
            gear = replace(geometry.gears[name], face_width=self._members.face_widths[name])
            copies = geometry.column(PLANETS) if node.link.orbits else 1
            volume = blank_volume(gear, self._members.thinnest_rim(self._flow, name))
            gear_mass = gear_mass + copies * space.sample.material_of(name).mass(volume)
        carrier_mass, carrier_length = self._carrier() if space.graph.carriers else (0.0, 0.0)
        parts, price = least_parts(space, geometry.column(PLANETS), self.joints)
        bearings = self._members.fewest_bearings
        bare = Figures(
            length=self._members.gears_height + _LARGE_FEATURES * carrier_length,
            mass=_LARGE_FEATURES * (gear_mass + carrier_mass),
            gear_mass=gear_mass,
            efficiency=self._flow.efficiency,
            parts=parts + bearings,
            price=price + bearings * PRICES[Role.BUSH],
        )
        if (housing := space.requirement.housing) and not space.graph.carriers:
            diameter = np.maximum(geometry.diameter, self._far_side + least_inside(housing)) + 2 * OFFSET_WALL
            return housed_figures(space, bare, diameter, self.joints, OFFSET_FILLING)
        if housing:
            orbits = {axis: np.abs(place) for axis, place in geometry.places.items()}
            inside = inside_radius(space.graph, space.drive, geometry.gears, orbits, geometry.backs, self._gap)
            rim = rim_radius(space.graph, space.drive, geometry.gears)
            diameter = housing_diameter(housing, inside, rim, space.requirement.printer)
            shared = np.maximum(diameter, self._flow.after.diameter)  # the later stages may need a wider wall
            return replace(housed_figures(space, bare, shared, self.joints), diameter=diameter)
        left, right, offset = geometry.extent
        return replace(bare, diameter=geometry.diameter, left=left, right=right, offset=offset)

    @property
    def _far_side(self) -> Values:
        """Of a pair: how far its output gear reaches from the motor's axis."""
        space, geometry = self.space, self._geometry
        return np.abs(geometry.extent[2]) + geometry.reach(space.graph.gears_on(space.drive.output)[0].name)

    def _carrier(self) -> tuple[Values, Values]:
        """Return its mass, and the length that it adds to that of the gears."""
        space, geometry, members = self.space, self._geometry, self._members
        volume, inner, outer = 0.0, np.inf, 0.0
        for axis, names in members.planets_by_axis.items():
            pin_radius = geometry.backs[names[0]] / 2 * (not members.caged)
            shoulder = shoulder_radius(pin_radius, members.least_root_radius(names))
            edges = plate_edges(np.abs(geometry.places[axis]), pin_radius, 0.0 if members.caged else shoulder)
            inner, outer = np.minimum(inner, edges[0]), np.maximum(outer, edges[1])
            volume = volume + geometry.column(PLANETS) * pi * (_THINNEST_PIN * pin_radius) ** 2 * members.gears_height
        hub = hub_length = 0.0
        if members.hub_diameter is not None:
            hub = members.hub_diameter
            hub_length = space.sample.carrier.hub_length or HUB_LENGTH * hub
        cover_opening = HUB_BORE * hub / 2 if members.carrier_is_port else inner
        volume = volume + pi * self._plate_thickness * (2 * outer**2 - inner**2 - cover_opening**2)
        volume = volume + pi / 4 * hub**2 * (1 - HUB_BORE**2) * hub_length
        housing, own = space.requirement.housing, space.sample.material_of()
        mass = cage_material(own, housing_material(space, housing) if housing else None).mass(np.maximum(volume, 0))
        return mass, 2 * (self._plate_thickness + self._gap) + hub_length

    def _shares_of_bed_height(self) -> Iterator[Values]:
        if bed := self.space.requirement.bed:
            yield from (width / bed[2] for width in self._widths_and_usage[0].values())
            if self.space.graph.carriers:
                yield (self._members.gears_height + 2 * self._plate_thickness + self._gap) / bed[2]

    def _too_wide(self, diameter: Values) -> Iterator[Values]:
        """Yield by what share each part is wider than the printer's bed."""
        wanted, geometry = self.space.requirement, self._geometry
        if bed := wanted.bed:
            diameters = [2 * geometry.reach(name) for name in geometry.gears] + [diameter] * bool(wanted.housing)
            if wanted.housing and not self.space.graph.carriers:  # the motor's plate counts as a disc about the motor
                diameters.append(2 * (self._far_side + THIN_WALL))
            yield from (own / min(bed[:2]) - 1 for own in diameters)
