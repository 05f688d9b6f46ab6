"""The designs that are listed beside the winner: other sorts of train first, and then the next best of any."""

from collections.abc import Hashable
from math import inf

from gearcad.synthesis.contest import Contest, Searcher, advance, rank, sort_to_a_reader
from gearcad.synthesis.sizing import Sized

_RIVAL = 0.5  # another sort is listed if its best is within this share of the best score, or meets a max_diameter
_NEW_KIND = 0.2  # the weight of the effort that is spent on a kind of stage which is not yet listed
_ALLOWANCE_FOR_EACH = 0.3  # for looking for one more design, beside the effort of checking it


def listed(contest: Contest, searchers: list[Searcher], winner: Sized, limit: int) -> list[Sized]:
    """Return up to `limit` designs, best first. The winner is settled, so that it does not depend on the limit."""
    if limit == 1:
        return [winner]
    contest.listing = True
    for searcher in searchers:
        searcher.spent = 0.0
        searcher.start_listing()
    thorough, board = contest.allowance == inf, _Board(contest, winner, limit)
    if not thorough:
        contest.allowance = contest.spent + _ALLOWANCE_FOR_EACH * limit
    if len(searchers) > 1:
        _find_rivals(contest, searchers, board)
    if not thorough:
        contest.allowance = contest.spent + 2 * _ALLOWANCE_FOR_EACH * limit
    among = searchers if thorough else [searcher for searcher in searchers if searcher.found or searcher.ready]
    while not contest.stopped() and (thorough or len(board.designs()) < limit):
        ceiling = board.score_to_beat()
        if not (hopeful := [searcher for searcher in among if searcher.frontier < ceiling]):
            break
        advance(contest, min(hopeful, key=lambda own: (not (thorough or own.ready), own.frontier)), ceiling)
    return board.designs()


def _find_rivals(contest: Contest, searchers: list[Searcher], board: "_Board") -> None:
    """Bring each searcher without a design up to its first check. Then check the best of those."""

    def hopeful() -> list[Searcher]:
        unheard = (own for own in searchers if own.adds_a_sort(board.sorts()))
        return [own for own in unheard if own.frontier < contest.ceiling(own.sort, board.rivals_up_to(own.sort.kind))]

    for _ in range(2 * board.limit):
        while not contest.stopped() and (unready := [searcher for searcher in hopeful() if not searcher.ready]):
            searcher = min(
                unready, key=lambda own: own.spent * (1 if own.sort.kind in board.kinds() | {None} else _NEW_KIND)
            )
            advance(contest, searcher, board.rivals_up_to(searcher.sort.kind))
        ready = [searcher for searcher in hopeful() if searcher.ready]
        if not ready or len(board.rivals()) >= board.limit or contest.budget.past_soft_deadline():
            return
        before = contest.spent
        advance(contest, min(ready, key=lambda own: (own.sort.kind in board.kinds(), own.frontier)), inf)
        contest.allowance += contest.spent - before


class _Board:
    """Chooses among the designs that have passed so far."""

    def __init__(self, contest: Contest, winner: Sized, limit: int) -> None:
        self._contest, self._winner, self.limit = contest, winner, limit

    def _passed(self) -> list[Sized]:
        others = (design for design in self._contest.designs if design is not self._winner)
        return [self._winner, *sorted((design for design in others if design.score >= self._winner.score), key=rank)]

    def sorts(self) -> set[Hashable]:
        return {sort_to_a_reader(design.family) for design in self._passed()}

    def kinds(self) -> set[Hashable]:
        return {design.family[-1].kind for design in self._passed()}

    def rivals_up_to(self, kind: Hashable) -> float:
        """Return the score up to which a sort is listed. Another kind of stage than the winner's is, at any score."""
        wanted, best = self._contest.requirement, self._winner.score
        fits = wanted.max_diameter and list(wanted.objective) == ["diameter"]
        return inf if fits or kind not in (None, self._winner.family[-1].kind) else best + _RIVAL * abs(best)

    def rivals(self) -> list[Sized]:
        """Return the winner, the best of each other kind, and the best of each other sort."""
        by_kind: dict[Hashable, Sized] = {}
        by_sort: dict[Hashable, Sized] = {}
        for design in self._passed():
            by_kind.setdefault(kind := design.family[-1].kind, design)
            if design.score <= self.rivals_up_to(kind):
                by_sort.setdefault(sort_to_a_reader(design.family), design)
        return list(dict.fromkeys([*by_kind.values(), *by_sort.values()]))

    def designs(self) -> list[Sized]:
        _, *others = list(dict.fromkeys([*self.rivals(), *self._passed()]))[: self.limit]
        return [self._winner, *sorted(others, key=rank)]

    def score_to_beat(self) -> float:
        """Return the score under which a design that is no rival would be listed."""
        rivals = self.rivals()
        fillers = [design for design in self.designs() if design not in rivals]
        return (
            inf if len(self.designs()) < self.limit else max((design.score for design in fillers), default=-inf) - 1e-9
        )
