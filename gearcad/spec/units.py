"""Quantities as users write them: a plain number in the default unit, or text with its unit."""

import math
import re
from fractions import Fraction
from functools import partial
from numbers import Real
from typing import Annotated

from pydantic import BeforeValidator

NEWTON_MM_PER_NEWTON_METRE = 1000.0
MICROMETRES_PER_MM = 1000.0
MM_PER_INCH = 25.4
RADIANS_PER_SECOND_PER_RPM = math.pi / 30

_KILOGRAM_FORCE = 9.80665
_POUND_FORCE = 4.4482216152605
_POUND_INCH = _POUND_FORCE * MM_PER_INCH / 1000

# The first unit of each table is the default one.
_LENGTH = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "um": 1e-3, "in": MM_PER_INCH, "inch": MM_PER_INCH}
_SMALL_LENGTH = {"um": 1.0} | {unit: size * MICROMETRES_PER_MM for unit, size in _LENGTH.items()}
_ANGLE = {"deg": 1.0, "°": 1.0, "rad": math.degrees(1)}
_SPEED = {"rpm": 1.0, "1/min": 1.0, "rps": 60.0, "rad/s": 1 / RADIANS_PER_SECOND_PER_RPM}
_POWER = {"W": 1.0, "kW": 1000.0, "hp": 745.69987158}
_STRESS = {"MPa": 1.0, "N/mm2": 1.0, "GPa": 1000.0, "ksi": 6.894757}
_HOURS = {"h": 1.0, "min": 1 / 60, "days": 24.0, "years": 8760.0}
_TORQUE = {
    "N*m": 1.0,
    "N*cm": 0.01,
    "N*mm": 0.001,
    "kN*m": 1000.0,
    "kg*cm": _KILOGRAM_FORCE / 100,
    "kgf*cm": _KILOGRAM_FORCE / 100,
    "lb*in": _POUND_INCH,
    "lbf*in": _POUND_INCH,
    "lb*ft": 12 * _POUND_INCH,
    "lbf*ft": 12 * _POUND_INCH,
    "oz*in": _POUND_INCH / 16,
}
_NUMBER_AND_UNIT = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*)")


def _spelling(unit: str) -> str:
    return re.sub(r"[\s*·⋅.-]", "", unit).casefold().replace("μ", "u")


def _quantity(units: dict[str, float], value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real | str):
        raise ValueError("must be a number")
    if isinstance(value, str):
        if "," in value:
            raise ValueError("has a comma; write decimals with a point and no thousands separator")
        match = _NUMBER_AND_UNIT.fullmatch(value.strip())
        if not match:
            raise ValueError("must be a number" + (", with or without a unit" if units else ""))
        sizes = {"": 1.0} | {_spelling(unit): size for unit, size in units.items()}
        if _spelling(match[2]) not in sizes or match[2][:1] in (".", "-"):
            known = f"use {', '.join(units)}" if units else "give a plain number"
            raise ValueError(f"has the unknown unit {match[2]!r}; {known}")
        value = float(match[1]) * sizes[_spelling(match[2])]
    if not -1e15 < value < 1e15:  # type: ignore[operator]
        raise ValueError("must be a finite number")
    return float(value)


def _count(value: object) -> int:
    number = _quantity({}, value)
    if not number.is_integer():
        raise ValueError(f"must be a whole number, such as {math.floor(number)} or {math.ceil(number)}")
    return int(number)


def _ratio(value: object) -> Fraction:
    try:
        terms = [Fraction(repr(float(term))) for term in re.split("[:/]", str(value), maxsplit=1)]
        ratio = terms[0] / terms[1] if len(terms) == 2 else terms[0]
    except (ValueError, ZeroDivisionError):
        raise ValueError("must be written like 5, 5:1 or 1/3") from None
    if not 1e-9 < abs(ratio) < 1e9:
        raise ValueError("must be input speed over output speed, neither zero nor infinite")
    return ratio


Number = Annotated[float, BeforeValidator(partial(_quantity, {}))]
Count = Annotated[int, BeforeValidator(_count)]
Ratio = Annotated[Fraction, BeforeValidator(_ratio)]
Length = Annotated[float, BeforeValidator(partial(_quantity, _LENGTH))]
Micrometres = Annotated[float, BeforeValidator(partial(_quantity, _SMALL_LENGTH))]
Angle = Annotated[float, BeforeValidator(partial(_quantity, _ANGLE))]
Speed = Annotated[float, BeforeValidator(partial(_quantity, _SPEED))]
Power = Annotated[float, BeforeValidator(partial(_quantity, _POWER))]
Torque = Annotated[float, BeforeValidator(partial(_quantity, _TORQUE))]
Stress = Annotated[float, BeforeValidator(partial(_quantity, _STRESS))]
Hours = Annotated[float, BeforeValidator(partial(_quantity, _HOURS))]
