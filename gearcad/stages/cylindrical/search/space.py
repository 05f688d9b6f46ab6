"""The search space of pairs and planetary sets: the modules of this folder behind the search's protocol."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import permutations
from math import inf
from typing import Self

import numpy as np

from gearcad.housing.sizes import why_not_offset
from gearcad.parts.sizes import Joints
from gearcad.spec.requirement import Requirement
from gearcad.spec.template import Interval
from gearcad.spec.units import NEWTON_MM_PER_NEWTON_METRE, RADIANS_PER_SECOND_PER_RPM
from gearcad.stages.cylindrical.housing import PINION_MATERIAL, wants_bearings
from gearcad.stages.cylindrical.search import genes as encoding
from gearcad.stages.cylindrical.search.bounds.glances import glance_at, least_parts
from gearcad.stages.cylindrical.search.enumeration import combinations
from gearcad.stages.cylindrical.search.forms import STEEPEST_ROUNDED, VARIANTS, ToothForm, states_tooth_form
from gearcad.stages.cylindrical.search.geometry import Geometry
from gearcad.stages.cylindrical.search.model import Model
from gearcad.stages.cylindrical.search.ranges import Ranges
from gearcad.stages.cylindrical.search.rules import least_size
from gearcad.stages.cylindrical.search.sliding import with_bounded_sliding
from gearcad.stages.cylindrical.search.tables import (
    bearing_changes,
    row_table,
    set_widths,
    thicken_shaft,
    thicker_dowels,
    thicker_plates,
    wider_faces,
)
from gearcad.stages.cylindrical.search.widths import widths_on_cut_teeth
from gearcad.stages.protocol import Conditions, StageRating
from gearcad.stages.search.estimates import Estimate, Figures, Glance
from gearcad.stages.search.housed import OFFSET_FILLING, housed_figures, least_housed_figures
from gearcad.stages.search.rows import RATIO, VARIANT, Rows, Values, count, joined, take
from gearcad.stages.search.space import LEAST_STEP, RatioTest, Roles, StageTable, Stopper
from gearcad.teeth.interference import active_contact_ratio
from gearcad.train.flow import StageFlow
from gearcad.train.graph import Graph
from gearcad.train.involute_stage import InvoluteStage

_BAND = 1.2  # the ratio of a band's diameters
_FIRST_BAND = 36  # in the smallest module
_WORTH_A_MESH = 4.0  # in a mixed chain, the least ratio of a larger train for each mesh beyond its first
_USUAL_REACH = 2.5  # the power of that ratio up to which such a train is usual
_POWER_FOR_BEARINGS = 10.0  # W
_USUAL_EFFICIENCY = {True: 0.97, False: 0.89}  # of a simple stage, of metal or not


class CylindricalSpace(Ranges):
    fits_cut_teeth = True
    row_effort = 9e-6

    @classmethod
    def first_drives(cls, requirement: Requirement, graph: Graph) -> list[Roles]:
        """The layout's own drive; from its other end, if the speed is to rise."""
        first, second, *fixed = graph.ports
        return [_roles((second, first, *fixed) if _raises_speed(requirement) else graph.ports)]

    @classmethod
    def further_drives(cls, requirement: Requirement, graph: Graph) -> list[Roles]:
        """A pair that is driven from its other end is only renamed, so it has none."""
        return list(map(_roles, permutations(graph.ports))) if graph.carriers else []

    @property
    def joins_chains(self) -> bool:
        """A second row of planets gives no more ratio."""
        return len({link.axis for link in self.graph.links.values() if link.orbits}) <= 1

    @property
    def suits_ratio(self) -> bool:
        """That is 4 to 32 for a stepped set, and 16 to 1,024 for Wolfrom's."""
        least, most = self.requirement_ratios
        usual, step = self._least_worthwhile_ratio, max(most, 1 / max(least, 1e-9))
        return self.small or (self.joins_chains and usual <= step <= usual**_USUAL_REACH)

    @property
    def _least_worthwhile_ratio(self) -> float:
        return _WORTH_A_MESH ** (len(self.graph.meshes) - 1)

    def housing_obstacle(self) -> str | None:
        """Only a held ring is split for herringbone planets, and its lower half cannot pass another plane of them."""
        if not self.graph.carriers and self.requirement.housing:
            return why_not_offset(self.requirement.housing)
        turning_ring = any(
            gear.internal and gear.link.name not in self.drive.fixed for gear in self.graph.gears.values()
        )
        if self.sample.herringbone and (turning_ring or len(self.planes) > 1):
            return "its herringbone teeth leave no order of assembly"
        return None

    def as_first_stage(self, stages: int) -> Self:
        """The sun is a bought pinion if the housing asks for one, or if no other coupling should bear the load."""
        wanted, suns = self.requirement, self.graph.gears_on(self.drive.input)
        if not wanted.housing or len(suns) != 1 or suns[0].internal:
            return self
        housing, sun = wanted.housing, self.gear(suns[0].name)
        torque = wanted.torque_at_input or 0.0
        if wanted.torque_at_output and wanted.ratio:
            efficiency = _USUAL_EFFICIENCY[self.sample.material_of().metal] ** stages
            torque = wanted.torque_at_output / abs(wanted.ratio) / efficiency ** (4 if len(self.groups) > 1 else 1)
        too_weak = torque * NEWTON_MM_PER_NEWTON_METRE > self.most_input_torque or not self.most_input_torque
        if housing.coupling != "metal-pinion" and (housing.coupling or sun.rest.get("material") or not too_weak):
            return self
        metal = self.sample.material_of(suns[0].name)
        keys = {
            "shift": sun.shift or Interval(min=0, max=0),
            "rest": {"material": metal.name if metal.metal else PINION_MATERIAL, **sun.rest},
        }
        gears = {**self.template.gears, suns[0].name: sun.model_copy(update=keys)}
        requirement = wanted.model_copy(update={"housing": housing.model_copy(update={"coupling": "metal-pinion"})})
        return replace(self, requirement=requirement, template=self.template.model_copy(update={"gears": gears}))

    def as_last_stage(self) -> Self:
        return replace(self, ends_chain=True) if self.loaded and not self.small else self

    def in_other_housing(self) -> Self | None:
        """Plastic planets run on their pins, which grow hot under much power. Then ball bearings are tried too."""
        wanted, housing = self.requirement, self.requirement.housing
        if not (housing and self.graph.carriers and self.service.running) or wants_bearings(
            housing, self.sample.material_of()
        ):
            return None
        torque = wanted.torque_at_input or (wanted.torque_at_output or 0.0) / self.requirement_ratios[1]
        if torque * self.service.speed * RADIANS_PER_SECOND_PER_RPM < _POWER_FOR_BEARINGS:
            return None
        on_balls = housing.model_copy(update={"bearings": "ball"})
        return replace(self, requirement=wanted.model_copy(update={"housing": on_balls}))

    def candidates(
        self, wanted: RatioTest, smallest: float, largest: float, stopped: Stopper
    ) -> Iterator[tuple[int, Rows]]:
        """A chain asks for each band again behind each choice of its later stages, so it keeps them."""
        if not self.chained:
            yield from combinations(self, wanted, smallest, largest, stopped)
            return
        if (band := self._bands.get((smallest, largest))) is None:
            every = combinations(self, self._suits_chain, smallest, largest, stopped)
            band = joined([rows for _, rows in every])
            if not stopped(0):
                self._bands[smallest, largest] = band
        if count(band):
            rows = take(band, np.flatnonzero(wanted(band[RATIO])))
            yield count(rows), rows

    def _suits_chain(self, ratio: Values) -> Values:
        if self.ratio_spans is None:
            return np.isfinite(ratio)
        return (np.abs(ratio) >= self.ratio_spans[0] - 1e-9) & (np.abs(ratio) <= self.ratio_spans[1] + 1e-9)

    @cached_property
    def _bands(self) -> dict[tuple[float, float], Rows]:
        return {}

    def band_end(self, smallest: float) -> float:
        """One stage with stated ranges, or a named one of up to three gears, is listed whole."""
        if not self.chained and (self.requirement.templates or (self.listed_whole and self.small)):
            return inf
        end = max(smallest * _BAND, _FIRST_BAND * min(map(min, self.modules)))
        return end if end < 3 * max(map(max, self.modules)) * max(map(max, self.teeth.values())) else inf

    @cached_property
    def ratio_spans(self) -> tuple[Values, Values] | None:
        """Unless the requirement has ranges of its own, each stage of a chain does a share of its work."""
        if self.requirement.templates:
            return None
        rising, (least, most) = _raises_speed(self.requirement), self.requirement_ratios
        low, high = LEAST_STEP, (1 / least if rising else most) / LEAST_STEP
        if self.small and self.graph.carriers:
            sun, planet, ring = self.teeth.values()
            low, high = 2 + (2 * planet[0] - self.misfit) / sun[-1], min(high, 1 + ring[-1] / sun[0])
        elif self.graph.carriers and not self.requirement.layout:
            low = self._least_worthwhile_ratio
        return (np.array([1 / high]), np.array([1 / low])) if rising else (np.array([low]), np.array([high]))

    def least_figures(self, size: float, joints: Joints) -> Figures:
        parts, price = least_parts(self, self.planets[0], joints)
        length = sum(self.widths(plane, min(map(min, self.modules)))[0] for plane in self.planes)
        size = max(size, self._least_size)
        own = Figures(size, length, parts=parts, price=price)
        if self.graph.carriers:
            return least_housed_figures(self, size, joints).fed_by(own)
        return housed_figures(self, own, size, joints, OFFSET_FILLING) if joints.housed else own

    @cached_property
    def _least_size(self) -> float:
        fewest = {name: np.array(teeth[:1]) for name, teeth in self.teeth.items()}
        return max(
            least_size(self, names, fewest)[0] * own[0] for names, own in zip(self.groups, self.modules, strict=True)
        )

    def glance(self, rows: Rows, after: Figures, joints: Joints) -> Glance:
        return glance_at(self, rows, after, joints)

    def variants(self, joints: Joints) -> list[list[int]]:
        """Without a load there is nothing to gain, and a stage that drives another keeps its quieter standard teeth.

        A gear whose shift is fixed may be a bought one, so it keeps its form too.
        """
        if not self.loaded or joints.output:
            return []
        free = [self.shift_is_free(name) for name, ring in self.is_ring.items() if not ring]
        reformed = all(map(self.shift_is_free, self.is_ring)) and not states_tooth_form(self.template)
        reformed = reformed and self.sample.pressure_angle <= STEEPEST_ROUNDED
        groups: dict[ToothForm | None, list[int]] = {}
        for number, variant in enumerate(VARIANTS):
            if number and (reformed if variant.form else any(free)):
                groups.setdefault(variant.form, []).append(number)
        return list(groups.values())

    def _in_form_of(self, rows: Rows) -> Self:
        """Return the space that has the tooth form of some rows, which must all have the same."""
        form = VARIANTS[rows[VARIANT][0]].form if VARIANT in rows and count(rows) else None
        if form and form not in self._forms:
            stated = "pressure_angle" in {*self.requirement.model_fields_set, *self.template.rest}
            angle = self.sample.pressure_angle if stated else form.pressure_angle
            gears = dict(self.template.gears)
            for name in (name for name, ring in self.is_ring.items() if not ring):
                gears[name] = self.gear(name).model_copy(
                    update={"rest": self.gear(name).rest | {"tool": form.rack(angle)}}
                )
            rest = self.template.rest | {"pressure_angle": angle, "addendum": form.addendum}
            self._forms[form] = replace(self, template=self.template.model_copy(update={"rest": rest, "gears": gears}))
        return self._forms[form] if form else self

    @cached_property
    def _forms(self) -> dict[ToothForm, Self]:
        return {}

    def estimate(self, rows: Rows, after: Figures, joints: Joints) -> Estimate:
        return Model(self._in_form_of(rows), rows, after, joints).estimate()

    def effort(self, rows: Rows) -> float:
        return super().effort(rows) * (1 + len(self.graph.meshes)) / (3 if self.loaded else 6)

    def design_table(self, row: Rows) -> StageTable:
        return row_table(Geometry(self._in_form_of(row), row))

    def fit(self, table: StageTable, flow: StageFlow[InvoluteStage], conditions: Conditions) -> bool:
        flow = with_bounded_sliding(self, flow)
        if min(map(active_contact_ratio, flow.stage.pairs.values())) < self.requirement.min_contact_ratio:
            return False
        if (widths := widths_on_cut_teeth(self, flow, conditions)) is None:
            return False
        set_widths(table, self, widths)
        for name, gear in flow.stage.spec.gears.items():  # settled, so that they need not be chosen again
            table["gears"][name] |= {"tool": gear.tool.to_dict(), "tip_diameter": gear.tip_diameter}
        return True

    def strengthen(
        self, table: StageTable, row: Rows, stage: InvoluteStage, rating: StageRating, joints: Joints
    ) -> None:
        """A housing has chosen the bore of every shaft already, and so has a joint with another stage."""
        geometry = Geometry(self._in_form_of(row), row)
        table |= wider_faces(table, geometry, rating)
        if joints.housed:
            table |= thicker_dowels(table, geometry, stage, rating) or thicker_plates(table, stage, rating)
            table |= next((own for own in bearing_changes(table, geometry, stage, rating) if own != table), {})
            return
        weak = {limit.parts[0] for limit in rating.limits if limit.section and limit.usage > 1}
        crushed = {limit.parts[0] for limit in rating.limits if limit.mode == "joint-pressure" and limit.usage > 1}
        for link in sorted((weak | crushed) - joints.links(stage.drive)):
            thicken_shaft(table, geometry, stage, link, link in crushed)

    @cached_property
    def gene_sizes(self) -> list[int]:
        return encoding.gene_sizes(self)

    @cached_property
    def ratio_gene(self) -> int:
        return encoding.last_free_gene(self)

    def decode(self, genes: Values) -> tuple[Rows, Values]:
        return encoding.decode(self, genes)

    def ratio_of_genes(self, genes: Values) -> Values:
        return encoding.decode_teeth(self, genes)[0][RATIO]


def _raises_speed(requirement: Requirement) -> bool:
    return requirement.ratio is not None and abs(requirement.ratio) < 1


def _roles(ports: Sequence[str]) -> Roles:
    return {"input": ports[0], "output": ports[1], "fixed": list(ports[2:])}
