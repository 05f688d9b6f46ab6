"""The pins, hub, shafts and bearings of many rows, as the records that `cylindrical.limits` reads.

Where a size is chosen only once a row is cut, it is the strongest that it could be. A force is never greater than
`check` finds it. `tests/stages/test_estimates.py` holds each limit below the exact one.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from math import pi

import numpy as np

from gearcad.housing.sizes import THINNEST_INPUT, planet_bearings, shaft_bore
from gearcad.parts.bores import bore_outline, stock_diameter
from gearcad.parts.coupling import neck_diameter
from gearcad.parts.sizes import Joints, largest_sound_bore
from gearcad.rating.joints import socket_pressure
from gearcad.spec.catalogues.hardware import Bearing
from gearcad.spec.catalogues.materials import Material
from gearcad.stages.cylindrical.cage_limits import Posts
from gearcad.stages.cylindrical.cage_sizes import default_cage_plate, default_dowel, post_room, post_wall, widest_post
from gearcad.stages.cylindrical.carrier import guided_pin_beam, pin_diameter
from gearcad.stages.cylindrical.carrier_sizes import (
    HUB_BORE,
    HUB_LENGTH,
    default_hub_diameter,
    has_room_for_hub,
    hub_room,
)
from gearcad.stages.cylindrical.housing import wants_bearings
from gearcad.stages.cylindrical.limits import BallsOrBush, Hub, Member, Pin, PlainBore, PlanetBearing
from gearcad.stages.cylindrical.losses import pin_friction, pin_loss
from gearcad.stages.cylindrical.search.geometry import Geometry
from gearcad.stages.cylindrical.search.ranges import PLANETS
from gearcad.stages.cylindrical.search.seats import (
    THINNEST_INSERTED_SHAFT,
    greatest_bore,
    hoped_bore,
    strongest_gear_seat,
    strongest_seat,
)
from gearcad.stages.involute.limits import Bore, GearShaft
from gearcad.stages.involute.search import STRESS_BOUND_SLACK
from gearcad.stages.involute.seats import Seat
from gearcad.stages.search.flow import RowFlow
from gearcad.stages.search.rows import Values
from gearcad.train.graph import FRAME
from gearcad.train.stage import chosen
from gearcad.train.statics import Equilibrium

_ROUNDING = 0.1  # mm by which a chosen size may exceed its closed form
_TILTING_SHARE = 0.97  # that is left of a tilting force when the cut teeth have other widths
_WIDER_IN_PLASTIC = 1.03
_ACROSS_A_FLAT = 0.9  # of a shaft's diameter; a hexagon has less
_BUSHES = {"bearings": "bush"}
_POST_PLACES = np.linspace(0, 1, 21)
_SHORTER_TIPS = 0.02  # in modules: by how much cutting may shorten tips, and so make room
_WIDER_THAN_BOUND = 1.15  # the cut teeth may need a wider face than the closed forms, and so give a longer bore


def _greatest(options: Values, least: float = 1e-3) -> Values:
    """Return the greatest of each row's options, one column wide."""
    return options.max(axis=1, keepdims=True, initial=least)


@dataclass(frozen=True, eq=False)
class Members:
    """Sizes are in mm. `gears_height` is that of all gear planes, with the axial `gap` between each two."""

    geometry: Geometry
    joints: Joints
    face_widths: Mapping[str, Values]
    gears_height: Values
    gap: Values

    @cached_property
    def planets_by_axis(self) -> dict[str, list[str]]:
        graph = self.geometry.space.graph
        return {node.link.axis: graph.sharing_bore(name) for name, node in graph.gears.items() if node.link.orbits}

    def least_root_radius(self, gears: Sequence[str]) -> Values:
        return reduce(np.minimum, (self.geometry.gears[name].root_radius for name in gears))

    @property
    def carrier_is_port(self) -> bool:
        space = self.geometry.space
        return any(name in (space.drive.input, space.drive.output, *space.drive.fixed) for name in space.graph.carriers)

    @cached_property
    def hub_diameter(self) -> Values | None:
        """None if no carrier has a hub."""
        space, places = self.geometry.space, self.geometry.places
        if not (self.carrier_is_port and has_room_for_hub(space.graph.carriers[0], space.drive, self.joints)):
            return None
        rooms = (
            hub_room(np.abs(places[axis]), self.geometry.gears[name].root_radius)
            for axis, names in self.planets_by_axis.items()
            for name in names
        )
        stated = space.sample.carrier
        return stated.hub_diameter or default_hub_diameter(reduce(np.minimum, rooms), stated.bore)

    @cached_property
    def _bearings(self) -> dict[str, tuple[Values, ...]]:
        """By axis, the greatest bore and ratings among the bearings that fit its planet; a bore of 0 for none.

        The ratings are those of each of two bearings. Where the widest planet has room for one only, they are halved.
        """
        geometry, housing = self.geometry, self.geometry.space.requirement.housing
        found = {}
        for axis, (planet, *_) in self.planets_by_axis.items():
            own = geometry.space.sample.material_of(planet)
            if housing and geometry.stated_bore(planet) is None and wants_bearings(housing, own):
                fits, (bore, width, static, dynamic) = self._fitting(planet, planet_bearings(housing))
                share = fits * np.where(2 * width <= self._longest(planet), 1.0, 0.5)
                found[axis] = _greatest(fits * bore, 0.0), _greatest(share * static), _greatest(share * dynamic)
        return found

    def _longest(self, planet: str) -> Values:
        """A single plane of planets may be made wider for its bearings. Several stay as their teeth need them."""
        space = self.geometry.space
        if len(space.planes) > 1 and self.face_widths:
            return self.gears_height * _WIDER_THAN_BOUND
        widest = (space.widths(plane, self.geometry.coarsest)[1] + self.gap for plane in space.planes)
        return sum(widest) - self.gap

    def _fitting(self, planet: str, options: Sequence[Bearing]) -> tuple[Values, Values]:
        """Return whether each option fits each row's planet, and the options' bores, widths and two ratings."""
        sizes = [(own.outside, own.bore, own.width, own.capacity, own.dynamic_capacity) for own in options]
        outside, *others = np.array(sizes, float).reshape(-1, 5).T
        return (outside <= self.geometry.widest_bore(planet) + 1e-6) & (others[1] <= self._longest(planet)), others

    @property
    def fewest_bearings(self) -> Values:
        """A metal planet must have at least one, while a plastic one goes without if none fits its width."""
        space = self.geometry.space
        metal = sum(space.sample.material_of(self.planets_by_axis[axis][0]).metal for axis in self._bearings)
        return metal * self.geometry.column(PLANETS)

    @property
    def caged(self) -> bool:
        return self.joints.housed or bool(self.geometry.space.sample.carrier.pins)

    def _dowel(self, axis: str) -> Values | None:
        """Return the thinnest dowel on which the planets of an axis may run, if gearcad is to choose one."""
        names, sample = self.planets_by_axis[axis], self.geometry.space.sample
        named = any(sample.gears[name].bearing for name in names) or self.geometry.stated_bore(names[0]) is not None
        if not self.caged or named or axis in self._bearings or sample.carrier.pins == "printed":
            return None
        return default_dowel(self.least_root_radius(names))

    def _pin_force(self, axis: str, torques: Equilibrium[Values]) -> Values | None:
        """Return the resultant on all planets of an axis; None unless they mesh with central gears alone."""
        geometry, graph = self.geometry, self.geometry.space.graph
        meshes = [(mesh, mate, name) for name in self.planets_by_axis[axis] for mesh, mate in graph.mates(name)]
        if not all(mate.link.central for _, mate, _ in meshes):
            return None
        force = 0j
        for mesh, mate, name in meshes:
            pair = geometry.pairs[mesh.name]
            tangential = torques.on_gears[mesh.name][name == mesh.wheel.name] / pair.working_radius(
                geometry.gears[name]
            )
            force = force + mate.sign * (tangential + 1j * np.abs(tangential) * np.tan(pair.working_pressure_angle))
        return np.abs(force)

    def _tilting_force(self, flow: RowFlow, axis: str) -> Values:
        """Return the force at each end of a planet whose meshes lie in two planes, as `limits` finds it."""
        space, gears = self.geometry.space, self.geometry.gears
        if len(space.planes) != 2 or len(self.planets_by_axis) > 1:
            return 0.0
        moments = []
        for meshes in space.planes.values():
            width = reduce(np.minimum, (self.face_widths[name] for mesh in meshes for name in mesh.gear_names))
            forces = (flow.gear_torque(mesh, mesh.pinion.name) / gears[mesh.pinion.name].base_radius for mesh in meshes)
            moments += [force * (self.gears_height - width) / 2 for force in forces]
        greatest = np.sort(np.broadcast_arrays(*moments), axis=0)[-2:].sum(axis=0)
        return _TILTING_SHARE * greatest / self.gears_height

    def _bore_length(self, planet: Material) -> Values:
        """Return the longest that a planet's bore may get. A housed one in a single plane is widened if need be."""
        widened = planet.metal or (self.joints.housed and len(self.geometry.space.planes) == 1)
        return self.gears_height * (_WIDER_THAN_BOUND if widened else _WIDER_IN_PLASTIC)

    def _speed_on_pin(self, axis: str, speeds: Mapping[str, Values]) -> Values:
        link = self.geometry.space.graph.gears[self.planets_by_axis[axis][0]].link
        return speeds[link.name] - speeds[link.support]

    def pin_loss(self, speeds: Mapping[str, Values], torques: Equilibrium[Values]) -> Values:
        """Return the least `StageKind.bearing_loss`."""
        sample, loss = self.geometry.space.sample, 0.0
        for axis, (planet, *_) in self.planets_by_axis.items():
            if (dowel := self._dowel(axis)) is not None and (force := self._pin_force(axis, torques)) is not None:
                radius = pin_friction(sample, sample.material_of(planet)) * dowel / 2
                loss = loss + pin_loss(radius, np.abs(force), self._speed_on_pin(axis, speeds), 1) / STRESS_BOUND_SLACK
        return loss

    def misfits(self) -> Iterator[Values]:
        """In a housing the sun must take its shaft, and each planet a bearing. Yield by how much they do not."""
        space, housing = self.geometry.space, self.geometry.space.requirement.housing
        if housing and not self.joints.input:
            shaft = THINNEST_INPUT
            if housing.motor:
                shaft = Bore.of(bore_outline(shaft_bore(housing, None, 0.0, "housing.motor"))).reach
            for gear in (
                self.geometry.gears[node.name] for node in space.graph.gears_on(space.drive.input) if not node.internal
            ):
                yield (shaft - largest_sound_bore(gear)) / gear.module - 1e-6
        for axis, (planet, *_) in self.planets_by_axis.items():
            if axis in self._bearings and space.sample.material_of(planet).metal:
                yield 1.0 * (self._bearings[axis][0] == 0)

    def loaded(self, flow: RowFlow) -> Iterator[Member]:
        space = self.geometry.space
        for axis in self.planets_by_axis:
            yield from self._pin_and_bearing(flow, axis)
        if self.hub_diameter is not None:
            carrier, stated = space.graph.carriers[0], space.sample.carrier
            torque = flow.port_torque(carrier) / (STRESS_BOUND_SLACK if carrier != space.drive.output else 1.0)
            bore = Bore.of(bore_outline(stated.bore))
            diameter = stated.hub_diameter or np.round(self.hub_diameter + 1e-3, 1)
            length = stated.hub_length or np.round(HUB_LENGTH * diameter + 1e-6, 1)
            seat = strongest_seat(stated.bore, stock_diameter(HUB_BORE * diameter), length, torque)
            yield Hub(carrier, space.sample.material_of(), diameter, bore, torque, seat)
        for name, link in space.graph.links.items():
            if not link.orbits and (shaft := self._gear_shaft(flow, name)):
                yield shaft

    def thinnest_rim(self, flow: RowFlow, gear: str) -> Values:
        """Return what a gear's bore leaves of it. A hexagon that replaces a crushed flat may be the larger hole."""
        geometry, node = self.geometry, self.geometry.space.graph.gears[gear]
        on_shaft = geometry.space.loaded and not (node.internal or node.link.orbits)
        shaft = self._gear_shaft(flow, node.link.name) if on_shaft else None
        if not (shaft and shaft.seat):
            return geometry.rims[gear]
        bore = greatest_bore(geometry, gear, replace(shaft.seat, length=shaft.face_width))
        return geometry.gears[gear].root_radius - bore / 2

    def _pin_and_bearing(self, flow: RowFlow, axis: str) -> Iterator[Member]:
        geometry, space = self.geometry, self.geometry.space
        names = self.planets_by_axis[axis]
        if self._pin_force(axis, flow.ideal) is None:
            return
        link, own = space.graph.gears[names[0]].link.name, space.sample.material_of(names[0])
        force = flow.greatest(lambda torques: self._pin_force(axis, torques)) / flow.planets / STRESS_BOUND_SLACK
        speed, tilting = self._speed_on_pin(axis, flow.speeds) * flow.speed_ratio, self._tilting_force(flow, axis)
        stated = geometry.stated_bore(names[0])
        bore = geometry.widest_bore(names[0]) if stated is None else stated
        if axis in self._bearings:
            _, static, dynamic = self._bearings[axis]
            housing, balls = (
                chosen(space.requirement.housing),
                PlanetBearing(link, own, (static, dynamic), force / 2 + tilting, speed),
            )
            if not space.states_bearings and len(space.planes) == 1:
                fits, (bores, widths, *_) = self._fitting(names[0], planet_bearings(housing.model_copy(update=_BUSHES)))
                length = _greatest(fits * widths * np.where(2 * widths <= self._longest(names[0]), 2, 1))
                yield BallsOrBush(balls, PlainBore(link, own, _greatest(fits * bores), length, force, speed))
            elif housing.bearings == "ball":
                yield balls
        elif self._dowel(axis) is not None or not (self.caged or own.metal or space.sample.gears[names[0]].bearing):
            yield PlainBore(link, own, np.maximum(bore, 1.0), self._bore_length(own), force + 3 * tilting, speed)
        if self.caged and self.carrier_is_port and len(self.planets_by_axis) == 1:
            yield self._posts(axis, bore, force)
        if not self.caged:
            diameter = np.maximum(pin_diameter(bore, space.sample.printer.running_fit), 1e-3)
            yield Pin(
                link, space.sample.material_of(), *guided_pin_beam(diameter / 2, self.gears_height, self.gap), force
            )

    def _posts(self, axis: str, widest_bore: Values, force: Values) -> Posts:
        """The thickest post that fits midway between two planets, as far out as any could stand."""
        geometry, space = self.geometry, self.geometry.space
        names, orbit, pitch = (
            self.planets_by_axis[axis],
            np.abs(geometry.places[axis]),
            2 * pi / geometry.column(PLANETS),
        )
        tip = reduce(np.maximum, (geometry.gears[name].tip_radius for name in names))

        def room_at(radii: Values) -> Values:
            places = radii * np.exp(0.5j * pitch)
            wall = post_wall(space.sample.printer)
            return post_room(space.graph, geometry.gears, {axis: orbit}, [0.0], self.gap, places, wall) + shorter_tips

        shorter_tips, step = _SHORTER_TIPS * geometry.coarsest, (0.3 * orbit + tip) * _POST_PLACES[1]
        radii = 0.7 * orbit + (0.3 * orbit + tip) * _POST_PLACES
        room = room_at(radii)
        best = np.take_along_axis(radii, room.argmax(axis=1)[:, None], axis=1)
        most = room_at(best + step * (2 * _POST_PLACES - 1)).max(axis=1, keepdims=True) + step * _POST_PLACES[1]
        radius = np.floor(10 * np.clip(most, 0.1, widest_post(tip) + shorter_tips) + 1e-9) / 10
        furthest = np.where(room + step / 2 >= radius - _ROUNDING, radii + step / 2, orbit).max(axis=1, keepdims=True)
        span, dowel = self.gears_height + 2 * self.gap, self._dowel(axis)
        pin = np.maximum(widest_bore if dowel is None else np.minimum(widest_bore, np.maximum(dowel, span / 6)), 3.0)
        depth = space.sample.carrier.plate_thickness or np.maximum(default_cage_plate(geometry.coarsest), pin / 2 + 2.5)
        alone = socket_pressure(force, force * span / 3, pin, depth)
        return Posts(
            space.graph.carriers[0], space.sample.material_of(), radius, 0.0, span, force / 2 * orbit / furthest, alone
        )

    def _gear_shaft(self, flow: RowFlow, link: str) -> GearShaft | None:
        """A gear that is one part with another stage is at its strongest solid, with its bending taken by an axle."""
        space = self.geometry.space
        names = [gear.name for gear in space.graph.gears_on(link) if not gear.internal]
        joined = link in self.joints.links(space.drive)
        solid = joined or (self.joints.housed and link == space.drive.output)
        if not names or not (bore := Bore() if solid else self._strongest_bore(names[0])):
            return None
        keyed = joined and self.joints.housed and space.sample.herringbone and link == space.drive.input
        return GearShaft(
            link,
            space.sample.material_of(names[0]),
            neck=neck_diameter(self.least_root_radius(names), keyed),
            bore=bore,
            face_width=sum(self.face_widths[name] for name in names),
            joined=joined,
            torque=flow.port_torque(link) / STRESS_BOUND_SLACK,
            force=0.0 if joined else self._tooth_force(flow, names) / STRESS_BOUND_SLACK,
            seat=None if joined or self.joints.housed else self._gear_seat(flow, link, names),
        )

    def _gear_seat(self, flow: RowFlow, link: str, gears: Sequence[str]) -> Seat | None:
        """A seat is strongest on the widest face that its gears may get."""
        geometry, space = self.geometry, self.geometry.space
        face_width = sum(
            space.widths(plane, geometry.gears[name].module)[1] + self.gap
            for name in gears
            for plane in space.graph.gears[name].planes
            if plane in space.planes
        )
        torque = flow.port_torque(link) / STRESS_BOUND_SLACK
        return strongest_gear_seat(space, link, hoped_bore(geometry, gears[0]), face_width, torque)

    def _strongest_bore(self, gear: str) -> Bore | None:
        """Return the bore that a gear must have, or the best that `thicken_shaft` could give it. None if unknown."""
        geometry, space = self.geometry, self.geometry.space
        housing = space.requirement.housing
        if shaped := next(filter(None, (space.sample.gears[own].bore for own in space.graph.sharing_bore(gear))), None):
            return Bore.of(bore_outline(shaped))
        if (stated := geometry.stated_bore(gear)) is not None:
            return Bore(stated, stated)
        if housing and housing.motor and space.graph.gears[gear].link.name == space.drive.input:
            return Bore.of(bore_outline(shaft_bore(housing, None, 0.0, gear, space.sample.material_of(gear).metal)))
        if space.sample.material_of(gear).metal:
            return None if space.service.options.shaft_material else Bore()
        widest = np.maximum(stock_diameter(geometry.widest_bore(gear) + _ROUNDING), THINNEST_INSERTED_SHAFT)
        return Bore(_ACROSS_A_FLAT * widest, widest)

    def _tooth_force(self, flow: RowFlow, gears: Sequence[str]) -> Values:
        """Return the force on a shaft with one mesh on fixed axes. The forces of several could cancel."""
        (mesh, _), *others = (entry for name in gears for entry in self.geometry.space.graph.mates(name))
        if others or mesh.carrier != FRAME:
            return 0.0
        return flow.gear_torque(mesh, gears[0]) / self.geometry.gears[gears[0]].base_radius
