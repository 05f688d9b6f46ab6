"""What a gearbox in its housing must do, tried on its exported meshes alone."""

from itertools import combinations

import numpy as np

from tests.support.exported import overlaps

LEAST_CLEARANCE = 0.04  # mm between bodies that move against each other, other than in a bearing or in mesh
SLIDING = ("shim", "idle_crank", "planet_pin")  # they are plain bearings themselves
GRIPPING = ("hub", "clamp")
THREAD = (
    0.3  # mm between a screw's drawn core and a tapped hole with the printer's allowance; a clearance hole has 0.45
)
MOST_FLOAT = 4.0  # mm that a body may move along the axis


def _near(a, b, gap=0.0):
    return all(a[k] - gap < b[k + 3] and b[k] - gap < a[k + 3] for k in range(3))


def _meets(solid, other):
    a, b = solid.bounding_box(), other.bounding_box()
    return _near(a, b) and (solid ^ other).volume() > 1e-6


def tight_places(bodies, later):
    """`later` has the same bodies at another angle, which shows those that move against each other."""
    moves = {
        a["name"]: np.array(b["transform"]) @ np.linalg.inv(a["transform"]) for a, b in zip(bodies, later, strict=True)
    }
    return [
        (a["name"], b["name"])
        for a, b in combinations(bodies, 2)
        if not np.allclose(moves[a["name"]], moves[b["name"]], atol=1e-6)
        and not (a["press_fit"] or b["press_fit"] or (a["gears"] and b["gears"]))
        and not any(word in body["part"] for body in (a, b) for word in SLIDING)
        and _near(a["solid"].bounding_box(), b["solid"].bounding_box(), LEAST_CLEARANCE)
        and a["solid"].min_gap(b["solid"], LEAST_CLEARANCE) < LEAST_CLEARANCE
    ]


def loose_bodies(bodies):
    """Return those that can slide out. Threads and press fits hold by themselves, and the screws hold the motor."""
    held = ("screw", "set_screw", "nut", "rod", "motor")
    cap_screws = [body["solid"] for body in bodies if body["name"] == "cap_screw_1"]
    hung = [b["name"] for b in bodies if b["gears"] and any(b["solid"].min_gap(own, 0.4) < 0.4 for own in cap_screws)]
    for screw in (body["solid"] for body in bodies if body["name"].endswith("carrier_screw_1")):
        plates = (body for body in bodies if body["part"].endswith("carrier"))
        hung += [body["name"] for body in plates if body["solid"].min_gap(screw, THREAD) < THREAD]
    return [
        (body["name"], sense)
        for body in bodies
        if not body["press_fit"] and not (body["kind"] == "hardware" and body["part"].startswith(held))
        for sense in (1, -1)
        if (body["name"], sense) not in [(name, -1) for name in hung]  # from a cap or a cover, which is tried itself
        and not any(
            _meets(body["solid"].translate((0, 0, sense * travel)), other["solid"])
            for travel in (MOST_FLOAT / 3, MOST_FLOAT)
            for other in bodies
            if other is not body
        )
    ]


def driven_by(bodies, start, ends):
    """Return the bodies that torque reaches from one, until it has reached all `ends`.

    Each is struck when the one before turns about its own axis or the main one. A set screw, a clamp or a press fit on
    the input's shaft holds by friction, which the rating covers.
    """
    by_name = {body["name"]: body for body in bodies}
    shaft = by_name[start]["solid"]
    gripping = [
        b["name"] for b in bodies if b["name"] in GRIPPING or (b["gears"] and b["solid"].min_gap(shaft, 0.03) < 0.03)
    ]
    reached, waiting = {start, *gripping}, [start, *gripping]
    reached |= {
        b["name"] for b in bodies if "clamp" in by_name and b["solid"].min_gap(by_name["clamp"]["solid"], 0.03) < 0.03
    }
    waiting += sorted(reached - set(waiting))
    while waiting and not set(ends) <= reached:
        body = by_name[waiting.pop()]
        turned = [body["solid"].rotate((0, 0, angle)) for angle in (4, 11, 35)]
        x, y = body["transform"][0][3], body["transform"][1][3]
        if (x or y) and (body["gears"] or body["name"] in (start, *GRIPPING)):
            turned.append(body["solid"].translate((-x, -y, 0)).rotate((0, 0, 11)).translate((x, y, 0)))
        for other in bodies:
            if other["name"] not in reached and any(_meets(solid, other["solid"]) for solid in turned):
                reached.add(other["name"])
                waiting.append(other["name"])
    return reached


def blocked_steps(bodies, train):
    """Move each step's bodies out along the axis. Helical teeth that mesh would have to turn, so they are let pass."""
    by_name, blocked = {body["name"]: body for body in bodies}, []
    hosts = {body.pose.name: body.pose.host for body in train.bodies}
    helical = any(stage.spec.helix_angle for stage in train.stages)

    def with_guests(names):
        guests = {name for name, host in hosts.items() if host in names} - names
        return with_guests(names | guests) if guests else names

    placed = with_guests({"motor_plate"})
    for step in (step for step in train.assembly_steps if not step.into):
        own = with_guests({body.pose.name for body in step.bodies})
        for name, other in ((name, other) for name in own for other in placed):
            moving, still = by_name[name], by_name[other]
            a, b = moving["solid"].bounding_box(), still["solid"].bounding_box()
            way = b[5] - a[2] if step.side > 0 else a[5] - b[2]
            beside = any(a[k] > b[k + 3] or b[k] > a[k + 3] for k in (0, 1))
            if way > 0 and not beside and name != "circlip" and not (helical and moving["gears"] and still["gears"]):
                moves = (moving["solid"].translate((0, 0, step.side * z)) for z in np.linspace(0, way, 6)[1:-1])
                blocked += [(name, other)] * any(_meets(solid, still["solid"]) for solid in moves)
        placed |= own
    return blocked + [("never placed", name) for name in by_name if name not in placed]


def faults(at_angles, train):
    """Return all that is wrong with a unit, from its placed bodies at two angles or more."""
    bodies, names = at_angles[0], [body["name"] for body in at_angles[0]]
    turning = (body for body in bodies if body["kind"] in ("carrier", "gear") and body["name"] != "output_cap")
    ends = max(turning, key=lambda body: body["solid"].bounding_box()[5])["name"], "motor_plate"
    reached = driven_by(bodies, "motor_shaft" if "motor" in names else "input_shaft", ends)
    found = {
        "overlap": [pair for placed in at_angles for pair in overlaps(placed)],
        "tight": tight_places(bodies, at_angles[1]),
        "loose": loose_bodies(bodies),
        "no torque": [name for name in ends if name not in reached],
        "no way in": blocked_steps(bodies, train),
    }
    return {kind: entries for kind, entries in found.items() if entries}
