"""From a stated design to a resolved one: every stage's teeth, then the housing's wall, then the body sizes."""

from collections.abc import Sequence
from typing import Any

from gearcad.assembly.housing import fitted_to_housing, with_both_ends
from gearcad.assembly.losses import flows_with_losses
from gearcad.parts.sizes import Joints, default_bore
from gearcad.spec.catalogues.materials import DEFAULT_MATERIAL
from gearcad.spec.design import Design
from gearcad.spec.findings import DesignError, Finding, about_stage, in_stage, info
from gearcad.spec.gear import BoreSpec
from gearcad.spec.load import LoadSpec
from gearcad.stages.registry import (
    graph_of,
    in_round_housing,
    kind_of,
    kind_of_layout,
    resolve_teeth,
)
from gearcad.train.flow import StageFlow, flow_through
from gearcad.train.mounting import require_sound_mounting
from gearcad.train.stage import Stage

_CHANGED = (
    "This file names no housing.coupling. If you have made its parts with an earlier gearcad, their teeth are the "
    "same, but the housing, the carrier and the gears' bores do not interchange with these. Make the whole set."
)


def resolve(design: Design) -> tuple[Design, list[StageFlow[Any]], list[Finding]]:
    """Return the design with every choice stated, its stages under the load, and notes on the choices.

    Raises:
        DesignError: Where teeth cannot be cut, axes cannot agree or the train cannot turn.
    """
    design, flows, notes = resolve_stages(design)
    if design.housing and in_round_housing(design):
        design = design.model_copy(update={"housing": with_both_ends(design, design.housing, flows)})
    return design, flows, notes


def resolve_stages(design: Design) -> tuple[Design, list[StageFlow[Any]], list[Finding]]:
    """Return the same, but with the housing's coupling and output left open. No stage depends on those."""
    count, housing = len(design.stages), design.housing
    joints = [Joints.of(index, count, bool(housing)) for index in range(count)]
    stages, notes = [], []
    load = design.load or LoadSpec()
    for index, spec in enumerate(design.stages):
        with about_stage(index, count):
            if housing and not index and (fitting := kind_of_layout(spec.layout).housing):
                spec = fitting.before_teeth(spec, graph_of(spec), housing)
            stage, found = resolve_teeth(spec)
            require_sound_mounting(stage.spec, stage.graph)
            kind_of(stage).require_place(stage, joints[index])
            stage, load = kind_of(stage).in_service(stage, load)
        stages.append(stage)
        notes += in_stage(found, index, count)
    if any(spec.material is None and not all(g.material for g in spec.gears.values()) for spec in design.stages):
        notes.append(info("material-assumed", f"Where no material is given, {DEFAULT_MATERIAL} is assumed."))

    if housing and in_round_housing(design):
        if "format" in design.model_fields_set and not housing.coupling:
            notes.append(info("housing-changed", _CHANGED))
        stages, housing = fitted_to_housing(design, stages, joints)
    stages = _with_axles(stages)
    try:
        for index, stage in enumerate(stages):
            with about_stage(index, count):
                stages[index] = kind_of(stage).choose_sizes(stage, joints[index], housing)
    except DesignError:
        flow_through(stages, design.load)  # a train that cannot turn is the first thing to mend
        raise

    flows = flows_with_losses(stages, load)
    stated = {"stages": tuple(stage.spec for stage in stages)} | ({"housing": housing} if housing else {})
    return design.model_copy(update=stated), flows, notes


def _with_axles(stages: Sequence[Stage]) -> list[Stage]:
    """Give a round bore to each part that joins two stages, unless carriers or a frame centre it."""
    stages = list(stages)
    for index in range(1, len(stages)):
        ends = ((index - 1, stages[index - 1].drive.output), (index, stages[index].drive.input))
        gears = [(k, gear.name) for k, link in ends for gear in stages[k].graph.gears_on(link) if not gear.internal]
        stated = any(stages[k].spec.gears[name].bore for k, name in gears)
        stated = stated or any(stages[k].spec.carrier.bore for k, link in ends if link in stages[k].graph.carriers)
        centred = all(stages[k].graph.carriers for k, _ in ends) or kind_of(stages[index]).bears_input
        cores = [(k, name) for k, name in gears if name in stages[k].cores]
        if cores and not stated and not centred:
            diameter = float(default_bore([stages[k].cores[name] for k, name in cores], on_pin=False))
            k, name = cores[0]
            stages[k] = stages[k].stating_gears({name: {"bore": BoreSpec(diameter=diameter)}})
    return stages
