"""The least share of what is allowed that the teeth of many rows use, at their widest and in any variant."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce

import numpy as np

from gearcad.parts.sizes import Joints
from gearcad.rating import vdi2736
from gearcad.rating.least_usage import ANY_TEETH, ToothLoad, least_usage, searched_shape
from gearcad.rating.load_factors import least_face_load_factor
from gearcad.spec.units import RADIANS_PER_SECOND_PER_RPM
from gearcad.stages.cylindrical.search.ranges import PLANETS, Ranges
from gearcad.stages.involute.search import STRESS_BOUND_SLACK
from gearcad.stages.search.flow import RowFlow
from gearcad.stages.search.rows import Rows, Values
from gearcad.teeth.tolerances import helix_slope_tolerance
from gearcad.train.graph import FRAME, GearNode, Mesh
from gearcad.train.statics import relative_speeds


@dataclass(frozen=True, eq=False)
class Teeth:
    """`flow` has the best efficiency that each mesh can have, and `widest` the face width of each plane, in mm."""

    space: Ranges
    rows: Rows
    flow: RowFlow
    joints: Joints
    widest: Mapping[int, Values]

    @cached_property
    def cold_usages(self) -> dict[int, Values]:
        """By plane. They leave out the heat and the uneven load, and so hold in proportion for any load and width."""
        return {
            plane: reduce(np.maximum, (self._usage(self._loads[mesh, gear.name]) for mesh, gear in _external(meshes)))
            for plane, meshes in self.space.planes.items()
        }

    def least_usage(self) -> Values:
        """Return the worst of any tooth. Only of a last stage is the load known, and with it the heat."""
        usages = list(self.cold_usages.values())
        if self._searched and not self.joints.output:
            usages += (self._as_loaded(mesh, gear) for mesh, gear in _external(self.space.graph.meshes))
        return reduce(np.maximum, usages)

    @property
    def _searched(self) -> bool:
        """Whether the counts, shifts and forms of the teeth are the search's own."""
        return not self.space.requirement.templates

    def _usage(self, tooth: ToothLoad) -> Values:
        return least_usage(tooth, self.space.service, self.flow.train_ratio) / STRESS_BOUND_SLACK

    def _module(self, mesh: Mesh) -> Values:
        return self.rows[self.space.group_of[mesh.pinion.name]]

    def _pitch_radius(self, mesh: Mesh, gear: GearNode) -> Values:
        return self._module(mesh) * self.space.stretch * self.rows[gear.name] / 2

    def _contacts(self, mesh: Mesh, gear: GearNode) -> Values:
        return self.rows[PLANETS] if gear.link.central and mesh.carrier != FRAME else 1

    def _turning(self, mesh: Mesh) -> Values:
        """Return the pinion's speed as seen from the carrier, over that of the stage's input."""
        return np.abs(relative_speeds(mesh, self.flow.speeds)[0])

    def _velocity(self, mesh: Mesh) -> Values:
        """Return the greatest, in m/s. A stage that drives another may be the fastest of its train."""
        service = self.space.service
        rpm = service.speed * (service.speed_rise if self.joints.output else self.flow.speed_ratio)
        return self._turning(mesh) * rpm * RADIANS_PER_SECOND_PER_RPM * self._pitch_radius(mesh, mesh.pinion) / 1000

    @cached_property
    def _loads(self) -> dict[tuple[Mesh, str], ToothLoad]:
        space, flow, rows, loads = self.space, self.flow, self.rows, {}
        for plane, meshes in space.planes.items():
            for mesh in meshes:
                planets, module = 1 if mesh.carrier == FRAME else rows[PLANETS], self._module(mesh)
                torque = np.abs(flow.ideal.on_gears[mesh.name][0]) * flow.ideal_input_torque / planets
                pinion, wheel = (self._pitch_radius(mesh, gear) for gear in mesh.gears)
                tooth_passes = self._turning(mesh) * flow.speed_ratio * rows[mesh.pinion.name]
                for _, gear in _external([mesh]):
                    loads[mesh, gear.name] = ToothLoad(
                        material=space.sample.material_of(gear.name),
                        mate=space.sample.material_of(mesh.gears[gear is mesh.pinion].name),
                        force=torque / pinion,
                        module=module,
                        face_width=self.widest[plane] + 2 * module * (len(gear.planes) > 1),
                        curvature=np.maximum(1 / pinion + mesh.wheel.sign / wheel, 0) / 2,
                        cycles=tooth_passes / rows[gear.name] * self._contacts(mesh, gear),
                        planets=planets,
                        bent_both_ways=not gear.link.central and len(list(space.graph.mates(gear.name))) > 1,
                        helical=bool(space.sample.helix_angle),
                        shape=searched_shape(rows[gear.name], mesh.wheel.internal) if self._searched else ANY_TEETH,
                        velocity=self._velocity(mesh) if self._searched else None,
                    )
        return loads

    def _as_loaded(self, mesh: Mesh, gear: GearNode) -> Values:
        """Return the usage with the uneven load of a metal tooth, or the heat of a plastic one; 0 without either."""
        service, tooth = self.space.service, self._loads[mesh, gear.name]
        if tooth.material.metal:
            if service.options.model_fields_set:
                return 0.0
            return self._usage(replace(tooth, face_load_factor=self._face_load_factor(mesh, tooth)))
        if not service.running:
            return 0.0
        heat = sum(self._heat(own, gear) for own, _ in self.space.graph.mates(gear.name))
        heat = heat / (tooth.face_width * self.rows[gear.name])
        return self._usage(replace(tooth, warming=vdi2736.warming(heat, tooth.mate, service.load, service.options)))

    def _face_load_factor(self, mesh: Mesh, tooth: ToothLoad) -> Values:
        service, width = self.space.service, tooth.face_width
        twists = (
            (2 * self._contacts(mesh, gear) - 1) * (width / 2 / self._pitch_radius(mesh, gear)) ** 2
            for _, gear in _external([mesh])
        )
        radii = (self._pitch_radius(mesh, gear) for gear in mesh.gears)
        one, other = (helix_slope_tolerance(radius, width, service.options.quality) for radius in radii)
        line_load = tooth.line_load(service) * (1 if service.running else service.load.peak_factor)
        twist, f_ma = reduce(np.maximum, twists), np.hypot(one, other)
        return least_face_load_factor((tooth.material, tooth.mate), line_load, twist, f_ma)

    def _heat(self, mesh: Mesh, gear: GearNode) -> Values:
        """Return P mu H_V / (v m)^0.75 of one of a gear's meshes."""
        velocity = self._velocity(mesh)
        watts = self._loads[mesh, gear.name].force * velocity * (1 - self.flow.mesh_efficiency[mesh.name])
        return watts * self._contacts(mesh, gear) / np.maximum(velocity * self._module(mesh), 1e-12) ** 0.75


def _external(meshes: Sequence[Mesh]) -> Iterator[tuple[Mesh, GearNode]]:
    return ((mesh, gear) for mesh in meshes for gear in mesh.gears if not gear.internal)
