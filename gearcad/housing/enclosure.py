"""Putting a stack of coaxial stages into a housing, between a motor and an output."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise, product
from typing import Any

import numpy as np

from gearcad.housing.casing import APART, bolt_circle
from gearcad.housing.cover import cover_pieces
from gearcad.housing.input_end import InputEnd, carrier_rest, input_end, least_depth
from gearcad.housing.input_hub import InputHub, input_hub
from gearcad.housing.output_end import hub_pieces, ring_output, sun_output, with_journal_below
from gearcad.housing.output_sizes import PROUD, Output
from gearcad.housing.rings import ring_bodies, shared, thrust_ring
from gearcad.housing.shell import DOWEL, Shell
from gearcad.housing.sizes import PEG_HEIGHT, PEG_RADIUS
from gearcad.housing.ties import ties_between
from gearcad.parts import hardware
from gearcad.parts.drilling import built_on, drilled
from gearcad.parts.features import Drilling
from gearcad.parts.outlines import Plain, circle, web_between
from gearcad.parts.poses import HOUSING, LinkId, Piece
from gearcad.parts.roles import Role
from gearcad.spec.catalogues.hardware import catalogue
from gearcad.spec.findings import bad_design
from gearcad.train.stage import Stage


def housed(output: Output, stages: Sequence[Stage], bare: Sequence[Piece]) -> list[Piece]:
    """Return the stacked pieces of some stages with the housing round them."""
    shell, pieces, first, gap = output.shell, list(bare), stages[0], stages[-1].axial_gap
    if shell.motor_axis:  # each gear then turns about its own pivot, and the wall is sized round both
        origin = first.axis_of(first.drive.output)
        pieces = [_moved(piece, piece.poses[0].offset - origin, offset=0j, unit=HOUSING) for piece in pieces]

    def taken(link: LinkId, role: Role | None = None) -> Piece:
        own = (piece for piece in pieces if piece.poses[0].link == link)
        found = next(piece for piece in own if (piece.role is role if role else piece.takes_shaft))
        pieces.remove(found)
        return found

    top, held_carrier = max(piece.shape.top for piece in pieces), None
    lowest = (piece.shape.bottom for piece in pieces if not (_is_input(piece, first) and piece.kind == "gear"))
    floor = min(lowest) - first.axial_gap
    ring_in = any(gear.internal for gear in first.graph.gears_on(first.drive.input))
    if ring_in:
        ring, disc = ring_output(shell, taken((0, first.drive.input)), floor, side=-1, name="input")
        neck = replace(disc.shape.blocks[0], bottom=disc.shape.bottom - gap, top=disc.shape.bottom, holes=())
        neck = replace(neck, outer=circle(shell.coupling.driven.radius))
        pieces += [ring, replace(disc, shape=built_on(disc.shape, [neck]))]
        floor = neck.bottom
    elif first.graph.carriers and first.graph.carriers[0] in first.drive.fixed:
        held_carrier = _deepened(taken((0, first.graph.carriers[0]), Role.CARRIER_PLATE))
        pieces.append(held_carrier)
        floor = held_carrier.shape.bottom - APART
    held = [
        (k, link)
        for k, stage in enumerate(stages)
        for link in stage.drive.fixed
        if ring_in or link not in stage.graph.carriers
    ]
    rings = sorted(
        (
            piece
            for piece in pieces
            if piece.poses[0].link in held and not piece.bought and (piece.takes_shaft or piece.role is Role.FRAME)
        ),
        key=lambda ring: ring.shape.bottom,
    )
    pieces = [piece for piece in pieces if piece not in rings]
    rings = [shared(rings)] if shell.housing.shared_ring else rings

    link = (len(stages) - 1, stages[-1].drive.output)
    turning = taken(link)
    if any(gear.internal for gear in stages[-1].graph.gears_on(link[1])) and turning.kind == "gear":
        ring, turning = ring_output(shell, turning, top + gap)
        pieces += [ring, *thrust_ring(shell, ring, [] if shell.motor_axis else [*pieces, *rings], floor, gap)]
    elif turning.kind == "gear" and not shell.motor_axis:
        sun, turning = sun_output(shell, turning, top + gap)
        pieces.append(sun)
    if output.straddles:
        pieces.append(with_journal_below(output, taken(link, Role.CARRIER_PLATE), floor))
    roof = max(top, turning.shape.top) + gap

    sun = _moved(taken((0, first.drive.input)), -shell.motor_axis)
    others = [] if shell.motor_axis else [*pieces, turning, *(ring for ring in rings if ring.role is Role.FRAME)]
    lower = replace(shell.about_motor, solid_floor=bool(held_carrier))
    skirt = max(rings[-1].shape.top, rings[-1].shape.bottom + shell.socket_depth + 1) + APART if rings else floor + gap
    levels = [*(ring.shape.bottom for ring in rings), skirt]
    cover, *in_cover = cover_pieces(output, skirt, roof)

    def lower_end(highest_face: float) -> tuple[InputHub, InputEnd]:
        hub = input_hub(lower, sun, others, highest_face)
        return hub, input_end(lower, hub, floor, levels[0] - APART)

    hub, end = lower_end(floor - least_depth(shell))
    ties = ties_between(lower, end.plates[0], cover, roof)
    if ties.too_long:
        hub, end = lower_end(hub.face - ties.too_long - APART)
        ties = ties_between(lower, end.plates[0], cover, roof)

    base, *upper = end.plates
    base_shape = lower.located(base.name, drilled(base.shape, ties.in_plate), False, True, ties.bare)
    walls = [replace(base, shape=base_shape)]
    for plate in upper:
        shape = drilled(plate.shape, [(plate.shape.bottom, plate.shape.top, shell.screw_holes)])
        walls.append(replace(plate, shape=shell.located(plate.name, shape, below=True, above=True)))
    if held_carrier:
        walls[-1], pieces[pieces.index(held_carrier)] = _pegged(shell, walls[-1], held_carrier)
    for ring, (_, ceiling) in zip(rings, pairwise(levels), strict=True):
        walls += ring_bodies(shell, ring, ceiling)
    in_cover_wall = [
        (low, high, [replace(hole, centre=hole.centre + shell.motor_axis) for hole in holes])
        for low, high, holes in ties.in_cover
    ]
    cover_shape = shell.located(cover.name, drilled(cover.shape, in_cover_wall), below=True, above=False)
    walls.append(replace(cover, shape=cover_shape))

    heads = max(tie.shape.top for tie in ties.pieces) + PROUD
    on_hub = hub_pieces(output, turning, roof, heads)
    at_motor = (_moved(piece, shell.motor_axis) for piece in (*hub.pieces, walls[0], *end.pieces, *ties.pieces))
    pieces += carrier_rest(lower, pieces, hub.face, floor)
    return [*pieces, *at_motor, *walls[1:], *on_hub, *in_cover, *_dowels(shell, walls)]


def _moved(piece: Piece, by: complex, **changes: Any) -> Piece:
    if not (by or changes):
        return piece
    return replace(piece, poses=tuple(replace(pose, pivot=pose.pivot + by, **changes) for pose in piece.poses))


def _pegged(shell: Shell, plate: Piece, carrier: Piece) -> tuple[Piece, Piece]:
    """Give the plate four pegs, as far out as its holes leave room for, and the held carrier their sockets."""
    floor, under = carrier.shape.bottom - APART, min(carrier.shape.blocks, key=lambda block: block.bottom)
    holes = [own.placed_outline for own in plate.shape.features if isinstance(own, Drilling) and own.heights[0] < floor]
    below = [block for block in plate.shape.blocks if block.top < floor + APART]
    holes += [hole for block in (*below, under) for hole in block.holes if isinstance(hole, Plain)]
    for radius, start in product(
        np.arange(under.outer.outer_radius - PEG_RADIUS - 1.4, under.outer.outer_radius / 2, -1), (0, 0.25)
    ):
        pegs = [circle(PEG_RADIUS, at) for at in bolt_circle(float(radius), 4, start)]
        if all(web_between(peg, hole) > 1.3 for peg in pegs for hole in holes):
            break
    else:
        message = f"The {plate.name} has no room for the pegs that hold the carrier. Use larger gears, or hold a ring."
        raise bad_design("housing", message, parts=[plate.name])
    turn = -carrier.poses[0].turn
    sockets = [circle(PEG_RADIUS + shell.fits.snug_fit / 2, peg.centre).moved(0, turn) for peg in pegs]
    blocks = (*plate.shape.blocks, *(shell.block(floor, floor + PEG_HEIGHT, peg) for peg in pegs))
    return (
        replace(plate, shape=replace(plate.shape, blocks=blocks)),
        replace(carrier, shape=drilled(carrier.shape, [(under.bottom, under.top, sockets)])),
    )


def _is_input(piece: Piece, first: Stage) -> bool:
    return piece.poses[0].link == (0, first.drive.input)


def _dowels(shell: Shell, walls: Sequence[Piece]) -> list[Piece]:
    """Return the steel dowels of a machined wall, each pressed into the lowest part that it joins.

    A part that is too thin for a dowel in each face has a longer one right through it.
    """
    runs: list[tuple[Piece, list[float]]] = []
    for lower, upper in pairwise(walls) if shell.machined else ():
        joint = min(block.bottom for block in upper.shape.blocks)
        if runs and joint - runs[-1][1][-1] < 2 * shell.socket_depth:
            runs[-1][1].append(joint)
        else:
            runs.append((lower, [joint]))
    pieces = []
    for host, joints in runs:
        room = joints[-1] - joints[0] + DOWEL[1]
        length = max(own for own in catalogue()["dowels"]["lengths"] if own <= room)
        poses = hardware.copies(f"{host.name}_dowel", shell.dowels, host.poses[0].name)
        piece = hardware.dowel_piece(DOWEL[0], length, poses)
        pieces.append(replace(piece, shape=piece.shape.moved((joints[0] + joints[-1] - length) / 2)))
    return pieces


def _deepened(plate: Piece) -> Piece:
    """Return a held carrier's plate with a further layer, for the sockets of the pegs that hold it."""
    base = min(plate.shape.blocks, key=lambda block: block.bottom)
    deeper = replace(base, bottom=base.bottom - PEG_HEIGHT - 0.3, top=base.bottom)
    shape = replace(plate.shape, blocks=(*plate.shape.blocks, deeper))
    return replace(plate, shape=shape, poses=(replace(plate.poses[0], unit=HOUSING),))
