"""Running the contact model on the meshes of a train."""

from collections.abc import Iterator, Sequence

from gearcad.contact.compliance import Tooth
from gearcad.contact.cycle import ContactModel
from gearcad.contact.results import Analysis, MeshAnalysis
from gearcad.contact.surface import EDGE_RADIUS
from gearcad.spec.findings import Finding, bad_input, info, labelled, warning
from gearcad.spec.table import choices, fold
from gearcad.spec.units import MICROMETRES_PER_MM
from gearcad.train.flow import StageFlow, stage_label
from gearcad.train.graph import Mesh

_SMALL_DEFLECTION = 0.07  # in modules: VDI 2736's limit, and about where linear elasticity ends


def analyze_meshes(
    flows: Sequence[StageFlow],
    rims: Sequence[dict[str, float]],
    wanted: str | None,
    torques: Sequence[float],
    positions: int,
) -> Analysis:
    """Solve each chosen mesh at each torque (N mm); without torques, at the design's own load."""
    if not torques and flows[0].input_torque is None:
        raise bad_input("torque is missing: the design has no [load]. Add one, or give --torque.")
    results, findings = [], []
    for index, mesh, name in _chosen(flows, wanted):
        stage = flows[index].stage
        pinion, wheel = (
            Tooth(stage.flanks[g.name], stage.material(g.name), rims[index][g.name], stage.middles[g.name])
            for g in mesh.gears
        )
        model = ContactModel(pinion, wheel, stage.pairs[mesh.name].center_distance, positions)
        first = name.partition("/")[0]
        radius = stage.gears[first].base_radius
        own = flows[index].pinion_torque(mesh) * radius / model.pair.pinion.base_radius
        for torque in filter(None, torques or [own]):
            cycle = model.solve(torque / radius)
            results.append(MeshAnalysis.of(index + 1, name, torque, cycle, first == mesh.wheel.name))
            worst = max(results[-1].transmission_error) / MICROMETRES_PER_MM
            if worst > _SMALL_DEFLECTION * model.pair.pinion.module:
                findings += labelled([_too_soft(results[-1], worst)], stage_label(index, len(flows)))
    if any(contact.edge for result in results for row in result.contacts for contact in row):
        findings.append(
            info(
                "edge-contact",
                "Under load the edges of the tips touch. Their pressure depends on the edge's radius, taken "
                f"as {EDGE_RADIUS:g} modules where no tip_rounding is given. tip_relief removes such contact.",
            )
        )
    return Analysis(results, findings)


def _too_soft(result: MeshAnalysis, deflection: float) -> Finding:
    return warning(
        "large-deflection",
        f"{result.mesh} at {result.torque:.4g} N·m: the teeth give by {deflection:.3f} mm, more than "
        f"{_SMALL_DEFLECTION:g} modules, so these figures are rough. Use less torque or larger teeth.",
    )


def _chosen(flows: Sequence[StageFlow], wanted: str | None) -> Iterator[tuple[int, Mesh, str]]:
    """Yield the meshes that `wanted` names, in either order of the gears, in every stage that has one."""
    meshes = [(index, mesh) for index, flow in enumerate(flows) for mesh in flow.stage.graph.meshes]
    if wanted is None:
        yield from ((index, mesh, mesh.name) for index, mesh in meshes)
        return
    names = [fold(name) for name in wanted.split("/")]
    found = [(index, mesh) for index, mesh in meshes if sorted(names) == sorted(g.name for g in mesh.gears)]
    if not found:
        raise bad_input(f"mesh = {wanted!r}: no such mesh; {choices(wanted, [m.name for _, m in meshes])}")
    yield from ((index, mesh, "/".join(names)) for index, mesh in found)
