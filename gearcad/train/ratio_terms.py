"""A train's ratio as a quotient of two polynomials in its teeth, for millions of rows.

Each mesh gives Willis's equation in the twists of the joints, whose coefficients are single tooth counts. Cramer's
rule then needs no algebra system, whose import would take a fifth of a search.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from itertools import combinations
from math import prod
from operator import add, and_

import numpy as np

from gearcad.train.drive import Drive
from gearcad.train.graph import Graph, Mesh
from gearcad.train.kinematics import joints_to
from gearcad.train.tips import Values

Polynomial = Mapping[tuple[str, ...], int]  # the coefficient of each product of gears' teeth
_Equation = Mapping[str, tuple[int, str]]  # by joint: a sign, and the gear by whose teeth its twist is multiplied
_ODD_COUNT, _ODD_STEP = 1009, 37  # primes, for teeth among which no sum or product cancels by chance


@dataclass(frozen=True)
class RatioTerms:
    """Input speed over output speed.

    Attributes:
        gears: Those on whose teeth the ratio depends, in the order of their names.
        others: Teeth for all other gears, which cancel.
    """

    numerator: Polynomial
    denominator: Polynomial
    gears: list[str]
    others: Mapping[str, int]

    @classmethod
    def of(cls, graph: Graph, drive: Drive) -> "RatioTerms | None":
        """Return None if the output stands still. The train must be neither locked nor loose, and have one input."""
        free = [name for name in graph.links if name != drive.input and name not in drive.fixed]
        independent = combinations([_willis(graph, mesh) for mesh in graph.meshes], len(free))
        equations = next(own for own in independent if _determinant(own, free))
        numerator = _determinant(equations, free)
        denominator: Counter[tuple[str, ...]] = Counter()
        for joint in joints_to(graph.links[drive.output]):
            if joint == drive.input:
                denominator.update(numerator)
            elif joint in free:
                denominator.subtract(_determinant(equations, [drive.input if own == joint else own for own in free]))
        if not any(denominator.values()):
            return None
        common = reduce(and_, map(Counter, (*numerator, *denominator)))
        top, bottom = (_divided(own, common) for own in (numerator, denominator))
        teeth = {name: _ODD_COUNT + _ODD_STEP * number**3 for number, name in enumerate(graph.gears)}

        def ratio(own: Mapping[str, int]) -> Fraction:
            return Fraction(_value(top, own), _value(bottom, own))

        gears = [name for name in sorted(teeth) if ratio(teeth | {name: teeth[name] + 1}) != ratio(teeth)]
        return cls(top, bottom, gears, {name: own for name, own in teeth.items() if name not in gears})

    def at(self, teeth: Mapping[str, Values]) -> Values:
        """Return the ratio for arrays of teeth, of which those of `gears` are read."""
        own = {**self.others, **{name: np.asarray(teeth[name], float) for name in self.gears}}
        return _value(self.numerator, own) / _value(self.denominator, own)


def _willis(graph: Graph, mesh: Mesh) -> _Equation:
    """Return z_1 w_1 + z_2 w_2 = 0, in which a ring's z is negative and each w is seen from the common carrier."""
    pinion, wheel = (set(joints_to(gear.link)) for gear in mesh.gears)
    senses = dict.fromkeys(pinion - wheel, 1) | dict.fromkeys(wheel - pinion, -1)
    return {
        joint: (sense, mesh.pinion.name)
        if graph.links[joint].axis == mesh.pinion.link.axis
        else (-sense * mesh.wheel.sign, mesh.wheel.name)
        for joint, sense in senses.items()
    }


def _determinant(equations: Sequence[_Equation], joints: Sequence[str]) -> Polynomial:
    """Expand along the first equation. Terms that cancel are left out."""
    if not equations:
        return {(): 1}
    terms: Counter[tuple[str, ...]] = Counter()
    for column, joint in enumerate(joints):
        if joint in equations[0]:
            sign, gear = equations[0][joint]
            for gears, factor in _determinant(equations[1:], [*joints[:column], *joints[column + 1 :]]).items():
                terms[tuple(sorted((gear, *gears)))] += (-1) ** column * sign * factor
    return {gears: factor for gears, factor in terms.items() if factor}


def _divided(polynomial: Polynomial, common: Counter[str]) -> Polynomial:
    return {tuple((Counter(gears) - common).elements()): factor for gears, factor in polynomial.items() if factor}


def _value(polynomial: Polynomial, teeth: Mapping[str, Values]) -> Values:
    return reduce(add, (prod((teeth[name] for name in gears), start=factor) for gears, factor in polynomial.items()))
