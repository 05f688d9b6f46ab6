"""A contact analysis as text for a person to read."""

from collections.abc import Sequence

from gearcad.cli.terminal import Terminal
from gearcad.cli.views import cell
from gearcad.contact.results import MeshAnalysis, SetAnalysis, Solution, swing

_MINUTES = 60  # of arc, in a degree


def _span(values: Sequence[float], style: str) -> str:
    return " to ".join(dict.fromkeys(format(pick(values), style) for pick in (min, max)))


def _mesh_row(result: MeshAnalysis, staged: bool) -> list[str]:
    return [
        f"stage {result.stage} " * staged + result.mesh,
        f"{result.torque:.5g}",
        _span([len(row) for row in result.contacts], "d"),
        _span(result.transmission_error, ".4g"),
        _span(result.mesh_stiffness, ".4g"),
        cell(result.peak_flank_pressure, ".4g"),
        f"{result.peak_pressure:.4g}",
        cell(result.peak_root_stress, ".4g"),
    ]


def _set_row(found: SetAnalysis) -> list[str]:
    shares = next(iter(found.planet_shares.values()))
    return [
        f"stage {found.stage}",
        f"{found.output_torque:.5g}",
        " / ".join(f"{sum(planet) / len(planet):.1%}" for planet in zip(*shares, strict=True)),
        f"{found.mesh_load_factor:.3f}",
        _span([stiffness / _MINUTES for stiffness in found.torsional_stiffness], ".5g"),
        f"{swing(found.angular_transmission_error) * _MINUTES:.3g}",
        f"{found.lost_motion * _MINUTES:.3g}",
        cell(list((found.peak_root_stress or {}).values()), ".4g"),
    ]


def show_analysis(terminal: Terminal, analysis: Solution) -> None:
    staged = len(analysis.design.stages) > 1
    terminal.table(
        ["Mesh", "torque, N·m", "pairs in contact", "transmission error, µm", "stiffness, N/µm",
         "flank pressure, MPa", "with tip edges, MPa", "root stress, MPa"],
        (_mesh_row(result, staged) for result in analysis.results),
    )  # fmt: skip
    if analysis.sets:
        rows = list(map(_set_row, analysis.sets))
        for whole in analysis.gearbox if staged else ():
            figures = whole.transmission_error_swing, whole.lost_motion
            stiffness = f"{whole.torsional_stiffness / _MINUTES:.5g}"
            rows.append(
                ["all", f"{whole.output_torque:.5g}", "", "", stiffness, *(f"{f * _MINUTES:.3g}" for f in figures)]
            )
        terminal.table(
            ["Whole set", "output torque, N·m", "planets' shares", "mesh load factor", "stiffness, N·m/arcmin",
             "error swing, arcmin", "lost motion, arcmin", "root stress, MPa"],
            rows,
        )  # fmt: skip
        terminal.say(
            "These come from the teeth and the gears' bodies. Shafts, carrier, bearings and housing add to them."
        )
    terminal.findings(analysis.findings)
