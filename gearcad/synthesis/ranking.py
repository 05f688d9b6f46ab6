"""Best-first enumeration: a design is yielded only once nothing left in the queue can be smaller."""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import IntEnum
from itertools import count

from gearcad.checks.result import CheckResult
from gearcad.checks.teeth import SMALLEST_PRINTED_MODULE
from gearcad.spec.materials import material
from gearcad.spec.requirement import Requirement
from gearcad.synthesis.bounds import Bound, Sketch, least_diameter
from gearcad.synthesis.sizing import sized
from gearcad.synthesis.space import MODULES, Combination, Space


class _Known(IntEnum):
    """How much has been worked out about an entry. Its diameter is a lower bound until it is checked."""

    TEETH = 0
    ROUGH = 1
    CLOSE = 2
    CHECKED = 3


@dataclass(order=True)
class _Entry:
    diameter: float
    known: _Known
    ties: tuple[float, ...]
    serial: int
    sketch: Sketch = field(compare=False)
    module: float = field(compare=False)
    result: CheckResult | None = field(compare=False)


def modules_for(requirement: Requirement) -> list[float]:
    if requirement.module:
        return [requirement.module]
    smallest = SMALLEST_PRINTED_MODULE if material(requirement.material).printed else 0
    return [module for module in MODULES if module >= smallest]


class Ranking:
    """Ties in diameter go to the smaller ratio error, then the smaller misfit, then the lighter design."""

    def __init__(self, requirement: Requirement, space: Space, combinations: list[Combination]) -> None:
        self._requirement, self._modules = requirement, modules_for(requirement)
        self._queue: list[_Entry] = []
        self._serials = count()
        for combination in combinations:
            sketch = Sketch(requirement, space, combination)
            self._push_bound(sketch, Bound(least_diameter(space, combination), 0), _Known.TEETH)

    def up_to(self, diameter: float) -> Iterator[CheckResult]:
        """Yield the designs no larger than `diameter`, smallest first. A later call goes on from there."""
        while self._queue and self._queue[0].diameter <= diameter + 1e-9:
            entry = heapq.heappop(self._queue)
            sketch = entry.sketch
            if entry.result:
                yield entry.result
            elif entry.known is _Known.TEETH:
                self._push_bound(sketch, sketch.rough, _Known.ROUGH)
            elif sketch.close and entry.known is _Known.ROUGH:
                self._push_bound(sketch, sketch.close, _Known.CLOSE)
            elif sketch.close:
                self._push_bound(sketch, Bound(sketch.close.diameter, entry.module * (1 + 1e-9)), _Known.CLOSE)
                self._push_checked(sketch, entry.module)

    def _push_bound(self, sketch: Sketch, bound: Bound, known: _Known) -> None:
        if module := next((module for module in self._modules if module >= bound.module), None):
            entry = _Entry(bound.diameter * module - 1e-6, known, (), next(self._serials), sketch, module, None)
            heapq.heappush(self._queue, entry)

    def _push_checked(self, sketch: Sketch, module: float) -> None:
        if (result := sized(sketch, module)) and result.ratio and result.outer_diameter and result.mass:
            error = abs(abs(result.ratio / self._requirement.ratio) - 1)
            ties = (float(error), sketch.combination.misfit, result.mass)
            entry = _Entry(
                round(result.outer_diameter, 6), _Known.CHECKED, ties, next(self._serials), sketch, module, result
            )
            heapq.heappush(self._queue, entry)
