"""What the search knows of a row before it is cut is never worse than what `check` finds."""

import subprocess
import sys
from collections import defaultdict
from fractions import Fraction
from itertools import chain

import numpy as np
import pytest

import gearcad
from gearcad.rating.limits import Limit
from gearcad.spec.files import read_requirement
from gearcad.stages.cylindrical import limits as cylindrical_limits
from gearcad.stages.registry import layout_names, named_graphs
from gearcad.stages.search.estimates import Figures
from gearcad.stages.search.rows import RATIO, SIZE, VARIANT, count, joined, take
from gearcad.synthesis.families import joints_of, stated_tiers
from gearcad.synthesis.objectives import ratio_excess
from gearcad.synthesis.sizing import Sized, sized
from gearcad.train.drive import Drive
from gearcad.train.kinematics import speed_rows, speeds
from gearcad.train.statics import ideal_torque_rows, real_torque_rows, torques
from tests.support.designs import ROOT

SOUND, FAULTY = 2, 1  # designs that are cut for each requirement
REQUIREMENTS = {
    "pair": ("pair", {"ratio": 3, "output_torque": 30, "material": "steel"}),
    "plastic pair": ("internal-pair", {"ratio": 3, "input_torque": 1, "material": "POM", "input_speed": 500}),
    "simple": ("simple", {"ratio": 5, "output_torque": 5}),
    "housed": ("simple", {"ratio": 5, "output_torque": 1, "motor": "nema17"}),
    "stepped": ("stepped", {"ratio": 8, "output_torque": 5, "material": "PETG"}),
    "chain": ("simple simple", {"ratio": 16, "output_torque": 5}),
    "printed pair": ("pair", {"ratio": 3, "output_torque": 0.5, "reversing": True, "application_factor": 1.25}),
    "peak alone": ("simple", {"ratio": 5, "peak_torque": 10, "temperature": 35}),
    "reversing": ("simple", {"ratio": 4, "output_torque": 0.5, "peak_torque": 6, "reversing": True, "life": 200}),
    "peak over an input": ("pair", {"ratio": 3, "input_torque": 2, "peak_torque": 60, "material": "steel"}),
    "stated flat": ("simple", {"ratio": 5, "output_torque": 0.5}),
    "wearing": ("stepped", {"ratio": 8, "output_torque": 1, "material": "PA12", "life": 100}),
    "bevel": ("bevel", {"ratio": 3, "output_torque": 1}),
    "eccentric": ("eccentric", {"ratio": 30, "output_torque": 30, "material": "steel"}),
    "on pins": ("eccentric", {"ratio": -30, "input_torque": 0.1}),
    "housed eccentric": ("eccentric", {"ratio": 30, "peak_torque": 2, "motor": "nema17"}),
    "helical": ("simple", {"ratio": 5, "output_torque": 20, "material": "steel"}),
    "square": ("simple", {"ratio": 3.5, "peak_torque": 0.5, "motor": "nema17", "printer": "resin"}),
    "on bushes": ("simple", {"ratio": 4, "peak_torque": 1, "housing": {"bearings": "bush"}}),
    "housed pair": ("pair", {"ratio": 3, "peak_torque": 0.5, "motor": "nema17"}),
    "housed chain": ("simple simple", {"ratio": 16, "peak_torque": 3, "motor": "nema17"}),
    "cycloidal": ("cycloidal", {"ratio": 15, "peak_torque": 3}),
    "cup": ("bevel eccentric", {"ratio": 100, "output_torque": 30, "material": "16MnCr5", "input_speed": 3000}),
}
STATED = {
    "cycloidal": {"face_width": {"max": 10}},
    "helical": {"helix_angle": 20},
    "stated flat": {"gears": {"sun": {"bore": {"diameter": 5, "shape": "d-flat"}}}},
}
SEATED = (
    "stated flat",
    "simple",
    "printed pair",
    "peak alone",
    "reversing",
    "wearing",
)  # whose estimates must rate a bore


def random_rows(family, chance):
    decoded = [space.decode(np.array([chance.integers(0, n, 20_000) for n in space.gene_sizes])) for space in family]
    ratio = np.prod([rows[RATIO] for rows, _ in decoded], axis=0)
    usable = (sum(fault for _, fault in decoded) == 0) & (ratio_excess(family[0].requirement, ratio) <= 0)
    return [take(rows, np.flatnonzero(usable)[:150]) for rows, _ in decoded]


def estimated(family, tables):
    whole, estimates = Figures(), {}
    for index in reversed(range(len(family))):
        estimates[index] = family[index].estimate(tables[index], whole, joints_of(family, index))
        whole = whole.fed_by(estimates[index].figures)
    return whole, estimates


def worst_by_place(limits, row=0):
    """`check` gives both limits of a tooth at the one section where either is worst, so those count as one."""
    worst = defaultdict(float)
    for limit in limits:
        key = ("teeth" if limit.mode in ("pitting-safety", "bending-safety") else limit.mode, limit.duty, limit.parts)
        worst[key] = max(worst[key], np.ravel(limit.usage)[row])
    return worst


def family_of(name):
    layouts, keys = REQUIREMENTS[name]
    stages = [
        {"layout": layout} | ({} if layout == "cycloidal" else {"module": {"max": 3}}) | STATED.get(name, {})
        for layout in layouts.split()
    ]
    tolerance = 15 if len(stages) == 1 else 1  # a chain's later stages know their speed only as closely as this
    (family,) = stated_tiers(read_requirement({"stage": stages, "ratio_tolerance": tolerance}, keys))[0]
    return family


@pytest.mark.parametrize("name", REQUIREMENTS)
def test_estimates_are_hopeful(name):
    family = family_of(name)
    with np.errstate(all="ignore"):
        tables = random_rows(family, np.random.default_rng(list(name.encode())))
        whole, estimates = estimated(family, tables)
    fault = sum(estimate.fault for estimate in estimates.values())

    designs = ((row, sized(family, [take(rows, [row]) for rows in tables])) for row in np.flatnonzero(fault == 0))
    sound = [entry for _, entry in zip(range(SOUND), (e for e in designs if isinstance(e[1], Sized)), strict=False)]
    assert len(sound) == SOUND
    for row, design in sound:
        bound = whole.at(row)
        for key in ("diameter", "length", "mass", "gear_mass"):
            assert 0 < getattr(bound, key) / getattr(design.figures, key) <= 1 + 1e-4, key
        assert (bound.parts <= design.figures.parts, bound.price <= design.figures.price + 1e-9) == (True, True)
        assert bound.efficiency >= design.figures.efficiency - 1e-4
        for index, estimate in estimates.items():
            exact = worst_by_place(design.result._ratings[index].limits)
            assert estimate.limits
            assert "joint-pressure" in {limit.mode for limit in estimate.limits} or name not in SEATED
            for place, usage in worst_by_place(estimate.limits, row).items():
                assert usage <= exact[place] * (1 + 1e-4), place

    barely_faulty = [row for row in np.argsort(fault) if fault[row] > 0][:FAULTY]
    assert not any(isinstance(sized(family, [take(rows, [row]) for rows in tables]), Sized) for row in barely_faulty)


@pytest.mark.parametrize("name", REQUIREMENTS)
def test_a_glance_is_never_worse_than_the_estimate_of_any_variant(name):
    family = family_of(name)
    with np.errstate(all="ignore"):
        rows = random_rows(family, np.random.default_rng(list(name.encode())))[-1]
    assert_a_hopeful_glance(family[-1], rows, Figures(), joints_of(family, len(family) - 1))


@pytest.mark.parametrize("layout", ["pair", "internal-pair", "simple", "stepped"])
@pytest.mark.parametrize(
    "keys",
    [
        {"output_torque": 40, "material": "steel", "input_speed": 3000},
        {"output_torque": 3, "material": "POM", "input_speed": 3000},
        {"output_torque": 1, "peak_torque": 8, "reversing": True},
    ],
    ids=["steel", "POM", "PLA"],
)
def test_so_is_the_closer_glance_at_teeth_that_the_search_shapes(layout, keys):
    wanted = read_requirement({"ratio": 20, "ratio_tolerance": 15, "layout": layout, "stages": 2}, keys)
    family = stated_tiers(wanted)[0][0]
    with np.errstate(all="ignore"):
        first, last = random_rows(family, np.random.default_rng(list(layout.encode())))
        later = family[1].estimate(last, Figures(), joints_of(family, 1)).figures
    assert_a_hopeful_glance(family[1], last, Figures(), joints_of(family, 1))
    assert_a_hopeful_glance(family[0], first, later, joints_of(family, 0))


def assert_a_hopeful_glance(space, rows, later, joints):
    with np.errstate(all="ignore"):
        glance = space.glance(rows, later, joints)
        variants = [rows | {VARIANT: np.full(count(rows), own)} for own in (0, *chain(*space.variants(joints)))]
        estimates = [space.estimate(own, later, joints) for own in variants]
    assert any((estimate.fault == 0).any() for estimate in estimates)
    least = [space.least_figures(size - 1e-9, joints) for size in rows[SIZE][:20]]
    for estimate in estimates:
        fitting, sound = estimate.misfit == 0, estimate.fault == 0
        assert (glance.usage <= estimate.usage)[fitting].all()
        assert (glance.figures.efficiency >= estimate.figures.efficiency - 1e-9 + 0 * rows[SIZE])[sound].all()
        for key in ("diameter", "length", "mass", "gear_mass", "parts", "price"):
            exact = getattr(estimate.figures, key) + 1e-9 + 0 * rows[SIZE]
            assert (getattr(glance.under(), key) <= exact)[sound].all(), key
            assert (np.array([getattr(own, key) for own in least]) <= exact[:20])[sound[:20]].all(), key


@pytest.mark.parametrize("layout", ["stepped", "wolfrom", "double-planet", "ravigneaux"])
@pytest.mark.parametrize("keys", [{"output_torque": 3}, {"peak_torque": 900, "material": "steel"}], ids=str)
def test_the_finest_module_drops_no_row_that_a_glance_would_keep(layout, keys, monkeypatch):
    (space,) = stated_tiers(read_requirement({"ratio": 5, "layout": layout}, keys))[0][0]

    def rows():
        chunks = space.candidates(lambda ratio: np.abs(ratio - 5) < 0.03, 0.0, 80.0, lambda rows: False)
        found = joined([own for _, own in chunks])
        with np.errstate(all="ignore"):
            return count(found), count(found) and (
                space.glance(found, Figures(), joints_of((space,), 0)).usage <= 1
            ).sum()

    listed, kept = rows()
    monkeypatch.setattr("gearcad.stages.cylindrical.search.enumeration.least_module", lambda *_: 0.0)
    every, kept_of_every = rows()
    assert kept == kept_of_every
    assert layout != "stepped" or every > listed


def test_a_limit_written_once_is_reported_by_check_and_prunes_the_search(monkeypatch):
    keys = {"ratio": 5, "output_torque": 1, "layout": "simple", "limit": 1}
    before = gearcad.search(**keys).best
    plain, cut = cylindrical_limits.gear_shaft_limits, []

    def with_thick_neck(shaft, service, arm):
        yield from plain(shaft, service, arm)
        yield Limit("neck", "thin-neck", 20 / shaft.neck, "Use more teeth.", lambda: ("Too thin.", 0), (shaft.link,))

    monkeypatch.setattr(cylindrical_limits, "gear_shaft_limits", with_thick_neck)
    monkeypatch.setattr("gearcad.synthesis.contest.sized", lambda *rows: cut.append(rows) or sized(*rows))
    assert "thin-neck" in [finding.code for finding in gearcad.check(before).findings]
    sun = gearcad.check(gearcad.search(**keys).best).to_dict()["stages"][0]["gears"]["sun"]
    assert 0.9 * sun["root_diameter"] >= 20
    assert len(cut) <= 3


@pytest.mark.parametrize("layout", layout_names())
def test_speeds_and_torques_of_arrays_equal_the_exact_ones(layout):
    chance = np.random.default_rng(list(layout.encode()))
    for graph in named_graphs(layout):
        ports = [str(port) for port in chance.permutation(graph.ports)]
        drive = Drive(ports[0], ports[1], tuple(ports[2:]))
        teeth = {name: chance.integers(15, 40, 4) + 50 * gear.internal for name, gear in graph.gears.items()}
        mesh_efficiency = {mesh.name: 0.99 - 0.001 * index for index, mesh in enumerate(graph.meshes)}
        turning = speed_rows(graph, teeth, drive)
        ideal = ideal_torque_rows(graph, teeth, drive, turning)
        for row, backwards in enumerate((False, True, False, True)):
            own = {name: int(column[row]) for name, column in teeth.items()}
            exact_speeds = speeds(graph, own, drive, {drive.input: Fraction(1)})
            exact = torques(graph, own, drive, exact_speeds, mesh_efficiency, backwards)
            real = real_torque_rows(graph, teeth, drive, turning, ideal, mesh_efficiency, backwards)
            assert turning[drive.output][row] == pytest.approx(float(exact_speeds[drive.output]))
            assert real.efficiency[row] == pytest.approx(exact.efficiency, abs=1e-8)
            for name, (on_pinion, _) in exact.on_gears.items():
                assert real.on_gears[name][0][row] == pytest.approx(float(on_pinion), abs=1e-8)


def test_a_kind_loads_its_search_space_only_for_a_search():
    script = (
        "import sys, gearcad; gearcad.check('models/pair.toml');"
        "print([name for name in sys.modules if name.startswith('gearcad.stages.') and name.count('.') > 2"
        " and name.split('.')[3] == 'search'])"
    )
    found = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, check=True)
    assert found.stdout.strip() == "[]"
