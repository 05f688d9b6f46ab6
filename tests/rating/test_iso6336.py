"""Against ISO/TR 6336-30, and KISSsoft reports of the NREL 5 MW gearbox (github.com/gfsReboucas/Drivetrain)."""

from dataclasses import replace
from math import degrees, radians, sin

import numpy as np
import pytest

import gearcad
from gearcad.rating.root_form import root_form
from gearcad.teeth.gear import Gear
from gearcad.teeth.interference import active_path
from gearcad.teeth.measurement import span_over
from gearcad.teeth.tools import Rack
from tests.support.designs import NREL_STAGE_1, figures, internal_pair, pair, simple, train


def root_forms(table, mesh):
    found = train(table).stages[0].pairs[mesh]
    start, end = active_path(found)
    tips = found.pinion.radius_at_roll(end), found.wheel.radius_at_roll(found.wheel_roll(start))
    return [
        root_form(gear, tip, (end - start) / gear.base_pitch)
        for gear, tip in zip((found.pinion, found.wheel), tips, strict=True)
    ]


def first_rating(table):
    return next(iter(figures(table)["meshes"].values()))["rating"]


def as_measured(teeth, span, module, helix, **keys):
    """A gear with the generating shift that its measured span (teeth spanned, mm) shows."""
    plain = span_over(Gear(teeth, module, 1, helix_angle=radians(helix)), span[0])
    return {"teeth": teeth, "shift": (span[1] - plain) / (2 * module * sin(radians(20))), **keys}


def test_nrel_stage_1_nominal_stresses():
    sun_mesh, ring_mesh = (mesh["rating"] for mesh in figures(NREL_STAGE_1)["meshes"].values())
    assert sun_mesh["tangential_force"] == pytest.approx(779454.877)
    assert sun_mesh["nominal_contact_stress"] == pytest.approx(759.92, rel=1e-3)
    assert ring_mesh["nominal_contact_stress"] == pytest.approx(588.62, rel=1e-3)
    assert sun_mesh["nominal_root_stress"] == pytest.approx([113.46, 108.94], rel=0.01)
    assert ring_mesh["nominal_root_stress"][0] == pytest.approx(95.7, rel=0.01)


def test_nrel_stage_1_root_form():
    forms = root_forms(NREL_STAGE_1, "sun/planet")
    assert [form.s_Fn for form in forms] == pytest.approx([101.18, 104.13], rel=3e-3)
    assert [form.rho_F for form in forms] == pytest.approx([18.12, 17.19], rel=3e-3)
    assert [degrees(form.alpha_Fen) for form in forms] == pytest.approx([30.75, 33.33], abs=0.05)


def test_nrel_stage_1_strengths_and_safeties():
    table = NREL_STAGE_1 | {
        "rating": {"dynamic_factor": 1.01, "face_load_factor": 1.15, "quality": 6, "flank_roughness": 4.8}
    }
    rating = first_rating(table | {"load": table["load"] | {"life": 175200}})
    assert rating["contact_stress"] == pytest.approx([996.13, 1002.73], rel=5e-3)
    assert rating["contact_strength"] == pytest.approx([1368.61, 1410.69], rel=1e-3)
    assert rating["root_strength"] == pytest.approx([586.11, 419.35], rel=1e-3)
    assert rating["bending_safety"] == pytest.approx([3.33, 2.48], rel=0.01)


def test_nrel_stage_3_contact_stress():
    gears = {"teeth": 24, "shift": 0.48}, {"teeth": 95, "shift": 0.6691}
    keys = {"module": 14, "face_width": 360, "helix_angle": 10, "center_distance": 861, "material": "16MnCr5"}
    rating = first_rating(pair(*gears, **keys, load={"input_torque": 40953}))
    assert rating["nominal_contact_stress"] == pytest.approx(570.79, rel=1e-3)


def test_iso_example_1_of_2022_whole():
    keys = {"tool": {"addendum": 1.4, "tip_radius": 0.39}, "tip_relief": {"amount": 70, "length": 3}, "bore": 0}
    table = pair(
        as_measured(17, (2, 38.196), 8, 15.8, tip_diameter=159.66, **keys),
        as_measured(103, (13, 307.943), 8, 15.8, tip_diameter=872.35, **keys),
        module=8, face_width=100, helix_angle=15.8, center_distance=500, material="MQ",
        load={"input_torque": 9000, "input_speed": 360, "life": 50000},
    )  # fmt: skip
    table["materials"] = {"MQ": {"like": "16MnCr5", "root_limit": 500}}
    rating = first_rating(table | {"rating": {"quality": 5, "viscosity": 320, "root_roughness": 18}})
    for key, published in {
        "nominal_contact_stress": 1207, "contact_stress": [1299, 1299], "contact_strength": [1338, 1415],
        "pitting_safety": [1.03, 1.09], "nominal_root_stress": [350, 339], "root_stress": [395, 382],
        "root_strength": [824, 860], "bending_safety": [2.09, 2.25], "dynamic_factor": [1.003, 1.003],
    }.items():  # fmt: skip
        assert rating[key] == pytest.approx(published, rel=2e-3), key


def test_iso_example_8_with_protuberance():
    """Outputs of KISSsoft. The finished tooth is that of a rack with the residual undercut as its protuberance."""
    tool = {"addendum": 1.373058, "tip_radius": 0.4, "protuberance": 0.047 / 4.5}
    table = pair(
        as_measured(15, (3, 35.706), 4.5, 11, tip_diameter=82.19, face_width=78.74, tool=tool),
        as_measured(63, (9, 118.358), 4.5, 11, tip_diameter=301.55, tool=tool),
        module=4.5, face_width=76.2, helix_angle=11, center_distance=182.88, material="16MnCr5",
        load={"input_torque": 1494},
    )  # fmt: skip
    assert first_rating(table)["nominal_root_stress"] == pytest.approx([291.7367, 316.8603], rel=1e-4)


@pytest.mark.parametrize("rack", [Rack(), Rack(1.4, 0.3, protuberance=0.05, protuberance_angle=0.15)])
def test_the_measured_fillet_equals_the_closed_form(rack):
    chance = np.random.default_rng(1)
    teeth, shifts = chance.integers(10, 150, 12), chance.uniform(-0.2, 0.7, 12)
    many = Gear(teeth, 2, 10, helix_angle=0.3, shift=shifts, thinning=0.1, tool=rack)
    closed = root_form(many, many.tip_radius, 1.5)
    for index in range(12):
        one = replace(many, teeth=int(teeth[index]), shift=float(shifts[index]))
        measured = root_form(one, one.tip_radius, 1.5)
        assert pytest.approx((closed.Y_F[index], closed.Y_S[index]), rel=1e-4) == (measured.Y_F, measured.Y_S)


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


STEEL = {"material": "16MnCr5", "module": 3, "face_width": 30}


@pytest.mark.parametrize(
    ("table", "keys", "safety"),
    [
        ("load", {"input_speed": 6000}, "bending"),
        ("load", {"application_factor": 1.5}, "bending"),
        ("load", {"life": 1e5}, "bending"),
        ("rating", {"quality": 10}, "bending"),
        ("rating", {"root_roughness": 40}, "bending"),
        ("rating", {"flank_roughness": 12}, "pitting"),
        ("rating", {"viscosity": 32}, "pitting"),
        *(
            ("rating", {f"{name}_factor": 2.5}, "pitting")
            for name in ("mesh_load", "dynamic", "face_load", "transverse_load")
        ),
        ("stage", {"backlash": 0.6}, "bending"),
        ("pinion", {"bore": 42}, "bending"),
    ],
)
def test_what_weakens_a_tooth_lowers_its_safety(table, keys, safety):
    def rated(load=None, rating=None, stage=None, pinion=None):
        load = {"input_torque": 150, "input_speed": 500} | (load or {})
        design = pair({"teeth": 20} | (pinion or {}), 40, load=load, **STEEL, **(stage or {}))
        return first_rating(design | {"rating": rating or {}})[f"{safety}_safety"][0]

    assert rated(**{table: keys}) < 0.98 * rated()


def test_a_planet_is_bent_both_ways():
    rating = first_rating(simple(30, 30, 90, **STEEL, load={"input_torque": 50}))
    assert rating["root_strength"][1] / rating["root_strength"][0] == pytest.approx(0.7)


@pytest.mark.parametrize(
    ("keys", "reason"),
    [
        ({"helix_angle": 35}, "helix angle"),
        ({"pressure_angle": 28}, "pressure angle"),
        ({"load": {"input_torque": 150, "input_speed": 20000}}, "resonance"),
    ],
)
def test_a_mesh_outside_the_method_says_so(keys, reason):
    table = pair(20, 40, **STEEL, **{"load": {"input_torque": 150}} | keys)
    assert any(
        reason in finding.message for finding in gearcad.check(table).findings if finding.code == "outside-method"
    )
