"""The catalogue of materials."""

import tomllib
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Annotated, Literal

from pydantic import AfterValidator

from gearcad.spec.table import choices, fold

DEFAULT_MATERIAL = "PLA"  # the weakest common choice, so an unstated material never flatters a set
KG_PER_MM3_PER_DENSITY = 1e-9


@dataclass(frozen=True)
class Material:
    name: str
    description: str
    family: Literal["metal", "plastic", "printed"]
    elastic_modulus: float
    poisson_ratio: float
    density: float  # kg/m^3
    root_limit: float
    flank_limit: float
    estimate: bool = False

    @property
    def printed(self) -> bool:
        return self.family == "printed"

    @property
    def plane_strain_modulus(self) -> float:
        return self.elastic_modulus / (1 - self.poisson_ratio**2)

    def mass(self, volume: float) -> float:
        return volume * self.density * KG_PER_MM3_PER_DENSITY


@cache
def _catalogue() -> dict[str, Material]:
    entries = tomllib.loads(files(__package__).joinpath("materials.toml").read_text("utf-8"))
    catalogue: dict[str, Material] = {}
    for name, entry in entries.items():
        aliases = entry.pop("aliases", [])
        inherited = vars(catalogue[fold(entry.pop("like"))]) if "like" in entry else {}
        found = Material(**{**inherited, **entry, "name": name})
        catalogue |= {fold(spelling): found for spelling in (name, *aliases)}
    return catalogue


def material(name: str) -> Material:
    if fold(name) not in _catalogue():
        names = dict.fromkeys(entry.name for entry in _catalogue().values())
        raise ValueError(f"unknown material; {choices(name, names)}")
    return _catalogue()[fold(name)]


MaterialName = Annotated[str, AfterValidator(lambda name: material(name).name)]
