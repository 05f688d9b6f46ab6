"""The combinations of teeth that give a ratio and can be assembled, found on the train's graph."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import combinations, permutations
from math import pi, sin
from typing import Any

import numpy as np

from gearcad.spec.findings import bad_input
from gearcad.spec.requirement import Requirement
from gearcad.train.drive import Drive
from gearcad.train.graph import Graph
from gearcad.train.kinematics import ratio_formula
from gearcad.train.layouts import named_graphs
from gearcad.train.placement import assembly_steps

SEARCHED_LAYOUTS = ("simple", "pair", "internal-pair")  # in order of preference
EXTERNAL_TEETH = range(10, 201)
RING_TEETH = range(20, 301)
PLANET_COUNTS = (3, 4, 5, 6)
# ISO 54, series I and the smaller sizes of series II.
MODULES = (0.5, 0.6, 0.8, 1, 1.25, 1.5, 1.75, 2, 2.5, 3, 3.5, 4, 5, 6, 8, 10, 12, 16, 20, 25, 32, 40, 50)
WIDTHS = range(6, 15)  # in modules
LARGEST_MISFIT = 2  # teeth by which a ring may differ from sun + 2 planets, closed by shift


@dataclass(frozen=True)
class Combination:
    teeth: dict[str, int]
    planets: tuple[int, ...]  # the counts that fit and can be spaced equally
    misfit: int


@dataclass(frozen=True, eq=False)
class Space:
    """One layout, driven one way."""

    layout: str
    graph: Graph
    drive: Drive

    @cached_property
    def _grid(self) -> dict[str, Any]:
        ranges = (RING_TEETH if gear.internal else EXTERNAL_TEETH for gear in self.graph.gears.values())
        return dict(zip(self.graph.gears, np.ix_(*(np.array(r, np.int16) for r in ranges)), strict=True))

    @cached_property
    def _fitting(self) -> tuple[dict[str, Any], Any]:
        """Every combination whose centre distances nearly agree, and by how many teeth they differ."""
        sums = {m: self._grid[m.wheel.name] + m.wheel.sign * self._grid[m.pinion.name] for m in self.graph.meshes}
        misfit = np.zeros(np.broadcast_shapes(*(teeth.shape for teeth in self._grid.values())), np.int16)
        for first, second in combinations(sums, 2):
            if first.axes == second.axes:
                misfit = np.maximum(misfit, np.abs(sums[first] - sums[second]))
        fits = misfit <= LARGEST_MISFIT
        for total in sums.values():
            fits &= total > 0
        indices = np.nonzero(fits)
        teeth = {
            name: grid.ravel()[i].astype(np.int64) for (name, grid), i in zip(self._grid.items(), indices, strict=True)
        }
        return teeth, misfit[indices]

    @cached_property
    def _ratios(self) -> Any:
        from sympy import Symbol, lambdify

        teeth = self._fitting[0]
        formula = lambdify([Symbol(f"z_{name}") for name in teeth], ratio_formula(self.graph, self.drive))
        return formula(*teeth.values())

    def errors(self, requirement: Requirement) -> Any:
        """Return each fitting combination's relative ratio error; infinite for the wrong direction."""
        wanted = abs(float(requirement.ratio))
        errors = np.abs(np.abs(self._ratios) - wanted) / wanted
        if requirement.ratio < 0 or requirement.direction:
            errors[(self._ratios > 0) != (requirement.direction == "same")] = np.inf
        return errors

    def combinations(self, requirement: Requirement) -> list[Combination]:
        within = self.errors(requirement) <= requirement.ratio_tolerance / 100 + 1e-13
        return list(self._assembled(np.flatnonzero(within), requirement))

    def nearest_ratios(self, requirement: Requirement) -> Iterator[tuple[float, Fraction]]:
        """Yield the error and ratio of the combinations that assemble, the nearest first."""
        errors = self.errors(requirement)
        for index in np.argsort(errors, kind="stable")[: np.isfinite(errors).sum()]:
            if any(self._assembled([index], requirement)):
                yield float(errors[index]), Fraction(self._ratios[index]).limit_denominator(1000)

    def _assembled(self, indices: Sequence[int] | Any, requirement: Requirement) -> Iterator[Combination]:
        columns, misfits = self._fitting
        counts = (requirement.planets,) if requirement.planets else PLANET_COUNTS
        for index in indices:
            teeth = {name: int(column[index]) for name, column in columns.items()}
            planets = tuple(n for n in counts if self._takes(teeth, n)) if self.graph.carriers else (1,)
            if planets:
                yield Combination(teeth, planets, int(misfits[index]))

    def _takes(self, teeth: dict[str, int], planets: int) -> bool:
        """Whether planets of standard size clear each other, 2 a sin(pi / N) > d_a, and assemble."""
        graph = self.graph
        for name, gear in graph.gears.items():
            if gear.link.orbits and planets > 1:
                orbit = max(teeth[mate.name] + mate.sign * teeth[name] for _, mate in graph.mates(name))
                if orbit * sin(pi / planets) <= teeth[name] + 2:
                    return False
        return all(assembly_steps(graph, teeth, carrier) % planets == 0 for carrier in graph.carriers)


def spaces(requirement: Requirement) -> list[Space]:
    """Return the layouts and drives that the requirement allows, in order of preference."""
    layouts = [requirement.layout] if requirement.layout else list(SEARCHED_LAYOUTS)
    if requirement.layout not in (None, *SEARCHED_LAYOUTS):
        if requirement.layout != "custom":
            named_graphs(requirement.layout)
        raise bad_input(
            f"layout = {requirement.layout!r}: the search covers {', '.join(SEARCHED_LAYOUTS)}. "
            "Write this train as a design file, and use check and build."
        )
    graphs = {layout: named_graphs(layout)[0] for layout in layouts}
    if (requirement.planets or 1) > 1:
        graphs = {layout: graph for layout, graph in graphs.items() if graph.carriers}
        if not graphs:
            raise bad_input(f"planets = {requirement.planets}: layout {requirement.layout!r} has none. Remove it.")
    found = []
    for layout, graph in graphs.items():
        # The layout's own fixed link first, as people expect; a fixed carrier, which reverses, last.
        drives = sorted(
            permutations(graph.ports), key=lambda roles: (roles[2:] != graph.ports[2:], roles[2:] == graph.carriers)
        )
        found += [Space(layout, graph, Drive(roles[0], roles[1], roles[2:])) for roles in drives]
    return found
