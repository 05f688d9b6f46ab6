"""Against ISO/TR 6336-30, and KISSsoft reports of the NREL 5 MW gearbox (github.com/gfsReboucas/Drivetrain)."""

from math import degrees

import pytest

from gearcad.rating import iso6336 as iso
from gearcad.teeth.interference import active_path
from tests.support.designs import NREL_STAGE_1, figures, internal_pair, pair, simple, train


def root_forms(table, mesh):
    found = train(table).stages[0].pairs[mesh]
    return [iso.root_form_in(found, active_path(found), of_wheel) for of_wheel in (False, True)]


def test_nrel_stage_1_nominal_stresses():
    sun_mesh, ring_mesh = (mesh["rating"] for mesh in figures(NREL_STAGE_1)["meshes"].values())
    assert sun_mesh["tangential_force"] == pytest.approx(779454.877)
    assert sun_mesh["nominal_contact_stress"] == pytest.approx(759.92, rel=1e-3)
    assert ring_mesh["nominal_contact_stress"] == pytest.approx(588.62, rel=1e-3)
    assert sun_mesh["nominal_root_stress"] == pytest.approx([113.46, 108.94], rel=0.01)
    assert ring_mesh["nominal_root_stress"][0] == pytest.approx(95.7, rel=0.01)


def test_nrel_stage_1_root_form_and_single_contact_factors():
    forms = root_forms(NREL_STAGE_1, "sun/planet")
    assert [form.s_Fn for form in forms] == pytest.approx([101.18, 104.13], rel=3e-3)
    assert [form.rho_F for form in forms] == pytest.approx([18.12, 17.19], rel=3e-3)
    assert [degrees(form.alpha_Fen) for form in forms] == pytest.approx([30.75, 33.33], abs=0.05)
    mesh = train(NREL_STAGE_1).stages[0].pairs["sun/planet"]
    assert iso.Z_B_and_Z_D(mesh, active_path(mesh)) == pytest.approx((1.04, 1.05), abs=0.005)


def test_iso_example_1_helical():
    tool = {"addendum": 1.4, "tip_radius": 0.39}
    table = pair(
        {"teeth": 17, "tip_diameter": 159.66, "tool": tool},
        {"teeth": 103, "shift": 0, "tip_diameter": 872.35, "tool": tool},
        module=8, face_width=100, helix_angle=15.8, center_distance=500, backlash=0, material="16MnCr5",
        load={"input_torque": 9000},
    )  # fmt: skip
    rating = figures(table)["meshes"]["pinion/wheel"]["rating"]
    assert rating["nominal_contact_stress"] == pytest.approx(1206.58, rel=1e-3)
    forms = root_forms(table, "pinion/wheel")
    assert [form.Y_F for form in forms] == pytest.approx([1.56, 1.34], abs=0.006)
    assert [form.Y_S for form in forms] == pytest.approx([1.82, 2.07], abs=0.006)
    # The 2019 formulas give these for teeth without a thickness allowance.
    assert rating["nominal_root_stress"] == pytest.approx([342, 334], rel=3e-3)


def test_iso_example_6_ring_by_the_2019_shaper_method():
    """Y_F 1.123 and Y_S 3.454 are from another program, github.com/GDias22/hefaestous."""
    table = internal_pair(
        {"teeth": 15, "shift": 0.323, "tip_diameter": 211.752, "tool": {"tip_radius": 0.39}},
        {"teeth": 99, "shift": 0, "tip_diameter": 1166, "tool": {"teeth": 20, "tip_radius": 0}},
        module=12, face_width=125, center_distance=500, backlash=0,
    )  # fmt: skip
    pinion, ring = root_forms(table, "pinion/ring")
    assert pytest.approx((1.31, 2.08), abs=0.01) == (pinion.Y_F, pinion.Y_S)
    assert pytest.approx((1.123, 3.454), rel=0.01) == (ring.Y_F, ring.Y_S)


def test_safety_follows_from_stress_load_factor_and_reversed_bending():
    table = simple(24, 33, 90, module=2, face_width=20, material="16MnCr5", load={"input_torque": 50})
    rating = figures(table)["meshes"]["sun/planet"]["rating"]
    assert rating["load_factor"] == pytest.approx(1.1 * 1.2)
    stresses = [stress * 1.1 * 1.2 for stress in rating["nominal_root_stress"]]
    assert rating["bending_safety"] == pytest.approx([860 / stresses[0], 0.7 * 860 / stresses[1]])


@pytest.mark.parametrize(
    "change",
    [
        {"backlash": 0.4},
        {"load": {"input_torque": 1, "input_speed": 3000}},
        {"load": {"input_torque": 1, "application_factor": 1.5}},
        {"pinion": {"teeth": 20, "bore": 14}},
    ],
)
def test_what_weakens_a_tooth_lowers_its_safety(change):
    def safety(pinion=20, **keys):
        table = pair(pinion, 40, **{"load": {"input_torque": 1}, **keys})
        return figures(table)["meshes"]["pinion/wheel"]["rating"]["bending_safety"][0]

    assert safety(**change) < 0.98 * safety()
