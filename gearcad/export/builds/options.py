"""The formats and the tolerance that a build is asked for."""

from collections.abc import Iterable, Iterator
from typing import Annotated, NamedTuple

from pydantic import Field

from gearcad.spec.catalogues.materials import Material, material
from gearcad.spec.design import Design
from gearcad.spec.table import chosen_words, parse_value
from gearcad.spec.units import Length

FORMATS = ("step", "stl", "3mf", "dxf", "svg", "glb", "drawing")
DEFAULT_FORMATS = ("step", "stl")  # and 3mf if the design names its printer, and drawing if a part is machined
Tolerance = Annotated[Length, Field(ge=1e-4, le=5)]


class ExportOptions(NamedTuple):
    formats: set[str]
    tolerance: float  # mm


def export_options(
    formats: str | Iterable[str] | None, tolerance: float | str, design: Design | None = None
) -> ExportOptions:
    """Read the options as users give them. The default formats depend on the design."""
    if formats is None:
        formats = (*DEFAULT_FORMATS, "3mf") if design and design.printer else DEFAULT_FORMATS
        if design and not all(own.printed for own in _materials(design)):
            formats = (*formats, "drawing")
    return ExportOptions(chosen_words(formats, FORMATS, "formats"), parse_value(Tolerance, tolerance, "tolerance"))


def _materials(design: Design) -> Iterator[Material]:
    for stage in design.stages:
        yield from (stage.material_of(gear) for gear in (None, *stage.gears))
    if design.housing and design.housing.material:
        yield material(design.housing.material, design.materials)
