"""The search of all chains at once: ever larger stages and ever wider passes, with a check of the best chains."""

from collections.abc import Callable, Collection, Hashable, Sequence
from enum import Enum
from functools import reduce
from math import inf
from typing import cast

import numpy as np

from gearcad.stages.search.estimates import Figures
from gearcad.stages.search.rows import Values, take
from gearcad.synthesis.chains.beam import Beam, Tails
from gearcad.synthesis.chains.choosing import hedged_choice, ratio_cell, worsened
from gearcad.synthesis.chains.prefixes import TIE_BREAK, Prefixes
from gearcad.synthesis.chains.shelves import MOST_STRIKES, LastShelf, LeadingShelf, Shelf, Store
from gearcad.synthesis.contest import TIE, Contest, Searcher, Sort, rank, sort_to_a_reader
from gearcad.synthesis.families import Family, largest_worth_listing
from gearcad.synthesis.objectives import costs, points
from gearcad.synthesis.sizing import Rejection, Sized

Outlook = Callable[[Figures], tuple[Values, Values]]

_GROWTH = 1.2  # of the largest stage, from one pass to the next
_EFFORT_ON_LAST_STAGES = 0.015  # of a pass of width 1, for each shelf, before their variants
_EFFORT_ON_FIRST_STAGES = 0.025  # likewise, once a pass has been fruitless or is wider
_WIDEST, _WIDEST_WITHOUT_PROOF = 64, 2
_WIDTH_OF_A_HEARING, _WIDTH_FOR_OFFSETS = 2, 8
_WORTH_POLISHING = 0.99  # the share of the winner's points under which a chain is checked in its place
_EFFORT_OF_A_STEP = 0.15  # that is spent on listing, before others get their turn
_NEARLY_AS_MUCH = 1.05
_MOST_WAITING = 300
_EFFORT_OF_PREFIXES, _EFFORT_OF_A_ROW = 0.01, 0.6e-6


class Reach(Enum):
    """Which chains one searcher takes. The value is its weight: each takes longer to search, and wins less often."""

    SMALL = 5.0  # all stages are from small spaces
    LARGE_LAST = 3.0  # all but the last
    LARGE_LEADING = 1.0  # the others


class Chains(Searcher):
    def __init__(self, contest: Contest, store: Store, reach: Reach) -> None:
        def own(numbers: list[int], small: bool = True) -> list[int]:
            every = reach is Reach.LARGE_LEADING
            return [number for number in numbers if every or store.shelves[number].space.small == small]

        self._reach, self._coaxial = reach, store.shelves[0].space.coaxial
        self.small = reach is Reach.SMALL and self._coaxial
        self.weight = (reach if self._coaxial else Reach.LARGE_LEADING).value
        self.sort = Sort(None, True, self._coaxial, store.shelves[0].space.states_bearings)
        self.found = []
        self._contest, self._wanted, self._shelves = contest, contest.requirement, store.shelves
        self._middles = own(store.middles)
        self._firsts = {length: own(numbers) for length, numbers in store.firsts.items() if own(numbers)}
        leading = {*self._middles, *(number for numbers in self._firsts.values() for number in numbers)}
        self._leading = [cast(LeadingShelf, store.shelves[number]) for number in sorted(leading)]
        all_small = all(shelf.space.small for shelf in self._leading)
        has_chains = self._firsts and not (reach is Reach.LARGE_LEADING and all_small)
        lasts = own(store.lasts, small=reach is Reach.SMALL) if has_chains else []
        self._lasts = {number: cast(LastShelf, store.shelves[number]) for number in lasts}
        self._prefixes: Prefixes | None = None
        self._waiting: list[Tails] = []  # a whole chain in each, the best first
        self._estimates: list[Tails] = []  # of each design that has been found
        self._checked: set[bytes] = set()
        self._matches = 0
        self._largest = 0.0  # the `SIZE` up to which rows are listed
        self._width = 1
        self._fruitless = 0  # passes that had last stages, but found no chain while there was no design
        self._fruitful = False  # whether the last pass found chains that were worth a check
        self._unfinished = False  # whether the last pass broke off while it was listing
        self._last_alone_at: tuple[object, float] = None, 0.0
        # Each chain that is neither checked nor waiting has a bound of at least one of these, from the last pass:
        self._unlisted = self._last_alone
        self._left_aside = self._struck = self._ceiling = inf

    @property
    def matches(self) -> int:
        return self._matches

    @property
    def bound(self) -> float:
        waiting = (chain.bounds[0] for chain in self._waiting)
        return float(
            max(self._last_alone, min(self._unlisted, self._left_aside, self._struck, self._ceiling, *waiting))
        )

    @property
    def frontier(self) -> float:
        return float(self._waiting[0].bounds[0]) if self.ready else self._next_pass[0]

    @property
    def ready(self) -> bool:
        ceiling = inf if self._contest.listing else self._contest.ceiling(self.sort)
        return bool(self._waiting) and self._waiting[0].bounds[0] < ceiling

    def step(self, ceiling: float) -> None:
        with np.errstate(all="ignore"):
            if self.ready:
                self._check(self._waiting.pop(0))
            else:
                _, self._largest, self._width = self._next_pass
                self._pass(ceiling)

    def adds_a_sort(self, known: Collection[Hashable]) -> bool:
        return not self._waiting or sort_to_a_reader(self._family(self._waiting[0])) not in known

    @property
    def explores(self) -> bool:
        return self.ready or self._next_pass[2] == 1

    @property
    def heard(self) -> bool:
        """The bounds of offset stages leave out how the offsets add up, so those get wider passes if they compete."""
        if not self._proving:
            return not self.ready and self._next_pass[2] > 1
        widest = _WIDTH_FOR_OFFSETS if self._checked and not self._coaxial else _WIDTH_OF_A_HEARING
        return not (self.ready or self._fruitful) and self._next_pass[2] > widest

    def polish(self, winner: Sized) -> None:
        """A pass from the winner's last stage alone spends all its effort on the stages before that."""
        if winner not in self.found or self._prefixes is None:
            return
        best = self._estimates[self.found.index(winner)]
        with np.errstate(all="ignore"):
            tails = self._last_stages()
            own = np.flatnonzero((tails.shelves[0] == best.shelves[0, 0]) & (tails.rows[0] == best.rows[0, 0]))
            beam = self._beam(self._new_prefixes(), best.bounds[0] + 1e-6, 1)
            chains = [
                found.at([index])
                for found in beam.whole_chains(tails.at(own))
                for index in np.argsort(found.priorities)[:2]
            ]
            worthwhile = _WORTH_POLISHING * points(self._wanted, best.figures)[0]
            better = (chain for chain in chains if points(self._wanted, chain.figures)[0] < worthwhile)
            for chain in sorted(better, key=lambda chain: chain.priorities[0])[:2]:
                if _key(chain) not in self._checked and self._check(chain):
                    self._supersede(winner)
                    return

    def _supersede(self, winner: Sized) -> None:
        """Of two designs with one last stage, the worse is not worth listing."""
        self._contest.designs.remove(max(winner, self.found[-1], key=rank))

    def start_listing(self) -> None:
        self._sort_waiting()

    @property
    def _proving(self) -> bool:
        """Whether its estimates are close enough for a proof."""
        return self._contest.ceiling(self.sort) >= self._contest.best_score - 2 * TIE

    @property
    def _next_pass(self) -> tuple[float, float, int]:
        """The score at which it may find something, its largest size, and its width."""
        if self._unfinished:
            return self._last_alone, self._largest, self._width
        contest, ceiling = self._contest, self._contest.ceiling(self.sort)
        smallest = min((shelf.figures.diameter.min(initial=inf) for shelf in self._lasts.values()), default=inf)
        smallest = max(smallest, min((design.figures.diameter for design in self.found), default=inf))
        may_grow = self._largest < largest_worth_listing(self._wanted, smallest)
        unlisted = max(self._unlisted, self._last_alone) if may_grow else inf
        listed = (shelf.stock.listed for shelf in self._lasts.values())
        first = min((shelf.space.band_end(0.0) for shelf in self._lasts.values()), default=inf)
        larger = max(_GROWTH * self._largest, first, *(size for size in listed if size < inf))
        if contest.listing:
            again = max(self._ceiling, self._last_alone)
            return (again, self._largest, 1) if again < unlisted else (unlisted, larger, 1)
        may_widen = self._width < (_WIDEST if self._proving else _WIDEST_WITHOUT_PROOF)
        left_aside = max(self._left_aside, self._last_alone) if may_widen else inf
        large_enough = self._largest >= smallest and self._width == 1 and left_aside < ceiling
        if unlisted < ceiling and not large_enough:
            return unlisted, larger, 1
        return left_aside, self._largest, 2 * self._width

    # A pass

    def _pass(self, ceiling: float) -> None:
        self._unfinished = self._fruitful = False
        if list(self._wanted.objective) == ["diameter"]:
            self._largest = min(self._largest, ceiling + 2 * TIE)
        if not self._list(list(self._lasts.values()), ceiling):
            return
        self._estimate_last_stages(ceiling)
        unlisted = min(shelf.stock.unlisted for shelf in self._lasts.values())
        if not any((self._alone(shelf.figures)[0][shelf.open] < ceiling).any() for shelf in self._lasts.values()):
            self._unlisted, self._ceiling, self._waiting = unlisted, ceiling, []
            self._left_aside = min(
                self._waiting_last_stages(shelf, self._alone)[1].min(initial=inf) for shelf in self._lasts.values()
            )
            return
        if not self._list(self._leading, ceiling):
            return
        if self._closeness > 1:
            self._probe_first_stages()
        self._prefixes = self._new_prefixes()
        beam = self._beam(self._prefixes, ceiling, self._width)
        self._waiting, dropped = [], inf
        for chains in beam.whole_chains(self._last_stages()):
            self._matches += len(chains)
            order = np.argsort(chains.priorities, kind="stable")
            own = (chains.at([index]) for index in order[:_MOST_WAITING])
            self._waiting += [chain for chain in own if _key(chain) not in self._checked]
            dropped = min(dropped, chains.bounds[order[_MOST_WAITING:]].min(initial=inf))
        self._sort_waiting()
        self._fruitful = self.ready
        self._fruitless += not (self._waiting or self._contest.designs)
        not_estimated = (self._waiting_last_stages(shelf, self._outlook)[1] for shelf in self._lasts.values())
        self._left_aside = min(beam.left_aside, dropped, *(bounds.min(initial=inf) for bounds in not_estimated))
        self._unlisted = min(unlisted, *(shelf.stock.unlisted for shelf in self._leading))
        self._ceiling = ceiling

    def _beam(self, prefixes: Prefixes, ceiling: float, width: int) -> Beam:
        only_large = self._reach is Reach.LARGE_LEADING
        return Beam(self._contest, self._shelves, self._firsts, self._middles, prefixes, only_large, ceiling, width)

    def _list(self, shelves: Sequence[Shelf], ceiling: float) -> bool:
        """List the stocks as far as they can matter. Return False if there is more for another step."""
        until = self._contest.spent + _EFFORT_OF_A_STEP
        for stock in (shelf.stock for shelf in shelves):
            while stock.listed < self._largest and stock.unlisted < ceiling:
                self._unfinished = self._contest.spent > until or self._contest.stops_listing(0)
                if self._unfinished:
                    return False
                stock.list_band(self._largest)
        return True

    @property
    def _closeness(self) -> int:
        """How many times the usual number of rows a pass estimates at both ends of the chain."""
        return min(self._width**2 * (1 + self._fruitless * self.small), _WIDEST**2)

    def _probe_first_stages(self) -> None:
        for shelf in (shelf for shelf in self._leading if not shelf.joints.input):
            shelf.restock()
            shelf.probe(int(_EFFORT_ON_FIRST_STAGES * self._closeness / shelf.space.row_effort))

    def _new_prefixes(self) -> Prefixes:
        for shelf in self._leading:
            shelf.restock()
        self._contest.spent += _EFFORT_OF_PREFIXES + _EFFORT_OF_A_ROW * sum(len(own.open) for own in self._leading)
        firsts = [shelf for shelf in self._leading if not shelf.joints.input]
        middles = [shelf for shelf in self._leading if shelf.joints.input]
        return Prefixes(self._shelves[0].space, firsts, middles, max(self._firsts) - 1)

    def _alone(self, last: Figures) -> tuple[Values, Values]:
        """Return the bounds and priorities of chains that end in some stages, whatever drives those."""
        least = last.fed_by(next(iter(self._lasts.values())).stock.others)
        bounds = costs(self._wanted, least, whole=False)[0]
        return bounds, bounds + TIE_BREAK * points(self._wanted, least, whole=False)

    def _outlook(self, last: Figures) -> tuple[Values, Values]:
        """Return the same for chains of the rows that were listed when the prefixes were made."""
        if self._prefixes is None:
            return self._alone(last)
        return self._prefixes.outlook(last, [length - 1 for length in self._firsts])

    def _waiting_last_stages(self, shelf: LastShelf, outlook: Outlook) -> tuple[Values, Values, Values]:
        """Return the indices of the rows that have not been estimated, with their bounds and priorities."""
        waiting = shelf.waiting()
        return waiting, *outlook(shelf.stock.glance.under().at(waiting))

    @property
    def _last_alone(self) -> float:
        """The bound that the last stages give, whose shelves other searchers work on too."""
        if (state := [shelf.state for shelf in self._lasts.values()]) != self._last_alone_at[0]:
            self._last_alone_at = state, self._bound_of_last_stages()
        return self._last_alone_at[1]

    def _bound_of_last_stages(self) -> float:
        bounds = [inf]
        for shelf in self._lasts.values():
            bounds += [shelf.stock.unlisted, self._alone(shelf.figures)[0][shelf.open].min(initial=inf)]
            bounds.append(self._waiting_last_stages(shelf, self._alone)[1].min(initial=inf))
        return float(min(bounds))

    def _estimate_last_stages(self, ceiling: float) -> None:
        for shelf in self._lasts.values():
            waiting, bounds, alone = self._waiting_last_stages(shelf, self._alone)
            if not (waiting := waiting[useful := bounds < ceiling]).size:
                continue
            figures = shelf.stock.glance.under().at(waiting)
            in_a_chain = self._outlook(figures)[1]
            priorities = np.where(in_a_chain < inf, in_a_chain, 2 * np.abs(alone[useful]) + 1)
            most = int(_EFFORT_ON_LAST_STAGES * self._closeness / shelf.space.row_effort)
            usage, doubt, cells = shelf.forecast(waiting)
            promising = hedged_choice(worsened(priorities, doubt), usage, ratio_cell(figures.ratio), cells, most)
            least = np.argsort(alone[useful], kind="stable")[: most // 2]  # which hold the bound down
            shelf.estimate(waiting[np.union1d(promising, least)])

    def _last_stages(self) -> Tails:
        parts = []
        for number, shelf in self._lasts.items():
            rows = np.flatnonzero(shelf.open)
            figures, large = shelf.figures.at(rows), np.full(rows.size, False)
            tails = Tails(figures, np.full((1, rows.size), number), rows[None], large, *self._outlook(figures))
            struck = shelf.left_aside(rows)
            self._struck = min(self._struck, tails.bounds[struck].min(initial=inf))
            parts.append(tails.at(np.flatnonzero(~struck & ~shelf.listed_already[rows])))
        return Tails.joined(parts)

    # Checks

    def _stages(self, chain: Tails) -> list[tuple[Shelf, int]]:
        """Return the shelf and the row of each stage, the first stage first."""
        places = zip(chain.shelves[::-1, 0], chain.rows[::-1, 0], strict=True)
        return [(self._shelves[number], int(row)) for number, row in places]

    def _family(self, chain: Tails) -> Family:
        return tuple(shelf.space for shelf, _ in self._stages(chain))

    def _sort_waiting(self) -> None:
        """For the list, a chain of a new sort comes first, and each last stage is wanted once."""
        known = {sort_to_a_reader(design.family) for design in self._contest.designs}

        def order(chain: Tails) -> tuple[bool, float]:
            return self._contest.listing and sort_to_a_reader(self._family(chain)) in known, chain.priorities[0]

        if self._contest.listing:
            for design in self._contest.designs:
                for shelf in (shelf for shelf in self._lasts.values() if shelf.space is design.family[-1]):
                    shelf.mark_listed(design.rows[-1])
            self._waiting = [c for c in self._waiting if not self._lasts[c.shelves[0, 0]].listed_already[c.rows[0, 0]]]
        self._waiting.sort(key=order)

    def _check(self, chain: Tails) -> bool:
        """Return whether it passes. If not, keep what that tells about its stages."""
        self._checked.add(_key(chain))
        stages = self._stages(chain)
        rows = [take(shelf.rows, [row]) for shelf, row in stages]
        outcome = self._contest.check(self._family(chain), rows, chain.bounds[0], self.sort)
        if not isinstance(outcome, Rejection):
            self.found.append(outcome)
            self._contest.designs.append(outcome)
            self._estimates.append(chain)
            self._sort_waiting()
            return True
        if outcome.stage is None:
            for shelf, row in stages:
                shelf.strikes[row] += 1
        else:
            shelf, row = stages[outcome.stage]
            shelf.fails(row, later := _figures_of(stages[: outcome.stage : -1]))
            self._set_aside_like(shelf, row, abs(later.ratio))
        self._waiting = [other for other in self._waiting if self._still_hopeful(other)]
        return False

    def _set_aside_like(self, shelf: Shelf, row: int, ratio_after: float) -> None:
        """Leave to the bound those waiting chains in which a row that has failed bears nearly as much."""

        def alike(chain: Tails) -> bool:
            stages = self._stages(chain)[::-1]
            places = (index for index, (own, own_row) in enumerate(stages) if index and own is shelf and own_row == row)
            return any(abs(_figures_of(stages[:index]).ratio) < _NEARLY_AS_MUCH * ratio_after for index in places)

        waiting, self._waiting = self._waiting, []
        for chain in waiting:
            if alike(chain):
                self._struck = min(self._struck, chain.bounds[0])
            else:
                self._waiting.append(chain)

    def _still_hopeful(self, chain: Tails) -> bool:
        stages = self._stages(chain)
        if not all(shelf.open[row] for shelf, row in stages):
            return False
        struck = any(shelf.strikes[row] >= MOST_STRIKES for shelf, row in stages)
        if struck or self._lasts[chain.shelves[0, 0]].left_aside(chain.rows[0, 0]):
            self._struck = min(self._struck, chain.bounds[0])
            return False
        return True


def _figures_of(stages: Sequence[tuple[Shelf, int]]) -> Figures:
    """Return the figures of some rows, of which the last stage comes first."""
    return reduce(Figures.fed_by, (shelf.figures.at(row) for shelf, row in stages), Figures())


def _key(chain: Tails) -> bytes:
    return chain.shelves.tobytes() + chain.rows.tobytes()
