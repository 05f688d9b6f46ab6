"""Sharing the search's effort among all that competes, until the winner is settled."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from math import inf

from gearcad.spec.requirement import Requirement
from gearcad.stages.search.rows import Rows
from gearcad.synthesis.budget import Budget
from gearcad.synthesis.chains.chains import Chains, Reach
from gearcad.synthesis.chains.shelves import Store
from gearcad.synthesis.contest import TIE, Contest, Searcher, advance, rank
from gearcad.synthesis.exact.ranking import Ranking
from gearcad.synthesis.families import Family, Field, fields
from gearcad.synthesis.heuristic.optimizers import EFFORT, explored
from gearcad.synthesis.listing import listed
from gearcad.synthesis.objectives import costs
from gearcad.synthesis.sizing import Rejection, Sized

_USUAL_ALLOWANCE = 2.4
_HASTY = 0.3  # the share of it for a search that only asks whether there is a design
_MORE_FOR_ONE_LAYOUT, _MORE_FOR_A_FRONT = 5.0, 5.0  # times the usual one; a heuristic gets what a front does
_SHARE_FOR_THE_SMALL = 1.5  # of the allowance, after which all others join in the search for a first design
_MORE_FOR_THE_UNHEARD = 3.0  # times the allowance: a searcher that has not looked everywhere once could win by far
_LAST_CHECKS = 2  # of designs that are ready when the effort is used up
_IMPATIENCE = 0.3  # the share by which a frontier counts as worse for each unit of effort
_RESCUE_SECONDS = 15.0


@dataclass(frozen=True)
class Outcome:
    """Attributes:
    designs: The best first.
    bound: No design in the `field` scores less. It is infinite if the field has been shown to have none.
    complete: Whether the field has no better design than the first, or for a front none that it lacks.
    obstacle: Without a design, what most often failed in the parts of those that were checked.
        passed: Every design that has passed its check, listed or not.
    """

    designs: list[Sized]
    matches: int
    bound: float
    complete: bool
    field: Field
    obstacle: Rejection | None = None
    passed: Sequence[Sized] = ()


def best_designs(
    requirement: Requirement, limit: int, budget: Budget, hasty: bool = False, to_beat: float = inf
) -> Outcome:
    """Return the winner and others to list beside it, up to `limit`.

    With a score `to_beat`, only better designs are wanted, from the first field alone. A `hasty` search
    takes little effort, and under a load looks only at the small spaces, if it has any.
    """
    outcomes: list[Outcome] = []
    for field in fields(requirement):
        allowance = _allowance(requirement) * (_HASTY if hasty else 1)
        field = (
            field.of_small_spaces()
            if hasty and (requirement.torque_at_output or requirement.torque_at_input)
            else field
        )
        outcomes.append(_best_of(field, Contest(requirement, budget, allowance, to_beat), limit))
        timed_out = budget.past_soft_deadline() and not budget.interrupted
        if requirement.templates and timed_out and not outcomes[-1].designs and requirement.optimizer == "exact":
            rescue = requirement.model_copy(update={"optimizer": "nsga2" if requirement.pareto else "de"})
            rescued = _best_of(field, Contest(rescue, Budget(budget.deadline + _RESCUE_SECONDS)), limit)
            outcomes[-1] = replace(rescued, bound=outcomes[-1].bound)
        if outcomes[-1].designs or budget.past_soft_deadline() or to_beat < inf:
            return outcomes[-1]
    matches = next((own.matches for own in outcomes if own.matches), 0)
    return replace(min(outcomes, key=lambda own: own.bound), matches=matches)


def _allowance(requirement: Requirement) -> float:
    """Stated ranges are searched to the end, unless the effort is stated too."""
    if requirement.templates and not requirement.effort:
        return inf
    allowance = _USUAL_ALLOWANCE * (requirement.effort or 1)
    if requirement.pareto or requirement.optimizer != "exact":
        return _MORE_FOR_A_FRONT * allowance
    return _MORE_FOR_ONE_LAYOUT * allowance if requirement.layout and (requirement.stages or 1) == 1 else allowance


def _best_of(field: Field, contest: Contest, limit: int) -> Outcome:
    searchers: list[Searcher] = [Ranking(family, contest, _proposer(family, contest)) for family in field.families]
    for links in field.link_groups:
        if (store := Store(contest, links, field.lengths)).shelves:
            searchers += [Chains(contest, store, reach) for reach in Reach]
    _settle(contest, searchers)
    for searcher in searchers if contest.designs and not contest.budget.past_soft_deadline() else ():
        searcher.polish(min(contest.designs, key=rank))
    bound = min((searcher.bound for searcher in searchers), default=inf)
    matches = sum(searcher.matches for searcher in searchers)
    if contest.requirement.pareto:
        return Outcome(undominated(contest.designs), matches, min(bound, contest.best_score), bound == inf, field)
    best = contest.best_score
    designs = listed(contest, searchers, min(contest.designs, key=rank), limit) if best < contest.to_beat else []
    complete = bound >= best - 2 * TIE
    return Outcome(designs, matches, best if complete else bound, complete, field, contest.obstacle, contest.designs)


def _proposer(family: Family, contest: Contest) -> Callable[[], Mapping[int, Rows]] | None:
    def propose() -> Mapping[int, Rows]:
        contest.spent += EFFORT * len(family)
        return explored(family, wanted.optimizer, wanted.seed, contest.budget).best_rows()

    return None if (wanted := contest.requirement).optimizer == "exact" else propose


def _settle(contest: Contest, searchers: list[Searcher]) -> None:
    """Get a good design from the small spaces, the lowest frontier first. Then let all share the effort evenly."""

    def ceiling(searcher: Searcher) -> float:
        return inf if contest.requirement.pareto else contest.ceiling(searcher.sort)

    def hopeful(among: Iterable[Searcher]) -> list[Searcher]:
        return [] if contest.stopped() else [own for own in among if own.frontier < ceiling(own)]

    usual = contest.allowance
    small = [searcher for searcher in searchers if searcher.small]
    while contest.best_score == inf and contest.spent < _SHARE_FOR_THE_SMALL * contest.allowance:
        if not (searcher := min((own for own in hopeful(small) if own.explores), key=_urgency, default=None)):
            break
        advance(contest, searcher, ceiling(searcher))
    while searcher := min(hopeful(searchers), key=_share, default=None):
        advance(contest, searcher, ceiling(searcher))
    if contest.designs and contest.to_beat == inf and len(searchers) > 1:
        contest.allowance = max(contest.allowance, _MORE_FOR_THE_UNHEARD * usual)
        while searcher := min((own for own in hopeful(searchers) if not own.heard), key=_share, default=None):
            advance(contest, searcher, ceiling(searcher))
    for _ in range(0 if contest.budget.past_soft_deadline() else _LAST_CHECKS):
        ready = (own for own in searchers if own.ready and own.frontier < ceiling(own))
        if searcher := min(ready, key=lambda own: own.frontier, default=None):
            advance(contest, searcher, ceiling(searcher))


def _share(searcher: Searcher) -> float:
    return searcher.spent / searcher.weight


def _urgency(searcher: Searcher) -> float:
    """One that has worked long without success makes way for others."""
    return searcher.frontier + _IMPATIENCE * searcher.spent * abs(searcher.frontier)


def undominated(designs: list[Sized]) -> list[Sized]:
    ranked = sorted(
        ((costs(d.family[0].requirement, d.figures), d) for d in designs), key=lambda entry: tuple(entry[0])
    )
    return [
        design for k, (own, design) in enumerate(ranked) if not any((other <= own).all() for other, _ in ranked[:k])
    ]
