import csv
import json
import re
from collections import Counter
from itertools import combinations

import cadquery as cq
import numpy as np
import pytest
import trimesh

import gearcad
from gearcad.cli.app import run
from gearcad.report.page import report_html
from scripts.sweep_units import outcome
from tests.support.designs import findings, internal_pair, model, pair, simple
from tests.support.exported import measured_plays, placed_bodies
from tests.support.unit import faults

OWN_MOTOR = {
    "bolt_circle": 25,
    "bolts": 3,
    "screw": "M2.5",
    "pilot_diameter": 14,
    "pilot_height": 1,
    "shaft_diameter": 4,
    "across_flat": 3.5,
    "shaft_length": 15,
}
KINDS = "simple", "two-stage", "wolfrom", "herringbone", "outrunner", "machined", "pair", "eccentric"
BEVELOID = model("unit-eccentric", fixed="plate", cone_angle=3, adjusted_backlash=0.12) | {"load": None}
THIN = simple(24, {"teeth": 30, "bore": 8}, 84, face_width=1.8)
SMALL = {"module": 0.8, "face_width": 5, "material": "PA12", "planets": 3}
UNITS = {
    **{name: model(name) for name in (f"unit-{kind}" for kind in KINDS)},
    "plain shaft, no printer": simple(18, 27, 72, face_width=10) | {"housing": {"output": "shaft"}},
    "nema 23": model("double-planet") | {"housing": {"motor": "NEMA 23", "fasteners": "inserts"}, "print": "0.4"},
    "held carrier": model("ravigneaux") | {"housing": {"motor": OWN_MOTOR}, "print": {}},
    "bushes, helical": model("stepped", helix_angle=15) | {"housing": {"bearings": "bush"}, "print": "powder"},
    "a ring thinner than its dowels": THIN | {"housing": {}},
    "machined, outrunner, thin ring": simple(24, 36, 96, module=0.8, face_width=6, material="steel")
    | {"housing": {"motor": "mn5008"}, "print": "machined"},
    "herringbone chain": model("unit-two-stage", helix_angle=20, herringbone=True) | {"load": None},
    "carrier in": simple(18, 27, 72, input="carrier", output="sun", fixed="ring") | {"housing": {"motor": "nema23"}},
    "ring in": simple(18, 27, 72, input="ring", output="sun", fixed="carrier") | {"housing": {"mount": "foot"}},
    "beveloid, ring out": BEVELOID | {"housing": {"fasteners": "inserts"}},
    "a small cage on a large motor": {
        "stage": [
            *simple(35, {"teeth": 13, "shift": 0.3}, 61, **SMALL)["stage"],
            *simple(18, 18, 54, **SMALL)["stage"],
        ],
        "housing": {"motor": "nema34", "coupling": "bore"},
        "print": "powder",
    },
    "a ring with little offset": internal_pair(19, 26) | {"housing": {"motor": "nema17"}},
    "planets, then a disc": {
        "stage": [*simple(18, 18, 54, material="PA12-CF")["stage"], *model("unit-eccentric")["stage"]],
        "housing": {"motor": "nema23", "bearings": "bush"},
    },
}


def unit(housing=None, printer=None, **keys):
    return simple(18, 27, 72, face_width=10, **keys) | {
        "housing": {"motor": "nema17", **(housing or {})},
        "print": printer or {},
    }


@pytest.mark.parametrize("name", UNITS)
def test_a_unit_goes_together_runs_and_stays_together(name, tmp_path):
    result, placed = gearcad.check(UNITS[name]), []
    assert [f for f in result.findings if f.severity != "info" and f.code != "motor-overload"] == []
    assert gearcad.check(result.design.to_dict()).design == result.design
    for angle in (0, 1234.5):
        gearcad.Gearbox(result._train, result.findings, angle).export(tmp_path, formats="stl", tolerance=0.01)
        placed.append(placed_bodies(tmp_path))
    assert faults(placed, result._train) == {}
    if "herringbone" not in name:
        for stated, measured in measured_plays(placed[1], result._train):
            assert measured == pytest.approx(stated, abs=0.03)


@pytest.mark.parametrize(("moment", "bearing"), [(1, "6707"), (70, "6806")])
def test_over_a_wide_pilot_the_carrier_gets_a_thin_bearing_unless_that_is_too_weak(moment, bearing):
    table = simple(18, 36, 90, face_width=6, material="steel") | {"housing": {"motor": "nema23"}, "print": "machined"}
    result = gearcad.check(table | {"load": {"peak_torque": 10, "tilting_moment": moment}})
    assert (result.ok, result.design.housing.carrier_bearing) == (True, bearing)


def test_a_plate_without_screws_gets_a_rest_over_a_wide_pilot():
    assert "carrier_rest" in gearcad.build(UNITS["a small cage on a large motor"]).parts


@pytest.mark.parametrize("seed", [5, 27])
def test_a_slice_of_the_sweep(seed):
    assert not outcome(seed).startswith("FAILED")


@pytest.mark.parametrize(("motor", "square", "hole", "pilot"), [("nema17", 31, 3.4, 22), ("nema23", 47.14, 5.5, 38.1)])
def test_the_plate_matches_the_motor_s_drawing(tmp_path, motor, square, hole, pilot):
    gearbox = gearcad.build(unit({"motor": motor}, {"step": "nominal"}))
    gearbox.export(tmp_path, formats="step")
    for path in tmp_path.glob("*/*.step"):
        (solid,) = cq.importers.importStep(str(path)).solids().vals()
        assert solid.isValid(), path
    face = cq.importers.importStep(str(tmp_path / "step" / "motor_plate.step")).faces("<Z")
    circles = [(2 * e.radius(), *e.arcCenter().toTuple()[:2]) for e in face.edges("%CIRCLE").vals()]
    bolts = sorted(circle for circle in circles if circle[0] == pytest.approx(hole))
    bolts = [bolt for bolt in bolts if np.hypot(*bolt[1:]) < 0.72 * square]  # further out, the case has its own
    assert np.abs(bolts)[:, 1:] == pytest.approx(np.full((4, 2), square / 2))
    assert (pytest.approx(pilot + 0.1), 0, 0) in circles


def test_holes_get_the_printer_s_allowance_and_the_first_layer_its_chamfer(tmp_path):
    def planet(printer):
        gearbox = gearcad.build(unit(printer=printer))
        gearbox.export(tmp_path, formats="stl")
        return gearbox, trimesh.load_mesh(tmp_path / "stl" / "planet.stl")

    def bore_at(mesh, z):
        return 2 * np.hypot(*mesh.vertices[np.abs(mesh.vertices[:, 2] - z) < 1e-4, :2].T).min()

    gearbox, mesh = planet({"holes": [[2, 0.3], [22, 0.1]], "chamfer": 0.25})
    nominal = gearbox.design.stages[0].gears["planet"].bore.diameter
    assert bore_at(mesh, 10) == pytest.approx(nominal + 0.3 - (nominal - 2) / 100, abs=0.02)
    assert bore_at(mesh, 0) - bore_at(mesh, 0.25) == pytest.approx(0.5, abs=0.01)
    assert mesh.is_volume
    assert mesh.volume == pytest.approx(gearbox.parts["planet"].Volume(), rel=0.005)
    allowed_for = np.pi / 4 * ((nominal + 0.3 - (nominal - 2) / 100) ** 2 - nominal**2) * 10
    assert (
        planet({"step": "nominal"})[0].parts["planet"].Volume() > gearbox.parts["planet"].Volume() + 0.99 * allowed_for
    )


@pytest.mark.parametrize(
    ("housing", "printer"),
    [
        *(
            ({key: value}, {})
            for key, value in {
                "motor": "shaft",
                "output": "shaft",
                "bearings": "bush",
                "fasteners": "inserts",
                "material": "PETG",
                "outer_diameter": 100,
                "screw": "M4",
                "output_bearing": "6805",
            }.items()
        ),
        *(
            ({}, {key: value})
            for key, value in {"printer": "resin", "backlash": 0.12, "snug_fit": 0.2, "press_fit": 0.05}.items()
        ),
    ],
    ids=str,
)
def test_each_key_changes_the_unit(housing, printer):
    assert gearcad.check(unit(housing, printer)).mass != gearcad.check(unit()).mass


def test_the_3mf_and_the_bill_count_what_the_manifest_places(tmp_path):
    table = unit(printer={"bed": [150, 120, 100]})
    files = gearcad.build(table).export(tmp_path, formats="3mf")
    parts = json.loads((tmp_path / "manifest.json").read_text())["parts"]
    made, found = Counter(part["part"] for part in parts if part["kind"] != "hardware"), Counter()
    plates = [file for file in files if file.suffix == ".3mf"]
    assert len(plates) > 1
    for file in plates:
        document = pytest.importorskip("lib3mf", reason="it has no wheel for Linux on ARM").get_wrapper().CreateModel()
        reader = document.QueryReader("3mf")
        reader.SetStrictModeActive(True)
        reader.ReadFromFile(str(file))
        items, discs = document.GetBuildItems(), []
        while items.MoveNext():
            item = items.GetCurrent()
            shape = document.GetMeshObjectByID(item.GetObjectResourceID())
            assert shape.IsManifoldAndOriented()
            points = np.array([vertex.Coordinates[:] for vertex in shape.GetVertices()])
            centre = np.array(item.GetObjectTransform().Fields[3][:])
            assert (points + centre).min(axis=0) == pytest.approx(np.maximum((points + centre).min(axis=0), 0))
            assert (points[:, 2].min(), (points + centre <= [150, 120, 100]).all()) == (0, True)
            discs.append((centre, np.hypot(*points[:, :2].T).max()))
            found[shape.GetName()] += 1
        assert all(np.linalg.norm(a - b) > one + other for (a, one), (b, other) in combinations(discs, 2))
    assert found == made
    *rows, _grease, filament = csv.DictReader((tmp_path / "bom.csv").read_text().splitlines())
    lines = {name: row["part"] for row in rows for name in (row["part"], *row["also"].split())}
    assert {row["part"]: int(row["count"]) for row in rows} == Counter(
        lines[p["part"]] for p in parts if p["part"] != "motor_shaft"
    )
    assert float(filament["grams"]) == pytest.approx(
        1000 * sum(p["mass"] for p in parts if p["kind"] != "hardware"), abs=0.1
    )
    assert "Screw in 4 x socket head screw M3" in report_html(gearcad.check(table), None)


@pytest.mark.parametrize(
    ("table", "code", "text"),
    [
        (unit(printer={"bed": [60, 60, 60]}), "bed-size", "motor_plate|ring|cover"),
        (unit(printer={"thinnest_wall": 3}), "thin-feature", "a wall"),
        (unit() | {"load": {"input_torque": 2}}, "motor-torque", "0.6 N·m"),
        (unit(material="steel") | {"load": {"input_torque": 200}}, "bearing-load", "planet"),
        (unit({"outer_diameter": 60}), "housing", "or more"),
        (unit({"output_bearing": "6820"}), "bearing", "none fits"),
        (simple(30, 10, 50) | {"housing": {"bearings": "ball"}}, "bearing", "runs directly on its pin"),
        (model("stepped", helix_angle=25, herringbone=True) | {"housing": {}}, "no-way-in", "no order"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_wrong_with_a_unit_is_found(table, code, text):
    assert any(re.search(text, finding.message) for finding in findings(table, code))


@pytest.mark.parametrize(
    ("table", "text"),
    [
        (model("power-split") | {"housing": {}}, "cannot have one"),
        (pair(20, 40) | {"housing": {"mount": "foot"}}, "an offset pair takes no"),
        (unit(fixed="sun"), "it holds sun"),
        (unit({"motor": "nema71"}), "did you mean 'nema17'"),
        (unit({"motor": {"screw": "M3"}}), "pilot_diameter is missing"),
        (unit(printer={"printer": "laser"}), "unknown printer"),
        (simple({"teeth": 18, "bore": 6}, 27, 72) | {"housing": {"motor": "nema17"}}, "shaft is 5 mm"),
        (simple({"teeth": 18, "bearing": 608}, 27, 72), "only a planet"),
    ],
)
def test_what_cannot_be_housed_is_named(table, text):
    with pytest.raises(gearcad.InputError, match=text):
        gearcad.check(table)


def test_the_search_leaves_room_for_the_shaft_the_bearings_and_the_wall():
    keys = {"ratio": 5, "output_torque": 0.5, "limit": 1}
    bare, housed = (gearcad.search(**keys, **more).candidates[0] for more in ({}, {"motor": "nema23"}))
    assert housed.design.stages[0].gears["sun"].bore.diameter == 6.35
    assert housed.design.stages[0].carrier.pins == "steel"
    assert housed.outer_diameter == housed.design.housing.outer_diameter > bare.outer_diameter + 20
    (refusal,) = gearcad.search(**keys, motor="nema23", max_diameter=80).findings
    assert refusal.code == "max-diameter"


def test_a_coupon_s_readings_become_a_profile_that_a_search_uses(tmp_path, capfd):
    assert run(["fit-test", "-o", str(tmp_path)]) == 0
    coupon, readings, profile = (tmp_path / name for name in ("coupon.stl", "readings.toml", "mine.toml"))
    mesh = trimesh.load_mesh(coupon)
    assert (mesh.is_volume, mesh.euler_number) == (True, 2 - 2 * 5)
    text = readings.read_text().replace("\n5 = 5.00", "\n5 = 4.55").replace("peg = 8.00", "peg = 8.04")
    readings.write_text(text.replace("first_layer_width = 52.00", "first_layer_width = 52.3"))
    assert run(["fit-test", str(readings), "--save", str(profile)]) == 0
    printer = gearcad.search(ratio=4, printer=profile, limit=1).best.printer
    assert (printer.hole_allowance(5), printer.hole_allowance(14)) == (0.45, 0)
    assert (printer.backlash, printer.chamfer, printer.running_fit) == (0.28, 0.15, 0.34)
    readings.write_text(text.replace("\n8 = 8.00", "\n8 = 80"))
    assert run(["fit-test", str(readings), "--save", str(profile)]) == 2
    assert run(["fit-test"]) == 2
    assert "holes.8 is 72.00 mm out" in capfd.readouterr().err


def test_design_houses_what_it_can_and_says_when_it_cannot(tmp_path, capfd):
    assert run(["design", "--ratio", "2", "--layout", "bevel", "-o", str(tmp_path), "--formats", "stl"]) == 0
    assert "You get the gears alone" in capfd.readouterr().err
    assert run(["design", "--ratio", "2", "--layout", "bevel", "--motor", "nema17", "-o", str(tmp_path)]) == 2
    assert run(["design", "--ratio", "4", "--bare", "--motor", "nema17", "-o", str(tmp_path)]) == 2


def test_a_search_knows_which_herringbone_sets_go_together():
    wanted = {"ratio": 20, "output_torque": 1, "material": "PLA", "motor": "nema17", "limit": 1}
    teeth = {"herringbone": True, "helix_angle": 25}
    best = gearcad.search({"stage": [{"layout": "simple", **teeth}] * 2}, **wanted).best
    assert "stage2_sun" in gearcad.check(best)._train.parts
    with pytest.raises(gearcad.InputError, match="no order of assembly"):
        gearcad.search({"stage": [{"layout": "stepped", **teeth}]}, **wanted)


def test_a_nut_goes_on_after_its_screw_or_rod():
    table = model("unit-two-stage", face_width=30) | {"housing": {"motor": "nema23", "screw": "M3"}}
    steps = [step.bodies[0].pose.name for step in gearcad.check(table)._train.assembly_steps if not step.into]
    for screw, nut in (("motor_screw_1", "motor_nut_1"), ("tie_rod_1", "cover_nut_1")):
        assert steps.index(nut) == steps.index(screw) + 1


def test_a_short_motor_shaft_is_reached_or_refused():
    def housed(length):
        return model("unit-eccentric") | {"housing": {"motor": {"like": "nema17", "shaft_length": length}}}

    bodies = {body.pose.name: body for body in gearcad.check(housed(10))._train.bodies}
    tip = bodies["motor_shaft"].z + bodies["motor_shaft"].part.height
    assert tip - bodies["hub"].z == pytest.approx(7.5, abs=0.01)
    assert "reaches only 4.5 mm" in findings(housed(7), "coupling")[0].message


def test_a_load_on_the_output_clears_the_ties():
    train = gearcad.check(unit({"screw": "M8", "output_bearing": "6702", "outer_diameter": 110}))._train
    tops = {body.pose.name: body.z + body.part.height for body in train.bodies}
    face = tops["carrier_cover"] - 2 * train.design.housing.shaft_diameter
    assert face == pytest.approx(tops["cover"] + 1)
    assert tops["tie_screw_1"] < tops["cover"]


def test_a_motor_that_is_too_weak_is_named():
    wanted = {"ratio": 5, "material": "PLA", "layout": "simple", "limit": 1}
    for motor, cause in (("nema17", "such a motor gives 0.6"), ({"like": "nema17", "torque": 5}, "its shaft bears")):
        with pytest.raises(gearcad.DesignError, match=cause):
            gearcad.search(motor=motor, output_torque=10, **wanted).best  # noqa: B018
    found = gearcad.search(motor="nema17", output_torque=2.95, **wanted)
    assert (found.optimal, [finding.code for finding in found.findings]) == (True, ["motor-torque"])


def test_the_report_says_how_deep_bearings_go_and_how_to_mount(tmp_path):
    result = gearcad.check(model("unit-eccentric", face_width=11))
    (bearing,) = (body for body in result._train.bodies if body.pose.name == "disc_1_bearing")
    page, sunk = report_html(result, None), (11 - bearing.part.height) / 2
    assert f"into the disc_1, from below, until it lies {sunk:.1f} mm below the face" in page
    gearcad.build(result.design).export(tmp_path, formats="step")
    for part in ("output", "cover"):
        solid = cq.importers.importStep(str(tmp_path / "step" / f"{part}.step"))
        centres = {round(2 * np.hypot(*e.arcCenter().toTuple()[:2]), 1) for e in solid.edges("%CIRCLE").vals()}
        assert any(f"on a circle of {size:g} mm" in page or f"of {size:.1f} mm," in page for size in centres), part


def test_bearings_that_cannot_change_are_no_option():
    table = gearcad.check(model("unit-eccentric")).design.to_dict()
    assert findings(table | {"housing": table["housing"] | {"bearings": "bush"}}, "no-effect")
    assert "Use 4 mm" in findings(model("unit-eccentric", cranks={"diameter": 4.3}), "bearing")[0].message
