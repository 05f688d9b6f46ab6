"""From listed rows to those that are worth checking: a glance at each, then an estimate of it and of its variants."""

from functools import reduce

import numpy as np

from gearcad.parts.sizes import Joints
from gearcad.rating.limits import worst_usage
from gearcad.stages.search.estimates import SOFTENED, Estimate, Figures, Glance, joined_figures
from gearcad.stages.search.rows import VARIANT, Rows, Values, count, joined, take
from gearcad.stages.search.space import SearchSpace
from gearcad.synthesis.contest import Contest
from gearcad.synthesis.objectives import within_limits

# A row gets variants if it is within so many times what is allowed: in its losses and its misfit, and in its usage.
_NEAR, _NEAR_IN_LOAD = 2.0, 1.7
_EFFORT_OF_A_GLANCE = 0.002
_GLANCE_SHARE = 0.12  # of the effort of estimating a row


def glanced(contest: Contest, space: SearchSpace, rows: Rows, after: Figures, joints: Joints) -> Glance:
    """Return the glance at some rows, with an entry for each row in every field."""
    contest.spent += _EFFORT_OF_A_GLANCE + _GLANCE_SHARE * min(space.row_effort, 20e-6) * count(rows)
    figures, *others = vars(space.glance(rows, after, joints)).values()
    return Glance(joined_figures([figures]), *(np.broadcast_to(column, count(rows)) for column in others))


def estimated(contest: Contest, space: SearchSpace, rows: Rows, after: Figures, joints: Joints) -> Estimate:
    contest.spent += space.effort(rows)
    return space.estimate(rows, after, joints)


def sound_rows(
    contest: Contest, space: SearchSpace, rows: Rows, after: Figures, joints: Joints, sparing: bool = False
) -> tuple[Rows, Figures, Estimate]:
    """Return those of some rows and of their variants that may meet the requirement, with their own figures.

    The third is the estimate of the given rows. With `sparing`, a row that is sound as it is gets no variants.
    """
    rows = rows | {VARIANT: np.zeros(count(rows), int)}
    tables = [(rows, plain := estimated(contest, space, rows, after, joints))]
    near = np.flatnonzero(_near(space, plain, after) & ((plain.fault > 0) | (not sparing)))
    for numbers in space.variants(joints) if near.size else ():
        others = take(rows, np.tile(near, len(numbers))) | {VARIANT: np.repeat(numbers, near.size)}
        tables.append((others, estimated(contest, space, others, after, joints)))
    sound = [(own.fault <= 0) & within_limits(space, after.fed_by(own.figures)) for _, own in tables]
    kept = joined([take(table, which) for (table, _), which in zip(tables, sound, strict=True)])
    figures = joined_figures([own.figures.at(which) for (_, own), which in zip(tables, sound, strict=True)])
    return kept, figures, plain


def _near(space: SearchSpace, plain: Estimate, after: Figures) -> Values:
    least = max(space.requirement.min_efficiency or 0.0, space.least_efficiency, 1e-3) / after.efficiency
    losses_near = 1 / plain.figures.efficiency - 1 <= _NEAR * (1 / least - 1)
    # A tooth that has softened tells nothing of how near it is, and the glance has dropped those that are far too hot.
    usages = (np.ravel(own) for own in (worst_usage(plain.limits), *plain.usages))
    near = reduce(np.logical_and, ((own <= _NEAR_IN_LOAD) | (own > SOFTENED) for own in usages))
    return near & (plain.misfit <= _NEAR) & losses_near
