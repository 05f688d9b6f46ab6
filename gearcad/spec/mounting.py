"""A stage's `mounting` table: how its gears are held, which only the loaded contact feels."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from gearcad.spec.table import Folded, OneOrMore, Table, Word, fold_keys
from gearcad.spec.units import Micrometres, Number

Support = Annotated[Literal["fixed", "sliding", "free"], Folded]
Offset = Annotated[Micrometres, Field(ge=-10_000, le=10_000)]
EVERY_MESH = "all"


def _by_mesh(value: Any) -> Any:
    return fold_keys(value) if isinstance(value, Mapping) else {EVERY_MESH: value}


class MountingSpec(Table):
    supports: Annotated[dict[str, Support], BeforeValidator(fold_keys)] = Field(default_factory=dict)  # by gear
    misalignment: Annotated[dict[str, Offset], BeforeValidator(_by_mesh)] = Field(default_factory=dict)
    floating: OneOrMore[Word] = ()
    pin_errors: OneOrMore[Offset] = ()  # anticlockwise along the orbit, by planet
    radial_pin_errors: OneOrMore[Offset] = ()
    pin_stiffness: Annotated[Number, Field(ge=1e-3, le=1e9)] | None = None  # N/um
