"""The kinds of stage, and which of them a layout belongs to."""

import pickle
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from importlib import import_module
from importlib.resources import files
from typing import Any

from gearcad.parts.sizes import Joints
from gearcad.spec.design import STAGE_TABLES, Design, StageSpec
from gearcad.spec.findings import Finding, bad_input
from gearcad.spec.gear import BODY_OPTIONS
from gearcad.spec.table import Table, choices
from gearcad.stages.protocol import Housable, StageKind
from gearcad.train.drive import Drive
from gearcad.train.graph import Graph
from gearcad.train.layouts import CUSTOM, graph_among
from gearcad.train.stage import Stage, chosen

_BY_LAYOUT: dict[str, StageKind[Any]] = {}


def register(kind: StageKind[Any]) -> None:
    """Make a kind's layouts known to design files, `check`, `build` and the search."""
    if taken := sorted(set(kind.layouts) & set(_BY_LAYOUT)):
        raise ValueError(f"the layout {taken[0]!r} belongs to another kind of stage")
    _BY_LAYOUT.update(dict.fromkeys(kind.layouts, kind))
    STAGE_TABLES.update(dict.fromkeys(kind.layouts, kind.table))


def unregister(kind: StageKind[Any]) -> None:
    for layout in kind.layouts:
        del _BY_LAYOUT[layout], STAGE_TABLES[layout]


def _folders_of_kinds() -> list[str]:
    """Return each folder that has layouts. The cylindrical kind comes first, and so wins a tie in the search."""
    folders = [folder.name for folder in files(__package__).iterdir() if folder.joinpath("layouts.toml").is_file()]
    return sorted(folders, key=lambda name: (name != "cylindrical", name))


for _folder in _folders_of_kinds():
    register(import_module(f"{__package__}.{_folder}.kind").KIND)


def kinds() -> list[StageKind[Any]]:
    return list(dict.fromkeys(_BY_LAYOUT.values()))


def layout_names() -> list[str]:
    """Return every layout but `custom`."""
    return [name for name in _BY_LAYOUT if name != CUSTOM]


def kind_of_layout(layout: str) -> StageKind[Any]:
    if layout not in _BY_LAYOUT:
        raise bad_input(f"layout = {layout!r}: unknown layout; {choices(layout, [*layout_names(), CUSTOM])}")
    return _BY_LAYOUT[layout]


def kind_of(stage: Stage) -> StageKind[Any]:
    return _BY_LAYOUT[stage.spec.layout]


def named_graphs(layout: str) -> Sequence[Graph]:
    """Return the graph of each form of a named layout."""
    return kind_of_layout(layout).layouts[layout]


def graph_of(spec: StageSpec) -> Graph:
    return graph_among(spec, named_graphs(spec.layout))


def resolve_teeth(spec: StageSpec) -> tuple[Stage, list[Finding]]:
    """Return a stage with all about its teeth stated, and notes on what was chosen."""
    graph, kind = graph_of(spec), kind_of_layout(spec.layout)
    for other in (other for other in kinds() if other is not kind):
        for key in other.own_keys:
            value = getattr(spec, key)
            if value.model_fields_set if isinstance(value, Table) else value:
                raise bad_input(f'{key}: only layout = "{next(iter(other.layouts))}" takes this. Remove it.')
    for name, gear in spec.gears.items():
        for key in ("thickness_allowance", "ball_diameter"):
            if getattr(gear, key) is not None and not kind.gears_as_drawn:
                raise bad_input(f"gears.{name}.{key}: only a cylindrical stage takes this. Remove it.")
    stated = [key for key in ("transverse_module", "profile") if getattr(spec, key)]
    stated += [f"gears.{name}.{key}" for name, gear in spec.gears.items() for key in BODY_OPTIONS if getattr(gear, key)]
    if refused := [key for key in stated if key.rpartition(".")[2] not in kind.options]:
        raise bad_input(*(f'{key}: layout = "{spec.layout}" does not take this. Remove it.' for key in refused))
    stage, notes = _chosen_teeth(kind, _Stated(pickle.dumps(spec), spec, graph))
    return stage, list(notes)


@dataclass(frozen=True)
class _Stated:
    """A stage as a key. Its pickle has all that it states, with the materials and the printer of its file."""

    pickled: bytes
    spec: StageSpec = field(compare=False)
    graph: Graph = field(compare=False)


@lru_cache(maxsize=32)  # a search, the remedies and the page all check one design after another with a stage in common
def _chosen_teeth(kind: StageKind[Any], stated: _Stated) -> tuple[Stage, list[Finding]]:
    return kind.choose_teeth(stated.spec, stated.graph)


def why_no_housing(kind: StageKind[Any], graph: Graph, drive: Drive, joints: Joints) -> str | None:
    if kind.houses_itself:
        return "a stage with shafts at an angle is only housed alone" if joints.input or joints.output else None
    return kind.housing.obstacle(graph, drive, joints) if kind.housing else "its shafts are not on one axis"


def in_round_housing(design: Design) -> bool:
    """Whether a design has a `[housing]`, and does not leave that to its only stage."""
    own = len(design.stages) == 1 and kind_of_layout(design.stages[0].layout).houses_itself
    return bool(design.housing) and not own


def housable(stage: Stage) -> Housable[Any]:
    """Return how a stage goes into a housing, once `why_no_housing` has found no obstacle."""
    return chosen(kind_of(stage).housing)
