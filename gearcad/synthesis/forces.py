"""Speeds and torques of many rows at once: the equations of `train.statics`, in floating point."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gearcad.synthesis.rows import Rows, Values, count
from gearcad.synthesis.space import Space
from gearcad.train.graph import FRAME, Mesh


@dataclass(frozen=True, eq=False)
class Balance:
    on_gears: Values  # by row, mesh and gear, all planets together, for a torque of 1 on the driver
    efficiency: Values
    gain: Values  # the torque on the driven link


@dataclass(frozen=True, eq=False)
class Forces:
    space: Space
    rows: Rows
    mesh_efficiency: Mapping[str, Values]

    @cached_property
    def _links(self) -> list[str]:
        return list(self.space.graph.links)

    @cached_property
    def _levers(self) -> Values:
        teeth = [[gear.sign * self.rows[gear.name] for gear in mesh.gears] for mesh in self.space.graph.meshes]
        return np.moveaxis(np.array(teeth, float), -1, 0)

    def _matrix(self, levers: Values, ports: list[str]) -> Values:
        """A row for each mesh, z1 (w1 - wc) + z2 (w2 - wc), then one for each of some links."""
        meshes = self.space.graph.meshes
        matrix = np.zeros((count(self.rows), len(meshes) + len(ports), len(self._links)))
        for index, mesh in enumerate(meshes):
            for side, gear in enumerate(mesh.gears):
                matrix[:, index, self._links.index(gear.link.name)] += levers[:, index, side]
                if mesh.carrier != FRAME:
                    matrix[:, index, self._links.index(mesh.carrier)] -= levers[:, index, side]
        for index, name in enumerate(ports, len(meshes)):
            matrix[:, index, self._links.index(name)] = 1
        return matrix

    @cached_property
    def speeds(self) -> dict[str, Values]:
        drive = self.space.drive
        matrix = self._matrix(self._levers, [*drive.fixed, drive.input])
        return dict(zip(self._links, _solve(matrix, np.eye(matrix.shape[1])[-1]).T, strict=True))

    def relative_speed(self, mesh: Mesh) -> Values:
        return self.speeds[mesh.pinion.link.name] - self.speeds.get(mesh.carrier, 0)

    def _balance(self, shares: Values, driver: str, driven: str) -> Balance:
        levers = self._levers * shares
        matrix = self._matrix(levers, [*self.space.drive.fixed, driven]).transpose(0, 2, 1)
        sense = np.sign(self.speeds[driver])
        found = _solve(matrix, -np.eye(len(self._links))[self._links.index(driver)]) * sense[:, None]
        efficiency = -found[:, -1] * self.speeds[driven] / np.abs(self.speeds[driver])
        return Balance(found[:, : levers.shape[1], None] * levers, np.maximum(efficiency, 0), np.abs(found[:, -1]))

    @cached_property
    def ideal(self) -> Balance:
        return self._balance(1, self.space.drive.input, self.space.drive.output)

    def with_friction(self, backwards: bool = False) -> Balance:
        meshes, drive = self.space.graph.meshes, self.space.drive
        turning = np.stack([self.relative_speed(mesh) for mesh in meshes], axis=1)
        into_pinion = self.ideal.on_gears[..., 0] * turning * (-1 if backwards else 1)
        kept = np.stack([self.mesh_efficiency[mesh.name] for mesh in meshes], axis=1)
        shares = np.stack([np.where(into_pinion > 0, kept, 1), np.where(into_pinion < 0, kept, 1)], axis=-1)
        return self._balance(shares, *((drive.output, drive.input) if backwards else (drive.input, drive.output)))


def _solve(matrices: Values, right: Values) -> Values:
    try:
        return np.linalg.solve(matrices, right)
    except np.linalg.LinAlgError:  # not square, or one row is singular
        return np.linalg.pinv(np.nan_to_num(matrices, posinf=0, neginf=0)) @ right
