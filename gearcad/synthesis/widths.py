"""The least face width of each gear plane at which its teeth hold."""

from collections.abc import Mapping
from dataclasses import replace
from functools import reduce

import numpy as np

from gearcad.rating.teeth import StageDuty
from gearcad.synthesis.rows import Values
from gearcad.synthesis.space import Space
from gearcad.teeth.pair import Pair


def plane_usages(space: Space, duty: StageDuty, widths: Mapping[int, Values]) -> dict[int, Values]:
    """Return the share of what is allowed that each plane's worst tooth uses, at each of its widths."""
    meshes = {}
    for plane, own in space.planes.items():
        for mesh in own:
            pair = duty.meshes[mesh.name].pair
            pinion, wheel = (
                replace(gear, face_width=widths[plane] + 2 * gear.module * (len(node.planes) > 1))
                for node, gear in zip(mesh.gears, (pair.pinion, pair.wheel), strict=True)
            )
            meshes[mesh.name] = replace(duty.meshes[mesh.name], pair=Pair(pinion, wheel, pair.center_distance))
    ratings = replace(duty, meshes=meshes).ratings()
    return {
        plane: reduce(np.maximum, (usage for mesh in own for gear in ratings[mesh.name] for usage in gear.usage))
        for plane, own in space.planes.items()
    }


def least_width(widths: Values, usages: Values) -> Values:
    """Return where each row's usage first falls to 1, taking it as a power of the width between samples."""
    holds = usages <= 1
    first = np.where(holds.any(axis=1), holds.argmax(axis=1), widths.shape[1] - 1)[:, None]
    (wide, used), (narrow, overused) = (
        [np.log(np.maximum(np.take_along_axis(values, index, 1), 1e-12)) for values in (widths, usages)]
        for index in (first, np.maximum(first - 1, 0))
    )
    return np.exp(narrow + (wide - narrow) * np.clip(overused / np.maximum(overused - used, 1e-12), 0, 1))
