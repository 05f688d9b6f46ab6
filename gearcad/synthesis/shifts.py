"""Profile shifts and centre distances for many rows at once, as arrays one column wide."""

from dataclasses import replace
from functools import reduce
from math import cos, radians

import numpy as np

from gearcad.synthesis.rows import Rows, Values
from gearcad.synthesis.space import Space
from gearcad.teeth.gear import Gear, base_distance, center_distance_for, shift_sum_for
from gearcad.train.graph import MAIN_AXIS, Mesh
from gearcad.train.shifts import DECIMALS, Axes

_FLATTEST_RING_MESH = radians(4)  # below the pressure angle, before the sun and planets take shift too


def shifted_gears(space: Space, rows: Rows) -> tuple[dict[str, Gear], dict[Axes, Values]]:
    """Each pair of axes stands as close as its meshes allow; the gears that are still free take up the rest."""
    gears = {name: _least_shifted(space, rows, name) for name in space.blanks}
    free = {name for name in gears if len(set(space.shifts(name))) > 1}
    distances: dict[Axes, Values] = {}
    for axes in sorted(dict.fromkeys(m.axes for m in space.graph.meshes), key=lambda axes: MAIN_AXIS not in axes):
        meshes = sorted((m for m in space.graph.meshes if m.axes == axes), key=lambda m: m.wheel.internal)
        if space.sample.center_distance and axes == space.graph.meshes[0].axes:
            distances[axes] = np.full((len(rows[0]), 1), space.sample.center_distance)
        else:
            distances[axes] = np.maximum(_least_distance(gears, meshes, free), 1e-6)
        for mesh in meshes:
            pinion, wheel = (gears[gear.name] for gear in mesh.gears)
            takers = [gear.name for gear in mesh.gears if gear.name in free]
            takers = takers[-1:] if mesh.wheel.internal else takers
            lacking = shift_sum_for(pinion, wheel, distances[axes]) - pinion.shift - wheel.shift
            for name in takers:
                shift = np.clip(gears[name].shift + lacking / len(takers), *space.shifts(name))
                gears[name] = replace(gears[name], shift=shift)
            free -= {gear.name for gear in mesh.gears}
    return {name: replace(gear, shift=np.round(gear.shift, DECIMALS)) for name, gear in gears.items()}, distances


def _least_shifted(space: Space, rows: Rows, name: str) -> Gear:
    """Shift just past undercut, and from there by the column `("offset", name)` if there is one."""
    gear = replace(space.blanks[name], teeth=rows[name][:, None], module=rows[space.group_of[name]][:, None])
    aim = 0.0 * gear.teeth if gear.internal else np.maximum(gear.shift_at_undercut + 1e-3, 0)
    offset = rows["offset", name][:, None] if ("offset", name) in rows else 0
    return replace(gear, shift=np.clip(aim + offset, *space.shifts(name)))


def _least_distance(gears: dict[str, Gear], meshes: list[Mesh], free: set[str]) -> Values:
    """Of the meshes between two axes, external ones first. One whose shifts are both settled decides."""

    def natural(mesh: Mesh) -> Values:
        pinion, wheel = (gears[gear.name] for gear in mesh.gears)
        follows = wheel.internal and mesh.wheel.name in free  # a free ring undoes its pinion's shift
        return center_distance_for(pinion, wheel, 0 * wheel.shift if follows else pinion.shift + wheel.shift)

    def flattest(mesh: Mesh) -> Values:
        pinion, wheel = (gears[gear.name] for gear in mesh.gears)
        return base_distance(pinion, wheel) / cos(pinion.transverse_pressure_angle - _FLATTEST_RING_MESH)

    for mesh in meshes:
        if not free & {gear.name for gear in mesh.gears}:
            return natural(mesh)
    others = (flattest(mesh) if mesh.wheel.internal else natural(mesh) for mesh in meshes[1:])
    return reduce(np.maximum, others, natural(meshes[0]))
