"""The search, and its explanation when nothing meets a requirement."""

from dataclasses import dataclass
from fractions import Fraction
from heapq import merge
from itertools import chain, groupby, islice
from math import inf
from typing import Any

from gearcad.checks.result import CheckResult, usable_train
from gearcad.spec.design import Design
from gearcad.spec.files import design_table
from gearcad.spec.findings import DesignError, Finding, error
from gearcad.spec.requirement import Requirement
from gearcad.synthesis.ranking import Ranking, modules_for
from gearcad.synthesis.space import Space, spaces

_RATIOS_TRIED = 40  # for the nearest design, when no teeth give the ratio


@dataclass(frozen=True)
class Candidate:
    """A design that has passed the whole check."""

    design: Design
    ratio: Fraction
    outer_diameter: float
    mass: float
    efficiency: float

    def to_dict(self) -> dict[str, Any]:
        figures = {key: getattr(self, key) for key in ("outer_diameter", "mass", "efficiency")}
        return {
            "ratio": float(self.ratio),
            "ratio_exact": str(self.ratio),
            **figures,
            "design": design_table(self.design),
        }


@dataclass(frozen=True)
class SearchResult:
    candidates: list[Candidate]  # smallest first
    matches: int
    optimal: bool
    findings: list[Finding]  # when there is no candidate, the limit that binds
    nearest: Candidate | None = None  # the design that is possible with that limit eased

    @property
    def best(self) -> Design:
        """The smallest design. Raises `DesignError`, naming the limit that binds, if there is none."""
        if not self.candidates:
            raise DesignError(*self.findings)
        return self.candidates[0].design

    def to_dict(self) -> dict[str, Any]:
        """Return what `gearcad search --json` prints."""
        return {
            "ok": bool(self.candidates),
            "optimal": self.optimal,
            "matches": self.matches,
            "candidates": [candidate.to_dict() for candidate in self.candidates],
            "findings": [finding.to_dict() for finding in self.findings],
            "nearest": self.nearest and self.nearest.to_dict(),
        }


def describe(design: Design) -> str:
    """Return a one-stage design in a few words."""
    stage = design.stages[0]
    teeth = "/".join(str(gear.teeth) for gear in stage.gears.values())
    planets = f", {stage.planets} planets" if stage.planets else ""
    return f"{stage.layout} {teeth}{planets}, module {stage.module:g}, {stage.face_width:g} mm wide"


def search_for(requirement: Requirement, limit: int) -> SearchResult:
    """Search the first layout and drive that has a design for the requirement."""
    options = spaces(requirement)
    matches, ranking, smallest = _first_possible(requirement, options)
    largest = requirement.max_diameter or inf
    if ranking and smallest and smallest.outer_diameter <= largest + 1e-9:
        # Of the planets that suit one sun and ring, only the best is listed.
        ranked = groupby(
            chain([smallest], map(_candidate, ranking.up_to(largest))),
            lambda candidate: (candidate.ratio, candidate.outer_diameter),
        )
        return SearchResult([next(group) for _, group in islice(ranked, limit)], matches, True, [])
    nearest = smallest
    if smallest:
        cause = f"max_diameter: nothing that meets the rest fits in {largest:g} mm"
        remedy = f"Allow {smallest.outer_diameter:.1f} mm, or use less torque or a stronger material."
        limit_code = "max-diameter"
    else:
        limit_code, cause, remedy, nearest = _eased(requirement, options, matches)
    if nearest:
        cause += (
            f". The nearest design has ratio {float(nearest.ratio):.4g} and is "
            f"{nearest.outer_diameter:.1f} mm across ({describe(nearest.design)})"
        )
    return SearchResult([], matches, True, [error(limit_code, f"{cause}. {remedy}")], nearest)


def _candidate(result: CheckResult) -> Candidate:
    train = usable_train(result)
    return Candidate(train.design, train.ratio, train.outer_diameter, train.mass, train.efficiency)


def _first_possible(requirement: Requirement, options: list[Space]) -> tuple[int, Ranking | None, Candidate | None]:
    """Return the matches, ranking and smallest design of the first space that has one small enough.

    If none has, return those of the space with the smallest design of all.
    """
    best: tuple[int, Ranking | None, Candidate | None] = (0, None, None)
    for space in options:
        if found := space.combinations(requirement):
            ranking, matches = (Ranking(requirement, space, found), len(found) * len(modules_for(requirement)))
            to_beat = best[2].outer_diameter - 1e-3 if best[2] else inf
            if smallest := next(map(_candidate, ranking.up_to(to_beat)), None):
                best = matches, ranking, smallest
                if smallest.outer_diameter <= (requirement.max_diameter or inf) + 1e-9:
                    break
            best = best if best[0] else (matches, None, None)
    return best


def _eased(requirement: Requirement, options: list[Space], matches: int) -> tuple[str, str, str, Candidate | None]:
    """Ease one limit at a time. Return the code, cause and remedy of the first that yields a design."""

    def smallest(**changes: Any) -> Candidate | None:
        return _first_possible(requirement.model_copy(update={"max_diameter": None, **changes}), options)[2]

    if requirement.planets and (found := smallest(planets=None)):
        cause = f"planets: no set with {requirement.planets} planets gives this ratio and bears the load"
        return "planets", cause, "Leave planets out.", found
    if matches and requirement.module and (found := smallest(module=None)):
        cause = f"module: no set of module {requirement.module:g} runs and bears the load"
        return "module", cause, "Use a larger module, or leave it out.", found
    if matches and requirement.backlash and (found := smallest(backlash=None)):
        return ("backlash", f"backlash: {requirement.backlash:g} mm leaves no sound tooth", "Use less.", found)
    if matches and requirement.output_torque and smallest(output_torque=None):
        torque = requirement.output_torque
        while not (found := smallest(output_torque=(torque := torque / 4))):
            pass
        cause = f"output_torque: no set in {requirement.material} bears {requirement.output_torque:g} N·m"
        return ("output-torque", cause, f"That one bears {torque:.3g} N·m. Use a stronger material.", found)

    ratios = (ratio for _, ratio in merge(*(space.nearest_ratios(requirement) for space in options)))
    distinct = islice((ratio for ratio, _ in groupby(ratios)), _RATIOS_TRIED)
    designs = (smallest(ratio=ratio, ratio_tolerance=0) for ratio in distinct)
    cause = (
        f"ratio: no single stage that runs gives {float(requirement.ratio):.6g} "
        f"within {requirement.ratio_tolerance:g} %"
    )
    remedy = "Widen ratio_tolerance, or write a design with several stages or a wolfrom layout."
    return "ratio", cause, remedy, next(filter(None, designs), None)
