"""Best-first branch and bound over one family, from its last stage to its first.

Every entry of the queue has a score that nothing derived from it can beat: a band of diameters not yet
enumerated, rows not yet estimated, or an estimated row.
"""

import heapq
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from functools import partial
from itertools import count as serials
from math import inf
from typing import NamedTuple

import numpy as np

from gearcad.stages.search.estimates import Figures
from gearcad.stages.search.rows import RATIO, SIZE, VARIANT, Rows, Values, count, joined, take
from gearcad.synthesis.contest import UNSUITED, Contest, Searcher, Sort, sort_to_a_reader
from gearcad.synthesis.exact.ratios import counted_matches, reachable
from gearcad.synthesis.families import Family, joints_of, largest_worth_listing
from gearcad.synthesis.objectives import costs, points, ratio_error, ratio_excess, within_limits
from gearcad.synthesis.screening import glanced, sound_rows
from gearcad.synthesis.sizing import Sized

_BLOCK = 1024  # rows estimated at once
MOST_ROWS = 100_000  # held for one band; of more, only the best are kept
# By whether it suits the ratio. One stage is soon settled, and where it wins it spares the search of most chains.
_WEIGHT_OF_ONE_STAGE = {True: 12.0, False: 2.0}
_PATIENCE = 25  # failed designs behind one choice of the later stages
_SAME_SCORE = 1e-6  # the share by which rounded sizes may part a design's score from its estimate
_BOUND = ("bound",)  # the column of a listed row's least score
_PLACE = ("place",)


class _Step(IntEnum):
    ESTIMATED = 0
    LISTED = 1
    BAND = 2


@dataclass(eq=False)
class _Node:
    """A choice for every stage after `index`."""

    index: int
    after: Figures = field(default_factory=Figures)
    rows: tuple[Rows, ...] = ()
    parent: "_Node | None" = None
    closed: bool = False
    failures: int = 0

    def lineage(self) -> list["_Node"]:
        return [self, *(self.parent.lineage() if self.parent else ())]


class _Entry(NamedTuple):
    """The queue is ordered by these fields, up to the serial number."""

    score: float
    stage: int  # so that a chain which is nearly whole is finished first
    step: _Step
    ties: tuple[float, ...]
    serial: int
    node: _Node
    action: Callable[[], None]


class Ranking(Searcher):
    """The designs of one family, best first. With `propose`, only the rows of each stage that it returns are ranked."""

    def __init__(
        self, family: Family, contest: Contest, propose: Callable[[], Mapping[int, Rows]] | None = None
    ) -> None:
        self.family = family
        self.small = all(space.small for space in family)
        self.weight = _WEIGHT_OF_ONE_STAGE[family[0].suits_ratio] if len(family) == 1 else 1.0
        last = family[-1]
        offset_layout = "" if last.coaxial else last.template.layout
        self.sort = Sort(last.kind, len(family) > 1, last.coaxial, last.states_bearings, offset_layout)
        self.found = []
        self._wanted = family[0].requirement
        self._contest = contest
        self._propose = propose
        self._given: Mapping[int, Rows] | None = None
        self._queue: list[_Entry] = []
        self._serials = serials()
        self._matches_seen = 0
        self._smallest_diameter = inf
        self._by_teeth: dict[Hashable, Sized] = {}
        self._passed_over: set[Hashable] = set()  # teeth whose best variant only equals a design that has been found
        self._failed: set[Hashable] = set()  # teeth of which a variant has failed in another part than those
        self._failed_diameter = 0.0
        self._push_band(_Node(len(family) - 1), 0.0)
        self._skipped = self.frontier if propose else inf  # the bound of what has been left out

    @property
    def matches(self) -> int:
        whole = counted_matches(self.family) if self._propose is None else None
        return self._matches_seen if whole is None else whole

    @property
    def frontier(self) -> float:
        while self._queue and any(node.closed for node in self._queue[0].node.lineage()):
            heapq.heappop(self._queue)
        return self._queue[0].score if self._queue else inf

    @property
    def bound(self) -> float:
        return min(self.frontier, self._skipped)

    @property
    def ready(self) -> bool:
        return self.frontier < inf and self._queue[0].step is _Step.ESTIMATED and self._queue[0].stage == 0

    def adds_a_sort(self, known: Collection[Hashable]) -> bool:
        return sort_to_a_reader(self.family) not in known

    def step(self, ceiling: float) -> None:
        with np.errstate(all="ignore"):
            heapq.heappop(self._queue).action()

    def _push(self, score: float, step: _Step, node: _Node, action: Callable[[], None], *ties: float) -> None:
        heapq.heappush(self._queue, _Entry(float(score), node.index, step, ties, next(self._serials), node, action))

    def _skip(self, bound: float) -> None:
        self._skipped = min(self._skipped, float(bound))

    def _costs(self, node: _Node, figures: Figures) -> Values:
        return costs(self._wanted, node.after.fed_by(figures), whole=node.index == 0)

    # Bands of rows

    def _push_band(self, node: _Node, smallest: float) -> None:
        space = self.family[node.index]
        least = node.after.fed_by(space.least_figures(smallest, joints_of(self.family, node.index)))
        if within_limits(space, least):
            bounds = costs(self._wanted, least, whole=False)
            self._push(bounds[0], _Step.BAND, node, partial(self._open_band, node, smallest, bounds))

    def _open_band(self, node: _Node, smallest: float, bounds: Values) -> None:
        if self._wanted.pareto and self._dominated(bounds):
            return
        if smallest > largest_worth_listing(self._wanted, self._smallest_diameter):
            self._skip(bounds[0])
            return
        limit = self._wanted.max_diameter or inf
        largest = limit if self._propose else min(self.family[node.index].band_end(smallest), limit)
        if largest < limit:
            self._push_band(node, largest)
        self._list(node, self._band(node, smallest, largest))
        if self._contest.stops_listing(0):
            self._skip(bounds[0])

    def _band(self, node: _Node, smallest: float, largest: float) -> Iterable[Rows]:
        def wanted(ratio: Values) -> Values:
            if node.index == 0:
                return ratio_excess(self._wanted, ratio * node.after.ratio) <= 0
            return reachable(self.family[: node.index], ratio * node.after.ratio)

        chunks: Iterable[tuple[int, Rows]] = []
        if self._propose is None:
            chunks = self.family[node.index].candidates(wanted, smallest, largest, self._contest.stops_listing)
        else:
            self._given = self._given or self._propose()
            if count(given := self._given[node.index]):
                rows = take(given, np.flatnonzero(wanted(given[RATIO])))
                chunks = [(count(rows), rows)]
        held: list[Rows] = []
        for matches, rows in chunks:
            self._matches_seen += matches if node.index == 0 else 0
            held += [rows] * bool(count(rows))
            if sum(map(count, held)) > 16 * _BLOCK:
                yield self._after_a_glance(node, joined(held))
                held = []
        if held:
            yield self._after_a_glance(node, joined(held))

    def _after_a_glance(self, node: _Node, rows: Rows) -> Rows:
        """Return the rows that have a chance, each with its bound."""
        space = self.family[node.index]
        glance = glanced(self._contest, space, rows, node.after, joints_of(self.family, node.index))
        figures = glance.under()
        kept = (glance.usage <= 1) & within_limits(space, node.after.fed_by(figures))
        return take(rows | {_BOUND: self._costs(node, figures)[0]}, kept)

    def _list(self, node: _Node, chunks: Iterable[Rows]) -> None:
        """Queue a band's rows. Too many are estimated as they come, and only the best kept."""
        held: list[Rows] = []
        cutoff = inf
        for rows in chunks:
            held.append(take(rows, rows[_BOUND] <= cutoff))
            if sum(map(count, held)) > MOST_ROWS:
                best, cutoff = self._best_of(node, joined(held), cutoff)
                held = [best]
        self._skip(cutoff)
        if count(rows := joined(held)):
            rows = take(rows, np.lexsort((rows[SIZE], rows[_BOUND])))
            if self._smallest_diameter == inf and largest_worth_listing(self._wanted, 1.0) < inf and not node.parent:
                self._estimate_block(node, rows, _BLOCK // 2)  # or the bands would have no end
            else:
                self._push_listed(node, rows)

    def _best_of(self, node: _Node, rows: Rows, cutoff: float) -> tuple[Rows, float]:
        """Return the rows of the best block of estimates, and the score beyond which others have been dropped."""
        rows = take(rows, np.argsort(rows[_BOUND], kind="stable"))
        rows[_PLACE], places, scores = np.arange(count(rows)), np.empty(0, int), np.empty(0)
        for start in range(0, count(rows), 4 * _BLOCK):
            block = take(rows, slice(start, start + 4 * _BLOCK))
            if block[_BOUND][0] > cutoff:
                break
            if self._contest.stops_listing(0) and len(scores):
                self._skip(block[_BOUND][0])
                break
            block, figures = self._sound_rows(node, block)
            places, scores = np.append(places, block[_PLACE]), np.append(scores, self._costs(node, figures)[0])
            if len(scores) > _BLOCK:
                cutoff = min(cutoff, np.partition(scores, _BLOCK)[_BLOCK])
        del rows[_PLACE]
        return take(rows, np.unique(places[np.argsort(scores, kind="stable")[: _BLOCK + 1]])), cutoff

    # Estimates

    def _push_listed(self, node: _Node, rows: Rows, block: int = _BLOCK // 8) -> None:
        action = partial(self._estimate_block, node, rows, max(block, 1))
        self._push(rows[_BOUND][0], _Step.LISTED, node, action, rows[SIZE][0])

    def _sound_rows(self, node: _Node, rows: Rows) -> tuple[Rows, Figures]:
        """Each row of a later stage opens a search of the earlier ones, so those are kept few."""
        space, joints = self.family[node.index], joints_of(self.family, node.index)
        return sound_rows(self._contest, space, rows, node.after, joints, sparing=node.index > 0)[:2]

    def _estimate_block(self, node: _Node, rows: Rows, block: int) -> None:
        """The blocks grow, as the first few rows are often enough."""
        if count(rows) > block:
            late = self._contest.budget.past_soft_deadline()
            if late and any(entry.step is _Step.ESTIMATED for entry in self._queue):
                self._skip(rows[_BOUND][block])
            else:
                self._push_listed(node, take(rows, slice(block, None)), min(4 * block, _BLOCK))
        rows, figures = self._sound_rows(node, take(rows, slice(block)))
        if count(rows):
            if node.parent is None:
                self._smallest_diameter = min(self._smallest_diameter, figures.diameter.min())
            whole = node.after.fed_by(figures)
            errors = ratio_error(self._wanted, whole.ratio).round(9) * (node.index == 0)
            ties = np.array([self._costs(node, figures)[0], errors, points(self._wanted, whole, node.index == 0)])
            order = np.lexsort(ties[::-1])
            self._push_row(node, take(rows, order), figures.at(order), ties[:, order], 0)

    def _push_row(self, node: _Node, rows: Rows, figures: Figures, ties: Values, index: int) -> None:
        if index < count(rows):
            action = partial(self._choose, node, rows, figures, ties, index)
            self._push(ties[0, index], _Step.ESTIMATED, node, action, *ties[1:, index])

    # Designs

    def _choose(self, node: _Node, rows: Rows, figures: Figures, ties: Values, index: int) -> None:
        """Go on to the stage before this row, or check the design that it completes."""
        self._push_row(node, rows, figures, ties, index + 1)
        chosen, estimate = (take(rows, [index]), *node.rows), ties[0, index]
        whole = node.after.fed_by(figures.at(index))
        if self._redundant(costs(self._wanted, whole, node.index == 0), whole.diameter):
            self._passed_over.add(self._teeth(chosen) if node.index == 0 else None)
            return
        if node.index:
            self._push_band(_Node(node.index - 1, whole, chosen, node), 0.0)
            return
        if (teeth := self._teeth(chosen)) in self._passed_over and not node.parent:
            return
        failed_alike = teeth in self._failed and self._contest.hurried and not self.family[-1].lists_teeth_once
        if failed_alike or whole.diameter < self._contest.next_diameter(self._failed_diameter):
            self._skip(estimate)
            return
        rival = self._by_teeth.get(teeth)
        settled = self._contest.listing and self._contest.allowance < inf
        if rival and (settled or estimate >= rival.score - _SAME_SCORE * abs(rival.score)):
            if settled and node.parent:
                node.lineage()[-2].closed = True
            return
        if isinstance(outcome := self._contest.check(self.family, chosen, estimate, self.sort), Sized):
            self._enter(outcome, rival)
        elif outcome.cause == UNSUITED:
            self._queue.clear()
        elif outcome.stage:
            node.lineage()[outcome.stage - 1].closed = True
        elif not node.parent:
            self._failed_diameter = whole.diameter
            self._failed |= {teeth} if outcome.cause != "teeth" else set()
            if outcome.cause == "sliding" and settled:  # which no other width would mend
                self._passed_over.add(teeth)
        else:
            node.failures += 1
            if node.failures > _PATIENCE:
                node.closed = True
                self._skip(estimate)

    def _teeth(self, rows: Sequence[Rows]) -> Hashable:
        """Return what designs share of which only the best is listed: at least all but their variants."""
        if self._wanted.pareto:
            return next(self._serials)
        if any(space.lists_teeth_once for space in self.family):
            stages = zip(self.family, rows, strict=True)
            return tuple(row[name].item() for space, row in stages for name in space.graph.gears)
        last = rows[-1]  # one design for each last stage is variety enough
        return tuple(column.item() for key, column in last.items() if key not in (VARIANT, _BOUND))

    def _dominated(self, own: Values) -> bool:
        return any((costs(self._wanted, design.figures) <= own).all() for design in self._contest.designs)

    def _redundant(self, own: Values, diameter: float) -> bool:
        """Whether a design already found is as good in every objective, or has the same score and size."""
        if self._wanted.pareto:
            return self._dominated(own)
        return any(found.score == own[0] and abs(found.figures.diameter - diameter) < 1e-5 for found in self.found)

    def _enter(self, design: Sized, rival: Sized | None) -> None:
        if self._redundant(costs(self._wanted, design.figures), design.figures.diameter):
            return
        if rival:
            if rival.score <= design.score:
                return
            self.found.remove(rival)
            self._contest.designs.remove(rival)
        self._by_teeth[self._teeth(design.rows)] = design
        self.found.append(design)
        self._contest.designs.append(design)
