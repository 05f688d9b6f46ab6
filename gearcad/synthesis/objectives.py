"""A requirement's limits on the figures of a design, and the costs that a search makes least."""

from collections.abc import Callable
from functools import reduce
from math import inf, pi

import numpy as np

from gearcad.spec.requirement import MAXIMISED, Requirement
from gearcad.stages.search.estimates import Figures
from gearcad.stages.search.rows import Values
from gearcad.stages.search.space import SearchSpace

_DECIMALS = 6  # to which scores are compared
_EXACT = 1e-12
_VOLUME_OF_A_POINT, _MASS_OF_A_POINT = 10_000.0, 0.01  # mm^3 and kg


def ratio_error(requirement: Requirement, ratio: Values) -> Values:
    return np.abs(np.abs(ratio / float(requirement.ratio)) - 1) if requirement.ratio else 0 * ratio


def ratio_excess(requirement: Requirement, ratio: Values) -> Values:
    """Return how far a whole train's ratio is from being allowed; not above 0 where it is."""
    usable = np.isfinite(ratio) & (ratio * requirement.sense > 0 if requirement.sense else ratio != 0)
    return np.where(usable, ratio_error(requirement, ratio) - (requirement.ratio_tolerance / 100 + _EXACT), inf)


def excesses(requirement: Requirement, figures: Figures, least_efficiency: float = 0.0) -> dict[str, Values]:
    """Return by what share each limit of the requirement is passed, by its key; not above 0 where it holds."""
    return {
        "max_diameter": figures.diameter / (requirement.max_diameter or inf) - 1 - _EXACT,
        "max_length": figures.length / (requirement.max_length or inf) - 1 - _EXACT,
        "max_parts": figures.parts / (requirement.max_parts or inf) - 1,
        "min_efficiency": max(requirement.min_efficiency or 0.0, least_efficiency) - figures.efficiency,
    }


def within_limits(space: SearchSpace, figures: Figures) -> Values:
    """Return whether some hopeful figures leave a chance to meet the limits of the space's requirement."""
    return reduce(np.maximum, excesses(space.requirement, figures, space.least_efficiency).values()) <= 0


def _volume(figures: Figures) -> Values:
    return pi / 4 * figures.diameter**2 * figures.length


def points(requirement: Requirement, figures: Figures, whole: bool = True) -> Values:
    """Return the `balanced` objective, which also decides between designs that are equal by another.

    A point is 10 cm^3 of the cylinder that holds the gearbox, 10 g, one part, one point of price, or 1 % of ratio
    error. Their sum is divided by the square root of the efficiency.
    """
    size = _volume(figures) / _VOLUME_OF_A_POINT + figures.mass / _MASS_OF_A_POINT
    error = 100 * ratio_error(requirement, figures.ratio) if whole else 0.0
    return (size + figures.parts + figures.price + error) / np.sqrt(np.maximum(figures.efficiency, _EXACT))


def costs(requirement: Requirement, figures: Figures, whole: bool = True) -> Values:
    """Return one cost, or for a Pareto front one for each objective, along the first axis.

    Of a train that is not yet `whole`, they are lower bounds.
    """
    most = abs(float(requirement.ratio)) * (1 + requirement.ratio_tolerance / 100) if requirement.ratio else inf
    derived: dict[str, Callable[[], Values]] = {
        "volume": lambda: _volume(figures),
        "ratio": lambda: np.abs(figures.ratio) if whole else most,
        "ratio_error": lambda: 100 * ratio_error(requirement, figures.ratio) if whole else 0.0,
        "balanced": lambda: points(requirement, figures, whole),
    }
    terms = [
        (weight or 1) * (-1 if name in MAXIMISED else 1) * (derived[name]() if name in derived else vars(figures)[name])
        for name, weight in requirement.objective.items()
    ]
    *terms, _, _ = np.broadcast_arrays(*terms, figures.diameter, figures.ratio)
    return np.round(terms if requirement.pareto else [sum(terms)], _DECIMALS)
