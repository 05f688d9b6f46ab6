"""The protocol between a kind of stage and the search. `grid.GridSpace` implements most of it for a small space."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf
from typing import Any, ClassVar, Literal, Self

import numpy as np

from gearcad.housing.couplings import most_input_torque
from gearcad.parts.sizes import Joints
from gearcad.rating.service import Service
from gearcad.spec.design import Design, StageSpec
from gearcad.spec.findings import bad_input
from gearcad.spec.requirement import Requirement
from gearcad.spec.template import GearTemplate, StageTemplate
from gearcad.stages.protocol import Conditions, StageKind, StageRating
from gearcad.stages.search.estimates import Estimate, Figures, Glance
from gearcad.stages.search.rows import RATIO, SIZE, Rows, Values, count
from gearcad.stages.search.where import Condition
from gearcad.train.drive import Drive, drives_of
from gearcad.train.flow import StageFlow
from gearcad.train.graph import Graph
from gearcad.train.layouts import CUSTOM, graph_among

# ISO 54, series I and the smaller sizes of series II.
MODULES = (
    0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.8, 1, 1.25, 1.5, 1.75, 2, 2.5, 3, 3.5, 4, 5, 6, 8, 10, 12, 16, 20, 25, 32, 40, 50,
)  # fmt: skip
POSSIBLE_TEETH = range(3, 2001)
LEAST_STEP = 1.25  # the least ratio, or its inverse, of a stage in a chain that the search puts together
_EFFORT_OF_A_CALL = 0.006
_FREE_GEAR = GearTemplate()
_NEVER_SEARCHED = ("driven", "states", "brakes", "clutches", "diametral_pitch")

StageTable = dict[str, Any]  # a `[[stage]]` of a design file, as TOML would give it
Roles = Mapping[str, object]  # its `input`, `output` and `fixed`; none for those of the layout
Shafts = Literal["parallel", "angled", "sliding"]
RatioTest = Callable[[Values], Values]
Stopper = Callable[[int], bool]  # is told how many rows are about to be made, and returns whether to stop


@dataclass(frozen=True, eq=False)
class SearchSpace(ABC):
    """What may vary in one stage of a requirement, and what each choice of it is worth.

    The search asks for `candidates`, drops those that a `glance` rules out, ranks the others and their `variants` by
    their `estimate`, and checks the `design_table` of the best. It misses no design as long as each of those is
    hopeful.

    Attributes:
        kind: The kind of stage that owns the space.
        requirement: What the whole train must meet.
        template: What is stated about this stage.
        form: Which form of a named layout it is.
        chained: Whether the train has other stages.
        least_efficiency: What the search itself asks of the whole train, without its drag.
        ends_chain: Whether its rows are only for the last stage of a chain, whose load is known.
        ranged_keys: The keys of a `StageTemplate` that the space obeys. The search refuses any other.
        ranged_gear_keys: Likewise of a `GearTemplate`.
        stand_ins: Values that make a valid stage, for the keys that it must have and that the search varies.
        fits_cut_teeth: Whether `fit` is to be called.
        lists_teeth_once: Whether only the best design for each choice of teeth is worth listing.
        slow_estimate: Whether the heuristic optimisers should leave rows of a wrong ratio unestimated.
        shafts: How its output stands to its input.
        row_effort: What estimating one row takes. Efforts are about the seconds of one core, but never measured.
    """

    kind: StageKind[Any]
    requirement: Requirement
    template: StageTemplate
    form: int = 0
    chained: bool = False
    least_efficiency: float = 0.0
    ends_chain: bool = False

    ranged_keys: ClassVar[Sequence[str]] = ("where",)
    ranged_gear_keys: ClassVar[Sequence[str]] = ("teeth",)
    stand_ins: ClassVar[Mapping[str, object]] = {"module": 1, "face_width": 1000}
    fits_cut_teeth: ClassVar[bool] = False
    lists_teeth_once: ClassVar[bool] = False
    slow_estimate: ClassVar[bool] = False
    shafts: ClassVar[Shafts] = "parallel"
    row_effort: ClassVar[float] = 20e-6

    # Which stages to search

    @classmethod
    def first_drives(cls, requirement: Requirement, graph: Graph) -> list[Roles]:
        """Return the ways to drive a layout that are searched when the requirement has no `[[stage]]`."""
        return [{}]

    @classmethod
    def further_drives(cls, requirement: Requirement, graph: Graph) -> list[Roles]:
        """Return other ways to drive a single stage. A named `layout` takes them if the first have no design."""
        return []

    @property
    def small(self) -> bool:
        """Whether its rows are few and quick to rate, so that the search looks for its first design among them."""
        return False

    @property
    def coaxial(self) -> bool:
        """Whether its input and output turn on one axis."""
        forms = self.kind.layouts[self.template.layout]
        if not forms:  # a custom train, which has only its stated graph
            return all(self.graph.links[port].central for port in (self.drive.input, self.drive.output))
        return all(forms[self.form].links[port].central for port in forms[self.form].ports)

    @property
    def joins_chains(self) -> bool:
        """Whether it is tried beside stages of other layouts, wherever its kind lets it stand."""
        return True

    def housing_obstacle(self) -> str | None:
        """Return why no row could be housed, beyond what the kind's `Housable.obstacle` says."""
        return None

    def as_first_stage(self, stages: int) -> Self:
        """Return the space with what its motor asks of it, as the first of so many stages."""
        return self

    def as_last_stage(self) -> Self:
        """Return the space for the last stage of a chain, if `ends_chain` lets it list fewer rows."""
        return self

    def in_other_housing(self) -> Self | None:
        """Return the space with a choice made that the requirement's housing leaves open, if that is worth a try."""
        return None

    # Rows

    @abstractmethod
    def candidates(
        self, wanted: RatioTest, smallest: float, largest: float, stopped: Stopper
    ) -> Iterator[tuple[int, Rows]]:
        """Yield, in chunks, the rows whose ratio is `wanted` and whose `SIZE` is above `smallest`, up to `largest`.

        Each chunk comes with what it adds to the result's `matches`. Return early once `stopped` says so.
        """

    @property
    def states_bearings(self) -> bool:
        """Whether its housing names the kind of bearings, so that plastic planets get them too."""
        return bool(self.requirement.housing and "bearings" in self.requirement.housing.model_fields_set)

    @property
    def suits_ratio(self) -> bool:
        """Whether one such stage is a usual choice for the wanted ratio. If not, it only gets its turn less often."""
        return True

    def band_end(self, smallest: float) -> float:
        """Return up to what `SIZE`, in mm, rows are listed at once after `smallest`; infinite for all the rest."""
        return inf

    @property
    def ratio_counts(self) -> tuple[Values, Values] | None:
        """Every ratio, and how many choices of teeth and modules give it. None if they are too many to list."""
        return None

    @cached_property
    def ratio_spans(self) -> tuple[Values, Values] | None:
        """The lower and upper ends, ascending, of spans that hold the magnitude of each ratio. None if unknown."""
        if self.ratio_counts is None:
            return None
        magnitudes = np.unique(np.abs(self.ratio_counts[0]))
        return magnitudes, magnitudes

    @property
    def least_step(self) -> float:
        """The least ratio that it has in a chain; or its inverse, if the chain raises the speed."""
        if self.ratio_spans is None or not len(self.ratio_spans[0]):
            return LEAST_STEP
        lows, highs = self.ratio_spans
        return max(LEAST_STEP, float(1 / highs[-1] if np.prod(self.requirement_ratios) < 1 else lows[0]))

    def least_figures(self, size: float, joints: Joints) -> Figures:
        """Return figures that no row whose `SIZE` is above this can beat."""
        return Figures(diameter=size)

    def glance(self, rows: Rows, after: Figures, joints: Joints) -> Glance:
        """Return what can be said of some rows in a microsecond or two each. `after` has plain numbers."""
        return Glance(Figures(diameter=rows[SIZE], ratio=rows[RATIO]))

    def variants(self, joints: Joints) -> Sequence[Sequence[int]]:
        """Return the other values of `VARIANT`, in groups that can be estimated together."""
        return ()

    @abstractmethod
    def estimate(self, rows: Rows, after: Figures, joints: Joints) -> Estimate:
        """Return the hopeful figures and limits of some rows, ahead of the stages that `after` describes."""

    def effort(self, rows: Rows) -> float:
        """Return what `estimate` takes for these rows. The search counts that, so that it stops alike everywhere."""
        return _EFFORT_OF_A_CALL + self.row_effort * count(rows)

    # From a row to a design

    @abstractmethod
    def design_table(self, row: Rows) -> StageTable:
        """Return a table of one row as a stage of a design. `stage_table` adds what the requirement fixes."""

    def fit(self, table: StageTable, flow: StageFlow[Any], conditions: Conditions) -> bool:
        """Change `table` to the least sizes that hold on the cut teeth of `flow`. Return False if none do."""
        return True

    def strengthen(self, table: StageTable, row: Rows, stage: Any, rating: StageRating, joints: Joints) -> None:
        """Change what is still free in `table`, to mend what its resolved `stage` and that one's `rating` lack."""
        return

    # Genes, for the heuristic optimisers

    @property
    @abstractmethod
    def gene_sizes(self) -> Sequence[int]:
        """How many values each gene has."""

    @property
    @abstractmethod
    def ratio_gene(self) -> int:
        """The index of the gene that is best moved to suit the ratio."""

    @abstractmethod
    def decode(self, genes: Values) -> tuple[Rows, Values]:
        """Return the rows for whole numbers of shape (genes, rows), and how far each is from being a candidate."""

    def ratio_of_genes(self, genes: Values) -> Values:
        """Return the ratio alone, where that is quicker than `decode`."""
        return self.decode(genes)[0][RATIO]

    # What every space knows

    @cached_property
    def service(self) -> Service:
        wanted, greatest_ratio = self.requirement, self.requirement_ratios[1]
        torque = wanted.torque_at_output or (wanted.torque_at_input and wanted.torque_at_input * greatest_ratio)
        return Service.of(wanted, wanted.load, greatest_ratio, torque, self.chained)

    @cached_property
    def most_input_torque(self) -> float:
        """In N mm: above it, the coupling of this stage to a motor would fail."""
        gears = self.graph.gears_on(self.drive.input)
        own, housing = self.sample.material_of(gears[0].name if gears else None), self.requirement.housing
        return most_input_torque(housing, own, self.service) if housing else inf

    @property
    def listed_whole(self) -> bool:
        """Whether the requirement names this stage, so that all of its `matches` are worth counting."""
        return bool(self.requirement.templates or (self.requirement.layout and not self.chained))

    @property
    def loaded(self) -> bool:
        return bool(self.requirement.torque_at_output or self.requirement.torque_at_input)

    @property
    def requirement_ratios(self) -> tuple[float, float]:
        """The least and the greatest magnitude that the whole train's ratio may have."""
        wanted = self.requirement
        if wanted.ratio is None:
            return 0.0, inf
        ratio, tolerance = abs(float(wanted.ratio)), wanted.ratio_tolerance / 100
        return ratio * (1 - tolerance), ratio * (1 + tolerance)

    @cached_property
    def is_ring(self) -> dict[str, bool]:
        """Each gear, and whether it is internal."""
        if self.template.layout == CUSTOM:
            return {name: bool(gear.rest.get("internal")) for name, gear in self.template.gears.items()}
        graph = self.kind.layouts[self.template.layout][self.form]
        return dict.fromkeys(self.template.gears, False) | {name: gear.internal for name, gear in graph.gears.items()}

    def gear(self, name: str) -> GearTemplate:
        return self.template.gears.get(name, _FREE_GEAR)

    def stage_table(self, keys: Mapping[str, object], gears: Mapping[str, Mapping[str, object]]) -> StageTable:
        """Return a design's stage: the given keys, with all that the template and the requirement fix."""
        shared = {key: getattr(self.requirement, key) for key in ("material", "pressure_angle", "backlash")}
        tables = {name: {**self.gear(name).rest, **gears[name]} for name in self.is_ring}
        return {"layout": self.template.layout, **shared, **self.template.rest, **keys, "gears": tables}

    @cached_property
    def sample(self) -> StageSpec:
        """The stage with stand-in sizes, which carries what the template fixes. Raises `InputError` for a bad one."""
        self._refuse_unsearched_keys()
        gears = {
            name: {"teeth": (91 if ring else 23) + 2 * number, "tip_diameter": None}
            for number, (name, ring) in enumerate(self.is_ring.items())
        }
        return Design.from_dict(self.requirement.design_table([self.stage_table(self.stand_ins, gears)])).stages[0]

    def _refuse_unsearched_keys(self) -> None:
        template = self.template
        for key in (key for key in _NEVER_SEARCHED if key in template.rest):
            raise bad_input(f"stage.{key}: a search cannot take this key. Add it to the design afterwards.")
        ranged = template.model_fields_set - {"layout", "gears", "rest", *self.ranged_keys}
        keys = [key for key in sorted(ranged) if getattr(template, key)]
        for name, gear in template.gears.items():
            keys += [f"gears.{name}.{key}" for key in sorted(gear.model_fields_set - {"rest", *self.ranged_gear_keys})]
        if keys:
            raise bad_input(
                *(f"{key}: a search of this {template.layout} stage does not take this. Remove it." for key in keys)
            )

    @cached_property
    def graph(self) -> Graph:
        return graph_among(self.sample, self.kind.layouts[self.template.layout])

    @cached_property
    def drive(self) -> Drive:
        return drives_of(self.sample, self.graph)[0]

    @cached_property
    def conditions(self) -> list[Condition]:
        """The template's `where`."""
        return [Condition.parse(text, self.is_ring) for text in self.template.where]
