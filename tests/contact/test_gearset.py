from math import cos, degrees, radians

import numpy as np
import pytest

import gearcad
from tests.support.designs import PARALLEL, model, pair, simple

COS = cos(radians(20))


def whole(table, **options):
    analysis = gearcad.analyze(table, **{"positions": 6, "load": 1000} | options)
    (found,) = analysis.sets
    return found, analysis


def ring_contact(**mounting):
    return model("ring-contact", mounting=mounting)


def shares(found, mesh="sun/planet"):
    return np.array(found.planet_shares[mesh])


def test_perfect_planets_in_phase_share_equally():
    found, _ = whole(ring_contact())
    for mesh in found.planet_shares:
        assert shares(found, mesh) == pytest.approx(1 / 3, abs=1e-4)
    assert found.mesh_load_factor == pytest.approx(1, abs=3e-4)


def test_planets_out_of_phase_take_turns_and_smooth_the_output():
    keys = {"planets": 3, "material": "steel", "load": {"input_torque": 1}}
    together, _ = whole(simple(18, 18, 54, **keys), positions=12)
    assert together.mesh_load_factor < 1.001
    staggered, _ = whole(simple(19, 17, 53, **keys), positions=12)
    assert staggered.mesh_load_factor > 1.02
    later = [np.abs(shares(staggered)[:, 1] - np.roll(shares(staggered)[:, 0], step)).max() for step in (4, -4)]
    assert min(later) < 1e-3
    assert np.ptp(staggered.angular_transmission_error) < 0.6 * np.ptp(together.angular_transmission_error)


@pytest.mark.parametrize("key", ["pin_errors", "radial_pin_errors"])
def test_a_floating_sun_shares_among_three_planets_whatever_the_error(key):
    found, _ = whole(ring_contact(floating="sun", **{key: [0, 30]}))
    assert shares(found) == pytest.approx(1 / 3, rel=0.01)


@pytest.mark.parametrize(("elasticity", "within"), [("quick", 0.02), ("fe", 0.05)])
@pytest.mark.parametrize("pin_stiffness", [None, 500])
def test_a_fixed_sun_loads_a_misplaced_planet_as_springs_predict(elasticity, within, pin_stiffness):
    """Each planet is a spring k between sun and ring. A pin that is out by e preloads one by 2 e cos(alpha), and
    that one then carries (1 - 1/3) k 2 e cos(alpha) more. k comes from two loads on the perfect set."""
    pins = {"pin_stiffness": pin_stiffness} if pin_stiffness else {}
    force, error = 2000e3 / 3 / (60 * COS), 0.002
    perfect = gearcad.analyze(ring_contact(**pins), load=[950, 1050], positions=12, model=elasticity).sets
    lighter, heavier = (radians(np.mean(found.angular_transmission_error)) for found in perfect)
    compliance = (heavier - lighter) * 2 * 142.5 * COS / (0.1 * force)
    found, _ = whole(ring_contact(pin_errors=[-1000 * error], **pins), positions=12, model=elasticity)
    extra = (shares(found)[:, 0] - 1 / 3) * 3 * force
    assert 1 / np.mean(1 / extra) == pytest.approx(2 / 3 * 2 * error * COS / compliance, rel=within)
    assert found.mesh_load_factor == pytest.approx(3 * shares(found).max(), rel=1e-3)


def test_on_the_coast_flanks_the_same_error_unloads_the_planet():
    drive, coast = (whole(ring_contact(pin_errors=[-3]), flank=flank, model="quick")[0] for flank in ("drive", "coast"))
    assert shares(drive)[:, 0].min() > 0.35
    assert shares(coast)[:, 0].max() < 0.32


def test_pins_are_springs_in_series():
    rigid, soft = (whole(ring_contact(**keys), model="quick")[1].gearbox[0] for keys in ({}, {"pin_stiffness": 500}))
    pins = 3 * 500e3 * 142.5**2 / 1000 * radians(1)
    assert 1 / soft.torsional_stiffness == pytest.approx(1 / rigid.torsional_stiffness + 1 / pins, rel=1e-3)


def test_stiffness_and_lost_motion_follow_from_the_meshes():
    found, analysis = whole(ring_contact(), positions=40, model="quick")
    lever = 2 * 142.5 * COS  # the carrier's, along the lines of action of both meshes
    approach = sum(np.mean(result.transmission_error) for result in analysis.results) / 1000
    assert np.mean(found.angular_transmission_error) == pytest.approx(degrees(approach / lever), rel=0.005)
    assert analysis.gearbox[0].torsional_stiffness == pytest.approx(9500 / degrees(approach / lever), rel=0.005)
    assert found.lost_motion == pytest.approx(degrees(0.2 / 142.5), rel=1e-3)
    assert whole(ring_contact(pin_errors=[20]), model="quick")[0].lost_motion == pytest.approx(
        degrees(0.18 / 142.5), rel=1e-3
    )


def test_a_pair_as_a_set_is_its_one_mesh():
    found, analysis = whole(pair(20, 50, helix_angle=15, load={"input_torque": 0.02}), positions=30)
    (mesh,) = analysis.results
    base = 25 / cos(radians(15)) * cos(np.arctan(np.tan(radians(20)) / cos(radians(15))))
    assert np.radians(found.angular_transmission_error).mean() * base * 1000 == pytest.approx(
        np.mean(mesh.transmission_error), rel=0.01
    )
    assert list(found.peak_root_stress.values()) == pytest.approx(mesh.peak_root_stress, rel=0.03)


def test_a_chain_is_its_stages_in_series():
    analysis = gearcad.analyze(model("two-stage"), positions=4, model="quick")
    (first, second), (box,) = analysis.sets, analysis.gearbox
    ratio = gearcad.check(model("two-stage")).to_dict()["stages"][1]["ratio"]
    assert box.lost_motion == pytest.approx(first.lost_motion / ratio + second.lost_motion)
    compliances = [np.mean(1 / np.array(stage.torsional_stiffness)) for stage in (first, second)]
    assert 1 / box.torsional_stiffness == pytest.approx(compliances[0] / ratio**2 + compliances[1])


def test_a_thin_free_ring_evens_out_a_misplaced_pin_and_is_stressed_more():
    table = ring_contact(pin_errors=[-10])
    table["stage"][0]["gears"]["ring"]["outer_diameter"] = 490
    held, _ = whole(table)
    table["stage"][0]["mounting"]["supports"] = {"ring": "free"}
    free, analysis = whole(table)
    assert free.mesh_load_factor < 1.05 < 1.3 < held.mesh_load_factor
    assert free.peak_root_stress["ring"] > 2 * held.peak_root_stress["ring"]
    assert "free-rim" in [finding.code for finding in analysis.findings]


def test_errors_beyond_the_backlash_are_a_jam():
    analysis = gearcad.analyze(ring_contact(pin_errors=[250]), positions=2, model="quick")
    assert (analysis.sets, analysis.gearbox) == ([], [])
    assert "jam" in [finding.code for finding in analysis.findings]


@pytest.mark.parametrize("path", [p for p in PARALLEL if p.stem != "two-stage"], ids=lambda path: path.stem)
def test_every_layout_does_the_work_that_its_meshes_take(path):
    """Virtual work: the torque times the lost motion is the sum of each mesh's force times its play."""
    table = gearcad.load(path).to_dict()
    table["load"] = table.get("load") or {"input_torque": 0.05}
    found, analysis = whole(table, load=100, positions=3, model="quick")
    flow = analysis._stages[0].flow
    work = sum(
        abs(flow.running.ideal.on_gears[mesh.name][0]) / gears.working_radius(gears.pinion) * gears.backlash
        for mesh in flow.stage.graph.meshes
        for gears in [flow.stage.pairs[mesh.name]]
    )
    gain = found.output_torque * 1000 / flow.ideal_input_torque
    assert radians(found.lost_motion) * gain == pytest.approx(work, rel=2e-3)
    assert min(found.torsional_stiffness) > 0
    assert 1 <= found.mesh_load_factor + 1e-9 < 1.3


@pytest.mark.parametrize(
    ("table", "text"),
    [
        (ring_contact(floating="planet"), "only a link on the main axis"),
        (ring_contact(floating="son"), "did you mean|use one of"),
        (ring_contact(pin_errors=[1, 2, 3, 4]), "4 values for 3 planets"),
        (ring_contact(supports={"rim": "free"}), "no such gear"),
        (ring_contact(supports={"ring": "glued"}), "'fixed', 'sliding' or 'free'"),
        (ring_contact(misalignment={"sun/ring": 5}), "no mesh 'sun/ring'"),
        (pair(20, 30, mounting={"pin_errors": 5}), "no planets"),
        (simple(18, 18, 54, planets=1, mounting={"floating": "sun"}), "needs a bearing"),
    ],
)
def test_a_wrong_mounting_is_named(table, text):
    with pytest.raises(gearcad.InputError, match=text):
        gearcad.check(table)
