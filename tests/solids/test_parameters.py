"""No key is accepted and ignored: each one changes the parts. Bores and hubs have their stated sizes."""

from functools import cache
from math import pi

import cadquery as cq
import pytest

import gearcad
from gearcad.export.builds.contents import all_files
from gearcad.spec.design import CarrierSpec, StageSpec
from gearcad.spec.gear import BoreSpec, GearSpec, HubSpec, ReliefSpec, ToolSpec
from tests.support.designs import internal_pair, pair, simple

RELIEF, HUB = {"amount": 30, "length": 1}, {"diameter": 12, "length": 7}


def sun(**keys):
    return {"sun": {"teeth": 24, **keys}}


# Each key, with what else it needs and then with a value of its own.
CHANGES = {
    "planets": ({}, {"planets": 4}),
    "module": ({}, {"module": 1.1}),
    "diametral_pitch": ({}, {"module": None, "diametral_pitch": 24}),
    "face_width": ({}, {"face_width": 7}),
    "pressure_angle": ({}, {"pressure_angle": 25}),
    "helix_angle": ({"helix_angle": 10}, {"helix_angle": -10}),
    "herringbone": ({"helix_angle": 20}, {"herringbone": True}),
    "groove": ({"helix_angle": 20, "herringbone": True}, {"groove": 1}),
    "addendum": ({}, {"addendum": 0.8}),
    "backlash": ({}, {"backlash": 0.1}),
    "center_distance": ({}, {"center_distance": 24.3}),
    "material": ({}, {"material": "steel"}),
    "axial_gap": ({}, {"axial_gap": 1}),
    "carrier.plate_thickness": ({}, {"carrier": {"plate_thickness": 5}}),
    "carrier.hub_diameter": ({}, {"carrier": {"hub_diameter": 20}}),
    "carrier.hub_length": ({}, {"carrier": {"hub_length": 5}}),
    "carrier.bore": ({}, {"carrier": {"bore": 5}}),
    "carrier.pins": ({}, {"carrier": {"pins": "steel"}}),
    "transverse_module": ({"helix_angle": 10}, {"module": None, "transverse_module": 1}),
    "gear.chamfer": ({}, sun(chamfer=0.2)),
    "gear.thickness_allowance": ({}, sun(thickness_allowance=-0.15)),
    "gear.teeth": ({}, sun(teeth=25)),
    "gear.face_width": ({}, sun(face_width=8)),
    "gear.shift": ({}, sun(shift=0.2)),
    "gear.tip_diameter": ({}, sun(tip_diameter=25.8)),
    "gear.tip_relief": ({}, sun(tip_relief=RELIEF)),
    "gear.root_relief": ({}, sun(root_relief=RELIEF)),
    "gear.crowning": ({}, sun(crowning=20)),
    "gear.profile_crowning": ({}, sun(profile_crowning=20)),
    "gear.tip_rounding": ({}, sun(tip_rounding=0.1)),
    "gear.outer_diameter": ({}, {"ring": {"teeth": 72, "outer_diameter": 90}}),
    "relief.amount": (sun(tip_relief=RELIEF), sun(tip_relief=RELIEF | {"amount": 40})),
    "relief.length": (sun(tip_relief=RELIEF), sun(tip_relief=RELIEF | {"length": 2})),
    "relief.shape": (sun(tip_relief=RELIEF), sun(tip_relief=RELIEF | {"shape": "parabolic"})),
    "tool.addendum": ({}, sun(tool={"addendum": 1.35})),
    "tool.tip_radius": ({}, sun(tool={"tip_radius": 0.2})),
    "tool.teeth": ({}, sun(tool={"teeth": 30})),
    "tool.shift": (sun(tool={"teeth": 30}), sun(tool={"teeth": 30, "shift": -0.2})),
    "tool.dedendum": ({}, sun(tool={"dedendum": 0.9})),
    "tool.root_radius": ({}, sun(tool={"root_radius": 0.2})),
    "tool.protuberance": ({}, sun(tool={"protuberance": 0.03})),
    "tool.protuberance_angle": (
        sun(tool={"protuberance": 0.03}),
        sun(tool={"protuberance": 0.03, "protuberance_angle": 17}),
    ),
    "tool.ramp_height": ({}, sun(tool={"ramp_height": 0.7})),
    "tool.ramp_angle": (sun(tool={"ramp_height": 0.7}), sun(tool={"ramp_height": 0.7, "ramp_angle": 35})),
    "bore.diameter": (sun(bore=5), sun(bore=6)),
    "bore.shape": (sun(bore=5), sun(bore={"diameter": 5, "shape": "hexagon"})),
    "bore.across_flat": ({}, sun(bore={"diameter": 10, "shape": "d-flat", "across_flat": 8})),
    "bore.key_width": (
        sun(bore={"diameter": 8, "shape": "keyway"}),
        sun(bore={"diameter": 8, "shape": "keyway", "key_width": 3}),
    ),
    "bore.key_depth": (
        sun(bore={"diameter": 8, "shape": "keyway"}),
        sun(bore={"diameter": 8, "shape": "keyway", "key_depth": 2}),
    ),
    "hub.diameter": (sun(bore=5, hub=HUB), sun(bore=5, hub=HUB | {"diameter": 14})),
    "hub.length": (sun(hub=HUB), sun(hub=HUB | {"length": 8})),
    "hub.set_screw": (sun(hub=HUB), sun(hub=HUB | {"set_screw": 2.5})),
}
# These change the motion or the rating, are tables of the keys above, or need other gears than these.
TESTED_ELSEWHERE = {
    "layout", "friction", "input", "output", "fixed", "driven", "brakes", "clutches", "states", "carrier", "links",
    "meshes", "gears", "gear.module", "gear.material", "gear.tool", "gear.bore", "gear.hub", "gear.link",
    "gear.internal", "gear.plane", "gear.bearing", "mounting", "shaft_angle", "cone_angle",
    "adjusted_backlash", "cranks", "dynamics", "per_mesh", "gear.ball_diameter", "gear.sector", "gear.web", "profile",
}  # fmt: skip


def stl_files(table):
    return {name: data for name, data in all_files(gearcad.build(table)._build, "stl", 0.01) if name.endswith(".stl")}


def test_no_key_is_missing_from_this_test():
    tables = {
        "": StageSpec,
        "gear.": GearSpec,
        "tool.": ToolSpec,
        "relief.": ReliefSpec,
        "bore.": BoreSpec,
        "hub.": HubSpec,
        "carrier.": CarrierSpec,
    }
    assert {prefix + key for prefix, table in tables.items() for key in table.model_fields} == {
        *CHANGES,
        *TESTED_ELSEWHERE,
    }


@pytest.mark.parametrize("key", CHANGES)
def test_each_key_changes_the_parts_and_survives_the_design_file(key):
    context, change = CHANGES[key]
    tables = [simple(**{"sun": 24, "planet": 24, "ring": 72} | context | own) for own in ({}, change)]
    before, after = map(stl_files, tables)
    assert before != after
    assert stl_files(gearcad.check(tables[1]).design.to_dict()) == after


@cache
def plain_volume():
    return gearcad.build(pair({"teeth": 30, "bore": 0}, 30)).parts["pinion"].Volume()


@pytest.mark.parametrize(
    ("bore", "hole"),
    [
        (10, cq.Sketch().circle(5)),
        ({"diameter": 10, "shape": "d-flat"}, cq.Sketch().circle(5).push([(9, 0)]).rect(10, 20, mode="s")),
        ({"diameter": 10, "shape": "keyway"}, cq.Sketch().circle(5).push([(3.2, 0)]).rect(6.4, 3)),
        ({"diameter": 10, "shape": "hexagon"}, cq.Sketch().regularPolygon(10 / 3**0.5, 6)),
    ],
    ids=["round", "d-flat", "keyway", "hexagon"],
)
def test_a_bore_takes_exactly_its_shaft(bore, hole):
    solid = gearcad.build(pair({"teeth": 30, "bore": bore}, 30)).parts["pinion"]
    shaft = cq.Workplane().placeSketch(hole).extrude(6).val()
    assert solid.isValid()
    assert plain_volume() - solid.Volume() == pytest.approx(shaft.Volume(), rel=1e-4)
    assert solid.intersect(shaft).Volume() < 1e-6


def test_a_hub_stands_on_the_gear_and_its_screw_reaches_the_bore():
    solid = gearcad.build(pair({"teeth": 30, "bore": 6, "hub": HUB | {"set_screw": 2}}, 30)).parts["pinion"]
    assert solid.isValid()
    assert solid.Volume() - plain_volume() == pytest.approx(pi * (36 * 7 - 9 * 13 - 3), rel=0.01)
    assert [solid.isInside((x, 0, 9.5)) for x in (-4.5, 4.5)] == [True, False]


@pytest.mark.parametrize("helix", [23, 24, 35, 45])
def test_a_small_steep_herringbone_keeps_its_bore_and_flat_faces(helix):
    table = pair({"teeth": 15, "bore": 4}, 15, face_width=5, helix_angle=helix, herringbone=True)
    solid = gearcad.build(table).parts["pinion"]
    assert solid.isValid()
    assert not solid.isInside((0, 0, 2.5))
    assert sorted(face.Center().z for face in solid.Faces() if face.geomType() == "PLANE") == pytest.approx([0, 5])


def test_a_ring_whose_gaps_would_close_gets_a_shallower_valid_tooth():
    gearbox = gearcad.build(internal_pair(20, 40, module=0.8, pressure_angle=32))
    assert gearbox.parts["ring"].isValid()
    assert gearbox.design.stages[0].gears["ring"].tool.addendum < 1.25
