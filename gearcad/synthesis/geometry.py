"""Shifts, tips and bores for many rows at once, by the closed forms that `check` also applies."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from itertools import combinations, product
from math import cos, pi, radians, sin
from typing import Any

import numpy as np

from gearcad.bodies.bores import bore_outline
from gearcad.bodies.sizes import SOUND_RING_RIM, largest_sound_bore, ring_outer_diameter, usual_bore
from gearcad.spec.table import parse_value
from gearcad.spec.units import Length
from gearcad.synthesis.rows import PLANETS, Rows, Values
from gearcad.synthesis.space import Space
from gearcad.teeth.gear import Gear, base_distance, center_distance_for, shift_sum_for
from gearcad.teeth.interference import fouling_margin
from gearcad.teeth.pair import Pair
from gearcad.teeth.tool_choice import STANDARD_CLEARANCE
from gearcad.teeth.tools import Rack
from gearcad.train.choices import ROOMY_PLANET_GAP, usual_backlash
from gearcad.train.graph import MAIN_AXIS, Mesh
from gearcad.train.proportions import LEAST_CLEARANCE, MARGIN, THINNEST_CHOSEN_TIP
from gearcad.train.shifts import DECIMALS, FLATTEST_MESH, Axes, sharing_matrix, triangles

_FLATTEST_RING_MESH = radians(4)  # below the pressure angle, before the sun and planets take shift too
_EXACT = 1e-4  # in modules


@dataclass(frozen=True, eq=False)
class Geometry:
    """Arrays are one column wide, so that they broadcast against a row of face widths.

    A column `("offset", gear)` moves that gear's shift from the least that avoids undercut.
    """

    space: Space
    rows: Rows

    def column(self, key: Any) -> Values:
        return self.rows[key][:, None]

    @cached_property
    def coarsest(self) -> Values:
        return reduce(np.maximum, map(self.column, range(len(self.space.groups))))

    @cached_property
    def _shifted(self) -> tuple[dict[str, Gear], dict[Axes, Values]]:
        """Each pair of axes stands as close as its meshes allow; the gears that are still free take up the rest."""
        space, gears = self.space, {}
        for name, gear in space.blanks.items():
            gear = replace(gear, teeth=self.column(name), module=self.column(space.group_of[name]))
            aim = 0.0 * gear.teeth if gear.internal else np.maximum(gear.shift_at_undercut + 1e-3, 0)
            offset = self.column(("offset", name)) if ("offset", name) in self.rows else 0
            gears[name] = replace(gear, shift=np.clip(aim + offset, *space.shifts(name)))
        free = {name for name in gears if len(set(space.shifts(name))) > 1}
        distances: dict[Axes, Values] = {}

        def natural(mesh: Mesh) -> Values:
            pinion, wheel = (gears[gear.name] for gear in mesh.gears)
            follows = wheel.internal and mesh.wheel.name in free  # a free ring undoes its pinion's shift
            return center_distance_for(pinion, wheel, 0 * wheel.shift if follows else pinion.shift + wheel.shift)

        for axes in sorted(dict.fromkeys(m.axes for m in space.graph.meshes), key=lambda axes: MAIN_AXIS not in axes):
            meshes = sorted((m for m in space.graph.meshes if m.axes == axes), key=lambda m: m.wheel.internal)
            needs = [natural(m) for m in meshes if not free & {gear.name for gear in m.gears}][:1]
            if space.sample.center_distance and axes == space.graph.meshes[0].axes:
                needs = [space.sample.center_distance + 0 * self.coarsest]
            for mesh in () if needs else meshes:
                flattest = gears[mesh.pinion.name].transverse_pressure_angle - _FLATTEST_RING_MESH
                yields = mesh.wheel.internal and mesh != meshes[0]
                needs.append(
                    base_distance(*(gears[g.name] for g in mesh.gears)) / cos(flattest) if yields else natural(mesh)
                )
            distances[axes] = np.maximum(reduce(np.maximum, needs), 1e-6)
            for mesh in meshes:
                pinion, wheel = (gears[gear.name] for gear in mesh.gears)
                takers = [gear.name for gear in mesh.gears if gear.name in free]
                takers = takers[-1:] if mesh.wheel.internal else takers
                lacking = shift_sum_for(pinion, wheel, distances[axes]) - pinion.shift - wheel.shift
                for name in takers:
                    shift = np.clip(gears[name].shift + lacking / len(takers), *space.shifts(name))
                    gears[name] = replace(gears[name], shift=shift)
                free -= {gear.name for gear in mesh.gears}
        return {name: replace(g, shift=np.round(g.shift, DECIMALS)) for name, g in gears.items()}, distances

    def _pair(self, gears: dict[str, Gear], mesh: Mesh) -> Pair:
        return Pair(gears[mesh.pinion.name], gears[mesh.wheel.name], self._shifted[1][mesh.axes])

    @cached_property
    def gears(self) -> dict[str, Gear]:
        space, graph, gears = self.space, self.space.graph, dict(self._shifted[0])
        finest = reduce(np.minimum, map(self.column, range(len(space.groups))))
        backlash = (
            usual_backlash(space.sample, finest, self.coarsest)
            if space.sample.backlash is None
            else space.sample.backlash
        )
        plays = [backlash * np.cos(self._pair(gears, mesh).working_pressure_angle) for mesh in graph.meshes]
        for name, thinning in zip(graph.gears, np.tensordot(sharing_matrix(graph), plays, 1), strict=True):
            gears[name] = replace(gears[name], thinning=thinning)
        return {name: replace(gear, addendum=self._addendum(gears, name)) for name, gear in gears.items()}

    def _addendum(self, gears: dict[str, Gear], name: str) -> Values:
        gear = gears[name]
        if (stated := self.space.gear(name).rest.get("tip_diameter")) is not None:
            return gear.height_at(parse_value(Length, stated, f"gears.{name}.tip_diameter") / 2)
        height = gear.addendum + 0 * gear.shift
        for mesh, mate in self.space.graph.mates(name):
            pair, other = self._pair(gears, mesh), gears[mate.name]
            wanted = min(max(other.tool.addendum - gear.addendum, LEAST_CLEARANCE), STANDARD_CLEARANCE)
            height = np.minimum(
                height, gear.addendum + pair.tip_clearances()[mesh.wheel.name == name] / gear.module - wanted
            )
            if gear.internal and isinstance(other.tool, Rack):
                form = (other.shift - other.shift_at_undercut) / sin(other.transverse_pressure_angle) + MARGIN
                height = np.minimum(height, gear.height_at(gear.radius_at_roll(pair.wheel_roll(form * other.module))))
        for _ in range(0 if gear.internal else 5):  # Newton's method, to the thinnest tip that is chosen
            thickness, lower = (
                gear.normal_thickness(gear.radius_at(height - step)) / gear.module for step in (0, 1e-4)
            )
            height = height - np.clip(
                (THINNEST_CHOSEN_TIP - thickness) * 1e-4 / np.maximum(lower - thickness, 1e-6), 0, 0.5
            )
        return np.maximum(height, 0.1 - gear.tool.addendum)

    @cached_property
    def pairs(self) -> dict[str, Pair]:
        return {mesh.name: self._pair(self.gears, mesh) for mesh in self.space.graph.meshes}

    @cached_property
    def places(self) -> dict[str, Values]:
        """The axes that mesh with the main one. One that meshes with another of them closes the triangle."""
        distances, places = self._shifted[1], {MAIN_AXIS: 0j * self.coarsest}
        for axis in dict.fromkeys(link.axis for link in self.space.graph.links.values()):
            if (radius := distances.get(frozenset((MAIN_AXIS, axis)))) is None or axis == MAIN_AXIS:
                continue
            anchors = [other for other in list(places)[1:] if frozenset((axis, other)) in distances]
            if anchors:
                towards, reach = places[anchors[0]], distances[frozenset((axis, anchors[0]))]
                cosine = (radius**2 + np.abs(towards) ** 2 - reach**2) / (2 * radius * np.abs(towards))
                places[axis] = radius * np.exp(1j * (np.angle(towards) + np.arccos(np.clip(cosine, -1, 1))))
            elif len(places) == 1:
                places[axis] = radius + 0j
        return places

    def sharing_bore(self, name: str) -> list[str]:
        link = self.space.graph.gears[name].link
        nodes = self.space.graph.gears.values()
        return [
            g.name for g in nodes if not g.internal and (g.link == link or (link.orbits and g.link.axis == link.axis))
        ]

    def widest_bore(self, name: str, *limits: Values) -> Values:
        sound = (largest_sound_bore(self.gears[other]) for other in self.sharing_bore(name))
        return np.floor(10 * reduce(np.minimum, (*sound, *limits)) + 1e-9) / 10

    def stated_bore(self, name: str) -> Values | None:
        """Return the bore that a template gives: of a range, the largest that leaves a sound rim."""
        names = self.sharing_bore(name)
        templates = [(self.space.gear(other), self.gears[other]) for other in names]
        if shaped := next(filter(None, (self.space.sample.gears[other].bore for other in names)), None):
            outline = bore_outline(shaped)
            return 2 * (outline.outer_radius if outline else 0) + 0 * self.coarsest
        if not any(template.bore or template.max_bore_ratio for template, _ in templates):
            return None
        ends = [template.bore.ends(0, np.inf) for template, _ in templates if template.bore] or [(0, np.inf)]
        limits = [2 * gear.pitch_radius * t.max_bore_ratio for t, gear in templates if t.max_bore_ratio]
        largest = self.widest_bore(name, *limits)
        return np.maximum(np.minimum(largest, min(high for _, high in ends)), max(low for low, _ in ends))

    @cached_property
    def backs(self) -> dict[str, Values]:
        """Each gear's bore, or a ring's outer diameter."""
        found = {}
        for name, gear in self.gears.items():
            if gear.internal:
                ratio, stated = self.space.gear(name).outer_diameter_ratio, self.space.sample.gears[name].outer_diameter
                found[name] = np.ceil(20 * ratio * gear.root_radius - 1e-6) / 10 if ratio else ring_outer_diameter(gear)
                found[name] = stated + 0 * found[name] if stated else found[name]
            elif (bore := self.stated_bore(name)) is None:
                sharing = [self.gears[other] for other in self.sharing_bore(name)]
                found[name] = usual_bore(sharing, self.space.graph.gears[name].link.orbits)
            else:
                found[name] = bore
        return found

    @cached_property
    def rims(self) -> dict[str, Values]:
        return {name: gear.sign * (gear.root_radius - self.backs[name] / 2) for name, gear in self.gears.items()}

    def reach(self, name: str) -> Values:
        return self.backs[name] / 2 if self.gears[name].internal else self.gears[name].tip_radius

    @cached_property
    def diameter(self) -> Values:
        discs = []
        for name, node in self.space.graph.gears.items():
            place = self.places.get(node.link.axis, 0j)
            discs.append((0j, np.abs(place) + self.reach(name)) if node.link.orbits else (place, self.reach(name)))
        return reduce(np.maximum, (np.abs(a - b) + one + other for (a, one), (b, other) in product(discs, repeat=2)))

    def faults(self) -> Iterator[Values]:
        """Yield by how much each geometric rule is broken, roughly in modules; not above 0 where it holds."""
        space, distances = self.space, self._shifted[1]
        for name, gear in self.gears.items():
            if gear.internal:
                yield SOUND_RING_RIM - self.rims[name] / gear.module - _EXACT
            else:
                yield gear.shift_at_undercut - gear.shift - 1e-3 if isinstance(gear.tool, Rack) else 0
                yield np.minimum(self.backs[name], self.backs[name] - largest_sound_bore(gear)) / gear.module - _EXACT
        for pair in self.pairs.values():
            yield np.abs(pair.play_of_shifts) / pair.pinion.module - _EXACT
            yield 10 * (FLATTEST_MESH - pair.working_pressure_angle)
            yield space.requirement.min_contact_ratio - pair.contact_ratio
            if pair.internal:  # shortening the tips wins a little back
                yield -fouling_margin(pair) / pair.pinion.module - 0.3
        for triangle in triangles(space.graph):
            sides = [distances[axes] for axes in triangle]
            yield (2 * reduce(np.maximum, sides) - sum(sides)) / self.coarsest - _EXACT
        yield from (-gap / self.coarsest for gap in self._gaps())

    def _gaps(self) -> Iterator[Values]:
        """Between gears of one plane that do not mesh, on one arm and on neighbouring arms."""
        graph, planets = self.space.graph, self.column(PLANETS)
        nodes = [node for node in graph.gears.values() if node.link.axis in self.places]
        for one, other in (*combinations(nodes, 2), *zip(nodes, nodes, strict=True)):
            if not set(one.planes) & set(other.planes):
                continue
            one, other = sorted((one, other), key=lambda node: node.internal)
            first, second = self.places[one.link.axis], self.places[other.link.axis]
            own, mate = self.gears[one.name], self.gears[other.name]
            if one.link != other.link and all(node != other for _, node in graph.mates(one.name)):
                yield other.sign * (np.abs(first - second) - mate.tip_radius) - own.tip_radius
            for sense in (1, -1) if one.link.orbits and other.link.orbits else ():
                gap = np.abs(first - second * np.exp(2j * pi * sense / planets)) - own.tip_radius - mate.tip_radius
                yield np.where(planets > 1, gap - ROOMY_PLANET_GAP * own.module, 1)
