"""Choosing the output's kind, bearings and shaft."""

from collections.abc import Iterator
from dataclasses import replace
from math import ceil, inf

from gearcad.housing.limits import hub_limits, outside_force_limits
from gearcad.housing.output_sizes import SMALLEST_FLANGE, Output, Turning
from gearcad.housing.shell import Shell
from gearcad.housing.sizes import CLEAR
from gearcad.parts.bores import stock_diameter
from gearcad.rating.limits import binding, worst_usage
from gearcad.rating.service import Service
from gearcad.spec.catalogues.hardware import Bearing, ball_bearings, bearing, bushes, circlip
from gearcad.spec.findings import bad_design, bad_input
from gearcad.spec.housing import HousingSpec
from gearcad.spec.units import NEWTON_MM_PER_NEWTON_METRE

_USUAL_HUB = (0.27, 0.4)  # of the housing's diameter
_SMALLEST_HUB = 10.0
_LEDGE = 0.8  # mm of plate under the carrier's bearing, beside the hole for the motor's pilot
_JOURNAL_WALL = 2.0  # mm, of the hollow journal under a carrier


def with_output_sizes(shell: Shell, turning: Turning, torque: float, service: Service) -> HousingSpec:
    """Return the housing with an output that bears its load: of the usual size if possible, and then the shortest.

    Unless the load states forces from outside, the bearings must take a tilting moment as great as the peak torque.
    """
    load = service.load
    if not (load.tilting_moment or load.radial_force):
        moment = torque * load.peak_factor / NEWTON_MM_PER_NEWTON_METRE
        tilted = replace(service, running=False, load=load.model_copy(update={"tilting_moment": moment}))
    else:
        tilted = service
    usual = max(_USUAL_HUB[0] * 2 * shell.outer_radius, SMALLEST_FLANGE, (shell.housing.shaft_diameter or 0) + 1)

    def overload(output: Output) -> float:
        limits = [
            *binding(hub_limits(output, torque, service), service),
            *binding(outside_force_limits(output, tilted, 0.0, torque), tilted),
        ]
        return float(worst_usage(limits))

    def drawbacks(output: Output) -> tuple[float, ...]:
        found = output.upper
        covers_screws = found.bore / 2 + found.shoulder + 0.2 > turning.clear_radius
        unsealed = shell.machined and turning.material.metal and not output.seal
        small, large = max(usual - found.bore, 0), max(found.bore - _USUAL_HUB[1] * 2 * shell.outer_radius, 0)
        return unsealed, found.bore < SMALLEST_FLANGE, covers_screws, small, large, found.width, -found.bore

    housings = _with_carrier_bearings(shell, turning)
    options = (option for housing in housings for option in _options(replace(shell, housing=housing), turning))
    outputs = sorted((Output(replace(shell, housing=option), turning) for option in options), key=drawbacks)
    holding = next((output for output in outputs if overload(output) <= 1), None)
    return (holding or min(outputs, key=overload)).shell.housing


def _bearings(housing: HousingSpec) -> list[Bearing]:
    return bushes(8) if housing.bearings == "bush" else ball_bearings(on_request=True)


def _with_carrier_bearings(shell: Shell, turning: Turning) -> list[HousingSpec]:
    """State a bearing round the coupling, if the carrier can have one there: the lightest, then the one of least bore.

    They differ over a wide pilot, where a small bore comes only with a heavy section.
    """
    housing = shell.housing
    if not turning.cage:
        if housing.carrier_bearing:
            raise bad_input(
                "housing.carrier_bearing: only the carrier of a single stage, as the output, has one. Remove it."
            )
        return [housing]
    least = max(shell.coupling.swept_radius + CLEAR, turning.cage[1]) + _JOURNAL_WALL
    motor = housing.motor
    narrowest = motor.pilot_diameter + 2 * _LEDGE if motor and not motor.outrunner else 0.0
    given = [bearing(housing.carrier_bearing)] if housing.carrier_bearing else _bearings(housing)
    fitting = [
        found
        for found in given
        if least <= found.bore / 2 < turning.radius - found.shoulder - 0.5
        and narrowest <= found.outside <= Output(shell, turning).widest
    ]
    if housing.carrier_bearing and not fitting:
        raise bad_design(
            "bearing",
            f"carrier_bearing: it needs a bore of {2 * least:.1f} mm or more, and must fit under the carrier and be "
            "wider than the motor's pilot. Name another, or leave it out.",
            parts=["carrier"],
            remedies=[{"housing.carrier_bearing": None}],
        )
    if not fitting:
        return [housing]
    lightest = min(fitting, key=lambda one: (one.outside**2 - one.bore**2) * one.width)
    narrowest_bore = min(fitting, key=lambda one: (one.bore, one.outside))
    names = dict.fromkeys((lightest.name, narrowest_bore.name))
    return [housing.model_copy(update={"carrier_bearing": name}) for name in names]


def _options(shell: Shell, turning: Turning) -> Iterator[HousingSpec]:
    housing, widest = shell.housing, Output(shell, turning).widest
    room = inf if housing.output_bearing and turning.widens else turning.radius - 0.5
    given = [bearing(housing.output_bearing)] if housing.output_bearing else _bearings(housing)
    fitting = [found for found in given if found.outside <= widest and found.bore / 2 + found.shoulder < room]
    if not (
        fitting := [found for found in fitting if found.bore >= min(_SMALLEST_HUB, max(own.bore for own in fitting))]
    ):
        raise bad_design(
            "bearing",
            f"output_bearing: none fits the cover, with at most {widest:.1f} mm outside and a bore under "
            f"{2 * turning.radius - 3:.1f} mm. Use a larger housing.outer_diameter, or name another.",
            parts=["cover"],
            remedies=[{"housing.outer_diameter": ceil(1.3 * 2 * shell.outer_radius)}, {"housing.bearings": "bush"}],
        )
    options = [option for found in fitting for option in _on_bearing(housing, found)]
    if not options:
        raise bad_design(
            "housing",
            f"output: this {housing.output} does not fit in a bearing of {max(own.bore for own in fitting):g} mm, or "
            "no circlip does. Use a thinner shaft, or another output_bearing.",
            parts=["output"],
            remedies=[{"housing.output": "shaft", "housing.shaft_diameter": None}, {"housing.output_bearing": None}],
        )
    yield from options


def _on_bearing(housing: HousingSpec, found: Bearing) -> Iterator[HousingSpec]:
    """Yield the outputs that fit a bearing, the thinnest shaft first."""
    output = housing.output or ("flange" if found.bore >= SMALLEST_FLANGE else "shaft")
    keys: dict[str, object] = {"output": output, "output_bearing": found.name}
    if output == "flange":
        if found.bore >= SMALLEST_FLANGE:
            yield housing.model_copy(update=keys)
        return
    if not (housing.carrier_bearing or circlip(found.bore)):
        return
    most = found.bore - 0.9 if output == "shaft" else 0.55 * found.bore
    sizes = sorted({float(stock_diameter(share * most)) for share in (0.45, 0.55, 0.65, 0.8, 0.9, 1)})
    for size in [housing.shaft_diameter] if housing.shaft_diameter else [n for n in sizes if n >= min(8, sizes[-1])]:
        if size <= most:
            yield housing.model_copy(update=keys | {"shaft_diameter": size})
