"""Findings about a stage's ratings."""

from collections.abc import Iterator, Mapping

from gearcad.rating.mesh_rating import MeshRating, least_safeties
from gearcad.spec.findings import Finding, info, warning
from gearcad.train.stage import Stage

_NOTCH_RANGE = (1, 8)  # of q_s, in which ISO 6336-3 gives Y_S


def safety_findings(stage: Stage, ratings: Mapping[str, MeshRating]) -> Iterator[Finding]:
    for mesh in (mesh for mesh in stage.graph.meshes if mesh.name in ratings):
        rating = ratings[mesh.name]
        for index, gear in enumerate(mesh.gears):
            found = rating.pitting_safety[index], rating.bending_safety[index]
            wanted = least_safeties(stage.material(gear.name))
            for kind, safety, least in zip(("pitting", "bending"), found, wanted, strict=True):
                if safety < least:
                    yield warning(
                        f"{kind}-safety",
                        f"{mesh.name}: the {kind} safety factor of {gear.name} is {safety:.2f}, under {least:g}. "
                        "Use a wider face, a larger module, a stronger material or less torque.",
                        safety - least,
                    )


def validity_findings(stage: Stage, ratings: Mapping[str, MeshRating]) -> Iterator[Finding]:
    notches = {
        gear.name: notch
        for mesh in stage.graph.meshes
        if mesh.name in ratings
        for gear, notch in zip(mesh.gears, ratings[mesh.name].notch_parameter, strict=True)
    }
    for name, notch in notches.items():
        if not _NOTCH_RANGE[0] <= notch < _NOTCH_RANGE[1]:
            yield info(
                "outside-method",
                f"{name}: the notch parameter of its fillet is {notch:.1f}, outside the 1 to 8 of ISO 6336-3, "
                "so its root stress is extrapolated. Another tool.tip_radius changes that.",
            )
    estimated = sorted({stage.material(name).name for name in notches if stage.material(name).estimate})
    if estimated:
        yield info(
            "rating-estimate",
            f"The strength of {' and '.join(estimated)} is an estimate, for room temperature and about a "
            "million load cycles. Test a sample before you rely on it.",
        )
