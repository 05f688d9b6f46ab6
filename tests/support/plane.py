"""Outlines as Shapely polygons, and the play between them found by trial."""

from math import pi

import numpy as np
import shapely


def polygon(points):
    return shapely.Polygon(np.column_stack([points.real, points.imag]))


def corners(shape):
    xy = shapely.get_coordinates(shape)
    return xy[:, 0] + 1j * xy[:, 1]


def moved(shape, turn=0.0, about=0j, to=None):
    def move(xy):
        points = (xy[:, 0] + 1j * xy[:, 1] - about) * np.exp(1j * turn) + (about if to is None else to)
        return np.column_stack([points.real, points.imag])

    return shapely.transform(shape, move)


def disc(radius):
    return shapely.Point(0, 0).buffer(radius, quad_segs=1024)


def gear_shape(flank, tolerance=None):
    gear = flank.gear
    teeth = polygon(flank.refine(tolerance or gear.module / 2000).outline())
    rim = shapely.Point(0, 0).buffer(gear.root_radius + 2 * gear.module, quad_segs=32)
    return rim - teeth if gear.internal else teeth


def free_turns(shape, centre, obstacle, teeth):
    """Return how far a gear can turn alone, each way, before it touches its mate."""
    shapely.prepare(obstacle)
    assert not obstacle.intersects(shape), "the outlines overlap"
    limits = []
    for sense in (-1, 1):
        free, blocked = 0.0, pi / teeth / 2
        assert obstacle.intersects(moved(shape, sense * blocked, centre)), "the gears are not in mesh"
        for _ in range(14):
            trial = (free + blocked) / 2
            if obstacle.intersects(moved(shape, sense * trial, centre)):
                blocked = trial
            else:
                free = trial
        limits.append(sense * free)
    return limits


def worst_overlap(pair, pinion, wheel, steps=120):
    """Return the greatest area that two outlines share as they are rolled through one pitch."""
    z1, z2 = pair.pinion.teeth, pair.wheel.teeth
    worst = 0.0
    for turn in np.linspace(0, 2 * pi / z1, steps, endpoint=False):
        # A tooth of the pinion points along +x, into the middle of a gap.
        if pair.internal:
            mate = moved(wheel, pi / z2 + turn * z1 / z2, to=-pair.center_distance)
        else:
            mate = moved(wheel, pi + pi / z2 - turn * z1 / z2, to=pair.center_distance)
        own = moved(pinion, turn)
        shapely.prepare(mate)
        if mate.intersects(own):
            worst = max(worst, own.intersection(mate).area)
    return worst
