"""Every part of a train, and where each copy of it stands at any angle of the input."""

from cmath import exp
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import cos, sin

import numpy as np

from gearcad.bodies.carrier import carrier_shapes
from gearcad.bodies.coupling import joined, with_lid
from gearcad.bodies.gears import Shape, link_shape, with_index_marks
from gearcad.bodies.part import Part
from gearcad.bodies.sizes import Joints
from gearcad.spec.findings import about
from gearcad.teeth.curves import Reals
from gearcad.train.flow import StageFlow, stage_label
from gearcad.train.graph import Graph

LinkId = tuple[int, str]  # the stage's index and the link's name


@dataclass(frozen=True)
class Pose:
    """Where a copy of a part stands with the input at angle 0, and how it moves with the input."""

    name: str
    link: LinkId
    carrier: LinkId | None
    arm: int
    pivot: complex  # the main axis of its stage
    offset: complex  # of its own axis from there
    turn: float
    spin: float  # its speed over the input's
    orbit: float  # its carrier's

    def centre(self, angle: float) -> complex:
        return self.pivot + self.offset * exp(1j * self.orbit * angle)


@dataclass(frozen=True)
class Body:
    part: Part
    z: float
    pose: Pose

    def transform(self, angle: float = 0.0) -> Reals:
        """Return the matrix from the part as it is printed to its place in the assembly."""
        turn, centre = self.pose.turn + self.pose.spin * angle, self.pose.centre(angle)
        placed = np.eye(4)
        placed[:2, :2] = [[cos(turn), -sin(turn)], [sin(turn), cos(turn)]]
        placed[:3, 3] = centre.real, centre.imag, self.z
        return placed @ print_transform(self.part)


def print_transform(part: Part) -> Reals:
    """Return the matrix that lays a part on the bed. It is its own inverse."""
    matrix = np.eye(4)
    if part.prints_inverted:
        matrix[1, 1] = matrix[2, 2] = -1
        matrix[2, 3] = part.height
    return matrix


@dataclass(frozen=True)
class _Piece:
    name: str
    kind: str
    shape: Shape
    poses: tuple[Pose, ...]
    takes_shaft: bool = True


def why_no_solids(graph: Graph) -> str | None:
    """Return what about a custom train gearcad cannot shape into parts, if anything."""
    if len(graph.carriers) > 1:
        return f"it has more than one carrier ({', '.join(graph.carriers)})"
    for name in graph.links:
        kinds = {gear.internal for gear in graph.gears_on(name)}
        if len(kinds) + (name in graph.carriers) > 1:
            return f"link {name} combines rings, external gears or a carrier"
        if not kinds and name not in graph.carriers:
            return f"link {name} has no gear to give it a shape"
        if True in kinds and graph.links[name].orbits:
            return f"link {name} is a ring that orbits"
    return None


def assemble(flows: Sequence[StageFlow]) -> list[Body]:
    """Stack the stages along z, each output one body with the next input."""
    pieces: list[_Piece] = []
    origin, ceiling = 0j, 0.0
    for index, flow in enumerate(flows):
        stage, gap = flow.stage, flow.stage.spec.axial_gap or 0.0
        if index:
            origin -= stage.seats[stage.drive.input][0].centre
        with about(stage_label(index, len(flows))):
            own = _stage_pieces(flow, index, len(flows), origin)
        if index:
            rise = ceiling + gap - min(piece.shape.bottom for piece in own)
            own = [replace(piece, shape=piece.shape.moved(rise)) for piece in own]
        pieces += own
        ceiling = max(piece.shape.top for piece in own)
        if index:
            ends = (index - 1, flows[index - 1].stage.drive.output), (index, stage.drive.input)
            pieces = _coupled(pieces, *ends, gap)
        origin += stage.seats[stage.drive.output][0].centre

    bodies = []
    for piece in pieces:
        shape = piece.shape.moved(-piece.shape.bottom)
        part = Part(piece.name, piece.kind, shape.bored(), shape.drills)
        part.caps  # noqa: B018 - raises where outlines cross
        bodies += [Body(part, piece.shape.bottom, pose) for pose in piece.poses]
    return bodies


def _stage_pieces(flow: StageFlow, index: int, count: int, origin: complex) -> list[_Piece]:
    stage, joints = flow.stage, Joints.of(index, count)
    pieces = list(_link_pieces(flow, index, f"stage{index + 1}_" if count > 1 else "", origin, joints))
    gap = stage.spec.axial_gap or 0.0
    limits = {-1: min(p.shape.bottom for p in pieces) - gap, 1: max(p.shape.top for p in pieces) + gap}
    thickness = 3 * max(gear.module for gear in stage.gears.values())
    for side, link, is_joined in ((-1, stage.drive.input, joints.input), (1, stage.drive.output, joints.output)):
        if is_joined and any(gear.internal for gear in stage.graph.gears_on(link)):
            pieces = [
                replace(piece, shape=with_lid(piece.shape, side, limits[side], thickness))
                if piece.poses[0].link == (index, link)
                else piece
                for piece in pieces
            ]
    return [
        replace(piece, shape=replace(piece.shape, blocks=tuple(replace(b, stage=index) for b in piece.shape.blocks)))
        for piece in pieces
    ]


def _link_pieces(flow: StageFlow, index: int, prefix: str, origin: complex, joints: Joints) -> Iterator[_Piece]:
    stage = flow.stage
    speeds = {name: float(speed * flow.speed_ratio) for name, speed in flow.running.speeds.items()}
    for name, link in stage.graph.links.items():
        seats, carrier = stage.seats[name], (index, link.support) if link.orbits else None
        poses = [
            Pose(
                prefix + (f"{name}_{arm + 1}" if link.orbits else name), (index, name), carrier, arm,
                origin, seat.centre, seat.turn, speeds[name], speeds.get(link.support, 0.0),
            )
            for arm, seat in enumerate(seats)
        ]  # fmt: skip
        if name in stage.graph.carriers:
            plate, cover = carrier_shapes(stage, joints)
            yield _Piece(prefix + name, "carrier", plate, (poses[0],), takes_shaft=False)
            cover_name = f"{prefix}{name}_cover"
            yield _Piece(cover_name, "carrier", cover, (replace(poses[0], name=cover_name),))
            continue
        kinds = list(dict.fromkeys(seat.clocking for seat in seats))
        for number, clocking in enumerate(kinds, 1):
            shape = link_shape(stage, name, clocking)
            if link.orbits and len(clocking) > 1:
                shape = with_index_marks(shape, number)
            own = tuple(pose for pose, seat in zip(poses, seats, strict=True) if seat.clocking == clocking)
            yield _Piece(prefix + name + (f"_mark{number}" if len(kinds) > 1 else ""), "gear", shape, own)


def _coupled(pieces: list[_Piece], output: LinkId, following: LinkId, gap: float) -> list[_Piece]:
    lower, upper = (
        next(piece for piece in pieces if piece.poses[0].link == link and piece.takes_shaft)
        for link in (output, following)
    )
    # A gear's part keeps its first tooth on +x.
    lead = upper if upper.kind == "gear" else lower
    below, above = (piece.shape.moved(0, piece.poses[0].turn - lead.poses[0].turn) for piece in (lower, upper))
    name = f"{lower.name}-{upper.name}"
    shape = joined(below, above, gap, f"{lower.name} and {upper.name}")
    whole = _Piece(name, lead.kind, shape, (replace(lead.poses[0], name=name),))

    def relinked(pose: Pose) -> Pose:
        return replace(
            pose,
            link=output if pose.link == following else pose.link,
            carrier=output if pose.carrier == following else pose.carrier,
        )

    kept = [whole if piece is lower else piece for piece in pieces if piece is not upper]
    return [replace(piece, poses=tuple(map(relinked, piece.poses))) for piece in kept]
