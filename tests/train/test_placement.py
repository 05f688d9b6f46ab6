import random
from cmath import exp
from math import gcd

import pytest

import gearcad
from tests.support.designs import design, figures, findings, simple, train
from tests.support.plane import free_turns, gear_shape, moved


def test_planets_that_cannot_be_spaced_equally_take_the_nearest_places():
    table = simple(20, 21, 62, planets=3)
    assert figures(table)["planet_angles"] == pytest.approx([0, 360 * 27 / 82, 360 * 55 / 82])
    assert findings(table, "unequal-spacing")[0].severity == "warning"


def test_equal_spacing_needs_only_the_sum_of_sun_and_ring_to_divide():
    assert figures(simple(19, 17, 53, planets=3))["planet_angles"] == pytest.approx([0, 120, 240])


def test_neighbour_clearance_is_the_closed_form():
    assert figures(simple(24, 33, 90, planets=3))["planet_clearance"] == pytest.approx(57 * 3**0.5 / 2 - 35)


def test_a_default_planet_count_fits():
    assert [figures(simple(18, z, 18 + 2 * z))["planets"] for z in (60, 120)] == [3, 2]


@pytest.mark.parametrize(
    ("sun", "first", "second"), [(18, 43, 19), (20, 40, 20), (22, 40, 22), (23, 36, 24), (19, 37, 18)]
)
def test_stepped_planets_are_alike_exactly_when_the_textbook_condition_holds(sun, first, second):
    ring = sun + first + second
    expanded = train(design("stepped", {"sun": sun, "planet_a": first, "planet_b": second, "ring": ring}, planets=3))
    alike = (sun * second + ring * first) % (3 * gcd(first, second)) == 0
    assert len([name for name in expanded.parts if name.startswith("planet")]) == (1 if alike else 3)


def random_teeth(layout, pick):
    sun, first, second, off = pick(17, 40), pick(17, 30), pick(17, 26), pick(-1, 1)
    ring = sun + 2 * first
    return {
        "pair": {"pinion": pick(7, 30), "wheel": pick(20, 90)},
        "internal-pair": {"pinion": first, "ring": first + pick(6, 60)},
        "simple": {"sun": sun, "planet": first, "ring": ring + pick(-2, 2)},
        "double-planet": {
            "sun": sun,
            "inner_planet": first,
            "outer_planet": second,
            "ring": sun + 2 * second + pick(8, 16),
        },
        "stepped": {"sun": sun, "planet_a": first, "planet_b": second, "ring": sun + first + second + off},
        "wolfrom": {"sun": sun, "planet_a": first, "planet_b": first - 3, "ring_a": ring, "ring_b": ring - 3 + off},
        "ravigneaux": {
            "small_sun": sun - 6,
            "large_sun": sun,
            "short_planet": second,
            "long_planet": first,
            "ring": ring + off,
        },
    }[layout]


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(
    "layout", ["pair", "internal-pair", "simple", "double-planet", "stepped", "wolfrom", "ravigneaux"]
)
def test_random_trains_have_their_backlash_in_every_mesh_of_every_arm(layout, seed):
    chance = random.Random(f"{layout}{seed}")
    for _ in range(20):
        table = design(
            layout, random_teeth(layout, chance.randint), helix_angle=chance.choice([0, 17, -28]), backlash=0.15
        )
        if "pair" not in layout:
            table["stage"][0]["planets"] = chance.randint(2, 4)
        if gearcad.check(table).ok:
            break
    else:
        pytest.fail("no random train passed the check")
    expanded = train(table)
    stage, speeds = expanded.stages[0], expanded.flows[0].running.speeds
    shapes, angle = {name: gear_shape(flank) for name, flank in stage.flanks.items()}, chance.uniform(0, 40)

    def placed(gear, arm, z):
        link = gear.link
        seat = stage.seats[link.name][arm if link.orbits else 0]
        turn = seat.turn + seat.clocking[stage.graph.gears_on(link.name).index(gear)] + angle * float(speeds[link.name])
        turn += stage.gears[gear.name].twist_rate * (z - stage.middles[gear.name])
        centre = seat.centre * exp(1j * angle * float(speeds.get(link.support, 0)))
        return moved(shapes[gear.name], turn, to=centre), centre

    for mesh in stage.graph.meshes:
        pair, z = stage.pairs[mesh.name], max(stage.spans[gear.name][0] for gear in mesh.gears) + 1
        for arm in range(stage.planets):
            (pinion, centre), (wheel, _) = (placed(gear, arm, z) for gear in mesh.gears)
            limits = free_turns(pinion, centre, wheel, pair.pinion.teeth)
            assert [turn * pair.working_radius(pair.pinion) for turn in limits] == pytest.approx(
                [-0.075, 0.075], abs=0.002
            )
