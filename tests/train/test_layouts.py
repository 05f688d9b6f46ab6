import pytest

import gearcad
from tests.support.designs import design, figures, model, simple


def custom(change):
    table = model("two-ring-train")
    change(table["stage"][0])
    return table


@pytest.mark.parametrize(
    ("change", "code", "names"),
    [
        (lambda stage: stage["gears"].update(extra={"teeth": 20}), "dangling", ["extra"]),
        (lambda stage: stage["links"].update(spare={"on": "carrier"}), "dangling", ["spare"]),
        (lambda stage: stage["gears"]["sun_a"].update(link="loose"), "loose", ["sun_a", "planet_4", "ring_6"]),
        (lambda stage: stage["gears"]["planet_4"].update(module=2), "module-mismatch", ["sun_a", "planet_4"]),
        (lambda stage: stage["links"]["idler_3"].update(axis="outer"), "axes", ["idler_3", "planet_1"]),
        (lambda stage: stage["links"]["idler_3"].update(on="other"), "axes", ["idler_3", "planet_1"]),
        (lambda stage: stage["gears"]["ring_6"].update(teeth=170), "center-distance", ["planet_4/ring_6"]),
        (lambda stage: [gear.update(shift=0) for gear in stage["gears"].values()], "center-distance", ["planet_4"]),
    ],
)
def test_a_broken_custom_train_is_explained_by_its_gears(change, code, names):
    (finding,) = gearcad.check(custom(change)).findings
    assert (finding.severity, finding.code) == ("error", code)
    assert all(name in finding.message for name in names), finding.message


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (custom(lambda stage: stage["meshes"].append("sun_b/idlr_3")), "did you mean 'idler_3'"),
        (custom(lambda stage: stage.update(output="planet_1")), "a planet cannot be driven"),
        (custom(lambda stage: stage.pop("input")), "input or output is missing"),
        (design("simpel", {"sun": 20}), "did you mean 'simple'"),
        (design("simple", {"sun": 20, "planet": 20}), "gears.ring is missing"),
        (simple(20, 20, 60, input="ring", fixed="ring"), "ring is named as input and fixed"),
        (simple(20, 20, {"teeth": 60, "internal": True}), 'only layout = "custom"'),
        (simple(20, 20, {"teeth": 60, "bore": 5}), "a ring has no bore"),
        (design("pair", {"pinion": 20, "wheel": 20}, planets=3), "has no carrier"),
    ],
)
def test_a_stage_that_cannot_be_understood(table, message):
    with pytest.raises(gearcad.InputError, match=message):
        gearcad.check(table)


def test_a_named_layout_equals_its_custom_form():
    gears = {"sun": 24, "planet": 33, "ring": {"teeth": 90, "internal": True}}
    written = design(
        "custom", gears, meshes=["sun/planet", "planet/ring"], links={"planet": {"on": "carrier"}},
        input="sun", output="carrier", fixed="ring",
    )  # fmt: skip
    assert figures(written) | {"layout": "simple"} == figures(simple(24, 33, 90))


def test_hands_are_derived():
    gears = figures(model("wolfrom", helix_angle=-15))["gears"]
    assert [gear["helix_angle"] for gear in gears.values()] == [-15, 15, 15, 15, 15]
