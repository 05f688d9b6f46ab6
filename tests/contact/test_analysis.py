from dataclasses import replace
from math import cos, pi, radians, sin, sqrt

import cadquery as cq
import numpy as np
import pytest
import trimesh

import gearcad
from gearcad.bodies.gears import toothed_blocks
from gearcad.bodies.loops import Toothed
from gearcad.bodies.part import Part
from gearcad.contact.compliance import Tooth, sainsot_coefficients
from gearcad.contact.cycle import ContactModel
from gearcad.solids.mesh import part_mesh
from gearcad.solids.solid import part_solid
from gearcad.spec.materials import material
from gearcad.teeth.flank import Flank
from gearcad.teeth.gear import Gear
from gearcad.teeth.profile import Profile
from tests.support.designs import model, pair

MODULUS = 206000 / (2 * (1 - 0.3**2))
COS, SIN = cos(radians(20)), sin(radians(20))


@pytest.mark.parametrize(
    ("mesh", "teeth", "mate"),
    [("sun/planet", 24, 33), ("planet/ring", 33, -90), ("ring/planet", -90, 33), ("planet/sun", 33, 24)],
)
def test_forces_balance_the_torque_and_pressure_is_hertzian(mesh, teeth, mate):
    base, line = abs(teeth) * 2.5 * COS, abs(teeth + mate) * 2.5 * SIN
    for result in gearcad.analyze(model("ring-contact"), mesh=mesh, torque=[200, 1600, 4000]).results:
        assert len(result.contacts) == 20
        for row in result.contacts:
            assert sum(contact.force for contact in row) * base / 1000 == pytest.approx(result.torque, rel=1e-6)
            assert not all(contact.edge for contact in row)
            for contact in (contact for contact in row if not contact.edge):
                own = sqrt(contact.radius**2 - base**2)
                other = line - own if teeth * mate > 0 else own + line * np.sign(teeth)
                curvature = np.sign(teeth) / own + np.sign(mate) / other
                hertz = sqrt(contact.force / 40 * MODULUS * curvature / pi)
                assert contact.mid_face_pressure == pytest.approx(hertz, rel=0.02)


def test_contact_spreads_beyond_the_path_as_the_load_grows():
    light, heavy = gearcad.analyze(model("ring-contact"), mesh="planet/ring", torque=[200, 4000]).results
    first, second = (min(c.travel for row in result.contacts for c in row) for result in (light, heavy))
    assert second < first
    assert max(map(len, heavy.contacts)) == 3
    assert heavy.peak_flank_pressure < heavy.peak_pressure < np.inf


def test_the_share_of_loaded_positions_with_two_pairs_is_the_contact_ratio():
    table = pair(30, 50, module=2, face_width=20, material="steel")
    (result,) = gearcad.analyze(table, torque=0.05, positions=200).results
    ratio = gearcad.check(table).to_dict()["stages"][0]["meshes"]["pinion/wheel"]["contact_ratio"]
    assert np.mean([len(row) for row in result.contacts]) == pytest.approx(ratio, abs=0.04)


def test_sainsot_coefficients_and_stiffness_of_the_ross_case():
    """The 62/62 pair of github.com/petrobras/ross, recomputed with exact kinematics: 220.9 N/um for one pair."""
    assert sainsot_coefficients(0.0456584787, 59.5 / 17.5) == pytest.approx(
        [6.93414, 1.23528, 4.97563, 0.40621], abs=1e-5
    )
    gear = Gear(62, 2, 20)
    compliance, _ = Tooth(Flank.cut(gear), material("16MnCr5"), 42).compliance(np.array([62.0]))
    # ROSS measures the foundation's arm to the contact point, not to where the load crosses the centre line.
    load_angle = radians(20) - pi / 124
    ross, own = ((reach - 59.5) / (119 * 0.0456584787) for reach in (62 * cos(pi / 124), 62 * COS / cos(load_angle)))
    compliance += cos(load_angle) ** 2 * (6.93414 * (ross**2 - own**2) + 1.23528 * (ross - own)) / 206000
    assert 1 / (2 * compliance[0] / 20 + 1 / 3555868.6) / 1000 == pytest.approx(220.9, rel=0.03)


def test_stiffness_is_force_over_transmission_error():
    (result,) = gearcad.analyze(model("ring-contact"), mesh="sun/planet", torque=500).results
    force = 500e3 / (60 * COS)
    assert np.multiply(result.transmission_error, result.mesh_stiffness) == pytest.approx(force, rel=1e-3)


def test_without_a_torque_each_mesh_takes_its_share_of_the_load():
    results = gearcad.analyze(model("ring-contact"), positions=2).results
    assert [result.torque for result in results] == pytest.approx([200 / 3, 200 / 3 * 33 / 24])
    with pytest.raises(gearcad.InputError, match="--torque"):
        gearcad.analyze(pair(20, 30))


@pytest.mark.parametrize("herringbone", [False, True])
def test_a_helical_mesh_balances_its_torque_and_runs_more_smoothly(herringbone):
    keys = {"module": 2, "face_width": 30, "material": "steel"}
    spur, helical = (
        gearcad.analyze(pair(30, 50, **keys, **more), torque=100).results[0]
        for more in ({}, {"helix_angle": 25, "herringbone": herringbone})
    )
    for row in helical.contacts:  # F_n = F_t / (cos(alpha_n) cos(beta))
        assert sum(contact.force for contact in row) == pytest.approx(100e3 / 30 / COS)
    assert np.ptp(helical.transmission_error) < 0.3 * np.ptp(spur.transmission_error)


def test_relief_removes_edge_contact_and_crowning_raises_mid_face_pressure():
    def solve(**changes):
        gears = ({"teeth": teeth, **changes} for teeth in (30, 50))
        return gearcad.analyze(pair(*gears, module=2, face_width=20, material="steel"), torque=100).results[0]

    plain, relieved = solve(), solve(tip_relief={"amount": 25, "length": 2, "shape": "parabolic"})
    assert any(contact.edge for row in plain.contacts for contact in row)
    assert not any(contact.edge for row in relieved.contacts for contact in row)
    assert solve(crowning=10).contacts[0][0].mid_face_pressure > 1.1 * plain.contacts[0][0].mid_face_pressure


def test_a_change_to_the_flank_moves_the_solid_the_mesh_and_the_pressure_alike():
    """A bump that no design key can make is put on the Flank itself."""
    steel, plain, height = material("steel"), Flank.cut(Gear(30, 5, 10, thinning=0.1)), 0.02
    gear, (fillet, involute) = plain.gear, plain.profile.segments
    start, end = (gear.roll_length(abs(involute.at(u))) for u in (0, 1))
    middle, spread = (75 * SIN - start) / (end - start), 0.15

    def bumped_curve(u):
        return involute.curve(u) * np.exp(1j * height * np.exp(-(((u - middle) / spread) ** 2)) / gear.base_radius)

    bumped = replace(plain, profile=Profile((fillet, replace(involute, curve=bumped_curve))))
    crest = complex(bumped_curve(np.array([middle]))[0])

    def measures(flank):
        part = Part("gear", "gear", tuple(toothed_blocks(Toothed(flank, 5.0), None, steel, "gear")))
        mesh = part_mesh(part, 2e-4)
        point = (crest.real, crest.imag, 5.0)
        to_solid = part_solid(part).Shells()[0].distance(cq.Vertex.makeVertex(*point))
        to_mesh = trimesh.Trimesh(mesh.vertices, mesh.triangles).nearest.on_surface([point])[1][0]
        cycle = ContactModel(Tooth(flank, steel, 40), Tooth(plain, steel, 40), 150, 1).solve(200)
        (load,) = cycle.loads
        return np.array([to_solid, to_mesh, cycle.approach[0]]), load.mid_face_pressure

    (before, pressure_before), (after, pressure_after) = measures(plain), measures(bumped)
    assert before - after == pytest.approx([height] * 3, abs=1e-3)
    # The bump's own curvature, over the profile length that it spans, adds to the involutes'.
    added = 2 * height / (spread * (end - start) * 75 * SIN / gear.base_radius) ** 2
    assert pressure_after / pressure_before == pytest.approx(sqrt(1 + added * 75 * SIN / 2), rel=0.01)
