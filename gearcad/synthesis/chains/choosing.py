"""Choosing which of too many rows or chains to follow: the best, but not all alike."""

import numpy as np

from gearcad.stages.search.rows import Values
from gearcad.synthesis.chains.prefixes import CELL

_INDEX_BITS = 25  # enough for the pairs of the widest pass
_INDEX_MASK = (1 << _INDEX_BITS) - 1
_CROWDING = 0.004  # the share by which a priority worsens for each better entry of its group
_ONE_OF_EACH = 0.25  # likewise, where nearly one entry of each group is wanted
# The turns of a hedged choice: the margin on the likely usage, and whether its entries are to have unlike rows.
_TURNS = ((1.0, False), (1.0, True), (0.7, False), (2.5, True))


def ratio_cell(ratio: Values) -> Values:
    return np.round(np.log(np.abs(ratio)) / CELL).astype(int) % 1000


def worsened(priorities: Values, share: Values) -> Values:
    return priorities + np.maximum(np.abs(priorities), 1e-3) * share


def _sorted_indices(keys: Values) -> Values:
    """Return a stable `argsort` by the upper bits of some integers. Sorting values is many times as quick as that."""
    return np.sort(keys & ~_INDEX_MASK | np.arange(len(keys))) & _INDEX_MASK


def _ascending(values: Values) -> Values:
    """Return a stable `argsort` of some numbers, of which those within 1e-8 of each other may count as equal."""
    bits = np.asarray(values, float).view(np.int64)
    return _sorted_indices(np.where(bits < 0, bits ^ np.iinfo(np.int64).max, bits))


def varied_choice(priorities: Values, groups: Values, most: int, crowding: float = _CROWDING) -> Values:
    """Return the indices of the best entries, of which few are from any one group."""
    if len(priorities) <= most:
        return np.arange(len(priorities))
    order = _ascending(priorities)
    order = order[_sorted_indices(groups[order].astype(np.int64) << _INDEX_BITS)]
    starts = np.flatnonzero(np.append(True, np.diff(groups[order]) != 0))
    better = np.arange(len(order)) - np.repeat(starts, np.diff(starts, append=len(order)))
    return order[_ascending(worsened(priorities[order], crowding * better))[:most]]


def hedged_choice(priorities: Values, usage: Values, groups: Values, cells: Values, most: int) -> Values:
    """Return the same, where entries fail above a `usage` of 1.

    That usage is a forecast, so some entries are chosen with a margin, and some from as many `cells` as possible.
    """
    chosen = np.empty(0, int)
    for turn, (margin, unlike) in enumerate(_TURNS):
        rest = np.delete(np.arange(len(priorities)), chosen)
        own = worsened(priorities[rest], np.maximum(margin * usage[rest] - 1, 0))
        share = (most - chosen.size) // (len(_TURNS) - turn)
        picks = (
            varied_choice(own, cells[rest], share, _ONE_OF_EACH) if unlike else varied_choice(own, groups[rest], share)
        )
        chosen = np.append(chosen, rest[picks])
    return chosen
