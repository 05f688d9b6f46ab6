"""What a builder could have in place of the winner: the smallest, the lightest and the simplest gearbox."""

from gearcad.spec.requirement import Requirement
from gearcad.synthesis.budget import budget_of
from gearcad.synthesis.comparison import best_designs
from gearcad.synthesis.search import Candidate, SearchResult, candidate_of

# Each with its objective, and the figure of a candidate that this makes least.
ALTERNATIVES = {
    "smallest": ("diameter", "outer_diameter"),
    "lightest": ("mass", "mass"),
    "simplest": ("parts", "part_count"),
}
_SHARE = 0.35  # of the requirement's effort, for each


def alternative(requirement: Requirement, found: SearchResult, name: str) -> Candidate | None:
    """Return the design that beats the winner most in one figure; None if there is none.

    A short search tries to improve on those that the winner's search has come across.
    The `score` is that by the requirement's own objective.
    """
    objective, figure = ALTERNATIVES[name]
    if list(requirement.objective) == [objective]:
        return None
    effort = _SHARE * (requirement.effort or 1)
    wanted = requirement.model_copy(update={"objective": {objective: None}, "optimizer": "exact", "effort": effort})
    winner = found.candidates[0]
    known = min([winner, *found._passed], key=lambda own: round(getattr(own, figure), 6))
    with budget_of(requirement.time_limit) as budget:
        designs = best_designs(wanted, 1, budget, to_beat=round(getattr(known, figure), 6)).designs
    if designs:
        return candidate_of(requirement, designs[0])
    return None if known is winner else known
