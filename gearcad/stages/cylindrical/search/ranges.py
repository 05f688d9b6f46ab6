"""What may vary in a pair or a planetary set, and within which ranges.

A row has each gear's teeth under its name, the module of each of the `groups` under its number, and `PLANETS`.
"""

from functools import cached_property
from math import cos, inf, radians

import numpy as np

from gearcad.housing.shell import THINNEST_MACHINED
from gearcad.spec.findings import bad_design, bad_input
from gearcad.spec.template import Choice, GearTemplate, Interval, StageTemplate
from gearcad.stages.cylindrical.search.forms import STEEP, states_tooth_form
from gearcad.stages.search.housed import housing_material
from gearcad.stages.search.rows import Rows, Values
from gearcad.stages.search.space import MODULES, POSSIBLE_TEETH, SearchSpace
from gearcad.teeth.gear import Gear
from gearcad.train.blanks import blanks
from gearcad.train.graph import Mesh
from gearcad.train.kinematics import speeds
from gearcad.train.ratio_terms import RatioTerms
from gearcad.train.shifts import LARGEST_CHOSEN_SHIFT

PLANETS = ("planets",)
PLANET_COUNTS = (3, 4, 5, 6)
WIDTHS = (6, 16)  # in modules
# External gears and rings: in a train of up to three gears, and in a larger one.
_TEETH = {True: (range(10, 201), range(20, 301)), False: (range(10, 61), range(20, 161))}
_TEETH_OF_A_LARGE_LINK = range(10, 41), range(20, 121)  # a larger train in a chain that mixes layouts
_UNLOADED_MODULES = 2.5  # times the smallest: without a load, larger teeth only scale a design up


class Ranges(SearchSpace):
    """The variables of the cylindrical search space. `space.CylindricalSpace` completes it."""

    ranged_keys = tuple(StageTemplate.model_fields)
    ranged_gear_keys = tuple(GearTemplate.model_fields)

    @property
    def small(self) -> bool:
        return len(self.is_ring) <= 3

    @property
    def lewis_bound_holds(self) -> bool:
        """Whether there is a load, and the teeth are such that `least_usage` bounds theirs."""
        return (
            self.loaded and self.sample.pressure_angle <= STEEP.pressure_angle and not states_tooth_form(self.template)
        )

    @cached_property
    def blanks(self) -> dict[str, Gear]:
        return blanks(self.sample, self.graph)

    @cached_property
    def groups(self) -> list[list[str]]:
        """The gears that mesh together, and so share a module, each in the order that they are chosen."""
        groups: list[list[str]] = []
        for gear, mesh, _ in self.graph.walk():
            groups = [*groups[:-1], [*groups[-1], gear.name]] if mesh else [*groups, [gear.name]]
        return groups

    @cached_property
    def group_of(self) -> dict[str, int]:
        return {name: number for number, group in enumerate(self.groups) for name in group}

    @cached_property
    def teeth(self) -> dict[str, list[int]]:
        external, ring = _TEETH[self.small and not self.chained]
        if not self.small and self.chained and not (self.requirement.templates or self.requirement.layout):
            external, ring = _TEETH_OF_A_LARGE_LINK
        return {
            name: self.gear(name).teeth.options(ring if internal else external, POSSIBLE_TEETH)
            for name, internal in self.is_ring.items()
        }

    @cached_property
    def modules(self) -> list[list[float]]:
        wanted = self.requirement
        smallest = self.sample.printer.smallest_module
        default = [m for m in MODULES if smallest <= m <= (inf if self.loaded else _UNLOADED_MODULES * smallest)]
        options = []
        for group in self.groups:
            stated = [choice for name in group if (choice := self.gear(name).module)]
            stated = stated or [self.template.module or Choice(min=wanted.module, max=wanted.module)]
            options.append(sorted(set.intersection(*(set(choice.options(default, MODULES)) for choice in stated))))
            if not options[-1]:
                raise bad_input(f"module: no standard module suits all of {', '.join(group)}. List the modules.")
        return options

    @cached_property
    def planets(self) -> list[int]:
        stated = self.template.planets or Choice(min=self.requirement.planets, max=self.requirement.planets)
        options = stated.options(PLANET_COUNTS if self.graph.carriers else [1], range(1, 25))
        if not self.graph.carriers and options != [1] and (self.template.planets or not self.chained):
            raise bad_input(f"planets: layout {self.template.layout!r} has none. Remove it.")
        return options if self.graph.carriers else [1]

    @cached_property
    def misfit(self) -> int:
        """The teeth by which two meshes between the same axes may differ, to be closed by shift."""
        if all(self.shifts(name) == (0, 0) for name in self.is_ring):
            return 0
        return 2 if len(self.groups) == 1 else 1

    @property
    def stretch(self) -> float:
        """The transverse module over the normal one."""
        return 1 / cos(radians(self.sample.helix_angle))

    def shifts(self, name: str) -> tuple[float, float]:
        stated = self.gear(name).shift or self.template.shift or Interval()
        return stated.ends(-LARGEST_CHOSEN_SHIFT, LARGEST_CHOSEN_SHIFT)

    def shift_is_free(self, name: str) -> bool:
        low, high = self.shifts(name)
        return low != high

    def pitch_diameters(self, name: str) -> tuple[float, float]:
        stated = [
            entry.ends(0, inf) for entry in (self.gear(name).pitch_diameter, self.template.pitch_diameter) if entry
        ]
        return max((low for low, _ in stated), default=0), min((high for _, high in stated), default=inf)

    @property
    def planes(self) -> dict[int, list[Mesh]]:
        return self.graph.meshes_by_plane

    @cached_property
    def _machined_wall(self) -> bool:
        """Whether a held ring is a part of a wall that has dowels, and must be thick enough for them."""
        housing = self.requirement.housing
        held = any(gear.internal and gear.link.name in self.drive.fixed for gear in self.graph.gears.values())
        return bool(housing and held and not housing_material(self, housing).printed)

    def widths(self, plane: int, module: Values) -> tuple[Values, Values]:
        """Return the least and greatest face width of a plane. All of its gears get the same."""
        own = (self.gear(gear.name).face_width for mesh in self.planes[plane] for gear in mesh.gears)
        stated = next(filter(None, own), self.template.face_width) or Interval()
        low, high = (ratio * module for ratio in (self.template.width_ratio or Interval()).ends(*WIDTHS))
        if self._machined_wall and not self.template.width_ratio:
            low, high = np.maximum(low, THINNEST_MACHINED), np.maximum(high, THINNEST_MACHINED)
        low = np.minimum(low, stated.max or inf) if stated.min is None else stated.min + 0 * module
        return low, np.maximum(high, low) if stated.max is None else stated.max + 0 * module

    @cached_property
    def _ratio_terms(self) -> RatioTerms:
        teeth = {name: gear.teeth for name, gear in self.sample.gears.items()}
        speeds(self.graph, teeth, self.drive, {})  # explains a train that is loose
        if (terms := RatioTerms.of(self.graph, self.drive)) is None:
            raise bad_design("locked", f"{self.drive.input} cannot turn {self.drive.output}. Hold fewer links.")
        return terms

    @property
    def ratio_gears(self) -> list[str]:
        """The gears on which the ratio depends."""
        return self._ratio_terms.gears

    def ratio(self, rows: Rows) -> Values:
        """Infinite where the output stands still."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return self._ratio_terms.at(rows) + 0.0 * next(iter(rows.values()))
