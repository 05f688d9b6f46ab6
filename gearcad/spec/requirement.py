"""The requirement: what a search must meet."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from gearcad.spec.design import Document, Factor, Planets, PositiveSpeed, PositiveTorque, PressureAngle
from gearcad.spec.gear import Gap, Module, Size
from gearcad.spec.materials import DEFAULT_MATERIAL, MaterialName
from gearcad.spec.table import Folded, Word
from gearcad.spec.units import Number, Ratio


class Requirement(Document):
    ratio: Ratio
    ratio_tolerance: Annotated[Number, Field(ge=0, le=25)] = 1.0  # percent
    direction: Annotated[Literal["same", "reversed"], Folded] | None = None
    output_torque: PositiveTorque | None = None
    input_speed: PositiveSpeed | None = None
    application_factor: Factor = 1.0
    max_diameter: Size | None = None
    material: MaterialName = DEFAULT_MATERIAL
    layout: Word | None = None
    planets: Planets | None = None
    module: Module | None = None
    pressure_angle: PressureAngle = 20.0
    backlash: Gap | None = None

    @model_validator(mode="after")
    def _one_direction(self) -> Self:
        if self.ratio < 0 and self.direction == "same":
            raise ValueError('a negative ratio reverses the output, but direction = "same"; drop one')
        return self
