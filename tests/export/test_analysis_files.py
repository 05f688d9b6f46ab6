import csv
import json
import re

import meshio
import numpy as np
import pytest
import shapely
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

import gearcad
from gearcad.cli.app import run
from scripts.validate_calculix import Deck
from tests.support.designs import ROOT, internal_pair, pair


def read_vtu(path, field):
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    grid = reader.GetOutput()
    return vtk_to_numpy(grid.GetPoints().GetData()), vtk_to_numpy(grid.GetPointData().GetArray(field))


def test_the_command_writes_curves_that_match_its_json(tmp_path, capfd):
    model = str(ROOT / "models" / "ring-contact.toml")
    assert (
        run(["analyze", model, "--load", "50", "--load", "100", "--positions", "4", "-o", str(tmp_path), "--json"]) == 0
    )
    table = json.loads(capfd.readouterr().out)
    assert {str(path) for path in tmp_path.rglob("[a-z]*.*")} == set(table["files"])

    def column(name, key):
        return [float(row[key]) for row in csv.DictReader((tmp_path / "csv" / f"{name}.csv").read_text().splitlines())]

    results, sets = table["results"], table["sets"]
    contacts = [contact for result in results for row in result["contacts"] for contact in row]
    assert column("meshes", "transmission_error") == pytest.approx(
        [e for r in results for e in r["transmission_error"]]
    )
    assert column("contacts", "root_stress_2") == pytest.approx([contact["root_stress"][1] for contact in contacts])
    assert column("contacts", "edge") == [contact["edge"] for contact in contacts]
    assert column("sets", "torsional_stiffness") == pytest.approx([k for s in sets for k in s["torsional_stiffness"]])
    assert sum(column("planets", "share")) == pytest.approx(2 * 2 * 4)
    assert run(["analyze", model, "--formats", "csv"]) == 2
    assert run(["analyze", model, "--formats", "stl", "-o", str(tmp_path)]) == 2


@pytest.mark.parametrize(
    ("mesh", "flank"), [("pinion/ring", "drive"), ("ring/pinion", "drive"), ("pinion/ring", "coast")]
)
def test_pressure_lies_on_the_loaded_flank_of_the_built_gear(tmp_path, mesh, flank):
    table, name = internal_pair(20, 60, helix_angle=15, module=2, face_width=12), mesh.split("/")[0]
    analysis = gearcad.analyze(table, mesh=mesh, torque=1, flank=flank, positions=8)
    bands, pattern = analysis.export(tmp_path, formats="vtu")
    (result,), cut = analysis.results, analysis._stages[0].stage.flanks[name].refine(1e-4)
    for path, field in ((bands, "pressure"), (pattern, "peak_pressure")):
        points, pressure = read_vtu(path, field)
        assert pressure.max() == pytest.approx(result.peak_pressure)
        level = points[(points[:, 2] == points[0, 2]) & (pressure > 0)]
        outline = cut.outline(points[0, 2] - 6)
        ring = shapely.LinearRing(np.column_stack([outline.real, outline.imag]))
        # The solver rounds a sharp tip.
        assert np.median(shapely.distance(ring, shapely.points(level[:, :2]))) < 1e-3
        assert shapely.distance(ring, shapely.points(level[:, :2])).max() < 0.05
        across = np.angle(level[:, 0] + 1j * level[:, 1]) - cut.twist(points[0, 2] - 6)
        # An anticlockwise pinion pushes with its leading flanks, on the ring's trailing ones.
        assert (np.sign(across) == (1 if (name == "pinion") == (flank == "drive") else -1)).all()


@pytest.mark.parametrize(
    ("table", "flank"),
    [
        (pair(12, 17, face_width=3), "drive"),
        (pair(14, 15, face_width=3, helix_angle=20), "coast"),
        (internal_pair(18, 40, face_width=3, helix_angle=20, herringbone=True), "drive"),
    ],
    ids=["spur", "helical", "herringbone ring"],
)
def test_bricks_fill_the_gears_and_touch_at_the_pitch_point(tmp_path, table, flank):
    for gear in table["stage"][0]["gears"].values():
        gear |= {"bore": 5} if gear["teeth"] < 30 else {"outer_diameter": 52}
    analysis = gearcad.analyze(table, torque=0.01, positions=1, flank=flank, model="quick")
    (path,) = analysis.export(tmp_path, formats="inp")
    # meshio knows neither surfaces nor sets on the node card.
    bare = tmp_path / "bare.inp"
    bare.write_text(re.sub(r"\*SURFACE[^*]*", "", path.read_text()))
    deck, engagement = Deck.read(path), analysis.results[0]._cycle.mesh
    blocks = [block for block in path.read_text().split("*") if block.startswith("ELEMENT")]
    parts, names = gearcad.build(table)._train.parts, analysis.results[0].mesh.split("/")
    assert sum(len(block.data) for block in meshio.read(bare).cells) == sum(b.count(",\n") for b in blocks)
    for name, block in zip(names, blocks, strict=True):
        cells = np.array(block.partition("\n")[2].replace(",", " ").split(), int).reshape(-1, 21)[:, 1:]
        volumes = brick_volumes(deck.points[cells])
        assert volumes.min() > 0
        assert volumes.sum() == pytest.approx(parts[name].mass / parts[name].blocks[0].material.mass(1), rel=0.01)
        # Neighbouring pitches share their nodes.
        assert len(np.unique(deck.points[deck.sets[name.upper()]].round(7), axis=0)) == len(np.unique(cells))

    side = engagement.side
    lines = []
    for name, facing in zip(names, (side, side * engagement.pair.wheel.sign), strict=True):
        count = sum(key.startswith(name.upper()) and key.endswith("CENTRE") for key in deck.sets)
        nodes = deck.points[deck.sets[f"{name.upper()}_T{(count + 1) // 2}_FLANK_{'CCW' if facing > 0 else 'CW'}"]]
        middle = nodes[np.abs(nodes[:, 2] - 1.5) < 1e-6]
        lines.append(shapely.LineString(middle[np.argsort(middle[:, 0]), :2]))
    pitch_point = shapely.Point(engagement.pair.working_radius(engagement.pair.pinion), 0)
    assert [line.distance(pitch_point) for line in lines] == pytest.approx([0, 0], abs=0.025)
    assert lines[0].distance(lines[1]) < 2e-3


def brick_volumes(bricks):
    """By 2 x 2 x 2 Gauss points on the twenty-node shape functions; the least of the eight, if one is negative."""
    corners = np.array([(x, y, z) for z in (-1, 1) for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1))])
    edges = [(0, 1), (1, 2), (2, 3), (3, 0), (4, 5), (5, 6), (6, 7), (7, 4), (0, 4), (1, 5), (2, 6), (3, 7)]
    nodes = np.vstack([corners, [(corners[a] + corners[b]) / 2 for a, b in edges]])

    def shapes(at):
        factors = np.where(nodes == 0, 1 - at**2, 1 + nodes * at).prod(axis=1)
        return np.where(np.arange(20) < 8, factors * (nodes @ at - 2) / 8, factors / 4)

    slopes = [[(shapes(at + step) - shapes(at - step)) / 2e-3 for step in 1e-3 * np.eye(3)] for at in corners / 3**0.5]
    parts = np.linalg.det(np.einsum("gan,enb->egab", slopes, bricks))
    return np.where(parts.min(axis=1) < 0, parts.min(axis=1), parts.sum(axis=1))
