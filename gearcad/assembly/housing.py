"""Resolving the housing of a whole train, and what it adds to the train's limits and losses."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import inf
from typing import Any

from gearcad.assembly.losses import service_of
from gearcad.housing.couplings import Coupling, Driven, choose_coupling
from gearcad.housing.limits import housing_drag, hub_limits, outside_force_limits, wall_limits
from gearcad.housing.motors import Shaft
from gearcad.housing.output_choice import with_output_sizes
from gearcad.housing.output_sizes import Output
from gearcad.housing.shell import Shell
from gearcad.housing.sizes import (
    cage_material,
    hole_wall,
    input_bearing,
    least_inside,
    least_web,
    no_housing,
    shaft_bore,
    why_not_offset,
    with_wall_sizes,
)
from gearcad.parts.sizes import Joints
from gearcad.rating.bearings import drag
from gearcad.rating.limits import Limit
from gearcad.rating.service import Service
from gearcad.spec.catalogues.hardware import screw
from gearcad.spec.design import Design
from gearcad.spec.findings import about_stage
from gearcad.spec.gear import BoreSpec
from gearcad.spec.housing import HousingSpec
from gearcad.stages.registry import housable, kind_of, why_no_housing
from gearcad.train.flow import StageFlow
from gearcad.train.stage import Stage, chosen

_CASE_OF_METAL_GEARS = "aluminium"
_USUAL_SHAFT = 8.0  # mm, in a carrier or a ring


def fitted_to_housing(
    design: Design, stages: Sequence[Stage], joints: Sequence[Joints]
) -> tuple[list[Stage], HousingSpec]:
    """Size the wall, give the held rings its diameter, and let each stage take its shaft and bearings."""
    for stage, own in zip(stages, joints, strict=True):
        if cause := why_no_housing(kind_of(stage), stage.graph, stage.drive, own):
            raise no_housing(cause)
    inside = max(housable(stage).inside_radius(stage) for stage in stages)
    rim = max(housable(stage).rim_radius(stage) for stage in stages)
    held = [[gear.name for link in stage.drive.fixed for gear in stage.graph.gears_on(link)] for stage in stages]
    stated = [stage.spec.gears[name].outer_diameter for stage, own in zip(stages, held, strict=True) for name in own]
    housing = chosen(design.housing)
    if axis := _motor_axis(stages):
        if cause := why_not_offset(housing):
            raise no_housing(cause)
        plain, web = housing.model_copy(update={"motor": None}), least_web(design.printer)
        alone = with_wall_sizes(plain, inside, rim, stated, web)
        room = least_inside(housing) - abs(axis) + 1  # at which the wall can bulge round the motor's screws
        if not housing.outer_diameter and inside < room and _nearest_screw(housing) < chosen(alone.outer_diameter) / 2:
            alone = with_wall_sizes(plain, room, rim, stated, web)
        housing = alone.model_copy(update={"motor": housing.motor})
    else:
        housing = with_wall_sizes(housing, inside, rim, stated, least_web(design.printer))
    fitted = []
    for index, stage in enumerate(stages):
        in_wall = stage.stating_gears({name: {"outer_diameter": housing.outer_diameter} for name in held[index]})
        with about_stage(index, len(stages)):
            fitted.append(housable(stage).fitted(in_wall, housing, joints[index]))
    usual = _CASE_OF_METAL_GEARS if stages[0].material().metal else stages[0].spec.material
    return fitted, housing.model_copy(update={"material": housing.material or usual})


def _nearest_screw(housing: HousingSpec) -> float:
    """Return how near the heads of a motor's screws come to its axis, in mm. They may stand outside a small wall."""
    motor = housing.motor
    return motor.bolt_radius - screw(motor.screw).head[0] / 2 if motor else inf


def with_both_ends(design: Design, housing: HousingSpec, flows: Sequence[StageFlow[Any]]) -> HousingSpec:
    """Return the housing with its coupling and its output stated, each chosen to bear the load."""
    first, last, service = flows[0], flows[-1], service_of(design, flows)
    shaft = Shaft.of(housing.motor, _input_bore(first.stage, housing))
    coupling = choose_coupling(housing, shaft, _driven(first.stage), _input_torque(first), service)
    housing = housing.model_copy(update={"coupling": coupling.kind})
    output = output_of(design, housing, [flow.stage for flow in flows])
    return with_output_sizes(output.shell, output.turning, last.link_torque(last.stage.drive.output), service)


def output_of(design: Design, housing: HousingSpec, stages: Sequence[Stage]) -> Output:
    """Return the resolved housing, whose wall and coupling `housing` states."""
    first, last = stages[0], stages[-1]
    shaft = Shaft.of(housing.motor, _input_bore(first, housing))
    coupling = Coupling(chosen(housing.coupling), shaft, _driven(first), housing.motor)
    inside = max(_least_inside(housing, stages), *(housable(stage).inside_radius(stage) for stage in stages))
    shell = Shell.of(design, housing, inside, coupling)
    if axis := _motor_axis(stages):
        shell = shell.round_motor_at(axis, max(least_inside(housing), coupling.swept_radius + 1))
        shell = replace(shell, open_floor=not any(gear.internal for gear in first.graph.gears.values()))
    turning = housable(last).turning(last, Joints.of(len(stages) - 1, len(stages), True), coupling)
    if turning.widens:  # a cage
        turning = replace(turning, material=cage_material(turning.material, shell.material))
    return Output(shell, turning)


def _driven(first: Stage) -> Driven:
    return replace(housable(first).driven(first), wall=hole_wall(first.spec.printer))


def _input_bore(first: Stage, housing: HousingSpec) -> BoreSpec:
    return housable(first).input_bore(first) or shaft_bore(
        housing, None, _USUAL_SHAFT, "housing.motor", first.material().metal
    )


def _motor_axis(stages: Sequence[Stage]) -> complex:
    """Return where the input's axis stands, seen from the output's."""
    first = stages[0]
    axis = first.axis_of(first.drive.input) - first.axis_of(first.drive.output) if len(stages) == 1 else 0j
    return complex(axis) if abs(axis) > 1e-9 else 0j


def _least_inside(housing: HousingSpec, stages: Sequence[Stage]) -> float:
    """A motor beside the output's axis gets room of its own."""
    return least_inside(housing.model_copy(update={"motor": None}) if _motor_axis(stages) else housing)


def _input_torque(first: StageFlow[Any]) -> float:
    """Return the torque on the motor's shaft, in N mm, with what the first stage's bearings take."""
    return first.port_torque(first.stage.drive.input) * (
        1 + kind_of(first.stage).bearing_loss(first, first.running.real)
    )


def input_limits(output: Output, first: StageFlow[Any], service: Service) -> Iterator[Limit]:
    return output.shell.coupling.limits(_input_torque(first), service)


def output_limits(output: Output, flows: Sequence[StageFlow[Any]], service: Service) -> Iterator[Limit]:
    """The wall between the last ring and the cover passes the torque of all held members."""
    last = flows[-1]
    link = last.stage.drive.output
    yield from hub_limits(output, last.link_torque(link), service)
    yield from wall_limits(output.shell, last.port_torque(link) + _input_torque(flows[0]), service)
    yield from outside_force_limits(output, service, last.speed_of(link), last.link_torque(link))


def drag_torque(output: Output, flows: Sequence[StageFlow[Any]], rpm: float) -> float:
    """Return the torque, in N mm, that turns the input of an unloaded unit."""
    shell, last = output.shell, flows[-1]
    found = None if shell.housing.motor else input_bearing(shell.housing, shell.coupling.shaft.diameter)
    ends = housing_drag(output, last.speed_of(last.stage.drive.output), rpm) + (2 * drag(found, rpm) if found else 0.0)
    return ends + sum(kind_of(flow.stage).drag(flow, rpm) for flow in flows)
