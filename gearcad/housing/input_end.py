"""The bottom of a housing: a plate on a motor's face, a cup round an outrunner, or a plain shaft's bearings."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import pi

from gearcad.housing.casing import APART, narrowing
from gearcad.housing.couplings import motor_floor, screw_grip
from gearcad.housing.input_hub import InputHub
from gearcad.housing.motors import (
    MOTOR_SHAFT,
    motor_bolts,
    motor_piece,
    motor_shaft_piece,
    outrunner_pieces,
    plain_shaft_piece,
)
from gearcad.housing.shell import Shell
from gearcad.housing.sizes import BOSS_WALL, CLEAR, HEAD_ROOM, input_bearing
from gearcad.parts import hardware
from gearcad.parts.drilling import Opening, drilled
from gearcad.parts.features import Feature, Hole
from gearcad.parts.frames import Frame
from gearcad.parts.gears import Shape
from gearcad.parts.outlines import circle, rectangle
from gearcad.parts.part import Block
from gearcad.parts.poses import HOUSING, Piece, Pose
from gearcad.parts.roles import Role
from gearcad.spec.catalogues.hardware import circlip, screw, sizes_for
from gearcad.spec.findings import bad_design
from gearcad.spec.housing import MotorSpec
from gearcad.train.stage import chosen

PLATE = "motor_plate"
BEARING_PLATE = "bearing_plate"
_SHAFT_STUB = 4.0  # in diameters: how far a plain input shaft stands out
_ABOVE_ROTOR = 0.8
_ACCESS = 4.0  # the diameter of the hole for a hexagon key
_WIRE_SLOT = (7.0, 16.0)  # its radial and its other size
_MAGNET = (6.0, 2.5)  # the diametric magnet of ams's encoders


@dataclass(frozen=True)
class InputEnd:
    """The plates of the wall from the bottom up, before they get their ties, and the bought parts in them."""

    plates: list[Piece]
    pieces: list[Piece]


def least_depth(shell: Shell) -> float:
    """Return how far the motor's face, or a plain shaft's collar, must lie under the floor that the carrier runs on."""
    motor, found = shell.housing.motor, shell.carrier_bearing
    seat = found.width + APART if found else 0.0
    if not motor:
        return seat
    if motor.outrunner:
        return _ABOVE_ROTOR + (shell.skin + seat if found else 2 * shell.skin)
    heads = motor_floor(motor) + screw(motor.screw).head[1] + 0.3
    return max(heads if shell.housing.shape != "square" else 3.0, motor.pilot_height + CLEAR) + seat


def input_end(shell: Shell, hub: InputHub, floor: float, ceiling: float) -> InputEnd:
    """`floor` is the top of the plate inside the wall, and `ceiling` that of the wall itself."""
    motor, sun = shell.housing.motor, hub.pieces[0]
    if motor and motor.outrunner:
        end = _outrunner_end(shell, motor, hub.face, sun.poses[0], floor, ceiling)
    elif motor:
        end = _motor_end(shell, motor, hub.face, sun.poses[0], floor, ceiling)
    else:
        end = _shaft_end(shell, hub.face, sun, floor, ceiling)
    if hub.access:
        plate = end.plates[-1]
        end.plates[-1] = replace(plate, shape=plate.shape.with_features(_access_hole(shell, *hub.access)))
    if found := shell.carrier_bearing:
        end.pieces.append(hardware.bearing_piece(found, floor - found.width, [hardware.still("output_bearing_1")]))
    return end


def carrier_rest(shell: Shell, others: Sequence[Piece], face: float, floor: float) -> Iterator[Piece]:
    """Yield a stand for a carrier's plate that no screws hold, and that would drop into the hole for the motor's pilot.

    It lies on the pilot, and that hole centres it.
    """
    motor = shell.housing.motor
    plate = next((own for own in others if own.role is Role.CARRIER_PLATE and own.poses[0].link[0] == 0), None)
    if not (plate and motor) or motor.outrunner or shell.carrier_bearing or shell.solid_floor:
        return
    screwed = any(own.role is Role.SCREW and own.poses[0].link == plate.poses[0].link for own in others)
    rim, wall = max(block.outer.outer_radius for block in plate.shape.blocks), shell.skin
    inside = max(shell.coupling.swept_radius + CLEAR, rim - 2 * wall)
    if screwed or rim > motor.pilot_diameter / 2 + CLEAR or inside + wall > min(rim, motor.pilot_diameter / 2):
        return
    bottom, hole = face + motor.pilot_height + APART, circle(inside)
    foot = Block(bottom, min(bottom + wall, floor), circle(motor.pilot_diameter / 2), (hole,), shell.material)
    tube = replace(foot, bottom=foot.top, top=floor, outer=circle(inside + wall))
    shape = Shape((foot, tube) if floor > foot.top else (foot,))
    yield Piece("carrier_rest", "housing", shape, (hardware.still("carrier_rest"),))


def _plate(name: str, shape: Shape) -> Piece:
    return Piece(name, "housing", shape, (hardware.still(name),), role=Role.BASE_PLATE if name == PLATE else None)


def _hollowed(shell: Shell, shape: Shape, lowest: float, floor: float, ceiling: float) -> Shape:
    """Cut a plate's cavity, its bearing's seat, the room for the coupling, and pockets, all from above.

    Pockets reach down to `lowest`.
    """
    radius = shell.coupling.swept_radius + CLEAR
    openings: list[Opening] = [(floor, ceiling, [shell.cavity()])]
    if shell.open_floor:
        return drilled(shape, [*openings, (lowest, floor, [shell.cavity(0.3)])])
    if found := shell.carrier_bearing:
        openings.append((floor - found.width - APART, floor, [shell.seat(found.outside)]))
        radius = found.outside / 2 - found.shoulder
    radius = min(radius, shell.inner_radius - 0.1)
    return drilled(
        shape, [*openings, (lowest, floor, [circle(radius)]), shell.pockets(_boss_radius(shell), lowest, floor)]
    )


def _motor_end(shell: Shell, motor: MotorSpec, face: float, sun: Pose, floor: float, ceiling: float) -> InputEnd:
    bolt, places = screw(motor.screw), motor_bolts(motor)
    grip, length = screw_grip(motor, bolt)
    seat = min(face + grip, floor - 0.2)
    shape = _hollowed(shell, shell.body(face, ceiling), seat, floor, ceiling)
    openings: list[Opening] = [(face, floor, [circle((motor.pilot_diameter + shell.fits.snug_fit) / 2)])]
    pieces = [motor_piece(motor, face - APART), motor_shaft_piece(shell.coupling.shaft, face - APART, sun)]
    if shell.housing.shape != "square":  # whose ties hold the motor too
        openings.append((seat, floor, [circle(bolt.head[0] / 2 + HEAD_ROOM, at) for at in places]))
        openings.append((face, seat, [circle(bolt.hole / 2, at) for at in places]))
        pieces.append(hardware.screw_piece(bolt, length, seat + APART, "motor_screw", places))
        if motor.flange_thickness:
            under = face - motor.flange_thickness - bolt.nut[1] - 2 * APART
            pieces.append(hardware.nut_piece(bolt, under, "motor_nut", places))
    return InputEnd([_plate(PLATE, drilled(shape, openings))], pieces)


def _outrunner_end(shell: Shell, motor: MotorSpec, face: float, sun: Pose, floor: float, ceiling: float) -> InputEnd:
    """A cup holds the stator, and has a slot for the wires. A second plate closes it above the rotor."""
    bolt, places = screw(motor.screw).low_headed, motor_bolts(motor)
    grip, length = screw_grip(motor, bolt)
    stator, rim = face - chosen(motor.length) - APART, face + _ABOVE_ROTOR
    bottom = stator - grip - bolt.head[1]
    window = min(motor.bolt_radius - bolt.head[0] / 2 - 2, max(_MAGNET[0], (motor.rear_shaft or [0])[0]) / 2 + 3)
    wires = rectangle(*_WIRE_SLOT, centre=chosen(motor.diameter) / 2 - _WIRE_SLOT[0] / 2 - 1.5).moved(0, pi / 8)
    boss = motor.bolt_radius + bolt.head[0] / 2 + BOSS_WALL
    openings: list[Opening] = [
        (stator, rim, [circle(shell.inner_radius)]),
        shell.pockets(boss, bottom + shell.skin, stator),
        (bottom, stator, [circle(window), wires]),
        (bottom, stator - grip, [circle(bolt.head[0] / 2 + HEAD_ROOM, at) for at in places]),
        (stator - grip, stator, [circle(bolt.hole / 2, at) for at in places]),
    ]
    seam = min(rim, ceiling - 2 * shell.socket_depth - 1) if shell.machined else rim  # room for dowels at both faces
    cup = drilled(shell.body(bottom, seam - APART), openings)
    lid = _hollowed(shell, shell.body(seam, ceiling), rim + shell.skin, floor, ceiling)
    lid = drilled(lid, [(seam, rim, [circle(shell.inner_radius)])] * (seam < rim))
    found = shell.carrier_bearing
    opening = found.outside / 2 - found.shoulder if found else shell.coupling.swept_radius + CLEAR
    pieces = [
        *outrunner_pieces(motor, face - APART / 2, sun),
        hardware.screws(bolt, length, stator - grip - APART, hardware.copies("motor_screw", places), side=-1),
        *_magnet_pieces(shell, motor, stator, sun),
    ]
    return InputEnd(
        [_plate(PLATE, cup), _plate(BEARING_PLATE, drilled(lid, [(rim, floor, [circle(opening)])]))], pieces
    )


def _magnet_pieces(shell: Shell, motor: MotorSpec, stator: float, sun: Pose) -> list[Piece]:
    """Return a cap for the rear end of the rotor's shaft, and the encoder's magnet in it."""
    if not motor.rear_shaft:
        return []
    diameter, length = motor.rear_shaft
    end = stator - length
    bottom = end - 1 - _MAGNET[1]
    cap = Shape((shell.block(bottom, stator - CLEAR, circle(max(diameter, _MAGNET[0]) / 2 + 2)),))
    seats: list[Opening] = [(end, stator, [shell.seat(diameter)]), (bottom, end - 1, [shell.seat(_MAGNET[0])])]
    pose = replace(sun, name="magnet_cap", unit=HOUSING, host=MOTOR_SHAFT)
    magnet = hardware.steel(bottom, end - 1 - APART, circle(_MAGNET[0] / 2 - APART))
    label = f"diametric magnet, {_MAGNET[0]:g} x {_MAGNET[1]:g} mm"
    return [
        Piece("magnet_cap", "housing", drilled(cap, seats), (pose,), False),
        hardware.bought("magnet", Role.MAGNET, label, [magnet], [replace(pose, name="magnet", host="magnet_cap")]),
    ]


def _shaft_end(shell: Shell, face: float, sun: Piece, floor: float, ceiling: float) -> InputEnd:
    """A bearing is pressed into each side of a web, and a collar beyond each keeps the shaft in its place."""
    shaft, (pose,) = shell.coupling.shaft, sun.poses
    if not (found := input_bearing(shell.housing, shaft.diameter)):
        raise bad_design(
            "bearing",
            f"No bearing fits an input shaft of {shaft.diameter:g} mm. Give the {sun.name} another bore.",
            parts=[sun.name],
        )
    if sizes := sizes_for(shaft.diameter, "collars", "set"):
        (outside, width), name = sizes, f"collar_{shaft.diameter:g}"
        label = f"shaft collar DIN 705, {shaft.diameter:g} x {outside:g} x {width:g} mm"
    else:
        clip = chosen(circlip(shaft.diameter))
        outside, width, name = shaft.diameter + 2 * clip.radial_width, clip.thickness, f"shaft_clip_{shaft.diameter:g}"
        label = (
            f"circlip DIN 471, {shaft.diameter:g} mm; turn a groove of {clip.groove:g} x {clip.groove_width:g} for it"
        )
    top = face - width - APART
    bottom = top - 2 * found.width - max(found.width, 2.0)
    start, end = bottom + found.width + APART, top - found.width - APART
    seat, shoulder = shell.seat(found.outside), found.outside / 2 - found.shoulder
    web = narrowing(seat.outer_radius, shoulder, start, start + found.shoulder)
    lowest = min(top + 0.3, floor - 0.2)
    shape = _hollowed(shell, shell.body(bottom, ceiling), lowest, floor, ceiling)
    boss = max(found.outside, outside) / 2 + BOSS_WALL
    openings: list[Opening] = [
        (top - 0.3, floor, [circle(max(outside / 2 + CLEAR, seat.outer_radius + 0.1))]),
        (bottom, start, [seat]),
        *((low, high, [hole]) for low, high, hole in web),
        (end, top, [seat]),
        (start, end, [web[-1][2]]),
        shell.pockets(max(boss, _boss_radius(shell)), bottom + shell.skin, lowest if shell.open_floor else floor),
    ]
    pieces = [
        hardware.bearing_piece(found, z, [hardware.still(f"input_bearing_{number}", host=PLATE)])
        for number, z in enumerate((bottom, top - found.width), 1)
    ]
    for number, z in enumerate((bottom - width - 0.1, top + APART), 1):
        own = replace(pose, name=f"input_collar_{number}", unit=HOUSING)
        pieces.append(hardware.ring_piece(name, Role.COLLAR, label, (shaft.diameter / 2, outside / 2), z, width, own))
    length = round(sun.shape.top - bottom + width + _SHAFT_STUB * shaft.diameter)
    pieces.append(plain_shaft_piece(shaft, sun.shape.top - length, sun.shape.top, pose))
    return InputEnd([_plate(PLATE, drilled(shape, openings))], pieces)


def _boss_radius(shell: Shell) -> float:
    """Of the solid middle of a plate. It takes in the holes for a motor's screws, unless they lie in pockets."""
    found, motor = shell.carrier_bearing, shell.housing.motor
    radius = (found.outside / 2 if found else shell.coupling.swept_radius + CLEAR) + BOSS_WALL
    if not motor or motor.outrunner:
        return radius
    radius = max(radius, motor.pilot_diameter / 2 + BOSS_WALL)
    bolts, head = max(map(abs, motor_bolts(motor))), screw(motor.screw).head[0] / 2 + HEAD_ROOM
    return (
        max(radius, bolts + head + shell.web + 0.1)
        if radius > bolts - head - 0.1 or motor.offset or motor.bolts not in (2, 4)
        else radius
    )


def _access_hole(shell: Shell, height: float, offset: float) -> Feature:
    """Return a hole from outside to a coupling's screw, between two lobes of the wall."""
    angle = pi / 2 + (0.0 if shell.housing.shape == "square" else pi / 2 / len(shell.ties))
    frame = Frame.radial(shell.outer_radius + 1, 0.0, height)
    x, y, z = frame.origin
    return Hole(_ACCESS, shell.outer_radius + 1, frame=replace(frame, origin=(x, y + offset, z))).moved(0, angle)
