"""The gears in mesh, seen along the axis, and the parts in section."""

from collections.abc import Sequence
from math import atan2

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch, Rectangle
from matplotlib.path import Path

from gearcad.bodies.assembly import Body
from gearcad.bodies.colours import Colour, part_colours
from gearcad.bodies.envelopes import envelopes
from gearcad.bodies.loops import Toothed
from gearcad.report.figures import new_figure
from gearcad.solids.mesh import outline
from gearcad.teeth.curves import Points
from gearcad.train.graph import Mesh
from gearcad.train.stage import Stage


def plane_drawing(bodies: Sequence[Body], stage: Stage, index: int, meshes: Sequence[Mesh]) -> Figure:
    """Draw the section through one gear plane, with a close view of each of its meshes."""
    figure = new_figure(9, 6)
    grid = figure.add_gridspec(len(meshes), 2, width_ratios=(2, 1))
    whole, views = (figure.add_subplot(grid[:, 0]), [figure.add_subplot(grid[k, 1]) for k in range(len(meshes))])
    narrow = min(meshes[0].gears, key=lambda gear: stage.gears[gear.name].face_width).name
    gear = stage.gears[narrow]
    body, teeth = next(
        (body, loop)
        for body in bodies
        for block in body.part.blocks
        for loop in (block.outer, *block.holes)
        if (block.stage, block.gear) == (index, narrow) and isinstance(loop, Toothed)
    )
    z, colours = body.z + teeth.middle + (gear.face_width + gear.groove) / 4, part_colours(bodies)
    regions = [(loops, colours[b.part.name]) for b in bodies for loops in _sections(b, z, gear.module / 200)]
    for axes in (whole, *views):
        for loops, colour in regions:
            _fill(axes, loops, colour)
        axes.set_aspect("equal")
    whole.autoscale_view()
    whole.set_xlabel("mm")
    for axes, mesh in zip(views, meshes, strict=True):
        pair, (own, other) = stage.pairs[mesh.name], (stage.places[g.link.axis] for g in mesh.gears)
        towards = mesh.wheel.sign * (other - own) / abs(other - own)
        centre, reach = (body.pose.pivot + own + towards * pair.working_radius(pair.pinion), 4 * pair.pinion.module)
        axes.set(xlim=(centre.real - reach, centre.real + reach), ylim=(centre.imag - reach, centre.imag + reach))
        axes.set(xticks=[], yticks=[], title=mesh.name)
    return figure


def side_drawing(bodies: Sequence[Body]) -> Figure:
    """Draw the upper half of the section along the axis, with the first arm turned into it."""
    figure = new_figure(9, 4.5)
    axes, colours, named = figure.add_subplot(), part_colours(bodies), set()
    for body in (body for body in bodies if body.pose.arm == 0):
        name = body.part.name
        for tube in envelopes(body):
            offset = tube.centre - (body.pose.pivot if tube.frame else 0)
            height = abs(offset) + body.pose.pivot.real if tube.frame else offset.real
            if abs(atan2(offset.imag, offset.real)) > 1.5 and tube.block.outer.centre:
                continue
            for low in (height + tube.inner_radius, height - tube.outer_radius):
                axes.add_patch(
                    Rectangle(
                        (body.z + tube.block.bottom, low),
                        tube.block.top - tube.block.bottom,
                        tube.outer_radius - tube.inner_radius,
                        facecolor=colours[name], edgecolor="0.15", linewidth=0.5, alpha=0.8,
                        label=None if name in named else name,
                    )
                )  # fmt: skip
                named.add(name)
    axes.autoscale_view()
    axes.set(aspect="equal", xlabel="along the axis, mm", ylabel="mm")
    if all(body.pose.carrier or not abs(body.pose.centre(0)) for body in bodies):
        axes.set_ylim(bottom=0)
    axes.legend(loc="upper left", bbox_to_anchor=(1.02, 1), frameon=False)
    return figure


def _sections(body: Body, z: float, tolerance: float) -> list[list[Points]]:
    """Return the outer loop and the holes of each block that the height passes through."""
    regions = []
    for block in (block for block in body.part.blocks if block.bottom <= z - body.z < block.top):
        loops = []
        for number, loop in enumerate((block.outer, *block.holes)):
            if isinstance(loop, Toothed):
                points = loop.flank.refine(tolerance).outline(z - body.z - loop.middle) * np.exp(1j * loop.turn)
            else:
                points = outline(loop, tolerance, is_hole=number > 0)
            loops.append(body.pose.centre(0) + points * np.exp(1j * body.pose.turn))
        regions.append(loops)
    return regions


def _fill(axes: Axes, loops: list[Points], colour: Colour) -> None:
    rings = (loop[::-1] if number else loop for number, loop in enumerate(loops))
    paths = (Path(np.column_stack([ring.real, ring.imag])[[*range(len(ring)), 0]], closed=True) for ring in rings)
    axes.add_patch(PathPatch(Path.make_compound_path(*paths), facecolor=colour, edgecolor="0.15", linewidth=0.4))
