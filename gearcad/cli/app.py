"""Commands and their flags. The work is imported only once the flags have been read."""

import atexit
import gc
import json
import os
import sys
from collections.abc import Sequence
from contextlib import redirect_stderr, redirect_stdout, suppress
from importlib.metadata import version
from pathlib import Path
from typing import Annotated, Any, NoReturn

import typer

from gearcad.cli import gear_commands, serve_command
from gearcad.cli.arguments import with_units_joined
from gearcad.cli.streams import GuardedStream
from gearcad.cli.terminal import Terminal
from gearcad.spec.findings import Finding, GearcadError, InputError, error, unexpected

app = typer.Typer(
    help="From a ratio and a torque to a checked gear train in STEP and STL.",
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _text(metavar: str, explanation: str) -> Any:
    return typer.Option(metavar=metavar, help=explanation, show_default=False)


DesignFile = Annotated[Path, typer.Argument(metavar="DESIGN", help="A design file, TOML or JSON.")]
RequirementFile = Annotated[Path | None, typer.Argument(metavar="REQUIREMENT", help="A file; flags override it.")]
Folder = Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="The folder to write to.")]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
Debug = Annotated[bool, typer.Option("--debug", help="Show the traceback of an error.")]
Formats = Annotated[
    str | None,
    _text(
        "LIST",
        "Any of step, stl, 3mf, dxf, svg, glb, drawing.  [default: step,stl; 3mf with a printer; "
        "drawing for machined parts]",
    ),
]
Tolerance = Annotated[str, typer.Option(metavar="MM", help="How far a mesh may lie from the true surface.")]
Ratio = Annotated[str | None, _text("RATIO", "Input speed over output speed: 5, 5:1 or 1/3.")]
RatioTolerance = Annotated[str | None, _text("PERCENT", "0 is exact.  [default: 1]")]
OutputTorque = Annotated[str | None, _text("NM", "Continuous. In N·m, or with a unit: 12 kg-cm.")]
PeakTorque = Annotated[str | None, _text("NM", "At the output, brief and rare. It may be given alone.")]
InputSpeed = Annotated[str | None, _text("RPM", "The input's speed.  [default: the motor's usual one, or 600]")]
Life = Annotated[str | None, _text("HOURS", "How long it must run.  [default: a million turns, for plastics]")]
Temperature = Annotated[str | None, _text("CELSIUS", "Of the surroundings.  [default: 20]")]
Reversing = Annotated[bool | None, typer.Option("--reversing", help="It drives both ways, as a robot's joint does.")]
MaxDiameter = Annotated[str | None, _text("MM", "The largest outer diameter.")]
Material = Annotated[
    str | None, _text("NAME|FILE", "PLA, PETG, ASA, PA12-CF, POM, aluminium, steel, ... or your own.  [default: PLA]")
]
Layout = Annotated[str | None, _text("NAME", "simple, stepped, wolfrom, pair, ...  [default: compare]")]
Planets = Annotated[str | None, _text("N", "The number of planets.")]
Module = Annotated[str | None, _text("MM", "The size of the teeth.")]
Stages = Annotated[str | None, _text("N", "The number of stages.  [default: compare]")]
Objective = Annotated[
    str | None,
    _text(
        "NAME",
        "balanced, diameter, volume, mass, gear_mass, parts, ratio_error, ratio or efficiency. mass,efficiency gives "
        "their Pareto front; mass=1,efficiency=2 weighs them.  [default: balanced for design, diameter for search]",
    ),
]
MaxParts = Annotated[str | None, _text("N", "The most parts, without screws and nuts.")]
Shafts = Annotated[
    str | None, _text("HOW", "How the output may stand to the input: coaxial, parallel or any.  [default: parallel]")
]
Effort = Annotated[str | None, _text("N", "Search this many times as far before settling for the best.  [default: 1]")]
Optimizer = Annotated[str | None, _text("NAME", "exact, de, ga, nsga2, pso or mpso.  [default: exact]")]
Seed = Annotated[str | None, _text("N", "For the optimizers other than exact.  [default: 0]")]
Motor = Annotated[
    str | None, _text("NAME", "nema17, nema23, 28byj, n20, 775, mn8014, ..., or shaft for a plain one; in a housing.")
]
Printer = Annotated[str | None, _text("NAME|FILE", "fdm-0.4, fdm-0.6, resin, powder, machined, or your own profile.")]
OptimizeRelief = Annotated[
    bool, typer.Option("--optimize-relief", help="Give the gears the tip relief and crowning that suit the load.")
]
_QUANTITIES = (
    "RATIO",
    "PERCENT",
    "NM",
    "RPM",
    "MM",
    "DEG",
    "HOURS",
    "CELSIUS",
)  # the value of a flag with such a name may have a unit
_REQUIREMENT_FLAGS = (
    "ratio", "ratio_tolerance", "output_torque", "input_speed", "max_diameter", "material", "layout",
    "planets", "module", "stages", "objective", "optimizer", "seed", "motor", "printer",
    "peak_torque", "life", "temperature", "reversing", "max_parts", "shafts", "effort",
)  # fmt: skip


def _show_version(asked: bool) -> None:
    if asked:
        print(f"gearcad {version('gearcad')}")
        raise typer.Exit


@app.callback()
def _before_any(
    show_version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Print the version.")
    ] = False,
    debug: Debug = False,
) -> None:
    """`main` reads --debug, wherever it stands."""


@app.command()
def design(
    context: typer.Context,
    output: Folder,
    requirement: RequirementFile = None,
    ratio: Ratio = None,
    ratio_tolerance: RatioTolerance = None,
    output_torque: OutputTorque = None,
    peak_torque: PeakTorque = None,
    input_speed: InputSpeed = None,
    life: Life = None,
    temperature: Temperature = None,
    reversing: Reversing = None,
    max_diameter: MaxDiameter = None,
    max_parts: MaxParts = None,
    material: Material = None,
    layout: Layout = None,
    planets: Planets = None,
    module: Module = None,
    stages: Stages = None,
    shafts: Shafts = None,
    objective: Objective = None,
    effort: Effort = None,
    optimizer: Optimizer = None,
    seed: Seed = None,
    motor: Motor = None,
    printer: Printer = None,
    bare: Annotated[bool, typer.Option("--bare", help="The gear set alone, without a housing.")] = False,
    formats: Formats = None,
    tolerance: Tolerance = "0.01",
    optimize_relief: OptimizeRelief = False,
    as_json: Json = False,
    debug: Debug = False,
) -> int:
    """Find the best train, check it, build it, and write its report."""
    from gearcad.cli.jobs import design_job

    flags = {name: context.params[name] for name in _REQUIREMENT_FLAGS}
    return design_job(Terminal(as_json), requirement, flags, bare, output, formats, tolerance, optimize_relief)


@app.command()
def search(
    context: typer.Context,
    requirement: RequirementFile = None,
    ratio: Ratio = None,
    ratio_tolerance: RatioTolerance = None,
    output_torque: OutputTorque = None,
    peak_torque: PeakTorque = None,
    input_speed: InputSpeed = None,
    life: Life = None,
    temperature: Temperature = None,
    reversing: Reversing = None,
    max_diameter: MaxDiameter = None,
    max_parts: MaxParts = None,
    material: Material = None,
    layout: Layout = None,
    planets: Planets = None,
    module: Module = None,
    stages: Stages = None,
    shafts: Shafts = None,
    objective: Objective = None,
    effort: Effort = None,
    optimizer: Optimizer = None,
    seed: Seed = None,
    motor: Motor = None,
    printer: Printer = None,
    limit: Annotated[int | None, _text("N", "How many to list.  [default: 5, or a whole Pareto front]")] = None,
    save: Annotated[Path | None, _text("FILE", "Write the best one as a design file.")] = None,
    plot: Annotated[Path | None, _text("FILE.svg", "Draw the candidates by their objectives.")] = None,
    as_json: Json = False,
    debug: Debug = False,
) -> int:
    """List the trains that meet a requirement, best first."""
    from gearcad.cli.jobs import search_job

    flags = {name: context.params[name] for name in _REQUIREMENT_FLAGS}
    return search_job(Terminal(as_json), requirement, flags, limit, save, plot)


@app.command()
def check(design: DesignFile, as_json: Json = False, debug: Debug = False) -> int:
    """Give a design's speeds, torques, geometry, rating and findings."""
    from gearcad.cli.check_job import check_job

    return check_job(Terminal(as_json), design)


@app.command()
def build(
    context: typer.Context,
    designs: Annotated[list[Path], typer.Argument(metavar="DESIGN...", help="With several, each gets DIR/<name>/.")],
    output: Folder,
    formats: Formats = None,
    tolerance: Tolerance = "0.01",
    angle: Annotated[str, typer.Option(metavar="DEG", help="Turn the input; all else follows.")] = "0",
    force: Annotated[
        bool, typer.Option("--force", help="Build in spite of errors, where parts can be shaped.")
    ] = False,
    optimize_relief: OptimizeRelief = False,
    settings: Annotated[
        list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Change a key. Several values give a family.")
    ] = None,
    parameters: Annotated[Path | None, _text("FILE.csv", "Build a design for each row of keys' values.")] = None,
    jobs: Annotated[int, typer.Option(metavar="N", help="How many designs to build at once.")] = 1,
    scheduler: Annotated[str | None, _text("ADDRESS", "Build on a Dask cluster.")] = None,
    as_json: Json = False,
    debug: Debug = False,
) -> int:
    """Write the parts, assembly and manifest of each design that has changed."""
    from gearcad.cli.build_job import build_job

    options = {"formats": formats, "tolerance": tolerance, "angle": angle, "force": force}
    options |= {"relieve": optimize_relief, "debug": "--debug" in context.obj}
    return build_job(Terminal(as_json), designs, settings or [], parameters, output, options, jobs, scheduler)


@app.command()
def analyze(
    design: DesignFile,
    mesh: Annotated[str | None, _text("A/B", "One mesh, such as planet/ring.  [default: all]")] = None,
    torque: Annotated[
        list[str] | None, _text("NM", "On the first-named gear, through that one mesh. Repeatable.")
    ] = None,
    load: Annotated[list[str] | None, _text("PERCENT", "Of the design's load. Repeatable.  [default: 100]")] = None,
    positions: Annotated[int, typer.Option(metavar="N", help="Steps through one pitch.")] = 20,
    flank: Annotated[str, typer.Option(metavar="NAME", help="drive or coast.")] = "drive",
    model: Annotated[str, typer.Option(metavar="NAME", help="fe (finite elements) or quick (a beam).")] = "fe",
    grid: Annotated[str, typer.Option(metavar="NxM", help="Slices along the face, cells across a contact.")] = "24x32",
    optimize_relief: OptimizeRelief = False,
    modes: Annotated[bool, typer.Option("--modes", help="Also find natural modes and critical speeds.")] = False,
    speeds: Annotated[
        str | None, _text("FROM:TO:COUNT", "Also find the modes, and the response at these input speeds in rpm.")
    ] = None,
    save: Annotated[Path | None, _text("FILE", "Write the design as analysed, with its relief.")] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="DIR", help="Write the results and a report here.")
    ] = None,
    formats: Annotated[str | None, _text("LIST", "For DIR: any of csv, vtu, inp.  [default: csv,vtu]")] = None,
    as_json: Json = False,
    debug: Debug = False,
) -> int:
    """Solve load sharing, transmission error, stiffness, contact pressure, root stress and vibration."""
    from gearcad.cli.jobs import analyze_job

    options = {"mesh": mesh, "torque": torque, "load": load, "positions": positions, "flank": flank, "model": model}
    options |= {"grid": grid, "optimize_relief": optimize_relief, "modes": modes, "speeds": speeds}
    return analyze_job(Terminal(as_json), design, options, save, output, formats)


@app.command()
def report(design: DesignFile, output: Folder, as_json: Json = False, debug: Debug = False) -> int:
    """Write report.html for a design."""
    from gearcad.cli.jobs import report_job

    return report_job(Terminal(as_json), design, output)


@app.command()
def init(
    file: Annotated[Path, typer.Argument(metavar="FILE")] = Path("gearbox.toml"),
    as_json: Json = False,
    debug: Debug = False,
) -> int:
    """Write a commented design file to start from."""
    from gearcad.cli.jobs import init_job

    return init_job(Terminal(as_json), file)


@app.command()
def schema(debug: Debug = False) -> None:
    """Print the JSON Schema of a design file, for editors."""
    import gearcad.stages.registry  # noqa: F401 - it enters each kind's own keys
    from gearcad.spec.schema import design_schema

    print(json.dumps(design_schema(), indent=1))


@app.command("fit-test")
def fit_test(
    readings: Annotated[Path | None, typer.Argument(metavar="READINGS", help="The file of your measurements.")] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="DIR", help="Write the coupon and its blank readings.")
    ] = None,
    printer: Annotated[str | None, _text("NAME", "The profile to start from.  [default: fdm-0.4]")] = None,
    save: Annotated[Path | None, _text("FILE", "Write the profile that the readings give.")] = None,
    as_json: Json = False,
    debug: Debug = False,
) -> int:
    """Write a test coupon, or turn its measurements into a profile for --printer."""
    from gearcad.cli.jobs import fit_test_job

    return fit_test_job(Terminal(as_json), readings, output, printer, save)


@app.command("strength-test")
def strength_test(
    readings: Annotated[Path | None, typer.Argument(metavar="READINGS", help="The file of your measurements.")] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="DIR", help="Write the samples and their blank readings.")
    ] = None,
    material: Annotated[str | None, _text("NAME", "The printed plastic that yours is like.  [default: PLA]")] = None,
    save: Annotated[Path | None, _text("FILE", "Write the material that the readings give.")] = None,
    as_json: Json = False,
    debug: Debug = False,
) -> int:
    """Write samples to break, or turn what broke them into a file for --material."""
    from gearcad.cli.jobs import strength_test_job

    return strength_test_job(Terminal(as_json), readings, output, material, save)


app.command()(gear_commands.gear)
app.command()(gear_commands.identify)
app.command()(serve_command.serve)


def run(arguments: Sequence[str]) -> int:
    """Run a command line and return its exit status."""
    output = GuardedStream(sys.stdout)
    with redirect_stdout(output), redirect_stderr(GuardedStream(sys.stderr)):
        status = _run_command(arguments)
        output.flush()
        if output.failure:
            message = f"Cannot write to standard output: {output.failure}. Send it somewhere else."
            Terminal(as_json=False).findings([error("input", message)], to_stderr=True)
            return 2
    return status


def _run_command(arguments: Sequence[str]) -> int:
    findings: Sequence[Finding]
    try:
        group: Any = typer.main.get_command(app)
        options = [option for command in group.commands.values() for option in command.params]
        quantity_flags = {flag for option in options if option.metavar in _QUANTITIES for flag in option.opts}
        words = with_units_joined(arguments, quantity_flags) or ["--help"]
        return int(group(words, prog_name="gearcad", standalone_mode=False, obj=arguments) or 0)
    except typer.TyperException as misuse:
        findings, status = [error("usage", f"{misuse.format_message()} See gearcad --help.")], 2
    except (KeyboardInterrupt, typer.Abort):
        return 130
    except Exception as failure:
        if "--debug" in arguments:
            raise
        status = 2 if isinstance(failure, InputError) else 1
        findings = failure.findings if isinstance(failure, GearcadError) else [unexpected(failure)]
    Terminal(as_json=False).findings(findings, to_stderr=True)
    if "--json" in arguments:
        print(json.dumps({"ok": False, "findings": [finding.to_dict() for finding in findings]}, indent=2))
    return status


def main() -> NoReturn:
    """Imports make many objects and little garbage, so a short run gains much by collecting seldom, and not at exit."""

    def leave() -> None:
        """Taking the interpreter apart needs a second. This runs after the exit handlers of all that a job imports."""
        if status is not None:
            for stream in (sys.stdout, sys.stderr):
                with suppress(OSError, ValueError, AttributeError):  # `run` has reported one that is closed or full
                    stream.flush()
            os._exit(status)

    status = None
    atexit.register(leave)
    gc.set_threshold(200_000)
    sys.exit(status := run(sys.argv[1:]))
