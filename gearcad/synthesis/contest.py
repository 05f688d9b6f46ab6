"""What all parts of one search share: the designs that have passed, and the effort that has been spent."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Collection, Hashable, Sequence
from dataclasses import dataclass, field
from math import inf
from typing import NamedTuple

from gearcad.spec.findings import InputError
from gearcad.spec.requirement import Requirement
from gearcad.stages.search.rows import Rows
from gearcad.synthesis.budget import Budget
from gearcad.synthesis.families import Family
from gearcad.synthesis.objectives import points
from gearcad.synthesis.sizing import Rejection, Sized, sized

TIE = 1e-9  # scores are rounded far more coarsely than this
UNSUITED = "input"  # the cause where a layout that the search chose cannot take a key of the requirement
_MORE_WITHOUT_A_DESIGN = 4.0  # times the allowance
_MORE_FOR_A_REJECTION, _MOST_MORE = 0.6, 12.0  # where rows get as far as a check, a design is usually near
_AFTER_A_DESIGN = 0.7  # the share of it that is left at least, once there is one
# Of a check, bare or housed: for each stage, and to shape the parts of each stage and of the ends.
_EFFORT_OF_A_STAGE, _EFFORT_OF_PARTS = {False: 0.035, True: 0.06}, {False: 0.02, True: 0.06}
_EFFORT_OF_A_CHUNK, _EFFORT_OF_A_LISTED_ROW = 1e-4, 5e-8
_EFFORT_OF_A_STEP = 5e-4
_LOOSE = 0.1  # the share by which estimates may fall short before the search goes by what it expects of them
_WORTH_A_CHECK = 0.002  # the share of the score that a design must then be expected to gain
# For a sort of which none has been checked: its shortfall over that of other trains.
_SHORTFALL_OF_ONE_STAGE, _SHORTFALL_OF_A_CHAIN, _SHORTFALL_IF_OFFSET = 0.7, 0.85, 1.2
_SAME_OBSTACLE = 5  # designs that fail alike, before a refusal names their cause
_MANY_REJECTIONS = 4
_LEAP = 1.04
_PATIENCE = 1  # designs of a sort that turn out no better, before only a lower estimate gets a check
_PATIENCE_FOR_A_PROOF = 12  # the same where estimates are close
_EXACT = 1e-3  # a shortfall that is only rounding


def rank(design: Sized) -> tuple[float, float]:
    return design.score, float(points(design.family[0].requirement, design.figures))


def sort_to_a_reader(family: Family) -> Hashable:
    """Return what alike designs share: the layout of their last stage, and their number of stages."""
    return family[-1].template.layout, len(family)


class Sort(NamedTuple):
    """What searchers share whose estimates fall short of their designs alike."""

    kind: Hashable  # of the last stage; None if it may be any
    chained: bool
    coaxial: bool
    states_bearings: bool
    offset_layout: str = ""  # of a last stage that is not coaxial, whose housing has a shape of its own


class Searcher(ABC):
    """A part of the space, which is searched one step at a time.

    Attributes:
        small: Whether it is among those in which the first design is looked for.
        found: The designs that it has entered.
        spent: Its share of the contest's effort.
        weight: How much of the effort it gets, beside others that have work left.
    """

    small: bool
    sort: Sort
    found: list[Sized]
    spent = 0.0
    weight = 1.0

    @property
    @abstractmethod
    def bound(self) -> float:
        """No design of its own that has not been checked scores less."""

    @property
    @abstractmethod
    def frontier(self) -> float:
        """The estimated score at which its next step works; infinite if it has none."""

    @property
    @abstractmethod
    def ready(self) -> bool:
        """Whether its next step checks a design."""

    @property
    @abstractmethod
    def matches(self) -> int:
        """The choices of teeth and modules that give the ratio: all of them, or those that were looked at."""

    @abstractmethod
    def step(self, ceiling: float) -> None:
        """Do the next piece of work. Only designs whose estimate is under `ceiling` are wanted."""

    @abstractmethod
    def adds_a_sort(self, known: Collection[Hashable]) -> bool:
        """Return whether its next design may be of another `sort_to_a_reader` than these."""

    @property
    def explores(self) -> bool:
        """Whether its next step may find a design where it has not looked, and does not only look more closely."""
        return True

    @property
    def heard(self) -> bool:
        """Whether it has looked everywhere once, so that more work would mostly serve the proof."""
        return False

    def polish(self, winner: Sized) -> None:
        """Look for a design like the winner that is as good by the objective, and better by its points."""
        return

    def start_listing(self) -> None:
        """Prepare for other designs than the best."""
        return


@dataclass(eq=False)
class Contest:
    """Attributes:
    allowance: The effort after which the search settles for its best design; infinite to go on to a proof.
    to_beat: The score of a design from elsewhere.
    listing: Whether the winner is settled, and other designs are wanted to stand beside it.
    """

    requirement: Requirement
    budget: Budget
    allowance: float = inf
    to_beat: float = inf
    spent: float = 0.0
    listing: bool = False
    designs: list[Sized] = field(default_factory=list)
    rejections: list[Rejection] = field(default_factory=list)
    _shortfalls: dict[Sort, float] = field(default_factory=dict)
    _disappointments: dict[Sort, list[float]] = field(default_factory=dict)

    @property
    def best_score(self) -> float:
        return min([self.to_beat, *(design.score for design in self.designs)])

    @property
    def obstacle(self) -> Rejection | None:
        """The first of many designs whose parts failed for one cause, if no design has passed."""
        of_parts = [own for own in self.rejections if own.message and not self.designs]
        cause, number = next(iter(Counter(own.cause for own in of_parts).most_common(1)), ("", 0))
        return next(own for own in of_parts if own.cause == cause) if number >= _SAME_OBSTACLE else None

    @property
    def hurried(self) -> bool:
        """Whether so many checks have failed that the other variants of a failed row are left to the `bound`."""
        return self.allowance < inf and len(self.rejections) >= _MANY_REJECTIONS

    def next_diameter(self, failed: float) -> float:
        """Return the least diameter to check after a failure. It leaps while checks fail and there is no design.

        Small designs tend to fail alike, for a limit that no estimate has, and the answer matters more than the proof.
        Near a `max_diameter`, there is no room for that.
        """
        leaps = self.hurried and self.best_score == inf and _LEAP**2 * failed < (self.requirement.max_diameter or inf)
        return _LEAP * failed if leaps else 0.0

    def stopped(self) -> bool:
        """Return whether the effort or the time is used up. Both stretch until there is a design."""
        if self.designs or self.to_beat < inf:
            return self.spent > self.allowance or self.budget.past_soft_deadline()
        most = _MORE_WITHOUT_A_DESIGN * self.allowance + min(_MORE_FOR_A_REJECTION * len(self.rejections), _MOST_MORE)
        return self.spent > most or self.budget.past_hard_deadline()

    def stops_listing(self, rows: int) -> bool:
        """Count the effort of making so many rows, and return whether to make no more."""
        self.spent += _EFFORT_OF_A_CHUNK + _EFFORT_OF_A_LISTED_ROW * rows
        return self.stopped() or (bool(self.requirement.templates) and self.budget.past_soft_deadline())

    def check(self, family: Family, rows: Sequence[Rows], estimate: float, sort: Sort) -> Sized | Rejection:
        """Size and check a design, and learn by how much its estimate fell short."""
        try:
            outcome = sized(family, rows)
        except InputError as failure:
            if self.requirement.layout or self.requirement.templates:
                raise
            outcome = Rejection(UNSUITED, message=failure.findings[0].message)
        shaped = isinstance(outcome, Sized) or outcome.shaped
        housed = bool(self.requirement.housing)
        self.spent += _EFFORT_OF_A_STAGE[housed] * len(family) + _EFFORT_OF_PARTS[housed] * (1 + len(family)) * shaped
        if isinstance(outcome, Rejection):
            self.rejections.append(outcome)
            return outcome
        if self.best_score == inf:
            self.allowance = max(self.allowance, self.spent + _AFTER_A_DESIGN * self.allowance)
        if (own := outcome.score) > 0:
            self._shortfalls[sort] = min(self._shortfalls.get(sort, 1.0), 1 - estimate / own)
            if own >= self.best_score and not self.listing:
                self._disappointments.setdefault(sort, []).append(estimate)
        return outcome

    def ceiling(self, sort: Sort, to_beat: float | None = None) -> float:
        """Return the estimate under which a design is worth looking at, if it is to beat a score or the best so far.

        Estimates leave out the small parts of a housing. Where they fall far short, most designs whose estimate is
        under the score would lose, and are left to the `bound`, unless a proof is wanted at any effort.
        """
        target = self.best_score if to_beat is None else to_beat
        shortfall = self._shortfalls[sort] if sort in self._shortfalls else self._expected_shortfall(sort)
        lost = self._disappointments.get(sort, []) if to_beat is None else []
        if self.allowance == inf or (shortfall < _LOOSE and (len(lost) < _PATIENCE_FOR_A_PROOF or shortfall < _EXACT)):
            return target - TIE
        expected = target * (1 - shortfall - _WORTH_A_CHECK) if shortfall >= _LOOSE else target - TIE
        return min(expected, min(lost) - TIE) if len(lost) >= _PATIENCE else expected

    def _expected_shortfall(self, sort: Sort) -> float:
        """Estimates leave out the same parts of every round housing, and more of another. Its diameter is exact."""
        if list(self.requirement.objective) == ["diameter"]:
            return 0.0
        known = min((own for other, own in self._shortfalls.items() if other.coaxial), default=0.0)
        if self.requirement.housing and not sort.coaxial:
            return _SHORTFALL_IF_OFFSET * known
        return (_SHORTFALL_OF_A_CHAIN if sort.chained else _SHORTFALL_OF_ONE_STAGE) * known


def advance(contest: Contest, searcher: Searcher, ceiling: float) -> None:
    """Take one step, and count its effort as the searcher's own."""
    before = contest.spent
    searcher.step(ceiling)
    contest.spent += _EFFORT_OF_A_STEP
    searcher.spent += contest.spent - before
