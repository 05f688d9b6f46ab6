"""A first look at many pairs or planetary sets, from their teeth and modules alone. It holds for every variant."""

from math import pi

import numpy as np

from gearcad.parts.roles import PRICES, Role
from gearcad.parts.sizes import Joints
from gearcad.stages.cylindrical.cage_sizes import default_cage_plate
from gearcad.stages.cylindrical.carrier_sizes import default_plate_thickness
from gearcad.stages.cylindrical.search import rules
from gearcad.stages.cylindrical.search.bounds.least_teeth import Teeth
from gearcad.stages.cylindrical.search.ranges import PLANETS, Ranges
from gearcad.stages.search.estimates import Figures, Glance
from gearcad.stages.search.flow import RowFlow
from gearcad.stages.search.housed import OFFSET_FILLING, OFFSET_WALL, housed_figures, housing_diameter
from gearcad.stages.search.rows import RATIO, SIZE, Rows, Values
from gearcad.train.graph import Mesh
from gearcad.train.involute_stage import friction_of
from gearcad.train.stage import chosen

_DEEPEST_SHIFT = 0.75  # in modules: how far inside its pitch circle a ring's roots may lie
_LEAST_SLIDING = 0.49
_SOLID_SHARE = 0.65  # that the usual bore leaves of a gear
_TEETH_AND_RIM = 3.0  # in modules: no sound gear has a thinner annulus


def glance_at(space: Ranges, rows: Rows, after: Figures, joints: Joints) -> Glance:
    widths = {
        plane: space.widths(plane, _module(space, rows, own[0].pinion.name)) for plane, own in space.planes.items()
    }
    per_mm = dict.fromkeys(widths, 0.0)  # the least mass of each plane's gears
    for name, node in space.graph.gears.items():
        copies, module = rows[PLANETS] if node.link.orbits else 1, _module(space, rows, name)
        section = pi * np.maximum(rows[name] - 4, 0) * _TEETH_AND_RIM
        if _keeps_its_bore(space, name, joints):
            section = np.maximum(section, _SOLID_SHARE * pi / 4 * np.maximum(rows[name] - 2, 0) ** 2)
        section = copies * section * module**2
        for plane in (plane for plane in node.planes if plane in widths):
            per_mm[plane] = per_mm[plane] + space.sample.material_of(name).mass(section)
    mass = sum(per_mm[plane] * low for plane, (low, _) in widths.items())
    length = sum(low for low, _ in widths.values()) + _plates(space, rows, joints)
    parts, price = least_parts(space, rows[PLANETS], joints)
    mesh_efficiency = {mesh.name: _best_efficiency(space, rows, mesh) for mesh in space.graph.meshes}
    flow = RowFlow(space, rows, after, mesh_efficiency, rows[PLANETS])
    efficiency = np.clip(flow.real.efficiency, 1e-6, 1)
    figures = Figures(rows[SIZE], length, mass, mass, efficiency, rows[RATIO], parts=parts, price=price)
    if space.requirement.housing:
        figures = _housed(space, rows, figures, joints)
    if not space.lewis_bound_holds:
        return Glance(figures)
    teeth = Teeth(space, rows, flow, joints, {plane: high for plane, (_, high) in widths.items()})
    last = max(widths)  # the output's plane, which bears most
    low, high = widths[last]
    return Glance(figures, teeth.least_usage(), teeth.cold_usages[last] * high, low, per_mm[last])


def least_parts(space: Ranges, planets: Values, joints: Joints) -> tuple[Values, Values]:
    """Return the number and the price, without a housing's ends and the planets' bearings.

    An input that another stage drives is one body with that stage's output, and is counted there.
    """
    graph, pins = space.graph, space.sample.carrier.pins
    orbiting = [link for link in graph.links.values() if link.orbits]
    parts = len(graph.links) - len(orbiting) - joints.input + len(graph.carriers) + planets * len(orbiting)
    price = 0.0 * planets
    if joints.housed or pins:
        axes = len({link.axis for link in orbiting})
        washers = 2 * planets * (axes == 1)  # where planets of several axes differ in length, some have no room
        parts = parts + planets * axes + washers
        price = price + PRICES[Role.DOWEL] * planets * axes * (pins != "printed")
    return parts, price


def _module(space: Ranges, rows: Rows, gear: str) -> Values:
    return rows[space.group_of[gear]]


def _best_efficiency(space: Ranges, rows: Rows, mesh: Mesh) -> Values:
    """The loss factor is pi (1 / z_1 +- 1 / z_2) (1 - eps + eps_1^2 + eps_2^2), whose last term is 1/2 at least."""
    teeth = 1 / rows[mesh.pinion.name] + mesh.wheel.sign / rows[mesh.wheel.name]
    return np.maximum(1 - friction_of(space.sample, mesh) * _LEAST_SLIDING * pi * teeth, 0.01)


def _keeps_its_bore(space: Ranges, gear: str, joints: Joints) -> bool:
    """Return whether an external gear has the usual bore: none is stated, and it needs no wider seat on a shaft."""
    node, sharing = space.graph.gears[gear], space.graph.sharing_bore(gear)
    stated = any(space.gear(own).bore or space.gear(own).max_bore_ratio or space.gear(own).rest for own in sharing)
    seated = not (node.link.orbits or joints.housed or space.sample.material_of(gear).metal)
    return not (node.internal or stated or seated)


def _plates(space: Ranges, rows: Rows, joints: Joints) -> Values:
    if not space.graph.carriers:
        return 0.0
    caged = joints.housed or space.sample.carrier.pins
    usual = default_cage_plate(rows[0]) if caged else default_plate_thickness(rows[0], 0.0, False)
    return 1.9 * (space.sample.carrier.plate_thickness or usual)


def _housed(space: Ranges, rows: Rows, bare: Figures, joints: Joints) -> Figures:
    """Whatever the shifts, the wall stands outside a ring's roots, and outside the pitch circle of each planet."""
    housing = chosen(space.requirement.housing)
    if not space.graph.carriers:
        return housed_figures(space, bare, bare.diameter + 2 * OFFSET_WALL, joints, OFFSET_FILLING)
    inside: Values = 0.0
    for mesh in space.graph.meshes:
        module, (orbiting, *_) = (
            _module(space, rows, mesh.pinion.name),
            sorted(mesh.gears, key=lambda g: g.link.central),
        )
        if mesh.wheel.internal:
            inside = np.maximum(inside, module * (rows[mesh.wheel.name] / 2 - _DEEPEST_SHIFT))
        elif any(gear.link.central for gear in mesh.gears):
            inside = np.maximum(inside, module * (rules.teeth_sum(mesh, rows) + rows[orbiting.name]) / 2)
    diameter = np.maximum(housing_diameter(housing, inside, 0.0, space.requirement.printer), bare.diameter)
    return housed_figures(space, bare, diameter, joints)
