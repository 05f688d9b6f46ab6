"""Tips, bores and clearances for many rows at once, by the closed forms that `check` also applies."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from itertools import product
from math import pi
from typing import Any

import numpy as np

from gearcad.parts.bores import bore_outline
from gearcad.parts.sizes import default_bore, largest_sound_bore, ring_outer_diameter
from gearcad.spec.table import parse_value
from gearcad.spec.units import Length
from gearcad.stages.cylindrical.search.ranges import PLANETS, Ranges
from gearcad.stages.cylindrical.search.shifts import shifted_gears
from gearcad.stages.cylindrical.search.sliding import bounds_sliding, tip_radius_at_most_sliding
from gearcad.stages.defaults import default_backlash
from gearcad.stages.involute.choices import ROOMY_PLANET_GAP
from gearcad.stages.involute.search import rim_shortfall
from gearcad.stages.search.rows import Rows, Values
from gearcad.teeth.gear import Gear
from gearcad.teeth.interference import fouling_margin
from gearcad.teeth.pair import Pair
from gearcad.teeth.tools import Rack
from gearcad.train.placement import place_axes, tip_gaps
from gearcad.train.shifts import FLATTEST_MESH, UNDERCUT_MARGIN, Axes, pair_of, play_margin, thinned_rows, triangles
from gearcad.train.tips import (
    MARGIN,
    blunting_cut_rows,
    form_roll,
    radius_clearing_root,
    thinnest_tip,
    wanted_clearance,
)

_EXACT = 1e-4  # in modules
_FOULING_WON_BACK = 0.3  # in modules: the most that shortening the tips of an internal pair gains


@dataclass(frozen=True, eq=False)
class Geometry:
    """Arrays are one column wide, so that they broadcast against a row of face widths."""

    space: Ranges
    rows: Rows

    def column(self, key: Any) -> Values:
        return self.rows[key][:, None]

    @cached_property
    def coarsest(self) -> Values:
        return reduce(np.maximum, map(self.column, range(len(self.space.groups))))

    @cached_property
    def _shifted(self) -> tuple[dict[str, Gear], dict[Axes, Values]]:
        return shifted_gears(self.space, self.rows)

    @property
    def _distances(self) -> dict[Axes, Values]:
        return self._shifted[1]

    @cached_property
    def _backlash(self) -> Values:
        sample = self.space.sample
        finest = reduce(np.minimum, map(self.column, range(len(self.space.groups))))
        return default_backlash(sample, finest, self.coarsest) if sample.backlash is None else sample.backlash

    @cached_property
    def gears(self) -> dict[str, Gear]:
        gears = thinned_rows(self.space.graph, self._shifted[0], self._distances, self._backlash)
        return {name: replace(gear, addendum=self._addendum(gears, name)) for name, gear in gears.items()}

    def _addendum(self, gears: dict[str, Gear], name: str) -> Values:
        """Return the longest that a tip can be by the closed forms. Cutting the teeth only shortens it further."""
        gear = gears[name]
        if (stated := self.space.gear(name).rest.get("tip_diameter")) is not None:
            return gear.height_at(parse_value(Length, stated, f"gears.{name}.tip_diameter") / 2)
        height = gear.addendum
        for mesh, node in self.space.graph.mates(name):
            pair = pair_of(mesh, gears, self._distances)
            mate = gears[node.name]
            radius = radius_clearing_root(pair, mesh.wheel.name == name, wanted_clearance(gear, mate))
            height = np.minimum(height, gear.height_at(radius))
            if bounds_sliding(self.space, mesh, name):
                height = np.minimum(height, gear.height_at(tip_radius_at_most_sliding(pair, mesh.wheel.name == name)))
            if gear.internal and isinstance(mate.tool, Rack):
                off_fillet = pair.wheel_roll(form_roll(mate) + MARGIN * mate.module)
                height = np.minimum(height, gear.height_at(gear.radius_at_roll(off_fillet)))
        if not gear.internal:
            height = height - blunting_cut_rows(replace(gear, addendum=height), thinnest_tip(gear))
        return np.maximum(height, 0.1 - gear.tool.addendum)

    @cached_property
    def pairs(self) -> dict[str, Pair]:
        return {mesh.name: pair_of(mesh, self.gears, self._distances) for mesh in self.space.graph.meshes}

    @cached_property
    def places(self) -> dict[str, Values]:
        """Each axis of the first arm, as x + iy."""
        return place_axes(self.space.graph, self._distances, self.column(PLANETS))

    def widest_bore(self, name: str, *limits: Values) -> Values:
        sound = (largest_sound_bore(self.gears[other]) for other in self.space.graph.sharing_bore(name))
        return np.floor(10 * reduce(np.minimum, (*sound, *limits)) + 1e-9) / 10

    def stated_bore(self, name: str) -> Values | None:
        """Return the bore that a template gives: of a range, the largest that leaves a sound rim."""
        names = self.space.graph.sharing_bore(name)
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
                ratio = self.space.gear(name).outer_diameter_ratio
                stated = self.space.sample.gears[name].outer_diameter
                found[name] = np.ceil(20 * ratio * gear.root_radius - 1e-6) / 10 if ratio else ring_outer_diameter(gear)
                found[name] = stated + 0 * found[name] if stated else found[name]
            elif (bore := self.stated_bore(name)) is None:
                sharing = [self.gears[other] for other in self.space.graph.sharing_bore(name)]
                found[name] = default_bore(sharing, self.space.graph.gears[name].link.orbits)
            else:
                found[name] = bore
        return found

    @cached_property
    def rims(self) -> dict[str, Values]:
        return {name: gear.sign * (gear.root_radius - self.backs[name] / 2) for name, gear in self.gears.items()}

    def reach(self, name: str) -> Values:
        return self.backs[name] / 2 if self.gears[name].internal else self.gears[name].tip_radius

    @cached_property
    def _discs(self) -> list[tuple[Values, Values]]:
        """The centre and radius of what each gear sweeps."""
        discs = []
        for name, node in self.space.graph.gears.items():
            place = self.places[node.link.axis]
            discs.append((0j, np.abs(place) + self.reach(name)) if node.link.orbits else (place, self.reach(name)))
        return discs

    @cached_property
    def diameter(self) -> Values:
        spans = (np.abs(a - b) + one + other for (a, one), (b, other) in product(self._discs, repeat=2))
        return reduce(np.maximum, spans)

    @property
    def extent(self) -> tuple[Values, Values, Values]:
        """The `left`, `right` and `offset` of `Figures`."""
        drive, links = self.space.drive, self.space.graph.links
        start, end = (self.places[links[link].axis] for link in (drive.input, drive.output))
        left = reduce(np.minimum, (np.real(centre - start) - radius for centre, radius in self._discs))
        right = reduce(np.maximum, (np.real(centre - start) + radius for centre, radius in self._discs))
        return left, right, np.real(end - start)

    def faults(self) -> Iterator[Values]:
        """Yield by how much each geometric rule is broken, roughly in modules; not above 0 where it holds."""
        space, planets = self.space, self.column(PLANETS)
        for name, gear in self.gears.items():
            if gear.internal:
                yield rim_shortfall(gear, self.rims[name])
            else:
                yield gear.shift_at_undercut - gear.shift - UNDERCUT_MARGIN if isinstance(gear.tool, Rack) else 0
                yield np.minimum(self.backs[name], self.backs[name] - largest_sound_bore(gear)) / gear.module - _EXACT
        for pair in self.pairs.values():
            yield -play_margin(pair, self._backlash) / pair.pinion.module
            yield 10 * (FLATTEST_MESH - pair.working_pressure_angle)
            yield space.requirement.min_contact_ratio - pair.contact_ratio
            if pair.internal:
                yield -fouling_margin(pair) / pair.pinion.module - _FOULING_WON_BACK
        for triangle in triangles(space.graph):
            sides = [self._distances[axes] for axes in triangle]
            yield (2 * reduce(np.maximum, sides) - sum(sides)) / self.coarsest - _EXACT
        for gap, gear, on_neighbouring_arms in tip_gaps(space.graph, self.gears, self.places, 2 * pi / planets):
            if on_neighbouring_arms:
                gap = np.where(planets > 1, gap - ROOMY_PLANET_GAP * gear.module, 1)
            yield -gap / self.coarsest
