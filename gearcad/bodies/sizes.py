"""Choosing the sizes of bores, rims and the carrier that a design leaves out."""

from dataclasses import dataclass
from math import ceil

from gearcad.bodies.bores import bore_outline, fully_stated, stock_diameter
from gearcad.spec.design import CarrierSpec, StageSpec
from gearcad.spec.findings import bad_input
from gearcad.spec.gear import BoreSpec
from gearcad.spec.materials import DEFAULT_MATERIAL, material
from gearcad.teeth.gear import Gear
from gearcad.train.graph import Link
from gearcad.train.stage import Stage

# Rims at which ISO 6336-3's rim thickness factor is 1.
SOUND_RIM = 1.2  # in tooth heights
SOUND_RING_RIM = 3.5  # in modules
_THINNEST_PRINTED_PLATE = 3.0


@dataclass(frozen=True)
class Joints:
    """Which of a stage's ends are one body with a neighbouring stage."""

    input: bool = False
    output: bool = False

    def links(self, stage: Stage) -> set[str]:
        ends = ((stage.drive.input, self.input), (stage.drive.output, self.output))
        return {link for link, joined in ends if joined}


def ring_outer_diameter(ring: Gear) -> float:
    return ceil(20 * (ring.root_radius + SOUND_RING_RIM * ring.module) - 1e-6) / 10


def rims(stage: Stage) -> dict[str, float]:
    """Return the least material behind each gear's root circle."""
    found = {}
    for name, gear in stage.gears.items():
        given = stage.spec.gears[name]
        bore = bore_outline(given.bore)
        far_side = given.outer_diameter / 2 if given.outer_diameter else bore.outer_radius if bore else 0.0
        found[name] = gear.sign * (gear.root_radius - far_side)
    return found


def hub_side(stage: Stage, joints: Joints) -> int:
    """Return +1 if the carrier's cover, which bears its hub, lies above the gears; -1 if below."""
    carrier, drive = stage.graph.carriers[0], stage.drive
    needed_below = drive.input == carrier and joints.input
    return -1 if needed_below or (joints.output and drive.output != carrier) else 1


def with_body_sizes(stage: Stage, joints: Joints) -> StageSpec:
    """Return the stage's table with every bore, rim and carrier size stated."""
    gears = {}
    for name, node in stage.graph.gears.items():
        given = stage.spec.gears[name]
        misplaced = ("bore", "hub") if node.internal else ("outer_diameter",)
        for key in misplaced:
            if getattr(given, key) is not None:
                kind = "a ring" if node.internal else "an external gear"
                raise bad_input(f"gears.{name}.{key}: {kind} has no {key}. Remove it.")
        if node.internal:
            rings = (stage.gears[g.name] for g in stage.graph.gears_on(node.link.name) if g.internal)
            update: dict[str, object] = {"outer_diameter": given.outer_diameter or max(map(ring_outer_diameter, rings))}
        else:
            update = {"bore": fully_stated(_bore(stage, node.link, joints))}
        gears[name] = given.model_copy(update=update)
    sized: dict[str, object] = {"gears": gears}
    if stage.graph.carriers:
        sized["carrier"] = _carrier(stage, joints)
    elif stage.spec.carrier.model_fields_set:
        raise bad_input(f"carrier: layout {stage.spec.layout!r} has no carrier. Remove it.")
    return stage.spec.model_copy(update=sized)


def _bore(stage: Stage, link: Link, joints: Joints) -> BoreSpec:
    """Return the one bore of the gears that share a shaft or a pin."""
    sharing = [
        gear.name
        for gear in stage.graph.gears.values()
        if not gear.internal and (gear.link == link or (link.orbits and gear.link.axis == link.axis))
    ]
    given = {name: fully_stated(bore) for name in sharing if (bore := stage.spec.gears[name].bore)}
    if len(set(given.values())) > 1:
        raise bad_input(f"gears {' and '.join(given)} share one bore, but give different ones. Keep one.")
    for name, bore in given.items():
        if link.orbits and (bore.shape != "round" or not bore.diameter):
            raise bad_input(f"gears.{name}.bore: a planet turns on a pin, so it needs a round bore.")
        return bore
    if link.name in joints.links(stage):
        return BoreSpec(diameter=0)
    gears = [stage.gears[name] for name in sharing]
    root = min(gear.root_radius for gear in gears)
    room = 2 * min(min(g.root_radius - SOUND_RIM * g.tooth_height for g in gears), root / 2)
    hubs = [hub.diameter for name in sharing if (hub := stage.spec.gears[name].hub)]
    diameter = stock_diameter(min([room, *(0.6 * hub for hub in hubs)]))
    if link.orbits:  # a planet must have a pin, even where that leaves it a thin rim
        return BoreSpec(diameter=diameter if diameter >= 0.5 * root else round(0.5 * root, 2))
    driven = diameter and link.name in _ports(stage)
    return BoreSpec(diameter=diameter, shape="d-flat") if driven else BoreSpec(diameter=diameter)


def _ports(stage: Stage) -> set[str]:
    return {
        name
        for drive in stage.drives
        for name in (drive.input, drive.output, *drive.fixed, *drive.driven, *sum(drive.joined, ()))
    }


def _carrier(stage: Stage, joints: Joints) -> CarrierSpec:
    given, name = stage.spec.carrier, stage.graph.carriers[0]
    module = max(gear.module for gear in stage.gears.values())
    printed = material(stage.spec.material or DEFAULT_MATERIAL).printed
    plate = max(2.5 * module, 0.3 * stage.spec.face_width, _THINNEST_PRINTED_PLATE * printed)
    chosen: dict[str, object] = {"plate_thickness": given.plate_thickness or ceil(5 * plate - 1e-6) / 5}
    joined = name in joints.links(stage)
    taken = joints.output if hub_side(stage, joints) > 0 else joints.input
    if name in _ports(stage) and not taken:
        planets = (gear for gear in stage.graph.gears.values() if gear.link.support == name)
        room = min(abs(stage.places[g.link.axis]) - stage.gears[g.name].root_radius / 2 for g in planets)
        needed = 1.6 * given.bore.diameter if given.bore else 0
        hub = given.hub_diameter or round(max(1.5 * room, needed), 1)
        bore = stock_diameter(0.55 * hub)
        chosen |= {
            "hub_diameter": hub,
            "hub_length": given.hub_length or round(0.6 * hub, 1),
            "bore": fully_stated(given.bore or BoreSpec(diameter=bore, shape="d-flat" if bore else "round")),
        }
    else:
        for key in ("hub_diameter", "hub_length", *(() if joined else ("bore",))):
            if getattr(given, key) is not None:
                raise bad_input(f"carrier.{key}: this carrier has no hub, as no shaft can reach it. Remove it.")
    return given.model_copy(update=chosen)
