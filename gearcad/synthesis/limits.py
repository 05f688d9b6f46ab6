"""When nothing meets a requirement: which limit binds, and the nearest design without it."""

from math import inf
from typing import Any

from gearcad.rating.shafts import DEFAULT_SHAFT_MATERIAL, rate_section
from gearcad.spec.catalogues.materials import material
from gearcad.spec.design import Design
from gearcad.spec.findings import Finding, error
from gearcad.spec.requirement import Requirement
from gearcad.spec.units import NEWTON_MM_PER_NEWTON_METRE
from gearcad.stages.registry import kind_of_layout
from gearcad.synthesis.budget import Budget
from gearcad.synthesis.comparison import best_designs
from gearcad.synthesis.sizing import Sized

# In the order tried: each key, what is wrong, and the remedy.
_LIMITS = (
    (
        "max_diameter",
        "nothing that meets the rest fits in {:g} mm",
        "Allow that, or use less torque or a stronger material.",
    ),
    ("max_length", "nothing that meets the rest is as short as {:g} mm", "Allow more, or use less torque."),
    ("max_parts", "nothing that meets the rest has as few as {} parts", "Allow more, or use a lower ratio."),
    ("print_bed", "no design has parts that all fit {}", "Use less torque or a stronger material."),
    (
        "printer",
        "no design has parts that all fit the printer's bed",
        "Use less torque or a stronger material, do without a foot or a flange, or state a larger print_bed.",
    ),
    ("min_efficiency", "nothing that meets the rest reaches {:g}", "Ask for less, or state a lower friction."),
    ("back_drivable", "nothing that meets the rest has back_drivable = {}", "Leave it out, or try another layout."),
    ("hunting_tooth", "no teeth without common factors meet the rest", "Leave it out, or widen ratio_tolerance."),
    ("min_contact_ratio", "nothing that meets the rest reaches {:g}", "Ask for less."),
    ("housing", "no train that meets the rest can be housed", "Use --bare for the gears alone."),
    ("shafts", "no train with {} shafts meets the rest", "Leave it out."),
    ("planets", "no set with {} planets gives this ratio and bears the load", "Leave planets out."),
    ("module", "no set of module {:g} runs and bears the load", "Use a larger module, or leave it out."),
    ("backlash", "{:g} mm leaves no sound tooth", "Use less."),
    ("input_speed", "at {:g} rpm the teeth get too hot or see too many cycles", "Use less speed or another material."),
)
_TORQUES = ("output_torque", "input_torque", "input_power", "peak_torque")
_TOLERANCES = (1.0, 10.0, 50.0, 90.0)


def motor_limit(requirement: Requirement) -> Finding | None:
    """Return the error if the load is too much for the motor or its shaft, even without friction."""
    motor = requirement.housing and requirement.housing.motor
    torque = requirement.load.torque_at_input
    if requirement.torque_at_output and requirement.ratio:
        torque = requirement.torque_at_output / abs(requirement.ratio) / (1 + requirement.ratio_tolerance / 100)
    if not (motor and torque):
        return None
    most, cause = motor.torque or inf, "such a motor gives"
    if not motor.outrunner:
        steel = material(requirement.rating.shaft_material or DEFAULT_SHAFT_MATERIAL, requirement.materials)
        core = motor.across_flat or motor.shaft_diameter
        section = rate_section(steel, requirement.load, core, torque=NEWTON_MM_PER_NEWTON_METRE)
        safety = section.static_safety if requirement.peak_alone else section.safety
        most, cause = min((most, cause), (safety / requirement.rating.min_shaft_safety, "its shaft bears"))
    if torque <= most:
        return None
    return error(
        "motor-torque",
        f"motor: the load needs {torque:.3g} N·m or more at the input, and {cause} {most:.3g} N·m. Use a higher "
        "ratio or a larger motor, or state your own motor's torque and shaft.",
        float(most - torque),
    )


def binding_limit(requirement: Requirement, budget: Budget) -> tuple[Finding, Sized | None]:
    """Ease one limit at a time, and then ever more of them together."""

    def best(**changes: Any) -> Sized | None:
        eased = requirement.model_copy(update={"objective": {"diameter": None}, **changes})
        if budget.past_soft_deadline():
            return None
        designs = best_designs(eased, 1, budget, hasty=True).designs
        if designs and list(changes) == ["max_diameter"]:  # the diameter that is named should be the least
            designs = best_designs(eased, 1, budget).designs or designs
        return next(iter(designs), None)

    def named(key: str, cause: str, remedy: str, design: Sized | None) -> tuple[Finding, Sized | None]:
        nearest = f" The nearest design {_summary(design)}." if design else ""
        return error(key.replace("_", "-"), f"{key}: {cause}.{nearest} {remedy}"), design

    defaults = {key: Requirement.model_fields[key].default for key, _, _ in _LIMITS}
    stated = [row for row in _LIMITS if getattr(requirement, row[0]) != defaults[row[0]]]
    stated = [row for row in stated if row[0] != "input_speed" or not requirement.input_power]
    every = {key: defaults[key] for key, _, _ in stated}
    torque = next((key for key in _TORQUES if getattr(requirement, key)), None)
    unloaded = dict.fromkeys(_TORQUES)

    if best(**every, **unloaded):
        eased: dict[str, Any] = {}
        for together in (False, True)[: 1 + (len(stated) > 1)]:
            for key, cause, remedy in stated:
                eased = {**(eased if together else {}), key: defaults[key]}
                if design := best(**eased):
                    also = [other for other in eased if other != key]
                    cause += f", even without {' and '.join(also)}" if also else ""
                    return named(key, cause.format(getattr(requirement, key)), remedy, design)
            eased = {}
        for share in (4.0**-power for power in range(1, 30) if torque):
            lighter = {key: share * getattr(requirement, key) for key in _TORQUES if getattr(requirement, key)}
            if design := best(**every, **lighter):
                cause = f"no design in these ranges and this material bears {getattr(requirement, str(torque)):g}"
                return named(str(torque), cause, f"That one bears {share:.3g} of it. Use a stronger material.", design)
    elif requirement.ratio:
        wider = (tolerance for tolerance in _TOLERANCES if tolerance > requirement.ratio_tolerance)
        designs = (best(**every, ratio_tolerance=tolerance, objective={"ratio_error": None}) for tolerance in wider)
        cause = f"no design that runs gives {float(requirement.ratio):.6g} within {requirement.ratio_tolerance:g} %"
        if (design := next(filter(None, designs), None)) or not budget.past_soft_deadline():
            return named(
                "ratio", cause, "Widen ratio_tolerance or the ranges, or allow other layouts or more stages.", design
            )
    if budget.past_soft_deadline():
        return named("time_limit", "the search ended before it found a design", "Allow more time, or narrow it.", None)
    return named("stage", "no teeth in these ranges fit together and run", "Widen the ranges.", None)


def _summary(design: Sized) -> str:
    figures = design.figures
    return (
        f"has ratio {figures.ratio:.5g}, is {figures.diameter:.1f} mm across and {figures.length:.1f} mm long, and "
        f"{figures.efficiency:.0%} efficient ({describe(design.result.design)})"
    )


def describe(design: Design) -> str:
    """Return a design in a few words."""
    return " + ".join(kind_of_layout(stage.layout).describe(stage) for stage in design.stages)
