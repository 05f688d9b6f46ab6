"""Every combination of teeth and modules that fits, in chunks.

Each group of meshing gears is grown one gear at a time, within the window that the earlier ones leave.
Groups are then joined where their centre distances agree, by sorted search.
"""

from collections.abc import Iterable, Iterator, Mapping
from math import inf
from typing import NamedTuple

import numpy as np

from gearcad.stages.cylindrical.search import rules
from gearcad.stages.cylindrical.search.bounds.least_modules import least_module
from gearcad.stages.cylindrical.search.ranges import PLANETS, Ranges
from gearcad.stages.search.rows import RATIO, SIZE, Rows, Values, count, joined, spread, take
from gearcad.stages.search.space import POSSIBLE_TEETH, RatioTest, Stopper

_FINEST = ("finest",)  # the column of the least module that a row may have
_MODULE_SPREAD = 2  # between the groups of a stage, unless its template states the modules; in a chain, none


def _never(rows: int) -> bool:
    return False


def combinations(
    space: Ranges, wanted: RatioTest, smallest: float = 0.0, largest: float = inf, stopped: Stopper = _never
) -> Iterator[tuple[int, Rows]]:
    """Yield the rows whose ratio is `wanted` and whose least diameter is above `smallest`, up to `largest`.

    A combination has a row for each planet count that it takes; the number yielded counts it once.
    """
    last = len(space.groups) - 1
    tables = _group(space, 0, smallest * (not last), largest, wanted if not last else None, stopped)
    for number in range(1, last + 1):
        others = joined(list(_group(space, number, 0.0, largest, None, stopped)))
        final = number == last
        tables = _join(space, tables, others, number, wanted if final else None, smallest * final, stopped)
    for rows in tables:
        rows = take(rows, (rows[SIZE] > smallest) & rules.all_of((c.holds(rows) for c in space.conditions), rows))
        options = [rows | {PLANETS: np.full(count(rows), planets)} for planets in space.planets]
        passing = [rules.all_of(rules.assembles(space, option), option) for option in options]
        if matches := int(np.any(passing, axis=0).sum()):
            yield matches, joined(list(map(take, options, passing)))


def _group(
    space: Ranges, number: int, smallest: float, largest: float, wanted: RatioTest | None, stopped: Stopper
) -> Iterator[Rows]:
    names = space.groups[number]
    modules = space.modules[number]
    # The teeth that some module brings within the limits on pitch diameter and on size.
    limits = {
        name: (low / modules[-1] / space.stretch, min(high / space.stretch, largest + modules[0]) / modules[0])
        for name, (low, high) in zip(names, map(space.pitch_diameters, names), strict=True)
    }

    window = _ratio_window(space, wanted, {name: high for name, (_, high) in limits.items()}) if wanted else None

    def grown(rows: Rows, rest: list[str]) -> Iterator[Rows]:
        if not rest:
            yield rows
            return
        name = rest[0]
        low, high = rules.window(space, name, rows)
        low, high = np.maximum(low, int(limits[name][0])), np.minimum(high, int(min(limits[name][1] + 1e-6, 1e6)))
        if window and window.later == name:
            low, high = (
                np.maximum(low, window.fewest[rows[window.earlier]]),
                np.minimum(high, window.most[rows[window.earlier]]),
            )
        elif window and window.earlier in rows and window.later not in rows:
            high = high * (
                window.fewest[rows[window.earlier]] <= min(limits[window.later][1] + 1e-6, POSSIBLE_TEETH[-1])
            )
        for index, teeth in spread(low, high):
            if stopped(len(index)):
                return
            longer = take(rows, index) | {name: teeth}
            longer[SIZE] = rules.least_size(space, names, longer)
            longer[_FINEST] = np.maximum(longer[_FINEST], least_module(space, name, longer))
            kept = rules.all_of(rules.allowed_teeth(space, name, longer), longer) & (longer[_FINEST] <= modules[-1])
            yield from grown(take(longer, kept & (longer[SIZE] * longer[_FINEST] <= largest)), rest[1:])

    for rows in grown({SIZE: np.zeros(1), _FINEST: np.full(1, float(modules[0]))}, names):
        if wanted:
            rows[RATIO] = space.ratio(rows)
            rows = take(rows, wanted(rows[RATIO]))
        finest = rows.pop(_FINEST)
        for module in (own for own in modules if count(rows) and own * rows[SIZE].min() <= largest):
            kept = rules.all_of(rules.allowed_diameters(space, names, rows, module), rows) & (finest <= module)
            kept &= (rows[SIZE] * module <= largest) & (rows[SIZE] * module > smallest)
            if count(sized := take(rows, kept)):
                yield sized | {number: np.full(count(sized), float(module)), SIZE: sized[SIZE] * module}


class _RatioWindow(NamedTuple):
    """Of two gears that alone set the ratio: the `fewest` and `most` teeth of the later, by those of the earlier."""

    earlier: str
    later: str
    fewest: Values
    most: Values


def _ratio_window(space: Ranges, wanted: RatioTest, most_teeth: Mapping[str, float]) -> _RatioWindow | None:
    if len(space.ratio_gears) != 2:
        return None
    earlier, later = (name for name in space.groups[0] if name in space.ratio_gears)
    ends = (int(min(space.teeth[name][-1], most_teeth[name] + 1)) for name in (earlier, later))
    first, second = np.meshgrid(*(np.arange(end + 1) for end in ends), indexing="ij")
    fits = wanted(space.ratio({earlier: first.ravel(), later: second.ravel()})).reshape(first.shape)
    fits &= second >= space.teeth[later][0]
    fewest = np.where(fits, second, POSSIBLE_TEETH[-1] + 1).min(axis=1)
    return _RatioWindow(earlier, later, fewest, (fits * second).max(axis=1))


def _join(
    space: Ranges,
    tables: Iterable[Rows],
    others: Rows,
    number: int,
    wanted: RatioTest | None,
    smallest: float,
    stopped: Stopper,
) -> Iterator[Rows]:
    if not count(others):
        return
    known = rules.known_meshes(space, {name: None for group in space.groups[:number] for name in group})
    own = rules.known_meshes(space, others)
    firsts = [mesh for index, mesh in enumerate(own) if not rules.reference(space, mesh, own[:index])]
    ties = [(mesh, earlier) for mesh in firsts if (earlier := rules.reference(space, mesh, known))]
    key = rules.teeth_sum(ties[0][0], others) if ties else np.zeros(count(others))
    order = np.argsort(key, kind="stable")
    others, key = take(others, order), key[order]
    # By module, and again with only the rows that are large enough on their own.
    parts = [
        (module, large, take(others, kept), key[kept])
        for module in np.unique(others[number])
        for large in (False, True)
        if (kept := (others[number] == module) & ((others[SIZE] > smallest) | (not large))).any()
    ]

    def misfit(earlier_rows: Rows, tie: int, module: float) -> Values:
        earlier = ties[tie][1]
        return rules.teeth_sum(earlier, earlier_rows) * earlier_rows[space.group_of[earlier.pinion.name]] / module

    for table in tables:
        for module, large, right, sums in parts:
            usable = (table[SIZE] <= smallest) == large
            if not _modules_stated(space):
                spread_allowed = 1 if space.chained and not space.requirement.templates else _MODULE_SPREAD
                usable &= np.abs(np.log(table[0] / module)) <= np.log(spread_allowed) + 1e-9
            left = take(table, usable)
            target = misfit(left, 0, module) if ties else np.zeros(count(left))
            reach = space.misfit + 1e-9
            low, high = np.searchsorted(sums, target - reach), np.searchsorted(sums, target + reach, side="right") - 1
            for first, second in spread(low, high):
                if stopped(len(first)):
                    return
                extra = {}
                if wanted:  # few rows pass, so the other columns are gathered afterwards
                    teeth: Rows = {n: left[n][first] if n in left else right[n][second] for n in space.ratio_gears}
                    ratio = space.ratio(teeth or {SIZE: first})
                    kept = np.flatnonzero(wanted(ratio))
                    first, second = first[kept], second[kept]
                    extra = {RATIO: ratio[kept]}
                rows = take(left, first) | take(right, second) | extra
                rows[SIZE] = np.maximum(left[SIZE][first], right[SIZE][second])
                fits = (
                    np.abs(rules.teeth_sum(ties[tie][0], rows) - misfit(rows, tie, module)) <= reach
                    for tie in range(1, len(ties))
                )
                if count(rows := take(rows, rules.all_of(fits, rows))):
                    yield rows


def _modules_stated(space: Ranges) -> bool:
    return bool(space.template.module or any(gear.module for gear in space.template.gears.values()))
