"""From one row for each stage to a design that has passed the whole check on its cut teeth."""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass, field
from functools import cached_property
from math import inf

from gearcad.assembly.resolving import resolve_stages
from gearcad.assembly.train import Train
from gearcad.checks.result import CheckResult, rated_once, usable_train, with_parts
from gearcad.parts.coupling import joint_bores
from gearcad.spec.design import Design, StageSpec
from gearcad.spec.findings import DesignError, Finding, Severity
from gearcad.spec.requirement import Requirement
from gearcad.stages.protocol import Conditions
from gearcad.stages.search.estimates import Figures
from gearcad.stages.search.rows import Rows
from gearcad.stages.search.space import SearchSpace, StageTable
from gearcad.synthesis.families import Family, joints_of
from gearcad.synthesis.objectives import costs, excesses

_MOST_MENDS = 3
# These follow from what the requirement itself asks for.
_TOLERATED_WARNINGS = {
    "small-module",
    "herringbone-assembly",
    "mixed-materials",
    "motor-torque",  # only where no train is efficient enough for the motor
    "moulded-material",
    "no-effect",
    "tight-backlash",
    "unreachable",
}


@dataclass(frozen=True, eq=False)
class Sized:
    """A design that meets its requirement, with the row of each stage from which it came."""

    family: Family
    rows: Sequence[Rows]
    result: CheckResult
    figures: Figures

    @cached_property
    def score(self) -> float:
        return float(costs(self.family[0].requirement, self.figures)[0])


@dataclass(frozen=True)
class Rejection:
    """Why some rows give no design.

    Attributes:
        cause: The code of the finding, or the key of the requirement that is missed.
        stage: The index of the last stage at fault, which fails whatever drives it. None if no one stage is.
        shaped: Whether it took the parts to find that.
        message: Of the finding, if it is about the parts.
    """

    cause: str
    stage: int | None = None
    shaped: bool = field(default=False, compare=False)
    message: str = field(default="", compare=False)


def sized(family: Family, rows: Sequence[Rows]) -> Sized | Rejection:
    """Return the design that has the least sizes for these rows, once it has passed `check`."""
    tables = [space.design_table(row) for space, row in zip(family, rows, strict=True)]
    try:
        if rejection := _fit_on_cut_teeth(family, tables):
            return rejection
        result = _check_and_strengthen(family, rows, tables)
        for index, findings in reversed(list(enumerate(result._stage_findings))):
            if finding := next(filter(_rules_out, findings), None):
                return Rejection(finding.code, index)
        if missed := _missed_in_running(family[0], usable_train(result)):
            return Rejection(missed)
        train = usable_train(result := with_parts(result))
        if finding := next(filter(_rules_out, result.findings), None):
            return Rejection(finding.code, shaped=True, message=finding.message)
        sizes = train.outer_diameter, train.length, train.mass, train.gear_mass
        figures = Figures(*sizes, train.efficiency, float(train.ratio), parts=train.part_count, price=train.price)
    except DesignError as failure:
        return Rejection(failure.findings[0].code, shaped=True, message=failure.findings[0].message)
    missed = _missed_in_size(family[0].requirement, train, figures)
    return Rejection(missed, shaped=True) if missed else Sized(family, rows, result, figures)


def _design(family: Family, tables: list[StageTable]) -> Design:
    return Design.from_dict(family[0].requirement.design_table(tables))


def _fit_on_cut_teeth(family: Family, tables: list[StageTable]) -> Rejection | None:
    """Cut the teeth, and let each stage change its table to suit them.

    A stage that shortens its tips loses less power, which changes the torques. All are then fitted once more.
    """
    if not any(space.fits_cut_teeth for space in family):
        return None
    for _ in range(2):
        design, flows, _ = resolve_stages(_design(family, tables))
        train = Train(design, flows, ())
        bores = joint_bores(train.stages)
        for index, space in reversed(list(enumerate(family))):
            conditions = Conditions(train.design, abs(float(train.ratio)), train.service, bores[index])
            if space.fits_cut_teeth and not space.fit(tables[index], train.flows[index], conditions):
                return Rejection("teeth", index)
        if not any(map(_changes_tips, tables, train.design.stages)):
            break
    return None


def _changes_tips(table: StageTable, cut: StageSpec) -> bool:
    tips = {name: gear.get("tip_diameter") for name, gear in table.get("gears", {}).items()}
    return any(isinstance(tip, float) and tip != cut.gears[name].tip_diameter for name, tip in tips.items())


def _check_and_strengthen(family: Family, rows: Sequence[Rows], tables: list[StageTable]) -> CheckResult:
    """Rate the design. If it runs but has a warning, let each stage mend that, three times at most, and rate it again.

    A housing takes long to shape, so this finds only the limits, and no parts.
    """
    for attempt in range(_MOST_MENDS + 1):
        result = rated_once(_design(family, tables))
        if not result.ok or attempt == _MOST_MENDS:
            break
        stronger = deepcopy(tables)
        for index, (stage, rating) in enumerate(zip(usable_train(result).stages, result._ratings, strict=True)):
            if any(map(_rules_out, result._stage_findings[index])):
                family[index].strengthen(stronger[index], rows[index], stage, rating, joints_of(family, index))
        if stronger == tables:
            break
        tables = stronger
    return result


def _rules_out(finding: Finding) -> bool:
    return finding.severity is not Severity.INFO and finding.code not in _TOLERATED_WARNINGS


def _missed_in_running(space: SearchSpace, train: Train) -> str | None:
    wanted = space.requirement
    if wanted.back_drivable is not None and wanted.back_drivable != (train.backdrive_efficiency > 0):
        return "back_drivable"
    without_drag = train.efficiency_at(inf)  # the search's own demand leaves out what no other train avoids
    if without_drag < space.least_efficiency or train.efficiency < (wanted.min_efficiency or 0):
        return "min_efficiency"
    return None


def _missed_in_size(wanted: Requirement, train: Train, figures: Figures) -> str | None:
    if bed := wanted.bed:
        for part in (part for part in train.parts.values() if not part.bought):
            if part.height > bed[2] or 2 * part.radius > min(bed[:2]):
                return "print_bed"
    return next((key for key, excess in excesses(wanted, figures).items() if excess > 0), None)
