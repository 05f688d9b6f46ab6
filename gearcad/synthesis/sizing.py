"""Turning one combination and module into a checked design, with the fewest planets and least width."""

from bisect import bisect_left
from functools import cache

from gearcad.bodies.train import Train
from gearcad.checks.result import CheckResult, check_design, ratings_of
from gearcad.checks.strength import safety_findings
from gearcad.spec.design import Design
from gearcad.spec.findings import DesignError, Severity
from gearcad.synthesis.bounds import LEAST_CONTACT_RATIO, Sketch
from gearcad.synthesis.space import WIDTHS
from gearcad.teeth.interference import active_contact_ratio

_TOLERATED_WARNINGS = {"small-module"}  # follows from a module that the user asked for


def sized(sketch: Sketch, module: float) -> CheckResult | None:
    """Return the design if it passes the whole check without a warning, else None."""
    for planets in sketch.combination.planets:

        @cache
        def holds(width: int, planets: int = planets) -> bool:
            design = _design(sketch, module, planets, width)
            (flow,) = Train.expand(design).flows
            smooth = min(map(active_contact_ratio, flow.stage.pairs.values())) >= LEAST_CONTACT_RATIO
            return smooth and not any(safety_findings(flow.stage, ratings_of(flow, design)))

        try:
            if not holds(WIDTHS[-1]):
                continue
            width = WIDTHS[0 if holds(WIDTHS[0]) else bisect_left(WIDTHS, True, key=holds)]
        except DesignError:
            return None
        result = check_design(_design(sketch, module, planets, width))
        if all(f.severity is Severity.INFO or f.code in _TOLERATED_WARNINGS for f in result.findings):
            return result
    return None


def _design(sketch: Sketch, module: float, planets: int, width: int) -> Design:
    wanted = sketch.requirement
    stage = sketch.stage_table(module, width, sketch.shifts)
    stage |= {"planets": planets if sketch.space.graph.carriers else None, "backlash": wanted.backlash}
    load = wanted.model_dump(include={"output_torque", "input_speed", "application_factor"}, exclude_defaults=True)
    return Design.from_dict({"name": wanted.name, "stage": [stage], "load": load or None})
