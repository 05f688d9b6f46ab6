"""Sharing one force among every slice of every tooth pair that it brings into contact."""

from collections.abc import Callable

import numpy as np

from gearcad.spec.findings import bad_design
from gearcad.teeth.curves import Reals

_ROUNDS = 200


def share_load(gaps: Reals, compliance: Callable[[Reals], Reals], total: float) -> tuple[Reals, Reals]:
    """Return the approach at each position and each slice's line load.

    Arrays run by position, tooth pair and slice. A slice with line load w closes its gap and gives by
    w * compliance(w); the line loads of one position add up to `total`.
    """
    loads = np.full(gaps.shape, total / gaps.shape[-1])
    least = gaps.min(axis=(1, 2), keepdims=True)
    gaps = gaps - least
    touching = np.ones(gaps.shape, bool)
    for _ in range(_ROUNDS):
        stiffness = 1 / compliance(np.maximum(loads, 1e-6 * total))
        active = stiffness * touching
        approach = (total + (active * gaps).sum(axis=(1, 2), keepdims=True)) / active.sum(axis=(1, 2), keepdims=True)
        touching = gaps < approach
        previous, loads = loads, stiffness * (approach - gaps) * touching
        if np.abs(loads - previous).max() < 1e-9 * total:
            return (approach + least).ravel(), loads
    raise bad_design("no-convergence", "The load sharing did not converge. Try a smaller torque.")
