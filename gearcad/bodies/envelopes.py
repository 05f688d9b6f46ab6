"""The room that each block of a body needs as the train turns, and the gaps between them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from gearcad.bodies.assembly import Body, LinkId
from gearcad.bodies.part import Block


@dataclass(frozen=True)
class Envelope:
    """A tube that holds a block at any angle of its own, standing still in `frame` (None: the housing)."""

    body: Body
    block: Block
    centre: complex
    inner_radius: float
    outer_radius: float
    frame: LinkId | None

    def swept(self) -> "Envelope":
        """Return the tube that it fills as its frame turns."""
        if self.frame is None:
            return self
        pivot = self.body.pose.pivot
        orbit = abs(self.centre - pivot)
        inner = max(orbit - self.outer_radius, self.inner_radius - orbit, 0)
        return replace(self, centre=pivot, inner_radius=inner, outer_radius=orbit + self.outer_radius, frame=None)


def envelopes(body: Body) -> Iterator[Envelope]:
    pose = body.pose
    for block in body.part.blocks:
        hole = block.central_hole
        yield Envelope(
            body,
            block,
            pose.centre(0) + block.outer.centre * np.exp(1j * pose.turn),
            hole.inner_radius if hole else 0.0,
            block.outer.outer_radius,
            pose.link if block.outer.centre else pose.carrier,
        )


def radial_gaps(bodies: Sequence[Body]) -> Iterator[tuple[Envelope, Envelope, float]]:
    """Yield each two blocks that move against each other at the same height, and the gap between them."""
    for first, second in combinations([tube for body in bodies for tube in envelopes(body)], 2):
        one, other = first.body.pose, second.body.pose
        rigid = one.link == other.link and one.arm == other.arm
        top = min(tube.body.z + tube.block.top for tube in (first, second))
        if rigid or top - max(tube.body.z + tube.block.bottom for tube in (first, second)) < 1e-6:
            continue
        a, b = (first, second) if first.frame == second.frame else (first.swept(), second.swept())
        distance = abs(a.centre - b.centre)
        beside = distance - a.outer_radius - b.outer_radius
        inside = max(a.inner_radius - b.outer_radius, b.inner_radius - a.outer_radius) - distance
        yield first, second, max(beside, inside)


def outer_diameter(bodies: Sequence[Body]) -> float:
    """Return the diameter of the circle that holds every body at every angle."""
    return enclosing_diameter([(t.centre, t.outer_radius) for b in bodies for t in map(Envelope.swept, envelopes(b))])


def enclosing_diameter(discs: Sequence[tuple[complex, float]]) -> float:
    """Return the greatest extent of some discs."""
    return float(max(abs(first - second) + one + other for first, one in discs for second, other in discs))
