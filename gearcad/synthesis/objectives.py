"""The figures of a design, the limits on them, and the costs that a search makes least."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import inf, pi

import numpy as np

from gearcad.spec.requirement import MAXIMISED, Requirement
from gearcad.synthesis.rows import Values

_DECIMALS = 6  # to which scores are compared
_EXACT = 1e-12


@dataclass(frozen=True, eq=False)
class Figures:
    """Of some stages of a train. The defaults are those of no stage, and so bound any."""

    diameter: Values = 0.0
    length: Values = 0.0
    mass: Values = 0.0
    gear_mass: Values = 0.0
    efficiency: Values = 1.0
    ratio: Values = 1.0
    # Along x, from the input's axis: the two edges, and the output's axis.
    left: Values = 0.0
    right: Values = 0.0
    offset: Values = 0.0

    def fed_by(self, earlier: "Figures") -> "Figures":
        """Return the figures of both in a chain."""
        left = np.minimum(earlier.left, earlier.offset + self.left)
        right = np.maximum(earlier.right, earlier.offset + self.right)
        return Figures(
            diameter=np.maximum(np.maximum(self.diameter, earlier.diameter), right - left),
            length=self.length + earlier.length,
            mass=self.mass + earlier.mass,
            gear_mass=self.gear_mass + earlier.gear_mass,
            efficiency=self.efficiency * earlier.efficiency,
            ratio=self.ratio * earlier.ratio,
            left=left,
            right=right,
            offset=earlier.offset + self.offset,
        )

    def at(self, index: Values) -> "Figures":
        return Figures(**{key: value[index] if np.ndim(value) else value for key, value in vars(self).items()})


def ratio_error(requirement: Requirement, ratio: Values) -> Values:
    return np.abs(np.abs(ratio / float(requirement.ratio)) - 1) if requirement.ratio else 0 * ratio


def ratio_excess(requirement: Requirement, ratio: Values) -> Values:
    """Return how far a whole train's ratio is from being allowed; not above 0 where it is."""
    error = np.nan_to_num(ratio_error(requirement, ratio), nan=inf) - requirement.ratio_tolerance / 100 - _EXACT
    return np.where((ratio * requirement.sense < 0) | ~np.isfinite(ratio) | (ratio == 0), inf, error)


def excesses(requirement: Requirement, figures: Figures) -> Iterator[Values]:
    """Yield by what share each limit is passed."""
    yield figures.diameter / (requirement.max_diameter or inf) - 1 - _EXACT
    yield figures.length / (requirement.max_length or inf) - 1 - _EXACT
    yield (requirement.min_efficiency or 0) - figures.efficiency


def costs(requirement: Requirement, figures: Figures, whole: bool = True) -> Values:
    """Return one cost, or for a Pareto front one for each objective, along the first axis.

    Of a train that is not yet `whole`, they are lower bounds.
    """
    most = abs(float(requirement.ratio or 0)) * (1 + requirement.ratio_tolerance / 100)
    values = {
        **vars(figures),
        "volume": pi / 4 * figures.diameter**2 * figures.length,
        "ratio": np.abs(figures.ratio) if whole else most,
        "ratio_error": 100 * ratio_error(requirement, figures.ratio) if whole else 0.0,
    }
    terms = [
        (weight or 1) * values[name] * (-1 if name in MAXIMISED else 1) + 0 * figures.diameter
        for name, weight in requirement.objective.items()
    ]
    return np.round(terms if requirement.pareto else [sum(terms)], _DECIMALS)
