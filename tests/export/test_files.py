"""Every kind of output, read back by another program."""

import json
import re
from xml.etree import ElementTree

import cadquery as cq
import ezdxf
import numpy as np
import pytest
import shapely
import trimesh
from ezdxf import path as dxf_path

import gearcad
from tests.support.designs import model, pair, simple


@pytest.mark.parametrize(
    "name", ["ring-contact", "pair", "herringbone", "stepped", "two-stage", "wolfrom", "ravigneaux"]
)
def test_each_part_is_one_valid_solid_and_a_watertight_mesh_of_the_same_volume(name, tmp_path):
    gearcad.build(model(name)).export(tmp_path)
    entries = json.loads((tmp_path / "manifest.json").read_text())["parts"]
    for entry in {entry["part"]: entry for entry in entries}.values():
        (solid,) = cq.importers.importStep(str(tmp_path / entry["step"])).solids().vals()
        mesh = trimesh.load_mesh(tmp_path / entry["stl"])
        assert solid.isValid(), entry["part"]
        assert (mesh.is_volume, mesh.body_count, mesh.bounds[0, 2]) == (True, 1, 0), entry["part"]
        assert mesh.volume == pytest.approx(solid.Volume(), rel=5e-3)
        assert mesh.center_mass == pytest.approx(solid.Center().toTuple(), abs=0.02)
        density = {"PLA": 1240, "PETG": 1280}.get(entry["material"], 7830)
        assert entry["mass"] == pytest.approx(solid.Volume() * density * 1e-9, rel=0.01)


def test_the_step_assembly_and_the_glb_agree_with_the_manifest(tmp_path):
    gearbox = gearcad.build(simple({"teeth": 18, "hub": {"diameter": 12, "length": 9}}, 18, 54), angle=33)
    gearbox.export(tmp_path, formats="step,stl,glb")
    entries = json.loads((tmp_path / "manifest.json").read_text())["parts"]
    assembly, scene = (
        cq.Assembly.importStep(str(tmp_path / "assembly.step")),
        trimesh.load_scene(tmp_path / "assembly.glb"),
    )
    assert [child.name for child in assembly.children] == [entry["name"] for entry in entries]
    for child, original, entry in zip(assembly.children, gearbox.assembly.children, entries, strict=True):
        mesh = trimesh.load_mesh(tmp_path / entry["stl"]).apply_transform(entry["transform"])
        for placed in (child, original):
            matrix = placed.loc.wrapped.Transformation()
            rows = [[matrix.Value(row, column) for column in (1, 2, 3, 4)] for row in (1, 2, 3)]
            assert np.array(rows) == pytest.approx(np.array(entry["transform"][:3]), abs=1e-9)
            assert placed.obj.moved(placed.loc).Center().toTuple() == pytest.approx(mesh.center_mass, abs=0.02)
        assert child.color.toTuple() == pytest.approx(original.color.toTuple(), abs=1e-5)
        matrix, geometry = scene.graph[entry["name"]]
        x, up, minus_y = 1000 * scene.geometry[geometry].copy().apply_transform(matrix).center_mass
        assert (x, -minus_y, up) == pytest.approx(mesh.center_mass, abs=1e-3)
    text = (tmp_path / "assembly.step").read_text()
    assert text.count("MANIFOLD_SOLID_BREP") == 5 < len(entries)
    assert re.search(r"PRODUCT\('planet',", (tmp_path / "step" / "planet.step").read_text())


def test_dxf_and_svg_outlines_have_the_area_of_the_solid(tmp_path):
    table = simple({"teeth": 24, "bore": {"diameter": 8, "shape": "keyway"}}, 18, 60)
    gearbox = gearcad.build(table)
    gearbox.export(tmp_path, formats=["dxf", "svg"], tolerance=0.001)
    for name in ("sun", "planet", "ring"):
        drawing = ezdxf.readfile(tmp_path / "dxf" / f"{name}.dxf")
        curves = (e if e.dxftype() == "CIRCLE" else dxf_path.make_path(e) for e in drawing.modelspace())
        from_dxf = [[(point.x, point.y) for point in curve.flattening(1e-4)] for curve in curves]
        svg = ElementTree.parse(tmp_path / "svg" / f"{name}.svg").getroot()
        from_svg = [[tuple(map(float, p.split(","))) for p in path.get("d").split()[1:-1]] for path in svg]
        assert drawing.units == 4
        assert svg.get("width") == svg.get("viewBox").split()[2] + "mm"
        for outer, hole in (from_dxf, from_svg):
            assert shapely.Polygon(outer, [hole]).area == pytest.approx(gearbox.parts[name].Volume() / 6, rel=1e-3)


def test_a_name_stays_text_in_step(tmp_path):
    name = "../<b>=1+1'é\\ 歯車"
    gearcad.build(pair(18, 18) | {"name": name}).export(tmp_path, formats="step")
    assert cq.Assembly.importStep(str(tmp_path / "assembly.step")).name == name
    assert gearcad.load(tmp_path / "design.toml").name == name
