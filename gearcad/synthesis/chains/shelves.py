"""The rows of one layout that chains may use in one place, and what has been learnt about each."""

from collections.abc import Sequence
from dataclasses import replace
from math import inf

import numpy as np

from gearcad.parts.sizes import Joints
from gearcad.stages.search.estimates import Estimate, Figures, Glance, joined_figures
from gearcad.stages.search.rows import VARIANT, Rows, Values, count, joined, take
from gearcad.stages.search.space import SearchSpace
from gearcad.synthesis.chains.forecast import Forecast, cells
from gearcad.synthesis.contest import Contest
from gearcad.synthesis.families import may_stand
from gearcad.synthesis.objectives import costs, within_limits
from gearcad.synthesis.screening import estimated, glanced, sound_rows

_FIRST_SHARE = 0.7  # of a size, up to which rows are listed first: they are few, and raise the bound
MOST_STRIKES = 2  # after which a row is left aside
_DOUBT_OF_A_MISFIT = 0.3  # where it is certain
LIKELY_MISFIT = 0.75 * _DOUBT_OF_A_MISFIT
_HARDLY = 4.0  # a likely usage at which a row is probed last
_GROWING_WITH_LOAD = ("length", "mass", "gear_mass")


def no_figures() -> Figures:
    return joined_figures([Figures(ratio=np.empty(0))])


class Stock:
    """The rows of a space up to the `SIZE` that is `listed`, with the glance at each under the heaviest load."""

    def __init__(self, contest: Contest, space: SearchSpace, joints: Joints, others: Figures) -> None:
        """The other stages of a chain have at least the figures `others`, whose ratio is inverted if it is below 1."""
        self.contest, self.space, self.joints = contest, space, joints
        least, most = space.requirement_ratios
        self._rising = least * most < 1
        self._steps = space.least_step, (1 / least if self._rising else most) / others.ratio
        self.others = replace(others, ratio=1.0)
        self.listed = 0.0 if self._steps[0] <= self._steps[1] else inf
        self.rows: Rows = {}
        self.glance = Glance(no_figures(), *(np.empty(0) for _ in range(4)))
        # A train that raises the speed is loaded most at its input.
        self.heaviest = Figures(ratio=min(space.requirement_ratios[0], 1.0) if joints.output else 1.0)

    @property
    def unlisted(self) -> float:
        """The least score of a train that has one of the rows not yet listed."""
        least = self.others.fed_by(self.space.least_figures(self.listed, self.joints)) if self.listed < inf else None
        if least is None or self.listed >= (self.space.requirement.max_diameter or inf):
            return inf
        return float(costs(self.space.requirement, least, whole=False)[0]) if within_limits(self.space, least) else inf

    def list_band(self, most: float) -> None:
        """List sizes up to `most` in one or two calls, or nothing if the search stops first."""
        space, contest = self.space, self.contest
        end = most if self.listed >= _FIRST_SHARE * most / 1.1 else _FIRST_SHARE * most
        end = inf if space.band_end(self.listed) == inf else end
        rows = joined([own for _, own in space.candidates(self._suits, self.listed, end, contest.stops_listing)])
        if contest.stops_listing(0):
            return
        self.listed = end
        if not count(rows):
            return
        glance = glanced(contest, space, rows, self.heaviest, self.joints)
        lightest = space.requirement_ratios[0] / space.requirement_ratios[1] ** 2 if self.joints.output else 1.0
        kept = (glance.usage * min(lightest, 1.0) <= 1) & within_limits(space, self.others.fed_by(glance.figures))
        figures, *columns = vars(glance).values()
        old_figures, *old_columns = vars(self.glance).values()
        self.rows = joined([*([self.rows] if self.rows else []), take(rows, kept)])
        self.glance = Glance(
            joined_figures([old_figures, figures.at(kept)]),
            *(np.append(old, new[kept]) for old, new in zip(old_columns, columns, strict=True)),
        )

    def _suits(self, ratio: Values) -> Values:
        """Return whether a ratio does a share of the chain's work, and leaves a share to another stage."""
        step = 1 / np.abs(ratio) if self._rising else np.abs(ratio)
        return (step >= self._steps[0] - 1e-9) & (step <= self._steps[1] + 1e-9)


class LastShelf:
    """Last stages. Their load is known, so each row is estimated once.

    Attributes:
        done: Whether each row of the stock has been estimated.
        rows: Those of them and of their variants that are sound.
        figures: Of each of `rows`.
        open: Whether each of `rows` has not failed a check.
        strikes: How many designs with each of `rows` have failed for a cause that lies in no one stage.
        listed_already: Whether a design in the list has the teeth of each of `rows`.
    """

    def __init__(self, stock: Stock) -> None:
        self.stock, self.space = stock, stock.space
        self.done = np.empty(0, bool)
        self.rows: Rows = {}
        self.figures = no_figures()
        self.open = np.empty(0, bool)
        self.strikes = np.empty(0, int)
        self.listed_already = np.empty(0, bool)
        self._failed_diameter = 0.0
        self._forecast = Forecast()
        self._changes = 0

    @property
    def state(self) -> tuple[float, int]:
        """It differs after rows have been listed, estimated or closed."""
        return self.stock.listed, self._changes

    def waiting(self) -> Values:
        """Return the indices of the stock's rows that have not been estimated."""
        self.done = _padded(self.done, count(self.stock.rows), False)
        return np.flatnonzero(~self.done)

    def estimate(self, indices: Values) -> None:
        stock = self.stock
        plain = take(stock.rows, indices)
        rows, figures, estimate = sound_rows(stock.contest, self.space, plain, Figures(), stock.joints)
        self._forecast.learn(plain, stock.glance.usage[indices], estimate)
        self.done[indices] = True
        self._changes += 1
        self.rows = joined([*([self.rows] if self.rows else []), rows])
        self.figures = joined_figures([self.figures, figures])
        self.open = _padded(self.open, count(self.rows), True)
        self.strikes = _padded(self.strikes, count(self.rows), 0)
        self.listed_already = _padded(self.listed_already, count(self.rows), False)

    def left_aside(self, indices: Values) -> Values:
        """Return whether each of some `rows` is too like others that have failed to be worth a check."""
        too_small = self.figures.diameter[indices] < self.stock.contest.next_diameter(self._failed_diameter)
        return too_small | (self.strikes[indices] >= MOST_STRIKES)

    def forecast(self, indices: Values) -> tuple[Values, Values, Values]:
        """Return the likely usage of some rows of the stock, the share by which to doubt each, and its cell."""
        rows = take(self.stock.rows, indices)
        usage, misfit = self._forecast.of(rows, self.stock.glance.usage[indices])
        return usage, _DOUBT_OF_A_MISFIT * misfit, cells(rows)

    def mark_listed(self, row: Rows) -> None:
        self.listed_already |= np.all([self.rows[name] == row[name] for name in self.space.graph.gears], axis=0)

    def fails(self, index: int, after: Figures) -> None:
        self.open[index] = False
        self._changes += 1
        self._failed_diameter = self.figures.diameter[index]
        if self.stock.contest.hurried:
            alike = [column == column[index] for key, column in self.rows.items() if key != VARIANT]
            self.strikes[np.all(alike, axis=0)] = MOST_STRIKES


class LeadingShelf:
    """Stages that drive another, as the first of a chain or in its middle. Their load depends on the stages after them.

    Attributes:
        figures: Of each row at its narrowest. Where it has been estimated, all that the load leaves alone is exact.
        open: Whether each row may be sound under some load.
        strikes: As on a `LastShelf`.
        expected_usage: What each row will probably use under the heaviest load.
        doubt: The share by which each row's priority worsens, as its parts may not fit.
        cells: Shared by alike rows.
    """

    def __init__(self, stock: Stock, joints: Joints) -> None:
        self.stock, self.space, self.joints = stock, stock.space, joints
        self.figures = no_figures()
        self.open = np.empty(0, bool)
        self.strikes = np.empty(0, int)
        self.expected_usage = np.empty(0)
        self.doubt = np.empty(0)
        self.cells = np.empty(0, int)
        self._strain = np.empty(0)  # the usage of its last estimate, scaled to the heaviest load
        self._forecast = Forecast()
        self._failed_behind = np.empty((2, 0))  # the ratio and the efficiency of stages that it could not drive

    @property
    def rows(self) -> Rows:
        return self.stock.rows

    def restock(self) -> None:
        """Take in what has been listed and learnt since the last pass."""
        known, size = len(self.open), count(self.rows)
        if size > known:
            self.figures = joined_figures([self.figures, self.stock.glance.figures.at(slice(known, None))])
            self.cells = np.append(self.cells, cells(take(self.rows, slice(known, None))))
            self.open = _padded(self.open, size, True)
            self.strikes = _padded(self.strikes, size, 0)
            self._strain = _padded(self._strain, size, np.nan)
            self._failed_behind = np.pad(self._failed_behind, ((0, 0), (0, size - known)))
        if size:
            guessed, misfit = self._forecast.of(self.rows, self.stock.glance.usage)
            self.doubt = _DOUBT_OF_A_MISFIT * misfit * np.isnan(self._strain)
            self.expected_usage = np.where(np.isnan(self._strain), guessed, self._strain)

    def load(self, after: Figures) -> Values:
        """Return the torque ahead of some stages, as a multiple of the heaviest load."""
        losses = after.efficiency if self.space.requirement.torque_at_output else 1.0
        return self.stock.heaviest.ratio / np.abs(after.ratio) / losses

    def may_drive(self, indices: Values, after: Figures) -> Values:
        """A row that has failed fails again at less speed, unless the power is less too."""
        ratio, efficiency = self._failed_behind[:, indices]
        failed = (np.abs(after.ratio) <= ratio) & (after.efficiency <= efficiency)
        return (self.stock.glance.usage[indices] / np.abs(after.ratio) * self.stock.heaviest.ratio <= 1) & ~failed

    def hoped(self, indices: Values, after: Figures) -> Figures:
        """Return the least figures of some rows ahead of some stages."""
        _, *columns = vars(self.stock.glance).values()
        load = self.stock.heaviest.ratio / np.abs(after.ratio)
        return Glance(self.figures.at(indices), *(column[indices] for column in columns)).under(load)

    def estimate(self, indices: Values, after: Figures) -> Estimate:
        """Estimate each row ahead of its own entry of `after`, and keep what that shows."""
        found = estimated(self.stock.contest, self.space, take(self.rows, indices), after, self.joints)
        for key, column in vars(self.figures).items():
            if key not in _GROWING_WITH_LOAD:
                column[indices] = getattr(found.figures, key)
        self.open[indices[found.misfit > 0]] = False
        self._forecast.learn(take(self.rows, indices), self.stock.glance.usage[indices] * self.load(after), found)
        order = np.argsort(-np.abs(np.log(np.clip(found.usage, 1e-6, 1e6))), kind="stable")  # nearest its limit last
        self._strain[indices[order]] = np.minimum(found.usage / self.load(after), 1e9)[order]
        failed = np.flatnonzero(found.usage > 1)
        failed = failed[np.argsort(-self.load(after)[failed], kind="stable")]  # the lightest load last
        self._failed_behind[:, indices[failed]] = np.abs(after.ratio[failed]), after.efficiency[failed]
        return replace(found, figures=joined_figures([found.figures]))

    def probe(self, most: int) -> None:
        """Estimate first stages that have not been, ahead of stages without losses, and close those that fail even so.

        A first stage's speed and least torque follow from its own ratio, so this needs no later stages.
        """
        new = np.flatnonzero(self.open & np.isnan(self._strain))
        after = Figures(
            ratio=self.space.requirement_ratios[1] / np.abs(self.figures.ratio[new]), efficiency=np.ones(new.size)
        )
        hopeless = self.expected_usage[new] * self.load(after) > _HARDLY
        if (chosen := np.lexsort((self.figures.diameter[new], hopeless))[:most]).size:
            self.open[new[chosen][self.estimate(new[chosen], after.at(chosen)).usage > 1]] = False

    def fails(self, index: int, after: Figures) -> None:
        self._failed_behind[:, index] = abs(after.ratio), after.efficiency
        self._strain[index] = max(self._strain[index], 1.1 / self.load(after))
        self.strikes[index] += 1


def _padded(column: Values, size: int, value: float) -> Values:
    return np.append(column, np.full(size - len(column), value, column.dtype))


Shelf = LastShelf | LeadingShelf


def _least_of(spaces: Sequence[SearchSpace], joints: Joints) -> Figures:
    """Return figures that no row of any of these spaces beats. Their ratio is the least step."""
    every = [vars(replace(space.least_figures(0.0, joints), ratio=space.least_step)) for space in spaces]
    return Figures(**{key: min(own[key] for own in every) for key in every[0]}) if every else Figures(ratio=inf)


class Store:
    """The shelves of all links. `lasts`, `middles` and `firsts`, which is by the chain's length, are their indices."""

    def __init__(self, contest: Contest, links: Sequence[SearchSpace], lengths: Sequence[int]) -> None:
        housed = bool(contest.requirement.housing)
        first, middle, last = (Joints.of(index, 3, housed) for index in range(3))
        self.shelves: list[Shelf] = []
        self.lasts: list[int] = []
        self.middles: list[int] = []
        self.firsts: dict[int, list[int]] = {length: [] for length in lengths}
        firsts, between, lasts = (
            _least_of([own for own in links if may_stand(own, at)], at) for at in (first, middle, last)
        )
        for _ in range(min(lengths, default=2) - 2):
            firsts, lasts = firsts.fed_by(between), lasts.fed_by(between)
        for space in links:
            if may_stand(space, last):
                self.lasts.append(self._add(LastShelf(Stock(contest, space.as_last_stage(), last, firsts))))
            stock = Stock(contest, space, middle, lasts)
            if may_stand(space, middle) and max(lengths) > 2:
                self.middles.append(self._add(LeadingShelf(stock, middle)))
            by_coupling: dict[bool, int] = {}
            for length in lengths if may_stand(space, first) else ():
                plain = (own := space.as_first_stage(length)) is space
                if plain not in by_coupling:
                    by_coupling[plain] = self._add(
                        LeadingShelf(stock if plain else Stock(contest, own, middle, lasts), first)
                    )
                self.firsts[length].append(by_coupling[plain])

    def _add(self, shelf: Shelf) -> int:
        self.shelves.append(shelf)
        return len(self.shelves) - 1
