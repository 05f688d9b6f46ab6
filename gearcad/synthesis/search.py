"""The search, and what it returns."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from gearcad.checks.result import usable_train
from gearcad.spec.design import Design
from gearcad.spec.files import design_table
from gearcad.spec.findings import DesignError, Finding, error, warning
from gearcad.spec.html import html_findings, html_table
from gearcad.spec.requirement import Requirement
from gearcad.synthesis.budget import budget_of
from gearcad.synthesis.comparison import best_designs, score, undominated
from gearcad.synthesis.limits import binding_limit, describe, motor_limit
from gearcad.synthesis.objectives import excesses
from gearcad.synthesis.refinement import refined
from gearcad.synthesis.sizing import Sized

USUAL_LIMIT = 5


@dataclass(frozen=True)
class Candidate:
    """A design that has passed the whole check."""

    design: Design
    ratio: Fraction
    outer_diameter: float
    length: float
    mass: float
    gear_mass: float
    efficiency: float
    score: float  # what the search makes least; of a Pareto front, the first objective

    def to_dict(self) -> dict[str, Any]:
        figures = {key: value for key, value in vars(self).items() if key not in ("design", "ratio")}
        return {
            "ratio": float(self.ratio),
            "ratio_exact": str(self.ratio),
            **figures,
            "design": design_table(self.design),
        }


@dataclass(frozen=True)
class SearchResult:
    candidates: list[Candidate]  # best first
    matches: int
    optimal: bool
    findings: list[Finding]  # when there is no candidate, the limit that binds
    nearest: Candidate | None = None  # the design that is possible with that limit eased

    @property
    def best(self) -> Design:
        """Raises `DesignError`, naming the limit that binds, if there is no candidate."""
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
            "matches": self.matches,
            "candidates": [candidate.to_dict() for candidate in self.candidates],
            "findings": [finding.to_dict() for finding in self.findings],
            "nearest": self.nearest and self.nearest.to_dict(),
        }


def search_for(requirement: Requirement, limit: int | None) -> SearchResult:
    if too_weak := motor_limit(requirement):
        return SearchResult([], 0, True, [too_weak])
    with budget_of(requirement.time_limit) as budget:
        outcome = best_designs(requirement, limit or USUAL_LIMIT, budget)
        designs, findings = outcome.designs, []
        if budget.spent():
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
            finding, nearest = binding_limit(requirement, budget)
            nearest = nearest and refined(nearest)
            # Refining may bring a design that is just too large within its limit.
            if not (nearest and finding.code == "max-diameter" and max(excesses(requirement, nearest.figures)) <= 0):
                return SearchResult(
                    [], outcome.matches, outcome.complete, [finding], _candidate(nearest) if nearest else None
                )
            return SearchResult([_candidate(nearest)], outcome.matches, outcome.complete, [])

        if requirement.pareto and limit and len(designs) > limit:
            designs = [designs[index] for index in np.linspace(0, len(designs) - 1, limit).round().astype(int)]
        designs = [design if budget.spent() else refined(design) for design in designs]
    designs = undominated(designs) if requirement.pareto else sorted(designs, key=score)
    optimal = outcome.complete and not findings
    findings += [f for design in designs[:1] for f in design.result.findings if f.code == "motor-torque"]
    return SearchResult(list(map(_candidate, designs)), outcome.matches, optimal, findings)


def _candidate(design: Sized) -> Candidate:
    figures, train = design.figures, usable_train(design.result)
    sizes = map(float, (figures.diameter, figures.length, figures.mass, figures.gear_mass, figures.efficiency))
    return Candidate(train.design, train.ratio, *sizes, score=score(design))  # type: ignore[misc]
