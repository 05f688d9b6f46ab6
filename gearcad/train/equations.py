"""Linear equations, solved exactly (in fractions or SymPy's rational functions) or for arrays of coefficients."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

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


def solve_rows(equations: Sequence[Equation], unknowns: Sequence[Any]) -> dict[Any, Any]:
    """Solve many systems of one pattern in floating point. A coefficient is an array, or an integer that all share.

    Unknowns with a shared coefficient of 1 or -1 are eliminated first, as such a pivot suits every system. That
    leaves a small dense system for each row. A singular one gets its solution of least norm.
    """
    pending = sorted(((dict(terms), value) for terms, value in equations), key=lambda equation: len(equation[0]))
    eliminated = {}
    while found := _unit_pivot(pending):
        index, unknown = found
        terms, value = pending.pop(index)
        sign = terms.pop(unknown)
        eliminated[unknown] = sign, terms, value
        for index, (other, other_value) in enumerate(pending):
            if unknown in other:
                factor = sign * other.pop(unknown)
                other.update({name: other.get(name, 0) - factor * own for name, own in terms.items()})
                pending[index] = other, other_value - factor * value
    values = _solve_dense(pending, [name for name in unknowns if name not in eliminated])
    for unknown, (sign, terms, value) in reversed(eliminated.items()):
        values[unknown] = sign * (value - sum(own * values[name] for name, own in terms.items()))
    return values


def _unit_pivot(equations: Sequence[Equation]) -> tuple[int, Any] | None:
    """Return the index of an equation, and an unknown that has a coefficient of 1 or -1 in it."""
    for index, (terms, _) in enumerate(equations):
        for name, coefficient in reversed(list(terms.items())):
            if isinstance(coefficient, int) and abs(coefficient) == 1:
                return index, name
    return None


def _solve_dense(equations: Sequence[Equation], unknowns: Sequence[Any]) -> dict[Any, Any]:
    if not (equations and unknowns):
        return dict.fromkeys(unknowns, 0.0)
    if len(equations) == len(unknowns) == 1 and np.all(pivot := equations[0][0].get(unknowns[0], 0)):
        return {unknowns[0]: equations[0][1] / pivot}
    if len(equations) == len(unknowns) == 2:
        (a, b, e), (c, d, f) = ([*(terms.get(name, 0) for name in unknowns), value] for terms, value in equations)
        if np.all(determinant := 1.0 * a * d - b * c):
            return {unknowns[0]: (e * d - b * f) / determinant, unknowns[1]: (a * f - e * c) / determinant}
    entries = [entry for terms, value in equations for entry in (*(terms.get(name, 0) for name in unknowns), value)]
    table = np.stack(np.broadcast_arrays(*entries), axis=-1, dtype=float)
    table = table.reshape(*table.shape[:-1], len(equations), len(unknowns) + 1)
    matrices, right = table[..., :-1], table[..., -1:]
    try:
        solved = np.linalg.solve(matrices, right)
    except np.linalg.LinAlgError:  # not square, or one system is singular
        solved = np.linalg.pinv(np.nan_to_num(matrices, posinf=0, neginf=0)) @ right
    return {name: solved[..., column, 0] for column, name in enumerate(unknowns)}
