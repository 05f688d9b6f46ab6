"""Linear equations in exact arithmetic: fractions, or SymPy's rational functions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

Equation = tuple[Mapping[Any, Any], Any]  # coefficient by unknown, and the right-hand side


@dataclass(frozen=True)
class Solution:
    values: dict[Any, Any]  # with every free unknown at zero
    undetermined: set[Any]


def solve(equations: Sequence[Equation], unknowns: Sequence[Any], one: Any) -> Solution | None:
    """Gauss-Jordan elimination over the field of `one`. Return None if the equations contradict."""
    rows = [[one * terms.get(name, 0) for name in unknowns] + [one * value] for terms, value in equations]
    pivots: dict[int, list[Any]] = {}
    for column in range(len(unknowns)):
        usable = [i for i, row in enumerate(rows) if row[column]]
        if not usable:
            continue
        # Dividing by 1 or -1, in the sparsest row, keeps symbolic entries small.
        index = min(usable, key=lambda i: (rows[i][column] not in (one, -one), sum(map(bool, rows[i]))))
        pivot = rows.pop(index)
        pivot = [entry / pivot[column] for entry in pivot]
        for row in (*rows, *pivots.values()):
            if factor := row[column]:
                row[:] = [a - factor * b if b else a for a, b in zip(row, pivot, strict=True)]
        pivots[column] = pivot
    if any(row[-1] for row in rows):
        return None
    free = [column for column in range(len(unknowns)) if column not in pivots]
    loose = free + [column for column, row in pivots.items() if any(row[f] for f in free)]
    values = {name: pivots[i][-1] if i in pivots else one * 0 for i, name in enumerate(unknowns)}
    return Solution(values, {unknowns[column] for column in loose})


def least_solution(equations: Sequence[Equation], unknowns: Sequence[Any], one: Any) -> Solution | None:
    """Return the solution of least norm, x = A^T y with A A^T y = b."""
    direct = solve(equations, unknowns, one)
    if direct is None or not direct.undetermined:
        return direct
    rows = [terms for terms, _ in equations]
    normal = [
        ({j: sum(c * other.get(n, 0) for n, c in terms.items()) for j, other in enumerate(rows)}, value)
        for terms, value in equations
    ]
    weights = solve(normal, range(len(rows)), one)
    assert weights is not None
    values = {n: sum(weights.values[j] * row.get(n, 0) for j, row in enumerate(rows)) for n in unknowns}
    return Solution(values, direct.undetermined)
