"""Drawings and fits, read back from their files."""

import csv
import json
from math import cos, pi, radians, tan
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest

import gearcad
from gearcad.export.builds.options import export_options
from gearcad.spec.catalogues.fits import deviations
from tests.support.designs import model, pair, simple


@pytest.mark.parametrize(
    ("size", "name", "micrometres"),
    [  # ISO 286-2, as the Python package isofits tabulates it
        (6, "H7", (0, 12)), (6.01, "H7", (0, 15)), (37, "J7", (-11, 14)), (15, "M7", (-18, 0)), (30, "j6", (-4, 9)),
        (110, "k6", (3, 25)), (10, "F7", (13, 28)), (5, "E7", (20, 32)), (20, "g6", (-20, -7)), (40, "h11", (-160, 0)),
        (400, "H8", (0, 89)),
    ],
)  # fmt: skip
def test_deviations(size, name, micrometres):
    assert deviations(size, name) == pytest.approx(np.array(micrometres) / 1000)


def test_a_size_beyond_the_table_has_no_deviations():
    assert deviations(401, "H7") is None


def texts(file):
    return [own.text for own in ElementTree.parse(file).findall(".//{*}text")]


def after(words, label):
    return words[words.index(label) + 1]


def test_a_gears_drawing_has_its_data_and_is_to_scale(tmp_path):
    table = pair(20, 41, module=2, face_width=15, material="C45", backlash=0.1) | {"name": "<a>&\x07"}
    table["stage"][0]["gears"]["pinion"] |= {"shift": 0, "crowning": 8, "bore": {"diameter": 12, "shape": "keyway"}}
    gearcad.build(table).export(tmp_path, formats="drawing")
    file = tmp_path / "drawings" / "pinion.svg"
    words = texts(file)
    labels = ("Teeth", "Normal module", "Pressure angle", "Reference diameter", "Crowning, µm", "Design")
    assert [after(words, label) for label in labels] == ["20", "2", "20°", "40", "8", "<a>&?"]
    assert {"Ø44", "Ø12 H7", "Ø12 H7 (+0.018/0)", "15", "bore; keyway 4 wide, 13.8 across"} < set(words)
    span, _, teeth = after(words, "Span, with backlash").split()
    alpha = radians(20)
    unthinned = 2 * cos(alpha) * (pi * (int(teeth) - 0.5) + 20 * (tan(alpha) - alpha))
    assert float(span) == pytest.approx(unthinned - 0.05 * cos(alpha), abs=4e-3)

    drawing = ezdxf.readfile(file.with_suffix(".dxf"))
    assert not drawing.audit().has_errors
    space, scale = drawing.modelspace(), float(after(words, "Scale").partition(":")[0])
    assert [own.dxf.text for own in space.query("TEXT")] == words
    (reference,) = space.query("CIRCLE[layer=='centre']")
    outline = np.array(max(space.query("LWPOLYLINE"), key=len).get_points("xy")) - reference.dxf.center.vec2
    radii = np.hypot(*outline.T) / scale
    assert (reference.dxf.radius / scale, radii.max()) == pytest.approx((20, 22), abs=0.01)
    assert ((radii > 20) & (np.roll(radii, 1) <= 20)).sum() == 20


def test_every_bought_part_of_a_steel_unit_has_its_fit(tmp_path):
    table = simple(18, 27, 72, module=0.8, face_width=12, material="42CrMo4")
    table |= {
        "housing": {"motor": "nema23", "coupling": "bore"},
        "print": {"printer": "machined"},
        "load": {"output_torque": 8},
    }
    gearcad.build(table).export(tmp_path, formats="drawing")
    fits, bill = (
        list(csv.DictReader((tmp_path / name).read_text("utf-8").splitlines()))
        for name in ("drawings/fits.csv", "bom.csv")
    )

    def callouts(part, feature):
        return {row["callout"] for row in fits if row["purpose"].endswith(" " + part) and row["feature"] == feature}

    for item in bill:
        sizes = item["size"].split(" x ")
        if item["part"].startswith("bearing"):
            assert callouts(item["part"], "hole") in ({f"Ø{sizes[1]} M7"}, {f"Ø{sizes[1]} J7"})
            assert callouts(item["part"], "shaft") <= {f"Ø{sizes[0]} j6"}
        elif item["part"].startswith("dowel"):
            assert {f"Ø{sizes[0]} H7", f"Ø{sizes[0]} F7"} <= callouts(item["part"], "hole")
        elif item["part"] == "seal":
            assert callouts("seal", "hole") | callouts("seal", "shaft") == {f"Ø{sizes[1]} H8", f"Ø{sizes[0]} h11"}
        elif item["source"] == "make":
            words = " ".join(texts(tmp_path / "drawings" / f"{item['part']}.svg"))
            assert all(row["callout"] in words for row in fits if row["part"] == item["part"])
    assert ("press fit of sun" in {own["place"] for own in gearcad.check(table).to_dict()["limits"]}) == any(
        (row["part"], row["callout"], row["upper"]) == ("sun", "Ø6.35 press fit", "-0.007") for row in fits
    )
    assert sum(int(row["count"]) for row in fits if row["purpose"] == "for the load") == 4
    assert any(row["callout"].endswith("-6H") and "screw" in row["purpose"] for row in fits)
    assert {"seal", "grease"} < {item["part"] for item in bill}
    assert next(item["size"] for item in bill if item["part"] == "grease") == "NLGI 00"
    assert "drawings/ring.dxf" in json.loads((tmp_path / "manifest.json").read_text())["files"]


@pytest.mark.parametrize("name", ["bevel", "rack", "stepped"])
def test_other_gears_are_drawn_within_the_sheet(name, tmp_path):
    files = gearcad.build(model(name)).export(tmp_path, formats="drawing")
    drawings = [file for file in files if file.suffix == ".svg"]
    assert sum("Teeth" in texts(file) for file in drawings) >= 2
    for file in drawings:
        paths = " ".join(own.get("d").strip("MZ") for own in ElementTree.parse(file).findall(".//{*}path"))
        points = np.array(paths.replace(",", " ").split(), float).reshape(-1, 2)
        assert (points >= 10).all()
        assert (points <= (410, 287)).all()


@pytest.mark.parametrize(("material", "drawn"), [("PLA", False), ("POM", True), ("C45", True)])
def test_drawings_are_a_default_unless_all_is_printed(material, drawn):
    design = gearcad.check(pair(20, 41, material=material)).design
    assert ("drawing" in export_options(None, 0.01, design).formats) == drawn
