"""The five steps: `load`, `search`, `check`, `build` and `analyze`."""

from collections.abc import Iterable, Mapping
from os import PathLike
from typing import Annotated, Any

from pydantic import Field

from gearcad.bodies.sizes import rims
from gearcad.checks.result import CheckResult, check_design, usable_train
from gearcad.contact.analysis import analyze_meshes
from gearcad.contact.results import Analysis
from gearcad.export.gearbox import Gearbox
from gearcad.spec.design import Design
from gearcad.spec.files import read_design, read_requirement
from gearcad.spec.findings import DesignError, Finding, GearcadError, InputError, bad_input
from gearcad.spec.load import PositiveTorque
from gearcad.spec.table import parse_value
from gearcad.spec.units import NEWTON_MM_PER_NEWTON_METRE, Angle, Count
from gearcad.synthesis.search import Candidate, SearchResult, search_for

__all__ = [
    "Analysis", "Candidate", "CheckResult", "Design", "DesignError", "Finding", "Gearbox", "GearcadError",
    "InputError", "SearchResult", "analyze", "build", "check", "load", "search",
]  # fmt: skip

Source = str | PathLike[str] | Mapping[str, Any]


def load(source: Source) -> Design:
    """Read a design from a TOML or JSON file, or from a dictionary of the same structure."""
    if isinstance(source, Mapping):
        return Design.from_dict(source)
    if not isinstance(source, str | PathLike):
        raise bad_input(f"A design is a path or a dictionary, not a {type(source).__name__}.")
    return read_design(source)


def search(requirement: Source | None = None, *, limit: int | None = None, **keys: Any) -> SearchResult:
    """Find the best trains that meet a requirement. Keyword arguments override its keys.

    Without a `limit`, five are returned, or the whole of a Pareto front.
    """
    count = None if limit is None else parse_value(Annotated[Count, Field(ge=1, le=1000)], limit, "limit")
    return search_for(read_requirement(requirement, keys), count)


def check(design: Design | Source) -> CheckResult:
    """Make every choice that a design leaves open, and check its motion, geometry and strength."""
    return check_design(design if isinstance(design, Design) else load(design))


def build(design: Design | Source, *, angle: float | str = 0.0, force: bool = False) -> Gearbox:
    """Return a design's parts, with the input turned by `angle` degrees.

    Raises `DesignError` if the check finds an error; with `force`, only if no parts can be shaped.
    """
    degrees = parse_value(Angle, angle, "angle")
    result = check(design)
    return Gearbox(usable_train(result, force), result.findings, degrees)


def analyze(
    design: Design | Source,
    *,
    mesh: str | None = None,
    torque: float | str | Iterable[float | str] | None = None,
    positions: int = 20,
) -> Analysis:
    """Solve the loaded contact of one mesh, or of all, at `positions` steps through a pitch.

    Each torque, in N m, acts on the first-named gear through that one mesh. Without any, each mesh
    carries its share of the design's load.
    """
    given = (
        [] if torque is None else [torque] if isinstance(torque, str) or not isinstance(torque, Iterable) else torque
    )
    torques = [parse_value(PositiveTorque, value, "torque") * NEWTON_MM_PER_NEWTON_METRE for value in given]
    steps = parse_value(Annotated[Count, Field(ge=1, le=2000)], positions, "positions")
    train = usable_train(check(design))
    return analyze_meshes(train.flows, [rims(stage) for stage in train.stages], mesh, torques, steps)
