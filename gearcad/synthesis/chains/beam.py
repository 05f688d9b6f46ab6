"""One pass from the last stages of chains to their first, which follows only the most promising at each step.

Whatever it leaves aside counts towards `Beam.left_aside`, so a pass that is wide enough is a proof.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import inf

import numpy as np

from gearcad.stages.search.estimates import Figures, joined_figures
from gearcad.stages.search.rows import Values, spread
from gearcad.synthesis.chains.choosing import hedged_choice, ratio_cell, varied_choice, worsened
from gearcad.synthesis.chains.prefixes import TIE_BREAK, Prefixes
from gearcad.synthesis.chains.shelves import MOST_STRIKES, LeadingShelf, Shelf
from gearcad.synthesis.contest import Contest
from gearcad.synthesis.objectives import costs, points, ratio_excess, within_limits

# For a pass of width 1:
_TAILS = 48  # followed from each step to the next
_PAIRS = 12_000  # of a tail and a row, looked at for each shelf and step
_ESTIMATES = 700  # of those, for each step
_EFFORT_OF_A_PAIR, _EFFORT_OF_A_SHELF = 0.3e-6, 0.002


@dataclass(frozen=True, eq=False)
class Tails:
    """The later stages of some chains, or whole chains.

    Attributes:
        shelves: The index of the shelf of each stage, of shape (stages, chains), the last stage first.
        rows: Likewise, the index of its row.
        large: Whether any of its stages but the last is from a space that is not small.
        bounds: The least score of a whole chain that ends so.
        priorities: The same, with ties broken.
    """

    figures: Figures
    shelves: Values
    rows: Values
    large: Values
    bounds: Values
    priorities: Values

    def __len__(self) -> int:
        return len(self.bounds)

    def at(self, index: Values) -> "Tails":
        figures, *columns = vars(self).values()
        return Tails(figures.at(index), *(column[..., index] for column in columns))

    @classmethod
    def joined(cls, parts: Sequence["Tails"]) -> "Tails":
        figures, *columns = zip(*(vars(part).values() for part in parts), strict=True)
        return cls(joined_figures(figures), *(np.concatenate(column, axis=-1) for column in columns))


@dataclass(eq=False)
class Beam:
    """Attributes:
    shelves: All of them. `firsts` has the indices of those for the first stage, by the chain's length.
    only_large: Whether chains that are led by small spaces alone are left to other beams.
    left_aside: The least bound of what the pass has not followed, although it was under the ceiling.
    """

    contest: Contest
    shelves: Sequence[Shelf]
    firsts: dict[int, list[int]]
    middles: list[int]
    prefixes: Prefixes
    only_large: bool
    ceiling: float
    width: int
    left_aside: float = inf

    def whole_chains(self, tails: Tails) -> Iterator[Tails]:
        """Yield the sound chains of each length that end in some of these last stages."""
        for depth in range(1, max(self.firsts)):
            tails = self._most_promising(tails)
            if not len(tails):
                return
            if depth + 1 in self.firsts:
                yield from self._extended(tails, self.firsts[depth + 1], ())
            if not (longer := [length - depth - 1 for length in self.firsts if length > depth + 1]):
                return
            if not (found := self._extended(tails, self.middles, longer)):
                return
            tails = Tails.joined(found)

    def _keep(self, bounds: Values, kept: Values) -> Values:
        self.left_aside = min(self.left_aside, np.delete(bounds, kept).min(initial=inf))
        return kept

    def _most_promising(self, tails: Tails) -> Tails:
        tails = tails.at(np.flatnonzero(tails.bounds < self.ceiling))
        groups = 1000 * tails.shelves[0] + ratio_cell(tails.figures.ratio)
        return tails.at(self._keep(tails.bounds, varied_choice(tails.priorities, groups, _TAILS * self.width)))

    def _outlook(self, figures: Figures, more: Sequence[int]) -> tuple[Values, Values]:
        """Return the bounds and priorities of chains that are whole, or that are to get so many `more` stages."""
        if more:
            return self.prefixes.outlook(figures, more)
        space = self.shelves[0].space
        wanted = space.requirement
        allowed = within_limits(space, figures) & (ratio_excess(wanted, figures.ratio) <= 0)
        bounds = np.where(allowed, costs(wanted, figures)[0], inf)
        return bounds, bounds + TIE_BREAK * points(wanted, figures)

    def _extended(self, tails: Tails, numbers: Sequence[int], more: Sequence[int]) -> list[Tails]:
        """Return the tails with one more stage from these shelves: the best pairs, once an estimate has passed them."""
        pairs = [own for number in numbers for own in self._pairs(tails, number, more)]
        if not pairs:
            return []
        shelf_of, tail, row, bounds, priorities, usage, groups, cells = map(np.concatenate, zip(*pairs, strict=True))
        chosen = self._keep(bounds, hedged_choice(priorities, usage, groups, cells, _ESTIMATES * self.width))
        found = []
        for number in np.unique(shelf_of[chosen]):
            own, shelf = chosen[shelf_of[chosen] == number], self.shelves[number]
            assert isinstance(shelf, LeadingShelf)
            later = tails.at(tail[own])
            estimate = shelf.estimate(row[own], later.figures)
            figures = later.figures.fed_by(estimate.figures)
            path = np.vstack([later.shelves, shelf_of[own]]), np.vstack([later.rows, row[own]])
            longer = Tails(figures, *path, later.large | (not shelf.space.small), *self._outlook(figures, more))
            found.append(longer.at(np.flatnonzero((estimate.fault <= 0) & (longer.bounds < self.ceiling))))
        return found

    def _pairs(self, tails: Tails, number: int, more: Sequence[int]) -> Iterator[tuple[Values, ...]]:
        """Yield the shelf, tail, row, bound, priority, likely usage, group and cell of each hopeful pair."""
        shelf = self.shelves[number]
        assert isinstance(shelf, LeadingShelf)
        needs_large = self.only_large and shelf.space.small and not more
        places = np.flatnonzero(tails.large) if needs_large else np.arange(len(tails))
        if not (places.size and shelf.open.any()):
            return
        strain = shelf.expected_usage
        rows = self._rows_worth_pairing(tails.figures.at(places), shelf, strain, more)
        windows = self._windows(tails.figures.ratio[places], np.abs(shelf.figures.ratio[rows]), more)
        for first, second in spread(*windows):
            self.contest.spent += _EFFORT_OF_A_PAIR * len(first) * (1 + len(more))
            tail, row = places[first], rows[second]
            later = tails.figures.at(tail)
            figures = later.fed_by(shelf.hoped(row, later))
            bounds, priorities = self._outlook(figures, more)
            priorities, usage = worsened(priorities, shelf.doubt[row]), strain[row] * shelf.load(later)
            groups = 1000 * tails.shelves[0, tail] + ratio_cell(figures.ratio) if more else tail
            kept = (bounds < self.ceiling) & shelf.may_drive(row, later)
            yield (
                np.full(kept.sum(), number),
                *(own[kept] for own in (tail, row, bounds, priorities, usage, groups, shelf.cells[row])),
            )

    def _rows_worth_pairing(self, later: Figures, shelf: LeadingShelf, strain: Values, more: Sequence[int]) -> Values:
        """Return the best rows of each ratio and strength, by the magnitude of their ratio."""
        wanted, rows = shelf.space.requirement, np.flatnonzero(shelf.open)
        self.contest.spent += _EFFORT_OF_A_SHELF + _EFFORT_OF_A_PAIR * rows.size / 2
        least = {
            key: np.min(getattr(later, key)) for key in ("diameter", "length", "mass", "gear_mass", "parts", "price")
        }
        best = Figures(**least, efficiency=np.max(later.efficiency), ratio=np.max(np.abs(later.ratio)))
        figures = best.fed_by(shelf.hoped(rows, best))
        bounds = costs(wanted, figures, whole=False)[0]
        low, high = self._ratios_left(later.ratio, more)
        ratio = np.abs(shelf.figures.ratio[rows])
        useful = (ratio >= low.min()) & (ratio <= high.max()) & shelf.may_drive(rows, best)
        useful &= (bounds < self.ceiling) & within_limits(shelf.space, figures)
        struck = shelf.strikes[rows] >= MOST_STRIKES
        self.left_aside = min(self.left_aside, bounds[useful & struck].min(initial=inf))
        useful &= ~struck
        rows, bounds, ratio = rows[useful], bounds[useful], ratio[useful]
        order = np.argsort(ratio, kind="stable")
        start, end = self._windows(later.ratio, ratio[order], more)
        most = int(rows.size * _PAIRS * self.width**2 / max(np.maximum(end - start + 1, 0).sum(), 1))
        priorities = worsened(bounds + TIE_BREAK * points(wanted, figures.at(useful), whole=False), shelf.doubt[rows])
        usage = strain[rows] * np.median(shelf.load(later))
        kept = self._keep(bounds, hedged_choice(priorities, usage, ratio_cell(ratio), shelf.cells[rows], most))
        return rows[kept[np.argsort(ratio[kept], kind="stable")]]

    def _ratios_left(self, later_ratio: Values, more: Sequence[int]) -> tuple[Values, Values]:
        """Return the least and the greatest magnitude that the next stage's ratio may have."""
        least, most = self.shelves[0].space.requirement_ratios
        low, high = least * (1 - 1e-9) / np.abs(later_ratio), most * (1 + 1e-9) / np.abs(later_ratio)
        if not more:
            return low, high
        return (low, high + inf) if least * most < 1 else (0 * low, high)

    def _windows(self, later_ratio: Values, ascending: Values, more: Sequence[int]) -> tuple[Values, Values]:
        """Return for each tail the first and the last of some ratios that suits it."""
        low, high = self._ratios_left(later_ratio, more)
        return np.searchsorted(ascending, low), np.searchsorted(ascending, high, side="right") - 1
