"""An order of assembly, found by taking the unit apart along its axis.

A block that moves along z sweeps its outline. So a body can leave if no block that lies beyond one of its own has
an outline that meets it. Teeth in mesh slide past each other, turning if they are helical; herringbone teeth do not.
"""

from cmath import exp
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations, pairwise, product

from gearcad.parts.features import Drilling
from gearcad.parts.outlines import Loop, Plain, Toothed, circle, radii_swept, web_inside
from gearcad.parts.part import Block
from gearcad.parts.poses import Body
from gearcad.parts.roles import Role
from gearcad.parts.room.envelopes import axial_obstructions
from gearcad.parts.room.slabs import Slab
from gearcad.spec.findings import bad_design
from gearcad.teeth.flank import Flank
from gearcad.train.stage import Stage

_TOUCHING = 0.16  # mm of radius: a press fit is no obstacle
_ROUNDING = 1e-3


@dataclass(frozen=True)
class Step:
    """Some bodies go into place together, from above (+1) or from below (-1)."""

    bodies: tuple[Body, ...]
    side: int
    into: str | None = None  # the part that they are pressed into beforehand
    interlocked: bool = False  # they are put together sideways first


@dataclass(frozen=True)
class _Prism:
    block: Block
    bottom: float
    top: float
    loops: tuple[tuple[complex, Loop], ...]  # the outer one first, each with its centre
    reach: float  # from the main axis

    def clears(self, other: "_Prism", press_fit: float) -> bool:
        """`press_fit` is the overlap of the radii, in mm, that is no obstacle."""
        (centre, outer), (place, around) = self.loops[0], other.loops[0]
        if abs(centre - place) > outer.outer_radius + around.outer_radius - 1e-6:
            return True
        if self.reach < abs(place) - around.outer_radius or other.reach < abs(centre) - outer.outer_radius:
            return True
        return self._lies_in(other, press_fit) or other._lies_in(self, press_fit)

    def _lies_in(self, other: "_Prism", press_fit: float) -> bool:
        centre, outer = self.loops[0]
        for place, hole in other.loops[1:]:
            pressed = press_fit if isinstance(hole, Plain) else 1e-6  # nothing is pressed past a ring's teeth
            reach = abs(centre - place) + outer.outer_radius - pressed
            if reach < hole.inner_radius or (not place and self.reach - pressed < hole.inner_radius):
                return True
            if isinstance(hole, Plain) and reach < hole.outer_radius:
                alike = isinstance(outer, Plain) and len(outer.pieces) == len(hole.pieces)
                if alike or web_inside(replace(hole, centre=place), circle(outer.outer_radius, centre)) > -press_fit:
                    return True
        return False


def _prisms(body: Body) -> list[_Prism]:
    """Return its blocks in their places, sliced where a `Drilling` gives them a further hole."""
    centre, turn = body.pose.centre(0), exp(1j * body.pose.turn)
    drillings = [(*own.heights, own.placed_outline) for own in body.part.features if isinstance(own, Drilling)]
    prisms = []
    for block in body.part.blocks:
        levels = {end for *ends, _ in drillings for end in ends if block.bottom + 1e-6 < end < block.top - 1e-6}
        reach = abs(centre) + (radii_swept(block.outer)[1] if block.outer.centre else block.outer.outer_radius)
        for bottom, top in pairwise([block.bottom, *sorted(levels), block.top]):
            drilled = (hole for low, high, hole in drillings if low < (bottom + top) / 2 < high)
            loops = tuple(
                (centre + loop.centre * turn, loop.moved(0, body.pose.turn))
                for loop in (block.outer, *block.holes, *drilled)
            )
            prisms.append(_Prism(block, body.z + bottom, body.z + top, loops, reach))
    return prisms


def _in_line(
    bodies: Sequence[Body], settled: Callable[[int, int, Slab, Slab], bool]
) -> Iterator[tuple[int, int, _Prism | Slab, _Prism | Slab]]:
    """Yield each two bodies, with each two of their slices that would meet if one were moved along the axis.

    Their blocks decide that, unless features add to one of them, or may have cut away what stood in the way. Comparing
    such slices is slow, so those are left out whose effect is `settled` already.
    """
    prisms = list(map(_prisms, bodies))
    for first, second in combinations(range(len(bodies)), 2):
        parts = bodies[first].part, bodies[second].part
        fit = _TOUCHING if _may_be_pressed(bodies[first], bodies[second]) else _ROUNDING
        meeting = [(one, other) for one, other in product(prisms[first], prisms[second]) if not one.clears(other, fit)]
        grown = any(not feature.cut for part in parts for feature in part.features)
        if grown or (meeting and any(part.reshaped for part in parts)):
            found = axial_obstructions(bodies[first], bodies[second], fit, partial(settled, first, second))
            yield from ((first, second, *pair) for pair in found)
        else:
            yield from ((first, second, *pair) for pair in meeting)


def _may_be_pressed(one: Body, other: Body) -> bool:
    """A made part that only passes another on its way in must do so freely."""
    return (
        bool(one.part.bought or other.part.bought)
        or one.pose.link == other.pose.link
        or any(own.pose.host for own in (one, other))
    )


def _in_mesh(one: Block, other: Block, stages: Sequence[Stage]) -> bool:
    if not (one.gear and other.gear and one.stage == other.stage):
        return False
    return any(mate.name == other.gear for _, mate in stages[one.stage].graph.mates(one.gear))


def _tapered(block: Block) -> bool:
    flanks = (loop.flank for loop in (block.outer, *block.holes) if isinstance(loop, Toothed))
    return any(isinstance(flank, Flank) and flank.gear.taper for flank in flanks)


def _obstacles(bodies: Sequence[Body], stages: Sequence[Stage]) -> tuple[set[tuple[int, int]], list[tuple[int, int]]]:
    """Return each body with one that keeps it from going up, and the pairs whose herringbone teeth interlock."""
    above: set[tuple[int, int]] = set()
    locked = []

    def lower_first(first: int, second: int, one: _Prism | Slab, other: _Prism | Slab) -> tuple[int, int]:
        return (first, second) if one.bottom + one.top < other.bottom + other.top else (second, first)

    def settled(first: int, second: int, one: Slab, other: Slab) -> bool:
        return lower_first(first, second, one, other) in above and not _in_mesh(one.block, other.block, stages)

    for first, second, one, other in _in_line(bodies, settled):
        roles = bodies[first].part.role, bodies[second].part.role
        if Role.CIRCLIP in roles and bodies[first].pose.link == bodies[second].pose.link:
            continue  # it springs over the end of its hub
        if not _in_mesh(one.block, other.block, stages):
            above.add(lower_first(first, second, one, other))
        elif _tapered(one.block):  # such teeth part only towards the wide end of the ring
            low, high = sorted((first, second), key=lambda index: 2 * bodies[index].z + bodies[index].part.height)
            above.add((low, high))
        elif not stages[one.block.stage].spec.herringbone:
            continue
        elif roles[0] is Role.LOWER_RING_HALF or roles[1] is Role.UPPER_RING_HALF:
            above.add((first, second))
        elif roles[0] is Role.UPPER_RING_HALF or roles[1] is Role.LOWER_RING_HALF:
            above.add((second, first))
        else:
            locked.append((first, second))
    return above, locked


def assembly_order(bodies: Sequence[Body], stages: Sequence[Stage]) -> list[Step]:
    """Return the steps that build the unit on its base plate. Raise `DesignError` if there are none."""
    above, locked = _obstacles(bodies, stages)
    number = {body.pose.name: index for index, body in enumerate(bodies)}
    base = next(index for index, body in enumerate(bodies) if body.part.role is Role.BASE_PLATE)
    guests = {index: number[body.pose.host] for index, body in enumerate(bodies) if body.pose.host}
    groups = {index: frozenset([index]) for index in range(len(bodies))}
    for first, second in (*locked, *guests.items()):
        groups |= dict.fromkeys(merged := groups[first] | groups[second], merged)
    for first, second in locked:
        if any(hole.inner_radius > bodies[k].part.radius / 2 and not isinstance(hole, Plain)
               for k in (first, second) for block in bodies[k].part.blocks for hole in block.holes):  # fmt: skip
            raise _stuck(bodies, groups[first], len(stages))

    def free(group: frozenset[int], among: set[int], side: int) -> bool:
        return not any((own, other)[::side] in above for own in group for other in among - group)

    def leads(group: frozenset[int]) -> tuple[Body, ...]:
        return tuple(bodies[index] for index in sorted(group) if index not in guests)

    def parts_at(group: frozenset[int]) -> tuple[object, ...]:
        return tuple((body.part.name, round(body.z, 6)) for body in leads(group))

    def tightened_from_the_side(group: frozenset[int]) -> bool:
        """A coupling goes in as early as it can, while nothing hides its screw."""
        return any(bodies[index].part.role in (Role.HUB, Role.CLAMP, Role.PINION) for index in group)

    left, steps = set(range(len(bodies))), list[Step]()
    while rest := sorted({groups[index] for index in left} - {groups[base]}, key=min):
        options = [(side, group) for side in (1, -1) for group in rest if free(group, left, side)]
        if not options:
            raise _stuck(bodies, frozenset(left) - groups[base], len(stages))
        side, chosen = max(
            options,
            key=lambda o: (
                o[0],
                not tightened_from_the_side(o[1]),
                max(o[0] * (b.z + (o[0] > 0) * b.part.height) for b in leads(o[1])),
            ),
        )
        alike = [group for way, group in options if way == side and parts_at(group) == parts_at(chosen)]
        steps.append(
            Step(tuple(body for group in alike for body in leads(group)), side, interlocked=len(leads(chosen)) > 1)
        )
        left -= set().union(*alike)

    pressed: dict[tuple[str, str, int], list[Body]] = {}
    for guest, host in guests.items():
        body, own = bodies[guest], bodies[host]
        nearer = 1 if 2 * body.z + body.part.height > 2 * own.z + own.part.height else -1
        if (side := next((s for s in (nearer, -nearer) if free(frozenset([guest]), {host}, s)), 0)) == 0:
            raise _stuck(bodies, frozenset([guest]), len(stages))
        if not body.part.bought or body.part.bought.label:
            pressed.setdefault((own.part.name, body.part.name, side), []).append(body)
    return [*(Step(tuple(own), side, host) for (host, _, side), own in pressed.items()), *_nuts_last(steps[::-1])]


def _nuts_last(steps: list[Step]) -> list[Step]:
    """Threads slide here, so a nut would be put in place before what it is screwed onto."""
    for nuts in [step for step in steps if step.bodies[0].part.role is Role.NUT]:
        screws = [step for step in steps if any(_screwed_onto(nuts.bodies[0], body) for body in step.bodies)]
        if screws and steps.index(screws[0]) > steps.index(nuts):
            steps.remove(nuts)
            steps.insert(steps.index(screws[0]) + 1, nuts)
    return steps


def _screwed_onto(nut: Body, screw: Body) -> bool:
    in_line = abs(nut.pose.centre(0) - screw.pose.centre(0)) < 1e-6
    return (
        screw.part.role is Role.SCREW
        and in_line
        and screw.z < nut.z + nut.part.height / 2 < screw.z + screw.part.height
    )


def _stuck(bodies: Sequence[Body], stuck: frozenset[int], stages: int) -> Exception:
    names = list(dict.fromkeys(bodies[index].part.name for index in sorted(stuck) if not bodies[index].part.bought))
    return bad_design(
        "no-way-in",
        f"There is no order in which {', '.join(names) or 'the bought parts'} can be put together: each is in the way "
        "of another. Use spur or helical teeth in place of herringbone ones, or a larger sun.",
        parts=names,
        remedies=[{f"stage.{n}.{key}": None for n in range(1, stages + 1) for key in ("herringbone", "groove")}],
    )
