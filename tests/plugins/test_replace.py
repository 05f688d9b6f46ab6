import json
from math import pi

import build123d as bd
import cadquery as cq
import pytest
import trimesh

import gearcad
from tests.support.designs import pair
from tests.support.exported import overlaps, placed_bodies

DESIGN = pair({"teeth": 12, "bore": 3}, {"teeth": 24, "bore": 4, "face_width": 10}, face_width=4)


@pytest.fixture(scope="module")
def gearbox():
    return gearcad.build(DESIGN)


def with_pin(gearbox, part, x, height):
    return cq.Workplane(obj=gearbox.parts[part]).union(
        cq.Workplane().center(x, 0).circle(1).extrude(height), clean=False
    )


def test_a_changed_part_is_exported_with_the_rest(gearbox, tmp_path):
    gearbox.export(tmp_path, formats="stl,dxf")
    changed = gearbox.replace("wheel", with_pin(gearbox, "wheel", 7, 15))
    changed.export(tmp_path, formats="step,stl,3mf,glb")
    volume = gearbox.parts["wheel"].Volume() + 5 * pi
    mesh = trimesh.load_mesh(tmp_path / "stl" / "wheel.stl")
    assert mesh.is_volume
    assert (mesh.volume, mesh.bounds[1, 2]) == pytest.approx((volume, 15), rel=1e-3)
    read = max(cq.importers.importStep(str(tmp_path / "assembly.step")).solids().vals(), key=cq.Solid.Volume)
    assert read.Volume() == pytest.approx(volume, rel=1e-4)
    assert (read.Center() - changed.bodies["wheel"].Center()).Length < 1e-3
    assert not overlaps(placed_bodies(tmp_path))
    assert json.loads((tmp_path / "manifest.json").read_bytes())["parts"][1]["mass"] == pytest.approx(
        1.24e-6 * volume, rel=0.01
    )
    assert not list(tmp_path.glob("dxf/*")), "the plain design's files are not left among these"
    assert gearbox.parts["wheel"].Volume() == pytest.approx(volume - 5 * pi)
    assert gearcad.check(tmp_path / "design.toml").ok


def test_a_collision_that_comes_only_as_it_turns_is_found(gearbox):
    """An arm above the pinion, which points away from the wider wheel at first."""
    arm = cq.Workplane().workplane(offset=3.5).center(-5, 0).rect(5, 1).extrude(2)
    angle = gearbox._build.bodies[0].pose
    arm = arm.mirror("YZ") if (angle.offset - gearbox._build.bodies[1].pose.offset).real > 0 else arm
    solid = cq.Workplane(obj=gearbox.parts["pinion"]).union(arm, clean=False)
    with pytest.raises(gearcad.DesignError, match=r"added to pinion runs into wheel, .* at [1-9]") as refusal:
        gearbox.replace("pinion", solid)
    forced = gearbox.replace("pinion", solid, force=True)
    assert forced.findings[0] == refusal.value.findings[0]
    assert forced.replace("pinion", bd.Solid(gearbox.parts["pinion"].wrapped)).findings == gearbox.findings


def test_lost_hole_allowances_are_announced():
    for step, codes in (("nominal", ["edited-part"]), ("compensated", [])):
        printed = gearcad.build(DESIGN | {"print": {"printer": "fdm-0.4", "step": step}})
        changed = printed.replace("pinion", printed.parts["pinion"])
        assert [finding.code for finding in changed.findings if finding not in printed.findings] == codes


@pytest.mark.parametrize(
    ("name", "solid", "text"),
    [
        ("wheels", None, "did you mean 'wheel'"),
        ("wheel", "wheel.step", "is no shape"),
        ("wheel", cq.Workplane().rarray(5, 5, 2, 1).box(1, 1, 1), "has 2 solids"),
    ],
)
def test_what_is_no_part_is_refused(gearbox, name, solid, text):
    with pytest.raises(gearcad.InputError, match=text):
        gearbox.replace(name, solid)
