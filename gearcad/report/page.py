"""`report.html`: one file that works offline."""

import base64
from cmath import phase
from collections.abc import Callable, Mapping, Sequence
from importlib.metadata import distribution
from importlib.resources import files
from math import degrees
from pathlib import Path
from typing import Any

from jinja2 import Environment, StrictUndefined

from gearcad.assembly.bill import bill_of_materials
from gearcad.assembly.fits import fits_of
from gearcad.assembly.instructions import instruction, mounting
from gearcad.assembly.train import Train
from gearcad.checks.result import CheckResult
from gearcad.checks.torques import torques_in_words
from gearcad.contact.results import Solution
from gearcad.dynamics.results import StageDynamics
from gearcad.report.calculation import calculation_sheets
from gearcad.report.contact import ContactSection
from gearcad.report.drawing import plane_drawing, side_drawing
from gearcad.report.dynamics_plots import dynamics_sections
from gearcad.report.figures import data_uri
from gearcad.report.picture import exploded_uri, sketches
from gearcad.report.power_flow import power_flow_diagram
from gearcad.report.scene import gear_planes, scene, weakest_mark
from gearcad.report.section import UnitSection
from gearcad.spec.files import design_text
from gearcad.stages.registry import kind_of, kind_of_layout
from gearcad.train.graph import Mesh
from gearcad.train.stage import Stage


def report_html(
    result: CheckResult,
    analysis: Solution | Callable[[], ContactSection] | None,
    contest: Callable[[], Mapping[str, Any]] | None = None,
    dynamics: Sequence[StageDynamics] = (),
) -> str:
    """`contest` returns the `objective`, `proof`, `matches` and `rivals` of the search that found the design.

    It is called when all else is drawn, as is an `analysis` that is a function, so that both can be solved meanwhile.
    """
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    environment.filters["n"] = _number
    template = environment.from_string(_resource("report.html.jinja"))
    table = result.to_dict()
    train, shaped = result._train, result.mass is not None
    flows = [data_uri(power_flow_diagram(flow)) for flow in train.flows] if train else []
    parts = _parts(train, result.ok) if train and shaped else {"parts": [], "planes": [], "scene": None}
    contact = analysis() if callable(analysis) else ContactSection.of(analysis) if analysis else ContactSection()
    return template.render(
        check=table,
        sheets=[
            [*kind_of_layout(stage["layout"]).sheets(stage), *calculation_sheets(stage)] for stage in table["stages"]
        ],
        contest=contest and contest(),
        torques=torques_in_words(table),
        findings=[*result.findings, *contact.findings],
        flows=flows,
        design=design_text(result.design),
        dynamics=dynamics_sections(dynamics),
        contacts=contact.contacts,
        sets=contact.sets,
        gearbox=contact.gearbox,
        **parts,
    )


def _resource(name: str) -> str:
    return files(__package__).joinpath(name).read_text("utf-8")


def _three_js() -> str:
    """Return NiceGUI's bundle of three.js as a data URI. Importing NiceGUI to find it would take a second."""
    bundle = distribution("nicegui").locate_file("nicegui/elements/scene/dist/index.js")
    return "data:text/javascript;base64," + base64.b64encode(Path(str(bundle)).read_bytes()).decode()


def _number(value: float | None, decimals: int = 3) -> str:
    return "none" if value is None else f"{round(value, decimals) + 0.0:.{decimals}f}"


def _planes(stage: Stage) -> list[list[Mesh]]:
    return kind_of(stage).gear_planes(stage)


def _parts(train: Train, ok: bool) -> dict[str, Any]:
    bodies, meshes, stages = train.bodies, sketches(train.bodies), list(enumerate(train.stages))
    items, steps = bill_of_materials(bodies, train.design), train.assembly_steps if ok else []
    section = UnitSection(bodies, meshes, train.shell.ties[0]) if train.shell else None
    numbers = {name: number for number, item in enumerate(items, 1) for name in (item.part, *item.also)}
    printer = train.design.printer
    return {
        "scene": scene(bodies, meshes, gear_planes(train), train),
        "weakest": weakest_mark(train) if ok else None,
        "viewer": {
            "imports": {"nicegui-scene": _three_js()},
            "script": _resource("viewer.js") + _resource("report.js"),
            "style": _resource("viewer.css"),
        },
        "planes": [[data_uri(plane_drawing(bodies, stage, k, own)) for own in _planes(stage)] for k, stage in stages],
        "side": section.whole(numbers) if section else data_uri(side_drawing(bodies, meshes)),
        "aligned": bool(section),
        "exploded": exploded_uri(bodies, meshes),
        "parts": items,
        "fits": {name: own for name, own in fits_of(bodies, train.output).items() if own},
        "in_place": bool(printer and printer.in_place),
        "steps": [instruction(step, bodies) for step in steps],
        "step_pictures": section.steps(steps) if section else [],
        "mounting": mounting(train.output) if train.output else [],
        "marked": [
            (body.pose.name, body.part.name, *(degrees(a) % 360 for a in (phase(body.pose.offset), body.pose.turn)))
            for body in bodies
            if body.pose.carrier and len(body.part.gears) > 1
        ],
    }
