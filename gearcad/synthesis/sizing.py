"""From one row for each stage to a design that has passed the whole check on its cut teeth."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from gearcad.bodies.bores import stock_diameter
from gearcad.bodies.train import Train
from gearcad.checks.capacity import stage_duty
from gearcad.checks.result import CheckResult, check_design, usable_train
from gearcad.spec.design import Design
from gearcad.spec.findings import DesignError, Finding, Severity
from gearcad.spec.requirement import Requirement
from gearcad.synthesis.families import Family
from gearcad.synthesis.geometry import Geometry
from gearcad.synthesis.objectives import Figures, excesses
from gearcad.synthesis.rows import PLANETS, Rows
from gearcad.synthesis.space import Space
from gearcad.synthesis.widths import plane_usages
from gearcad.teeth.interference import active_contact_ratio
from gearcad.train.stage import Stage

# These follow from what the requirement itself asks for.
_TOLERATED_WARNINGS = {
    "small-module",
    "herringbone-assembly",
    "mixed-materials",
    "no-effect",
    "tight-backlash",
    "unreachable",
}
_WIDTH_STEP = {True: 0.1, False: 0.01}  # mm, printed or not
_MOST_WIDTHS = 2000


@dataclass(frozen=True, eq=False)
class Sized:
    family: Family
    rows: Sequence[Rows]
    result: CheckResult
    figures: Figures


def sized(family: Family, rows: Sequence[Rows]) -> Sized | int:
    """Return the design with its least widths, or else the index of a stage that is to blame."""
    wanted, geometries = family[0].requirement, list(map(Geometry, family, rows))
    tables = [_stage_table(geometry) for geometry in geometries]
    try:
        train = Train.expand(Design.from_dict(family[0].design_table(tables)))
        for index in reversed(range(len(family))):
            stage, space = train.stages[index], family[index]
            smooth = min(map(active_contact_ratio, stage.pairs.values())) >= wanted.min_contact_ratio
            if not smooth or (widths := _least_widths(space, train, index)) is None:
                return index
            _set_widths(tables[index], space, widths)
            for name, gear in stage.spec.gears.items():  # settled, so that they need not be chosen again
                tables[index]["gears"][name] |= {"tool": gear.tool.to_dict(), "tip_diameter": gear.tip_diameter}
        result = check_design(Design.from_dict(family[0].design_table(tables)))
        if result.ok and any(finding.code == "shaft-safety" for finding in result.findings):
            for geometry, table, flow, rating in zip(
                geometries, tables, usable_train(result).flows, result._ratings, strict=True
            ):
                for link in (
                    link for link, shaft in rating.shafts.items() if shaft.safety < wanted.rating.min_shaft_safety
                ):
                    _strengthen(table, geometry, flow.stage, link)
            result = check_design(Design.from_dict(family[0].design_table(tables)))
        for index, found in reversed(list(enumerate(result._stage_findings))):
            if any(map(_rules_out, found)):
                return index
        train = usable_train(result)
        train.bodies  # noqa: B018 - raises for a train that has no solids
    except DesignError as failure:
        if failure.findings[0].code == "no-solids":
            raise
        return 0
    figures = Figures(
        train.outer_diameter, train.length, train.mass, train.gear_mass, train.efficiency, float(train.ratio)
    )
    return Sized(family, rows, result, figures) if _meets(wanted, train, figures) else 0


def _rules_out(finding: Finding) -> bool:
    return finding.severity is not Severity.INFO and finding.code not in _TOLERATED_WARNINGS


def _stage_table(geometry: Geometry) -> dict[str, Any]:
    space, rows, gears = geometry.space, geometry.rows, {}
    module = rows[0].item()
    for name, gear in geometry.gears.items():
        table = gears[name] = {"teeth": rows[name].item(), "shift": np.asarray(gear.shift).item() + 0.0}
        if (own := rows[space.group_of[name]].item()) != module:
            table["module"] = own
        if gear.internal and space.gear(name).outer_diameter_ratio:
            table["outer_diameter"] = geometry.backs[name].item()
        elif (
            not gear.internal
            and geometry.stated_bore(name) is not None
            and not any(space.sample.gears[other].bore for other in geometry.sharing_bore(name))
        ):
            table["bore"] = geometry.backs[name].item()
    keys = {"module": module, "planets": rows[PLANETS].item() if space.graph.carriers else None}
    table = space.stage_table(keys, gears)
    widest = {
        plane: space.widths(plane, rows[space.group_of[own[0].pinion.name]].item())[1]
        for plane, own in space.planes.items()
    }
    _set_widths(table, space, widest)
    return table


def _set_widths(table: dict[str, Any], space: Space, widths: dict[int, float]) -> None:
    table["face_width"] = usual = float(next(iter(widths.values())))
    for name, gear in space.graph.gears.items():
        own = float(widths.get(gear.planes.start, usual))
        table["gears"][name]["face_width"] = own if own != usual and len(gear.planes) == 1 else None


def _least_widths(space: Space, train: Train, index: int) -> dict[int, float] | None:
    flow, tried, step = train.flows[index], {}, _WIDTH_STEP[space.sample.material_of().printed]
    for plane, meshes in space.planes.items():
        low, high = space.widths(plane, flow.stage.gears[meshes[0].pinion.name].module)
        steps = np.ceil(np.linspace(low, high, _MOST_WIDTHS) / step - 1e-9) * step
        tried[plane] = np.round(np.append(low, np.minimum(steps, high)), 6)
    if not flow.input_torque:
        return {plane: widths[0] for plane, widths in tried.items()}
    usages = plane_usages(space, stage_duty(flow, train.design, abs(float(train.ratio))), tried)
    if any(usage.min() > 1 for usage in usages.values()):
        return None
    return {plane: tried[plane][np.argmax(usage <= 1)] for plane, usage in usages.items()}


def _strengthen(table: dict[str, Any], geometry: Geometry, stage: Stage, link: str) -> None:
    """Where the bore is free: a planet gets the thickest pin that it can take, and a gear a shaft of its own."""
    gears = [gear.name for gear in stage.graph.gears_on(link) if not gear.internal]
    if gears and geometry.stated_bore(gears[0]) is None:
        orbits, widest = stage.graph.links[link].orbits, geometry.widest_bore(gears[0]).item()
        shaft = {"diameter": float(stock_diameter(widest)), "shape": "d-flat"}
        table["gears"][gears[0]]["bore"] = (
            widest if orbits else 0 if stage.material(gears[0]).metal or widest < 1 else shaft
        )


def _meets(wanted: Requirement, train: Train, figures: Figures) -> bool:
    if wanted.back_drivable is not None and wanted.back_drivable != (train.backdrive_efficiency > 0):
        return False
    if bed := wanted.print_bed:
        for part in train.parts.values():
            if part.height > bed[2] or 2 * max(block.outer.outer_radius for block in part.blocks) > min(bed[:2]):
                return False
    return max(excesses(wanted, figures)) <= 0
