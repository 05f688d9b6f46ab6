"""What to make, what to buy, and how to put it together, in words."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from gearcad.bodies.order import Step
from gearcad.bodies.poses import Body


@dataclass(frozen=True)
class Item:
    part: str
    count: int
    source: str  # print, make or buy
    description: str  # the material, or what to ask for
    mass: float | None  # kg each, solid


def bill_of_materials(bodies: Sequence[Body]) -> list[Item]:
    items = []
    for part, count in Counter(body.part for body in bodies).items():
        stuff = part.blocks[0].material
        if not part.bought:
            items.append(Item(part.name, count, "print" if stuff.printed else "make", stuff.name, part.mass))
        elif part.bought.label:
            items.append(Item(part.name, count, "buy", part.bought.label, None))
    return sorted(items, key=lambda item: item.source == "buy")


def instruction(step: Step) -> str:
    counts = Counter(body.part for body in step.bodies)
    names = (
        f"{count} x {p.bought.label if p.bought else p.name}" if count > 1 or p.bought else f"the {p.name}"
        for p, count in counts.items()
    )
    what, first, side = " and ".join(names), step.bodies[0].part, "above" if step.side > 0 else "below"
    if step.into:
        verb, hosts = "Melt" if first.name.startswith("insert") else "Press", len({b.pose.host for b in step.bodies})
        each = f"{len(step.bodies) // hosts} x {first.bought.label if first.bought else first.name}"
        return f"{verb} {each} into {'each' if hosts > 1 else 'the'} {step.into}, from {side}."
    if step.interlocked:
        return f"Mesh {what} side by side in your hand, and lower them together, letting them turn."
    if first.name.startswith(("screw", "nut", "rod")):
        return f"Screw {'on' if first.name.startswith('nut') else 'in'} {what}, from {side}."
    marked = step.bodies[0].pose.carrier and len(first.gears) > 1
    remarks = " Turn each so that its dots point as listed." * bool(marked) + " Glue it onto the pins." * (
        "_cover" in first.name
    )
    return f"Put {what} in place from {side}.{remarks}"
