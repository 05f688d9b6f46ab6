"""The least that the stages before some later ones add to a chain, for each ratio that is left to them."""

from collections.abc import Callable, Sequence
from math import inf, log

import numpy as np

from gearcad.stages.search.estimates import Figures
from gearcad.stages.search.rows import Values
from gearcad.stages.search.space import SearchSpace
from gearcad.synthesis.chains.shelves import LIKELY_MISFIT, LeadingShelf
from gearcad.synthesis.objectives import costs, points, within_limits

CELL = log(1.03)  # ratios are told apart this finely, and always rounded to the hopeful side
_CELLS_OF_A_LOAD = 3  # and loads this much more coarsely
_SUMMED = ("length", "mass", "gear_mass", "parts", "price")
_UNLIKELY = 2.0  # the share by which a priority is at most worse than its bound
TIE_BREAK = 1e-7  # the weight of a design's points beside its score


class Prefixes:
    """For each number of stages, a table of bounds by dynamic programming over the ratio.

    Each figure is the least on its own, so no one chain need have them all. A table's first axis has the diameter,
    the `_SUMMED` figures and the logarithm of the losses.
    """

    def __init__(
        self, space: SearchSpace, firsts: Sequence[LeadingShelf], middles: Sequence[LeadingShelf], most: int
    ) -> None:
        self._space = space
        self._least_step = min(shelf.space.least_step for shelf in (*firsts, *middles))
        least, greatest = space.requirement_ratios
        self._rising = least * greatest < 1
        self._span = (-log(greatest), -log(least)) if self._rising else (log(least), log(greatest))
        cells = np.arange(int(self._span[1] / CELL) + 2)
        loads = cells // _CELLS_OF_A_LOAD
        self._cells = len(cells)

        def tables(usage: Callable[[LeadingShelf], Values]) -> list[Values]:
            found = [self._single_stages(firsts, usage)[:, loads, cells]]
            stages = self._single_stages(middles, usage)[:, loads]
            while len(found) < most:
                before = found[-1][:, np.maximum(cells[:, None] - cells, 0)]
                both = stages + before
                both[0] = np.maximum(stages[0], before[0])
                found.append(both.min(axis=2))
            return found

        self._least = tables(lambda shelf: shelf.stock.glance.usage)
        self._likely = tables(lambda shelf: np.where(shelf.doubt < LIKELY_MISFIT, shelf.expected_usage, inf))

    def _single_stages(self, shelves: Sequence[LeadingShelf], usage_of: Callable[[LeadingShelf], Values]) -> Values:
        """Return the figures of one stage that bears at least each load, and has at least each ratio."""
        cells, loads = self._cells, self._cells // _CELLS_OF_A_LOAD + 1
        table = np.full((2 + len(_SUMMED), loads * cells), inf)
        for shelf in shelves:
            usable = shelf.open & (usage_of(shelf) < inf)
            own, usage = shelf.figures.at(usable), usage_of(shelf)[usable]
            ratio = np.minimum(np.ceil(np.abs(np.log(np.abs(own.ratio))) / CELL), cells - 1)
            reach = (self._span[1] - np.log(np.maximum(usage, 1e-12)) * (not self._rising)) / CELL
            places = (np.clip(reach // _CELLS_OF_A_LOAD, 0, loads - 1) * cells + ratio).astype(int)
            columns = (own.diameter, *(getattr(own, key) for key in _SUMMED), -np.log(own.efficiency))
            for least, column in zip(table, columns, strict=True):
                np.minimum.at(least, places, column)
        table = table.reshape(-1, loads, cells)[:, ::-1, ::-1]
        return np.minimum.accumulate(np.minimum.accumulate(table, axis=1), axis=2)[:, ::-1, ::-1]

    def outlook(self, later: Figures, lengths: Sequence[int]) -> tuple[Values, Values]:
        """Return the least score of a chain that has one of these numbers of stages before the `later` ones.

        The second array has the score that is likely, with its ties broken. Both are infinite if there is no chain.
        """
        wanted = self._space.requirement
        done = np.log(np.abs(later.ratio)) * (-1 if self._rising else 1)
        cell = np.clip((self._span[0] - done) // CELL, 0, self._cells - 1).astype(int)
        bounds, priorities = np.full((2, len(cell)), inf)
        for length in lengths:
            whole, likely = (
                _joined(later, np.take(tables[length - 1], cell, axis=1)) for tables in (self._least, self._likely)
            )
            possible = (whole.diameter < inf) & (self._span[1] - done >= length * log(self._least_step) - 1e-9)
            own = np.where(possible & within_limits(self._space, whole), costs(wanted, whole, whole=False)[0], inf)
            bounds = np.fmin(bounds, own)
            expected = costs(wanted, likely, whole=False)[0] + TIE_BREAK * points(wanted, likely, whole=False)
            priorities = np.fmin(priorities, np.fmin(np.maximum(expected, own), own + _UNLIKELY * (np.abs(own) + 1e-3)))
        return bounds, priorities


def _joined(later: Figures, before: Values) -> Figures:
    """Return `later.fed_by` a column of a table, as far as that has figures."""
    diameter, *summed, losses = before
    sums = {key: getattr(later, key) + own for key, own in zip(_SUMMED, summed, strict=True)}
    return Figures(np.maximum(later.diameter, diameter), efficiency=later.efficiency * np.exp(-losses), **sums)
