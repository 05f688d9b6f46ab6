from math import pi

import pytest

import gearcad
from tests.support.designs import MODELS, NREL_STAGE_1, design, figures, model, simple, train


@pytest.mark.parametrize("path", MODELS, ids=lambda path: path.stem)
def test_power_in_is_power_out_plus_losses(path):
    for flow in train(path).flows:
        for state in flow.states:
            net = sum(torque * state.speeds[name] for name, torque in state.forward.applied.items())
            losses = [state.power_loss(mesh) for mesh in flow.stage.graph.meshes]
            assert min(losses) >= 0
            assert float(net) == pytest.approx(sum(losses), abs=1e-12)
            assert sum(torque * state.speeds[name] for name, torque in state.ideal.applied.items()) == 0
            if flow.stage.graph.carriers:
                assert sum(state.forward.applied.values()) == 0


def test_efficiency_of_a_simple_set_in_both_directions():
    result = gearcad.check(simple(24, 33, 90, friction=0.2)).to_dict()
    sun_mesh, ring_mesh = result["stages"][0]["meshes"].values()
    basic, k = sun_mesh["efficiency"] * ring_mesh["efficiency"], 90 / 24
    assert result["efficiency"] == pytest.approx((1 + k * basic) / (1 + k))
    assert result["backdrive_efficiency"] == pytest.approx((1 + k) / (1 + k / basic))


def test_nrel_torques_forces_and_loss_factors():
    expanded = train(NREL_STAGE_1)
    assert expanded.stages[0].pairs["sun/planet"].loss_factor == pytest.approx(0.181, abs=6e-4)
    applied = expanded.flows[0].running.ideal.applied
    assert [999650.9 * float(applied[name]) for name in ("carrier", "ring")] == pytest.approx([-3945990.3, 2946339.4])
    # Each pin takes its share of the carrier's torque, and the difference of the separating forces.
    pin = expanded.flows[0].pin_load("planet")
    assert 3945990.3e3 / 863 / 3 < pin < 1.01 * 3945990.3e3 / 863 / 3


def test_pin_load_is_twice_the_tooth_force():
    found = figures(model("ring-contact"))
    assert found["links"]["planet"]["pin_load"] == pytest.approx(2 * 200e3 / 60 / 3)


def wolfrom(teeth, module, planets, standard_tips):
    gears = dict(zip(("sun", "planet_a", "planet_b", "ring_a", "ring_b"), teeth, strict=True))
    if standard_tips:
        gears |= {name: {"teeth": z, "tip_diameter": module * (z - 2)} for name, z in gears.items() if "ring" in name}
    return design("wolfrom", gears, module=module, planets=planets, friction=0.3)


@pytest.mark.parametrize(
    ("teeth", "module", "planets", "ratio", "efficiency"),
    [((91, 49, 28, 189, 168), 0.5, 7, 112 / 13, 0.913), ((40, 40, 30, 120, 110), 0.8, 5, 22, 0.829)],
)
def test_wolfrom_efficiency_of_compact(teeth, module, planets, ratio, efficiency):
    """From github.com/singhaman1750/COMPAct, whose rings have full-length tips."""
    result = gearcad.check(wolfrom(teeth, module, planets, standard_tips=True))
    assert float(result.ratio) == pytest.approx(ratio)
    assert result.efficiency == pytest.approx(efficiency, abs=0.01)


def test_wolfrom_efficiency_equals_the_closed_form():
    found = figures(wolfrom((40, 40, 30, 120, 110), 0.8, 5, standard_tips=False))
    a, b, c = (mesh["efficiency"] for mesh in found["meshes"].values())
    first, second = 120 / 40, 120 * 30 / (40 * 110)
    assert found["efficiency"] == pytest.approx((1 + a * b * first) * (1 - second) / (1 + first) / (1 - b * c * second))


def test_self_locking_is_reported_and_goes_with_less_friction():
    locked, free = (gearcad.check(model("wolfrom-one-piece", friction=mu)) for mu in (0.28, 0.05))
    assert locked.to_dict()["backdrive_efficiency"] == 0
    assert "self-locking" in [finding.code for finding in locked.findings]
    assert free.to_dict()["backdrive_efficiency"] > 0.5
    assert "self-locking" not in [finding.code for finding in free.findings]


def test_circulating_power_of_a_closed_loop():
    """A differential whose ring is driven backwards from its own input."""
    table = design(
        "custom",
        {
            "sun": {"teeth": 30, "link": "shaft"}, "planet": 15,
            "ring": {"teeth": 60, "internal": True, "link": "drum"},
            "driver": {"teeth": 20, "link": "shaft"}, "idler": 30,
            "follower": {"teeth": 80, "internal": True, "link": "drum"},
        },
        meshes=["sun/planet", "planet/ring", "driver/idler", "idler/follower"],
        links={"planet": {"on": "carrier"}, "idler": {"on": "frame"}}, input="shaft", output="carrier",
    )  # fmt: skip
    running = train(table).flows[0].running
    # The ring turns at -1/4, so the carrier at 1/6. The sun then bears 6/3 of the input's torque and power.
    assert running.ratio == 6
    assert running.circulating_power == pytest.approx(1.0)
    assert train(simple(24, 33, 90)).flows[0].running.circulating_power == 0


def test_each_way_of_stating_the_load_gives_the_stated_figure():
    def links(**load):
        return gearcad.check(model("two-stage") | {"load": load}).to_dict()["stages"]

    assert links(output_torque=3)[1]["links"]["carrier"]["torque"] == pytest.approx(-3)
    first, second = links(input_power="0.02 kW", input_speed=600)
    assert first["links"]["sun"]["torque"] == pytest.approx(20 / (600 * pi / 30))
    assert second["links"]["sun"]["torque"] == pytest.approx(-first["links"]["carrier"]["torque"])
    assert second["links"]["carrier"]["speed"] == pytest.approx(24)
