"""What the search knows of rows before any tooth is cut: their figures, limits and faults."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce

import numpy as np

from gearcad.rating.limits import Limit, overload, worst_usage
from gearcad.stages.search.rows import Values

SOFTENED = 40.0  # a usage beyond which a plastic tooth has softened, and the figure tells nothing more
WORST_FAULT = 1e3  # that of a row whose closed forms give no number


@dataclass(frozen=True, eq=False)
class Figures:
    """The figures of some consecutive stages, as numbers or with an entry for each row.

    The defaults are those of no stage at all, so a figure that is left out bounds any design.

    Attributes:
        diameter: Of the cylinder that holds every part, in mm.
        length: Of that cylinder, in mm.
        mass: In kg.
        gear_mass: Of the gears alone, in kg.
        efficiency: With the losses of journals and bearings.
        ratio: Input speed over output speed.
        left: The least x that any part reaches, in mm from the axis on which the first stage stands.
        right: The greatest such x.
        offset: The x of the output's axis.
        frame_wall: The first stage's `StageKind.frame_wall` in mm, or 0 if nothing can be screwed to it.
        parts: The number of bodies, without screws and nuts.
        price: Of the bought parts, in the points of `PRICES`.
    """

    diameter: Values = 0.0
    length: Values = 0.0
    mass: Values = 0.0
    gear_mass: Values = 0.0
    efficiency: Values = 1.0
    ratio: Values = 1.0
    left: Values = 0.0
    right: Values = 0.0
    offset: Values = 0.0
    frame_wall: Values = 0.0
    parts: Values = 0.0
    price: Values = 0.0

    def fed_by(self, earlier: "Figures") -> "Figures":
        """Return the figures of a chain in which `earlier` drives these stages."""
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
            frame_wall=earlier.frame_wall,
            parts=self.parts + earlier.parts,
            price=self.price + earlier.price,
        )

    def at(self, index: Values) -> "Figures":
        """Return the figures with each array indexed. Plain numbers stay as they are."""
        return Figures(**{key: value[index] if np.ndim(value) else value for key, value in vars(self).items()})


@dataclass(frozen=True, eq=False)
class Glance:
    """A first look at some rows, far quicker than their `Estimate`. It is never worse than that of any variant.

    Attributes:
        figures: With the narrowest faces.
        usage: The least share of what is allowed that the load uses. A row above 1 is dropped.
        needed_width: The least face width, in mm, that bears the load.
        narrowest: The face width that `figures` have.
        mass_per_mm: What a wider face adds, in kg.
    """

    figures: Figures
    usage: Values = 0.0
    needed_width: Values = 0.0
    narrowest: Values = 0.0
    mass_per_mm: Values = 0.0

    def under(self, load: Values = 1.0) -> Figures:
        """Return the figures under this multiple of the load."""
        wider = np.maximum(load * self.needed_width - self.narrowest, 0)
        own, heavier = self.figures, wider * self.mass_per_mm
        return replace(own, length=own.length + wider, mass=own.mass + heavier, gear_mass=own.gear_mass + heavier)


@dataclass(frozen=True, eq=False)
class Estimate:
    """A hopeful view of some rows of one stage: never worse than what `check` will find for any of them.

    Attributes:
        figures: With an entry for each row. `diameter` and `ratio` must be given.
        limits: From the function that the kind's `rate` calls. A row whose usage is above 1 is dropped.
        faults: By how much each rule is broken that the load does not change, of the order of 1; not above 0 where
            it holds.
        usages: Further shares of what is allowed that grow with the load, and have no `Limit` of their own here.
    """

    figures: Figures
    limits: Sequence[Limit] = ()
    faults: Sequence[Values] = ()
    usages: Sequence[Values] = ()

    @cached_property
    def misfit(self) -> Values:
        """The sum of each row's `faults`."""
        total = sum((np.maximum(np.ravel(fault), 0) for fault in self.faults), np.zeros(len(self.figures.ratio)))
        return np.nan_to_num(total, nan=WORST_FAULT, posinf=WORST_FAULT)

    @cached_property
    def usage(self) -> Values:
        """The greatest share of what is allowed that each row uses."""
        usages = map(np.ravel, (worst_usage(self.limits), *self.usages))
        return np.nan_to_num(reduce(np.maximum, usages, np.zeros(len(self.figures.ratio))), nan=np.inf, posinf=np.inf)

    @cached_property
    def fault(self) -> Values:
        """The sum of all that is wrong with each row, which guides the heuristic optimisers; 0 where nothing is."""
        overloads = (np.log(np.maximum(np.ravel(usage), 1)) for usage in self.usages)
        total = self.misfit + np.ravel(overload(self.limits)) + sum(overloads)
        return np.nan_to_num(total, nan=WORST_FAULT, posinf=WORST_FAULT)


def joined_figures(parts: Sequence[Figures]) -> Figures:
    """Return the figures of the rows of several tables, each of which has its `ratio` as an array."""
    columns = {
        key: np.concatenate([np.broadcast_to(getattr(part, key), len(part.ratio)) for part in parts], dtype=float)
        for key in vars(parts[0])
    }
    return Figures(**columns)
