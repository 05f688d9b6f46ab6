"""The rating of one mesh at the design's load."""

from dataclasses import dataclass
from math import inf, sqrt

from gearcad.rating import iso6336 as iso
from gearcad.spec.materials import Material
from gearcad.spec.units import RADIANS_PER_SECOND_PER_RPM
from gearcad.teeth.interference import active_path
from gearcad.train.flow import StageFlow
from gearcad.train.graph import Graph, Mesh
from gearcad.train.statics import relative_speeds

Both = tuple[float, float]  # pinion, wheel


@dataclass(frozen=True)
class MeshRating:
    tangential_force: float
    load_factor: float  # K_A K_gamma K_v K_beta
    nominal_contact_stress: float
    nominal_root_stress: Both
    pitting_safety: Both
    bending_safety: Both
    notch_parameter: Both


def least_safeties(material: Material) -> tuple[float, float]:
    """Return the safety factors wanted against pitting and against root breakage."""
    return (1.1, 1.4) if material.family == "metal" else (1.4, 1.6)


def root_strength(graph: Graph, gear: str, material: Material) -> float:
    """Return the root stress that a gear bears. Two mates bend a planet's teeth both ways."""
    reversed_load = not graph.gears[gear].link.central and len(list(graph.mates(gear))) > 1
    return material.root_limit * iso.Y_ST * (iso.Y_M_REVERSED if reversed_load else 1)


def rate_mesh(flow: StageFlow, mesh: Mesh, rims: dict[str, float], application_factor: float) -> MeshRating | None:
    """Return None for a mesh that carries no load."""
    stage = flow.stage
    pair, names = stage.pairs[mesh.name], [gear.name for gear in mesh.gears]
    force = flow.pinion_torque(mesh) / pair.pinion.pitch_radius
    if not force:
        return None
    path, materials = active_path(pair), [stage.material(name) for name in names]
    turning = max(abs(relative_speeds(mesh, state.speeds)[0]) for state in flow.states)
    rpm = float(turning) * abs(flow.input_speed or 0)
    velocity = rpm * RADIANS_PER_SECOND_PER_RPM * pair.pinion.pitch_radius / 1000
    factor = application_factor * iso.K_gamma(stage.copies(mesh))
    factor *= iso.K_v(pair, factor * force / pair.face_width, velocity) * iso.K_BETA

    contact = iso.nominal_contact_stress(pair, path, force, iso.Z_E(*materials))
    inner_points = iso.Z_B_and_Z_D(pair, path)

    def of_gear(index: int) -> tuple[float, float, float, float]:
        name, material = names[index], materials[index]
        gear = stage.gears[name]
        root = iso.nominal_root_stress(pair, path, force, bool(index)) * iso.Y_B(gear, rims.get(name, inf))
        return (
            root,
            material.flank_limit / (inner_points[index] * contact * sqrt(factor)),
            root_strength(stage.graph, name, material) * iso.Y_X(gear.module, material) / (root * factor),
            iso.root_form_in(pair, path, bool(index)).q_s,
        )

    root, pitting, bending, notch = zip(of_gear(0), of_gear(1), strict=True)
    return MeshRating(force, factor, contact, root, pitting, bending, notch)
