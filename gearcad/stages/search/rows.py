"""A table of candidates for one stage: a column for each variable, a row for each candidate."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

CHUNK = 1 << 16  # rows made at once, which bounds the memory
Values = Any  # a number, or an array of them
Rows = dict[Any, Any]  # under a gear's name, its teeth; the other keys are the search space's own, but for these:
RATIO = ("ratio",)  # input speed over output speed
SIZE = ("size",)  # a diameter, in mm, that the stage exceeds
VARIANT = ("variant",)  # which of the space's variants of the same teeth it is; 0 or no column for the plain one


def count(rows: Rows) -> int:
    return len(next(iter(rows.values()))) if rows else 0


def take(rows: Rows, which: Any) -> Rows:
    if isinstance(which, np.ndarray) and which.dtype == bool:  # or each column would search it again
        which = np.flatnonzero(which)
    return {key: column[which] for key, column in rows.items()}


def joined(tables: Sequence[Rows]) -> Rows:
    return {key: np.concatenate([rows[key] for rows in tables]) for key in tables[0]} if tables else {}


def spread(low: Values, high: Values) -> Iterator[tuple[Values, Values]]:
    """Yield, in chunks, each index together with every whole number from its `low` to its `high`."""
    counts = np.maximum(high - low + 1, 0)
    ends = np.cumsum(counts)
    start = 0
    while start < len(counts):
        before = ends[start] - counts[start]
        stop = max(int(np.searchsorted(ends, before + CHUNK, side="right")), start + 1)
        own = counts[start:stop]
        if total := int(ends[stop - 1] - before):
            first = low[start:stop] - (ends[start:stop] - own - before)
            yield np.repeat(np.arange(start, stop), own), np.repeat(first, own) + np.arange(total)
        start = stop
