"""Lower bounds on a combination's diameter and module, which let the search pass over most of them."""

from dataclasses import dataclass
from functools import cached_property
from math import sqrt
from typing import Any

from gearcad.bodies.envelopes import enclosing_diameter
from gearcad.bodies.sizes import SOUND_RING_RIM
from gearcad.rating import iso6336 as iso
from gearcad.rating.mesh_rating import least_safeties, root_strength
from gearcad.spec.design import StageSpec
from gearcad.spec.findings import DesignError
from gearcad.spec.materials import material
from gearcad.spec.requirement import Requirement
from gearcad.spec.units import NEWTON_MM_PER_NEWTON_METRE
from gearcad.synthesis.space import WIDTHS, Combination, Space
from gearcad.train.blanks import blanks
from gearcad.train.choices import proportions_for
from gearcad.train.graph import Mesh
from gearcad.train.kinematics import ONE, speeds
from gearcad.train.placement import axis_positions
from gearcad.train.shifts import solve_shifts
from gearcad.train.statics import torques

LEAST_CONTACT_RATIO = 1.2
# Below what any tooth of the search reaches: Y_F Y_S f_eps, and Z_H Z_eps.
_BEST_ROOT_FORM = 1.3
_BEST_FLANK_FORM = 1.2
_SHORTENING = 0.6  # in modules: the most that backlash and fillets take from an external tip
_SLACK = 0.97  # Y_F Y_S may fall a little as tips are shortened


@dataclass(frozen=True)
class Bound:
    """A combination is at least `diameter` modules across and needs at least `module`."""

    diameter: float
    module: float


@dataclass(frozen=True, eq=False)
class Sketch:
    """A combination at module 1, without backlash. Every real version of it is weaker."""

    requirement: Requirement
    space: Space
    combination: Combination

    def stage_table(self, module: float, width: int, shifts: dict[str, float] | None = None) -> dict[str, Any]:
        drive, teeth = self.space.drive, self.combination.teeth
        return {
            "layout": self.space.layout,
            "module": module,
            "face_width": round(width * module, 6),
            "pressure_angle": self.requirement.pressure_angle,
            "material": self.requirement.material,
            "input": drive.input,
            "output": drive.output,
            "fixed": drive.fixed,
            "gears": {name: {"teeth": z, "shift": shifts and shifts[name]} for name, z in teeth.items()},
        }

    @cached_property
    def _unit_stage(self) -> StageSpec:
        return StageSpec.from_dict(self.stage_table(1, WIDTHS[-1]))

    @cached_property
    def shifts(self) -> dict[str, float]:
        graph = self.space.graph
        return solve_shifts(graph, blanks(self._unit_stage, graph), set(graph.gears), None, avoid_undercut=True)

    @cached_property
    def _forces(self) -> dict[Mesh, float]:
        """The least tangential force that each mesh sees at module 1, load factors included."""
        space, teeth, wanted = self.space, self.combination.teeth, self.requirement
        found = torques(
            space.graph, teeth, space.drive, speeds(space.graph, teeth, space.drive, {space.drive.input: ONE})
        )
        torque = (wanted.output_torque or 0) * NEWTON_MM_PER_NEWTON_METRE / abs(found.applied[space.drive.output])
        share = min(iso.K_gamma(planets) / planets for planets in self.combination.planets)
        scale = torque * share * wanted.application_factor * iso.K_BETA
        return {m: 2 * scale * abs(found.on_gears[m.name][0]) / teeth[m.pinion.name] for m in space.graph.meshes}

    def _module_for(self, contact: float, roots: dict[str, float]) -> float:
        """Root stress falls with the cube of the module, and so does the square of contact stress."""
        stuff = material(self.requirement.material)
        pitting, bending = least_safeties(stuff)
        demands = [stress * bending / root_strength(self.space.graph, name, stuff) for name, stress in roots.items()]
        return float(max([(contact * pitting / stuff.flank_limit) ** 2, *demands]) ** (1 / 3))

    @property
    def rough(self) -> Bound:
        """From the tooth counts alone."""
        teeth, stuff = self.combination.teeth, material(self.requirement.material)
        module = 0.0
        for mesh, force in self._forces.items():
            curvature = 1 / teeth[mesh.pinion.name] + mesh.wheel.sign / teeth[mesh.wheel.name]
            contact = _BEST_FLANK_FORM * iso.Z_E(stuff, stuff) * sqrt(force * curvature / WIDTHS[-1])
            module = max(module, self._module_for(contact, {mesh.pinion.name: _BEST_ROOT_FORM * force / WIDTHS[-1]}))
        return Bound(least_diameter(self.space, self.combination), module)

    @cached_property
    def close(self) -> Bound | None:
        """From the closed-form geometry with its shifts; None if the combination cannot run at all."""
        graph, stuff = self.space.graph, material(self.requirement.material)
        try:
            sizing = proportions_for(self._unit_stage, graph, self.shifts)
            sizing.settle_closed_form()
            pairs = {mesh.name: sizing.pair(mesh) for mesh in graph.meshes}
            module = 0.0
            for mesh, force in self._forces.items():
                pair = pairs[mesh.name]
                if pair.contact_ratio < LEAST_CONTACT_RATIO:
                    return None
                contact = iso.nominal_contact_stress(pair, pair.path, force, iso.Z_E(stuff, stuff))
                roots = {
                    gear.name: _SLACK * iso.nominal_root_stress(pair, pair.path, force, gear == mesh.wheel)
                    for gear in mesh.gears
                    if force and not gear.internal
                }
                module = max(module, self._module_for(contact, roots))
        except DesignError:
            return None
        places = axis_positions(graph, pairs, 1)
        discs = [
            (
                places[graph.gears[name].link.axis],
                gear.root_radius + SOUND_RING_RIM if gear.internal else gear.tip_radius - _SHORTENING,
            )
            for name, gear in sizing.gears.items()
        ]
        return Bound(enclosing_diameter(discs), module)


def least_diameter(space: Space, combination: Combination) -> float:
    """Return a diameter, in modules, that no shift brings the combination under."""
    teeth = combination.teeth
    return max(teeth[m.wheel.name] + (4 if m.wheel.internal else teeth[m.pinion.name] - 2) for m in space.graph.meshes)
