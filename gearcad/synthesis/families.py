"""Which layouts, drives and numbers of stages a search compares. A family is one such choice."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from math import inf
from typing import cast

from gearcad.housing.sizes import no_housing
from gearcad.parts.sizes import Joints
from gearcad.spec.findings import about_stage, bad_input
from gearcad.spec.requirement import MOST_STAGES, Requirement
from gearcad.spec.template import StageTemplate
from gearcad.stages.registry import kind_of_layout, layout_names, named_graphs, why_no_housing
from gearcad.stages.search.space import LEAST_STEP, SearchSpace
from gearcad.train.layouts import CUSTOM

Family = tuple[SearchSpace, ...]  # one for each stage
LEAST_UNASKED_EFFICIENCY = 0.5  # or the smallest train for a high ratio would be one that barely turns
_BEYOND_SMALLEST = 1.5  # how far past the smallest design an unlimited search for another objective looks
_KEYS_FOR_EVERY_STAGE = ("planets", "module")


@dataclass(frozen=True)
class Field:
    """All that competes in one search.

    Attributes:
        families: Those that are searched one by one.
        links: The stages of which chains are put together, in any order that their kinds allow.
        lengths: The numbers of stages that those chains may have.
    """

    families: Sequence[Family]
    links: Sequence[SearchSpace] = ()
    lengths: Sequence[int] = ()

    @property
    def searched(self) -> dict[str, list[str] | list[int]]:
        spaces = [*(space for family in self.families for space in family), *self.links]
        return {
            "layouts": list(dict.fromkeys(space.template.layout for space in spaces)),
            "stages": sorted({*map(len, self.families), *self.lengths}),
        }

    def of_small_spaces(self) -> "Field":
        """Return the part of it that is quick to search, or all of it if it has none."""
        families = [family for family in self.families if all(space.small for space in family)]
        links = [space for space in self.links if space.small]
        return Field(families, links, self.lengths) if families or links else self

    def with_other_housings(self) -> "Field":
        """Return the same, and each train again in any other housing that its stages would like to try."""
        others = [tuple(space.in_other_housing() for space in family) for family in self.families]
        families = [cast(Family, family) for family in others if all(family)]
        links = filter(None, (space.in_other_housing() for space in self.links))
        return Field([*self.families, *families], [*self.links, *links], self.lengths)

    @property
    def link_groups(self) -> list[list[SearchSpace]]:
        """The links that may be in one chain. An offset stage beside a planetary set would need a frame."""
        groups: dict[Hashable, list[SearchSpace]] = {}
        for space in self.links:
            on_axis = space.coaxial or space.shafts == "angled"
            groups.setdefault((on_axis, space.states_bearings), []).append(space)
        return list(groups.values())

    def asking(self, least_efficiency: float) -> "Field":
        """Return the same, with what the search itself asks of a train's efficiency."""
        spaces = {id(space): space for space in (*self.links, *(own for family in self.families for own in family))}
        strict = {key: replace(space, least_efficiency=least_efficiency) for key, space in spaces.items()}
        families = [tuple(strict[id(space)] for space in family) for family in self.families]
        return Field(families, [strict[id(space)] for space in self.links], self.lengths)


def joints_of(family: Family, index: int) -> Joints:
    return Joints.of(index, len(family), bool(family[0].requirement.housing))


def largest_worth_listing(requirement: Requirement, smallest_diameter: float) -> float:
    """Return the `SIZE` at which a search ends that has no limit on it, and whose objective may set none either."""
    open_ended = not (requirement.max_diameter or requirement.templates or list(requirement.objective) == ["diameter"])
    return _BEYOND_SMALLEST * smallest_diameter if open_ended else inf


def fields(requirement: Requirement) -> list[Field]:
    """Return what competes, and after it what is searched only if that has no design."""
    if requirement.templates or requirement.layout:
        tiers = stated_tiers(requirement)
        found = [_as_field(requirement, families) for families in tiers if families]
    else:
        found = [_free_field(requirement)]
    found = [own.with_other_housings() for own in found]
    unasked = not (requirement.templates or requirement.layout or requirement.min_efficiency)
    least = LEAST_UNASKED_EFFICIENCY if unasked and requirement.back_drivable is not False else 0.0
    for_motor = _efficiency_for_motor(requirement)
    floors = [for_motor, least] if least < for_motor < 1 else [least]
    return [own.asking(floor) if floor else own for floor in floors for own in found]


def _efficiency_for_motor(requirement: Requirement) -> float:
    """Return the efficiency under which the load may need more torque than the motor has."""
    motor = requirement.housing and requirement.housing.motor
    if not (motor and motor.torque and requirement.torque_at_output and requirement.ratio):
        return 0.0
    least_ratio = abs(float(requirement.ratio)) * (1 - requirement.ratio_tolerance / 100)
    return requirement.torque_at_output / least_ratio / motor.torque


def stated_tiers(requirement: Requirement) -> list[list[Family]]:
    """Return the families of a `layout` or of the `[[stage]]`s; and those of the layout's further drives."""
    if templates := requirement.templates:
        found = [[tuple(_space(requirement, template, _form(template), len(templates) > 1) for template in templates)]]
    elif (layout := str(requirement.layout)) == CUSTOM:
        raise bad_input('layout = "custom": describe the train in a [[stage]] of the requirement file.')
    else:
        stages = requirement.stages or 1
        found = [[(space,) * stages for space in _spaces(requirement, layout, stages > 1)]]
        found += [[(space,) for space in _spaces(requirement, layout, further=True)]] * (stages == 1)
    for family in found[0]:
        _require_searchable(family)
    housed = [[_with_motor(family) for family in tier if not any(_housing_obstacles(family))] for tier in found]
    if not any(housed):
        raise no_housing(next(cause for tier in found for family in tier for cause in _housing_obstacles(family)))
    return housed


def _puts_chains_together(requirement: Requirement) -> bool:
    """A front and the heuristic optimisers take each chain as a family."""
    return not (requirement.templates or requirement.pareto) and requirement.optimizer == "exact"


def _as_field(requirement: Requirement, families: list[Family]) -> Field:
    if len(families[0]) > 1 and _puts_chains_together(requirement):
        return Field([], [family[-1] for family in families], [len(families[0])])
    return Field(families)


def _free_field(requirement: Requirement) -> Field:
    """Return every layout alone, a small one in each of its drives, and chains of all that can form one."""
    assert requirement.ratio is not None
    layouts = [name for name in layout_names() if kind_of_layout(name).search_space()]
    singles: list[Family] = []
    if (requirement.stages or 1) == 1:
        for name in layouts:
            further = [space for space in _spaces(requirement, name, further=True) if space.small]
            by_drive = {(own.form, repr(own.template.rest)): own for own in (*_spaces(requirement, name), *further)}
            singles += [(space,) for space in by_drive.values() if _competes(space)]
    step = float(max(abs(requirement.ratio), 1 / abs(requirement.ratio))) * (1 + requirement.ratio_tolerance / 100)
    lengths = [n for n in range(2, MOST_STAGES + 1) if requirement.stages in (None, n) and LEAST_STEP**n <= step]
    links = [own for name in layouts for own in _spaces(requirement, name, True) if lengths and _competes(own)]
    links = [space for space in links if space.joins_chains]
    housable = [_with_motor(family) for family in singles if not any(_housing_obstacles(family))]
    ends = [Joints(input, not input, bool(requirement.housing)) for input in (False, True)]
    usable = [space for space in links if any(may_stand(space, joints) for joints in ends)]
    if requirement.housing and not (housable or usable):
        families = (*singles, *((space, space) for space in links))
        causes = (cause for family in families for cause in _housing_obstacles(family))
        raise no_housing(next(causes, "no layout that can be housed suits the requirement"))
    if _puts_chains_together(requirement):
        return Field(housable, usable, lengths)
    equal = [(space,) * n for space in usable for n in lengths if space.small and space.graph.carriers]
    return Field([*housable, *(_with_motor(family) for family in equal if not any(_housing_obstacles(family)))])


def _competes(space: SearchSpace) -> bool:
    """Return whether a stage has the wanted `shafts`, and obeys the keys that are stated for every stage."""
    wanted, graph = space.requirement, space.kind.layouts[space.template.layout][space.form]
    if space.shafts == "sliding" or (space.shafts == "angled" and wanted.shafts != "any"):
        return False
    if wanted.shafts == "coaxial" and not space.coaxial:
        return False
    return not _ignored_keys((space,)) and (bool(graph.carriers) or (wanted.planets or 1) == 1)


def may_stand(space: SearchSpace, joints: Joints) -> bool:
    """Return whether a stage can have these joints."""
    if space.kind.why_misplaced(space.graph, space.drive, joints):
        return False
    return not (
        joints.housed and (why_no_housing(space.kind, space.graph, space.drive, joints) or space.housing_obstacle())
    )


def _with_motor(family: Family) -> Family:
    return (family[0].as_first_stage(len(family)), *family[1:])


def _spaces(requirement: Requirement, layout: str, chained: bool = False, further: bool = False) -> list[SearchSpace]:
    """Return each form of a layout, in each of its first or further drives."""
    space_class = _space_class(layout)
    drives = space_class.further_drives if further else space_class.first_drives
    return [
        _space(requirement, StageTemplate.model_validate({"layout": layout, **roles}), form, chained)
        for form, graph in enumerate(named_graphs(layout))
        for roles in drives(requirement, graph)
    ]


def _space_class(layout: str) -> type[SearchSpace]:
    if (space_class := kind_of_layout(layout).search_space()) is None:
        raise bad_input(f"layout = {layout!r}: this kind of stage cannot be searched. Write it in a design file.")
    return space_class


def _space(requirement: Requirement, template: StageTemplate, form: int, chained: bool) -> SearchSpace:
    return _space_class(template.layout)(kind_of_layout(template.layout), requirement, template, form, chained)


def _form(template: StageTemplate) -> int:
    """Return the form of its layout that has most of the gears which a template names."""
    if template.layout == CUSTOM:
        return 0
    graphs = named_graphs(template.layout)
    return min(range(len(graphs)), key=lambda form: len(set(template.gears) - set(graphs[form].gears)))


def _ignored_keys(family: Family) -> list[str]:
    stated = (key for key in _KEYS_FOR_EVERY_STAGE if getattr(family[0].requirement, key))
    return [key for key in stated if not any(key in space.ranged_keys for space in family)]


def _require_searchable(family: Family) -> None:
    for key in _ignored_keys(family):
        raise bad_input(f"{key}: a search of this {family[0].template.layout} stage does not take this. Remove it.")
    for index, space in enumerate(family):
        if cause := space.kind.why_no_parts(space.graph):
            raise bad_input(
                f"stage: a search cannot size a train whose parts it cannot build: {cause}. "
                "Write each planetary set as a stage of its own."
            )
        with about_stage(index, len(family)):
            if cause := space.kind.why_misplaced(space.graph, space.drive, joints_of(family, index)):
                raise bad_input(cause)


def _housing_obstacles(family: Family) -> Iterator[str]:
    if not family[0].requirement.housing:
        return
    for index, space in enumerate(family):
        if cause := why_no_housing(space.kind, space.graph, space.drive, joints_of(family, index)):
            yield cause
    yield from filter(None, (space.housing_obstacle() for space in family))
