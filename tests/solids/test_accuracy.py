"""Exported files, read back, against the Flank."""

import cadquery as cq
import numpy as np
import pytest
import trimesh
from scipy.spatial import KDTree

import gearcad
from tests.support.accuracy import mesh_distance, samples, solid_distance
from tests.support.designs import internal_pair, train

MODIFIED = {
    "tip_relief": {"amount": 40, "length": 1.2}, "root_relief": {"amount": 20, "length": 1, "shape": "parabolic"},
    "crowning": 30, "profile_crowning": 10, "tip_rounding": 0.2,
}  # fmt: skip
KEYS = {"module": 2, "face_width": 16}
CASES = {
    "spur": internal_pair({"teeth": 14, "shift": 0}, 40, **KEYS),
    "helical": internal_pair(14, 40, helix_angle=-40, **KEYS),
    "herringbone": internal_pair(14, 40, helix_angle=30, herringbone=True, groove=2, **KEYS),
    "modified": internal_pair({"teeth": 20, **MODIFIED}, {"teeth": 44, **MODIFIED}, helix_angle=15, **KEYS),
}


@pytest.mark.parametrize("name", CASES)
def test_step_faces_lie_on_the_flank_between_its_nodes_too(name, tmp_path):
    gearcad.build(CASES[name]).export(tmp_path, formats="step")
    for gear, flank in train(CASES[name]).stages[0].flanks.items():
        solid = cq.importers.importStep(str(tmp_path / "step" / f"{gear}.step")).val()
        assert solid_distance(solid, samples(flank, 15)) < 1e-3 * flank.gear.module
        faces_per_tooth = len(solid.Faces()) / flank.gear.teeth / (1 + flank.gear.herringbone)
        assert faces_per_tooth < (13 if name == "modified" else 7)


@pytest.mark.parametrize("tolerance", [0.02, 0.002])
@pytest.mark.parametrize("name", CASES)
def test_stl_lies_within_the_tolerance(name, tolerance, tmp_path):
    gearcad.build(CASES[name]).export(tmp_path, formats="stl", tolerance=tolerance)
    for gear, flank in train(CASES[name]).stages[0].flanks.items():
        distance = mesh_distance(trimesh.load_mesh(tmp_path / "stl" / f"{gear}.stl"), samples(flank, 150))
        assert tolerance / 4 < distance <= tolerance


@pytest.mark.parametrize("name", ["spur", "modified"])
def test_the_stl_flank_is_the_flank_grid(name, tmp_path):
    gearcad.build(CASES[name]).export(tmp_path, formats="stl")
    flank = train(CASES[name]).stages[0].flanks["pinion"]
    vertices = trimesh.load_mesh(tmp_path / "stl" / "pinion.stl").vertices
    on_teeth = vertices[np.hypot(vertices[:, 0], vertices[:, 1]) > flank.gear.root_radius - 1e-3]
    nodes = flank.points[:-1].reshape(-1, 3) + np.array([0, 0, 8])
    assert len(on_teeth) == len(nodes) * flank.gear.teeth
    assert KDTree(on_teeth).query(nodes)[0].max() < 1e-5
