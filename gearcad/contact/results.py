"""What `analyze` returns, in users' units."""

from dataclasses import asdict, dataclass
from typing import Any

from gearcad.contact.cycle import Cycle
from gearcad.spec.findings import Finding
from gearcad.spec.units import MICROMETRES_PER_MM, NEWTON_MM_PER_NEWTON_METRE


@dataclass(frozen=True)
class Contact:
    """One loaded pair of teeth."""

    force: float  # N, normal to the flanks
    radius: float  # mm, on the first-named gear
    travel: float  # mm along the line of action from the pitch point
    peak_pressure: float  # MPa
    mid_face_pressure: float
    edge: bool  # a tip's edge takes part, so the pressure depends on how round that edge is


@dataclass(frozen=True)
class MeshAnalysis:
    """One mesh at one torque. The lists run by position through one pitch."""

    stage: int  # counted from 1
    mesh: str
    torque: float  # N m on the first-named gear
    peak_pressure: float
    peak_flank_pressure: float | None  # away from the tips' edges
    transmission_error: list[float]  # um
    mesh_stiffness: list[float]  # N/um
    contacts: list[list[Contact]]

    @classmethod
    def of(cls, stage: int, mesh: str, torque: float, cycle: Cycle, wheel_first: bool) -> "MeshAnalysis":
        contacts: list[list[Contact]] = [[] for _ in cycle.approach]
        for load in cycle.loads:
            pressures = load.peak_pressure, load.mid_face_pressure
            contacts[load.position].append(
                Contact(load.force, load.radii[wheel_first], load.travel, *pressures, load.edge)
            )
        return cls(
            stage=stage,
            mesh=mesh,
            torque=torque / NEWTON_MM_PER_NEWTON_METRE,
            peak_pressure=max(load.peak_pressure for load in cycle.loads),
            peak_flank_pressure=max((load.peak_pressure for load in cycle.loads if not load.edge), default=None),
            transmission_error=(cycle.approach * MICROMETRES_PER_MM).tolist(),
            mesh_stiffness=(cycle.stiffness / MICROMETRES_PER_MM).tolist(),
            contacts=contacts,
        )


@dataclass(frozen=True)
class Analysis:
    results: list[MeshAnalysis]
    findings: list[Finding]

    def to_dict(self) -> dict[str, Any]:
        findings = [finding.to_dict() for finding in self.findings]
        return {"ok": True, "results": [asdict(result) for result in self.results], "findings": findings}
