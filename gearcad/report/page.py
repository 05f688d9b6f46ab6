"""`report.html`: one file that works offline."""

import base64
from cmath import phase
from collections.abc import Sequence
from importlib.resources import files
from itertools import groupby
from math import degrees
from operator import attrgetter
from typing import Any

from jinja2 import Environment, StrictUndefined

from gearcad.bodies.bill import bill_of_materials, instruction
from gearcad.bodies.train import Train
from gearcad.checks.result import CheckResult
from gearcad.contact.results import Solution
from gearcad.report.contact_plots import contact_plots, set_plots
from gearcad.report.drawing import plane_drawing, side_drawing
from gearcad.report.figures import data_uri
from gearcad.report.picture import exploded_png
from gearcad.report.power_flow import power_flow_diagram
from gearcad.solids.mesh import part_mesh
from gearcad.spec.files import design_text
from gearcad.train.graph import Mesh

_SKETCH = 5e-4  # of the diameter: the tolerance of meshes that are only looked at


def report_html(result: CheckResult, analysis: Solution | None) -> str:
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    environment.filters["n"] = _number
    template = environment.from_string(files(__package__).joinpath("report.html.jinja").read_text("utf-8"))
    train, shaped = result._train, result.mass is not None
    return template.render(
        check=result.to_dict(),
        findings=[*result.findings, *(analysis.findings if analysis else ())],
        side=data_uri(side_drawing(train.bodies)) if train and shaped else None,
        planes=[_planes(train, index) if shaped else [] for index in range(len(train.flows))] if train else [],
        flows=[data_uri(power_flow_diagram(flow)) for flow in train.flows] if train else [],
        contacts=[(run[-1], data_uri(contact_plots(run))) for run in _by(analysis.results, "stage", "mesh")]
        if analysis
        else [],
        sets=[(run[-1], data_uri(set_plots(run))) for run in _by(analysis.sets, "stage")] if analysis else [],
        gearbox=max(analysis.gearbox, key=attrgetter("load"), default=None) if analysis else None,
        **(_parts(train, result.ok) if train and shaped else {"parts": [], "marked": [], "steps": []}),
        design=design_text(result.design),
    )


def _by(results: Sequence[Any], *keys: str) -> list[list[Any]]:
    """Group results that follow each other, each group from its least load to its greatest."""
    groups = (list(group) for _, group in groupby(results, attrgetter(*keys)))
    return [sorted(group, key=lambda found: getattr(found, "torque", None) or found.load) for group in groups]


def _number(value: float | None, decimals: int = 3) -> str:
    return "none" if value is None else f"{round(value, decimals) + 0.0:.{decimals}f}"


def _planes(train: Train, index: int) -> list[str]:
    stage = train.stages[index]
    if stage.graph.bevel:
        return []
    by_plane: dict[int, list[Mesh]] = {}
    for mesh in stage.graph.meshes:
        by_plane.setdefault(max(gear.planes.start for gear in mesh.gears), []).append(mesh)
    return [data_uri(plane_drawing(train.bodies, stage, index, meshes)) for meshes in by_plane.values()]


def _parts(train: Train, ok: bool) -> dict[str, Any]:
    meshes = {name: part_mesh(part, _SKETCH * train.outer_diameter) for name, part in train.parts.items()}
    picture = base64.b64encode(exploded_png(train.bodies, meshes)).decode()
    marked = [
        (body.pose.name, body.part.name, *(degrees(a) % 360 for a in (phase(body.pose.offset), body.pose.turn)))
        for body in train.bodies
        if body.pose.carrier and len(body.part.gears) > 1
    ]
    return {
        "parts": bill_of_materials(train.bodies),
        "marked": marked,
        "exploded": f"data:image/png;base64,{picture}",
        "steps": list(map(instruction, train.assembly_steps)) if ok else [],
    }
