"""The search, and what it returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from math import isfinite
from typing import Any

import numpy as np

from gearcad.checks.result import usable_train
from gearcad.spec.design import Design
from gearcad.spec.files import design_table
from gearcad.spec.findings import DesignError, Finding, error, warning
from gearcad.spec.html import html_findings, html_table
from gearcad.spec.requirement import Requirement
from gearcad.synthesis.budget import Budget, budget_of
from gearcad.synthesis.comparison import Outcome, best_designs
from gearcad.synthesis.limits import binding_limit, describe, motor_limit
from gearcad.synthesis.objectives import costs, excesses
from gearcad.synthesis.sizing import Sized

DEFAULT_LIMIT = 5
_FIGURES = {key.replace("_", "-"): key for key in ("max_diameter", "max_length", "max_parts", "min_efficiency")}


@dataclass(frozen=True)
class Candidate:
    """A design that has passed the whole of `check`, with its figures.

    Attributes:
        design: With every choice stated, ready for `check`, `build` or saving.
        ratio: Input speed over output speed, exactly. Negative if the output turns against the input.
        outer_diameter: Of the cylinder that holds every part but a motor, in mm.
        length: Of that cylinder, in mm.
        mass: Of those parts, taken as solid, in kg.
        gear_mass: Of the gears alone, each as its body and half of its toothed annulus, in kg.
        efficiency: With the input driving, from 0 to 1.
        score: What the search makes least, in the objective's own unit. An objective that is to be greatest counts
            as negative. Of a Pareto front, it is the first objective.
        part_count: The number of bodies, without the motor, screws and nuts.
        bearing_count: The number of rolling bearings.
    """

    design: Design
    ratio: Fraction
    outer_diameter: float
    length: float
    mass: float
    gear_mass: float
    efficiency: float
    score: float
    part_count: int = 0
    bearing_count: int = 0

    def to_dict(self) -> dict[str, Any]:
        """Return one entry of `candidates` as `gearcad search --json` prints it."""
        figures = {key: value for key, value in vars(self).items() if key not in ("design", "ratio")}
        return {
            "ratio": float(self.ratio),
            "ratio_exact": str(self.ratio),
            **figures,
            "design": design_table(self.design),
        }


@dataclass(frozen=True)
class SearchResult:
    """What `search` found.

    Attributes:
        candidates: The designs that meet the requirement, best first. Empty if there is none.
        matches: How many choices of teeth and modules give the ratio and fit together, whatever their strength.
            Of a large space, only those are counted that the search had to look at.
        optimal: Whether it is proven that nothing in `searched` scores better than the first candidate.
        findings: Warnings about the search. Without a candidate, the error that names the limit which binds.
        nearest: Without a candidate, the best design that is possible once that limit is eased, if any.
        searched: The `layouts` and the numbers of `stages` that competed.
        bound: No design in `searched` has a lower score. None if there is no design, or no such figure is known.
    """

    candidates: list[Candidate]
    matches: int
    optimal: bool
    findings: list[Finding]
    nearest: Candidate | None = None
    searched: dict[str, list[Any]] = field(default_factory=lambda: {"layouts": [], "stages": []})
    bound: float | None = None
    _passed: list[Candidate] = field(default_factory=list, repr=False, compare=False)  # listed or not

    @property
    def gap(self) -> float | None:
        """The share of the first candidate's score by which another design could be better, at most."""
        if not self.candidates or self.bound is None:
            return None
        best = self.candidates[0].score
        return (best - self.bound) / abs(best) if best else None

    @property
    def best(self) -> Design:
        """The design of the first candidate.

        Raises:
            DesignError: If there is no candidate. It names the limit that binds.
        """
        if not self.candidates:
            raise DesignError(*self.findings)
        return self.candidates[0].design

    def _repr_html_(self) -> str:
        keys = ("outer_diameter", "length", "mass", "efficiency")
        rows = ([describe(c.design), float(c.ratio), *(getattr(c, key) for key in keys)] for c in self.candidates)
        return html_table(("design", "ratio", *keys), rows) + html_findings(self.findings)

    def to_dict(self) -> dict[str, Any]:
        """Return what `gearcad search --json` prints."""
        return {
            "ok": bool(self.candidates),
            "optimal": self.optimal,
            "searched": self.searched,
            "bound": self.bound,
            "gap": self.gap,
            "matches": self.matches,
            "candidates": [candidate.to_dict() for candidate in self.candidates],
            "findings": [finding.to_dict() for finding in self.findings],
            "nearest": self.nearest and self.nearest.to_dict(),
        }


def search_for(requirement: Requirement, limit: int | None) -> SearchResult:
    """Return the best `limit` designs; without a limit, `DEFAULT_LIMIT` of them or a whole Pareto front."""
    if too_weak := motor_limit(requirement):
        return SearchResult([], 0, True, [too_weak])
    with budget_of(requirement.time_limit) as budget:
        outcome = best_designs(requirement, limit or DEFAULT_LIMIT, budget)
        designs = outcome.designs
        findings = []
        if budget.past_soft_deadline() and not outcome.complete:
            cause = (
                "was interrupted" if budget.interrupted else f"reached its time_limit of {requirement.time_limit:g} s"
            )
            findings.append(
                (warning if designs else error)("search-stopped", f"The search {cause}, so it may have missed designs.")
            )
        elif not designs and requirement.optimizer != "exact":
            findings.append(
                error(
                    "search-stopped",
                    f'{requirement.optimizer} found no design. Try another seed, or optimizer = "exact".',
                )
            )
        elif not designs:
            return _without_design(requirement, outcome, budget)
    if requirement.pareto and limit and len(designs) > limit:
        designs = [designs[index] for index in np.linspace(0, len(designs) - 1, limit).round().astype(int)]
    findings += [f for design in designs[:1] for f in design.result.findings if f.code == "motor-torque"]
    return _result(requirement, outcome, designs, findings)


def _without_design(requirement: Requirement, outcome: Outcome, budget: Budget) -> SearchResult:
    """Name the limit that binds, unless the design that is found without it meets it all the same."""
    if (obstacle := outcome.obstacle) and obstacle.cause != "bed-size":
        message = f"Trains that meet the requirement were found, but their parts fail. In the first, {obstacle.message}"
        return _result(requirement, outcome, [], [error(obstacle.cause, f"{message} {_coverage(outcome)}")])
    finding, nearest = binding_limit(requirement, budget)
    if nearest and not outcome.complete and finding.code in _FIGURES:
        eased = nearest.family[0].requirement
        restored = eased.model_copy(
            update={key: getattr(requirement, key) for key in ("objective", _FIGURES[finding.code])}
        )
        if restored == requirement and max(excesses(requirement, nearest.figures).values()) <= 0:
            return _result(requirement, outcome, [nearest], [])
    finding = replace(finding, message=f"{finding.message} {_coverage(outcome)}")
    return replace(
        _result(requirement, outcome, [], [finding]), nearest=candidate_of(requirement, nearest) if nearest else None
    )


def _coverage(outcome: Outcome) -> str:
    covered = _covered_in_words(outcome.field.searched)
    if outcome.complete:
        return f"The search covered {covered}."
    return (
        f"The search looked at {covered}, but not at all of their teeth; a greater effort, such as 10, looks further."
    )


def proof_in_words(found: SearchResult) -> str:
    """Return what a search covered, and how far its winner may be from the best there."""
    covered = _covered_in_words(found.searched)
    if found.optimal:
        return f"The search covered {covered}, and none of those is better."
    if found.gap is None or found.bound is None:
        return f"The search looked at {covered}. Better ones may exist."
    return (
        f"The search looked at {covered}. It did not rule out a better one, but none scores under {found.bound:.4g}, "
        f"which is {found.gap:.0%} below this one's {found.candidates[0].score:.4g}."
    )


def _covered_in_words(searched: Mapping[str, list[Any]]) -> str:
    """Return `SearchResult.searched` as part of a sentence."""
    *others, last = searched["layouts"] or ["no layout"]
    fewest, most = min(searched["stages"], default=1), max(searched["stages"], default=1)
    stages = f"{fewest} to {most} stages" if most > fewest else f"{most} stages" if most > 1 else "one stage"
    return f"{', '.join(others)}{' and ' if others else ''}{last} in {stages}"


def _result(requirement: Requirement, outcome: Outcome, designs: list[Sized], findings: list[Finding]) -> SearchResult:
    candidates = [candidate_of(requirement, design) for design in designs]
    bound = min([outcome.bound, *(candidate.score for candidate in candidates)])
    return SearchResult(
        candidates,
        outcome.matches,
        outcome.complete,
        findings,
        searched=outcome.field.searched,
        bound=bound if isfinite(bound) else None,
        _passed=[candidate_of(requirement, design) for design in outcome.passed],
    )


def candidate_of(requirement: Requirement, design: Sized) -> Candidate:
    figures = design.figures
    train = usable_train(design.result)
    return Candidate(
        design=train.design,
        ratio=train.ratio,
        outer_diameter=float(figures.diameter),
        length=float(figures.length),
        mass=float(figures.mass),
        gear_mass=float(figures.gear_mass),
        efficiency=float(figures.efficiency),
        score=float(costs(requirement, figures)[0]),
        part_count=train.part_count,
        bearing_count=train.bearing_count,
    )
