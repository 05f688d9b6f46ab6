"""Changing keys of a design's table, for a family of designs."""

import tomllib
from collections.abc import Iterable, Iterator, Mapping
from copy import deepcopy
from itertools import product
from math import prod
from typing import Any

from gearcad.spec.design import Design, StageSpec
from gearcad.spec.findings import bad_input
from gearcad.spec.gear import GearSpec
from gearcad.spec.table import choices, fold

MOST_DESIGNS = 10_000
Changes = Mapping[str, Any]
_TOP = [field.alias or name for name, field in Design.model_fields.items()]


def path_of(key: str, table: Mapping[str, Any]) -> list[str | int]:
    """Return the steps to a key. That of a stage, or a gear's name, may stand first: it then means the first stage."""
    steps: list[Any] = [fold(step).replace(" ", "_") for step in key.split(".")]
    stages = table["stage"]
    if steps[0] == "stage":
        numbered = len(steps) > 1 and steps[1].isdecimal()
        number, steps = (int(steps[1]), steps[2:]) if numbered else (1, steps[1:])
    elif steps[0] in _TOP:
        return steps
    else:
        number = 1
    if not 1 <= number <= len(stages) or not steps:
        raise bad_input(f"{key}: name a key of one of the design's {len(stages)} stages, like stage.1.module.")
    gears = stages[number - 1]["gears"]
    steps = ["gears", *steps] if steps[0] in gears else steps
    checks: list[Any] = [(steps[0], [*StageSpec.model_fields, *gears, *_TOP])]
    checks += zip(steps[1:], (gears, GearSpec.model_fields), strict=False) if steps[0] == "gears" else ()
    for step, known in checks:
        if step not in known:
            raise bad_input(f"{key}: unknown key {step!r}; {choices(step, known)}")
    return ["stage", number - 1, *steps]


def changed(table: Mapping[str, Any], changes: Changes) -> dict[str, Any]:
    """`table` is a design's `to_dict()`."""
    result = deepcopy(dict(table))
    for key, value in changes.items():
        *steps, last = path_of(key, table)
        place: Any = result
        for step in steps:
            place = place[step] if isinstance(step, int) else place.setdefault(step, {})
            if not isinstance(place, dict | list):
                raise bad_input(f"{key}: {step} is a single value, with no keys of its own.")
        if last == "printer" and steps == ["print"]:
            place.clear()  # the values of the profile that it replaces
        place[last] = value
    return result


def value_of(text: str) -> Any:
    """Read a table or a list as TOML. Anything else stays text, which the design's keys read as they do in a file."""
    if text.strip()[:1] not in ("{", "["):
        return text.strip()
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except (ValueError, RecursionError):
        raise bad_input(f"{text!r:.60} is not a TOML list or table. Correct it.") from None


def combinations(settings: Iterable[str]) -> Iterator[Changes]:
    """Yield every combination of `key=value` settings. A key may be repeated, or have commas between its values."""
    options: dict[str, list[Any]] = {}
    for setting in settings:
        key, equals, text = setting.partition("=")
        if not (equals and key.strip() and text.strip()):
            raise bad_input(f"--set {setting}: write a key and its value, like module=1.5 or sun.teeth=18,21.")
        whole = text.strip()[0] in "{[" or fold(key) == "name"
        options.setdefault(fold(key), []).extend(map(value_of, [text] if whole else text.split(",")))
    require_few(prod(map(len, options.values())))
    return (dict(zip(options, values, strict=True)) for values in product(*options.values()))


def require_few(count: int) -> None:
    if count > MOST_DESIGNS:
        raise bad_input(f"That makes {count} designs, and one run takes {MOST_DESIGNS}. Split it.")
