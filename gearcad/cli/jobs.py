"""What the longer commands do. Each returns its exit status."""

from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from functools import cache, partial
from importlib import resources
from pathlib import Path
from typing import Any

from gearcad import api
from gearcad.batch.background import Background
from gearcad.checks.result import CheckResult, usable_train
from gearcad.cli import contact_views, search_views
from gearcad.cli.outputs import REPORT_FILE, SearchSummary, report_bytes, step_maker, write_design
from gearcad.cli.terminal import Terminal
from gearcad.cli.waiting import announce_wait
from gearcad.export.analysis import DEFAULT_FORMATS, FORMATS, analysis_files
from gearcad.export.builds.contents import DESIGN_FILE
from gearcad.export.builds.options import export_options
from gearcad.export.builds.stored import files_like_those_in, save
from gearcad.export.calibration import strength
from gearcad.export.calibration.fits import Readings, coupon_files, profile_text
from gearcad.export.folder import write_files, write_folder
from gearcad.export.manifest import MANIFEST_FILE
from gearcad.spec.catalogues.materials import DEFAULT_MATERIAL, material
from gearcad.spec.catalogues.printing import DEFAULT_PRINTER, default_print
from gearcad.spec.design import Design
from gearcad.spec.files import design_text, read_requirement, read_table
from gearcad.spec.findings import DesignError, Finding, InputError, bad_input, errors_in, info, warning
from gearcad.spec.housing import HousingSpec
from gearcad.spec.requirement import Requirement
from gearcad.spec.table import chosen_words
from gearcad.synthesis.alternatives import ALTERNATIVES, alternative
from gearcad.synthesis.limits import describe
from gearcad.synthesis.search import proof_in_words, search_for


def design_job(
    terminal: Terminal,
    requirement: Path | None,
    flags: dict[str, Any],
    bare: bool,
    folder: Path,
    formats: str | None,
    tolerance: str,
    relieve: bool,
) -> int:
    with step_maker(export_options(formats, tolerance)) as steps, ExitStack() as running:
        with terminal.step("Searching for the best train"):
            wanted, found = _best_unit(read_requirement(requirement, flags), bare)
        repeated = ("motor-torque",) if found.candidates else ()  # by the summary
        terminal.findings([finding for finding in found.findings if finding.code not in repeated], to_stderr=True)
        if not found.candidates:
            terminal.result(found.to_dict())
            return 1
        summary = cache(_started_summary(wanted, found, running))
        design = _relieved(terminal, found.best) if relieve else found.best
        with terminal.step("Turning the cut teeth through the mesh cycle"):
            result = api.check(design)
        options = export_options(formats, tolerance, result.design)
        names = write_design(terminal, result, options, folder, steps, summary)
    table, others = result.to_dict(), summary()["alternatives"]
    search_views.show_summary(terminal, result, table, folder, names, found, others)
    search = {key: value for key, value in found.to_dict().items() if key in ("optimal", "searched", "bound", "gap")}
    search["alternatives"] = {name: own and own.to_dict() for name, own in others.items()}
    terminal.result({**table, "search": search, "files": [str(folder / name) for name in names]})
    return 0


def _started_summary(wanted: Requirement, found: api.SearchResult, running: ExitStack) -> Callable[[], SearchSummary]:
    """Start looking for the winner's alternatives, each in its own process, and return a function that waits for it."""

    def summary() -> SearchSummary:
        others = {name: search.result() for name, search in searches.items()}
        rivals = [(f"{name.capitalize()}: {describe(own.design)}", own) for name, own in others.items() if own]
        return SearchSummary(
            objective=" and ".join(wanted.objective),
            proof=proof_in_words(found),
            matches=found.matches,
            rivals=[(f"Chosen: {describe(winner.design)}", winner), *rivals],
            alternatives=others,
        )

    winner = found.candidates[0]
    searches = {
        name: running.enter_context(Background(partial(alternative, wanted, found, name), urgent=False)).start()
        for name in ALTERNATIVES
    }
    return summary


def _best_unit(wanted: Requirement, bare: bool) -> tuple[Requirement, api.SearchResult]:
    """Return the requirement as it was searched, with the result.

    Unless told otherwise, the objective is `balanced`, the train is housed, and printed parts get the allowances for
    the usual printer.
    """
    if bare and wanted.housing:
        raise bad_input("--bare leaves out the housing, which --motor or [housing] asks for. Drop one.")
    if "objective" not in wanted.model_fields_set:
        wanted = wanted.model_copy(update={"objective": {"balanced": None}})
    if bare:
        return wanted, search_for(wanted, 1)
    if wanted.printer and wanted.printer.in_place:
        raise bad_input("print.in_place is for gears without a housing. Add --bare, or remove that key.")
    printed = material(wanted.material, wanted.materials).printed
    keys = {
        "housing": wanted.housing or HousingSpec(),
        "printer": wanted.printer or (default_print(True) if printed else None),
    }
    try:
        found = search_for(unit := wanted.model_copy(update=keys), 1)
    except InputError as failure:
        if wanted.housing or failure.findings[0].code != "housing":
            raise
        cause = str(failure).partition(". ")[0]
    else:
        if wanted.housing or found.candidates or found.findings[0].code != "housing":
            return unit, found
        cause = "housing: no train that meets this requirement can have one"
    found = search_for(wanted, 1)
    return wanted, replace(found, findings=[*found.findings, info("housing", f"{cause}. You get the gears alone.")])


def search_job(
    terminal: Terminal,
    requirement: Path | None,
    flags: dict[str, Any],
    limit: int | None,
    file: Path | None,
    plot: Path | None,
) -> int:
    if plot and plot.suffix.lower() != ".svg":
        raise bad_input(f"--plot {plot}: the plot is an SVG file. End its name with .svg.")
    with terminal.step("Searching"):
        found = api.search(requirement, limit=limit, **flags)
    if found.candidates:
        files = {file: design_text(found.best, file.suffix)} if file else {}
        if plot:
            from gearcad.report.front_plot import front_svg

            objectives = list(read_requirement(requirement, flags).objective)
            files[plot] = front_svg([candidate.to_dict() for candidate in found.candidates], objectives)
        write_files(files)
        search_views.show_search(terminal, found, list(files))
    terminal.findings(found.findings, to_stderr=True)
    terminal.result(found.to_dict())
    return 0 if found.candidates else 1


def analyze_job(
    terminal: Terminal, file: Path, options: dict[str, Any], copy: Path | None, folder: Path | None, formats: str | None
) -> int:
    if formats and not folder:
        raise bad_input("--formats names the files of an output folder. Add -o DIR.")
    design, wanted = api.load(file), chosen_words(formats or DEFAULT_FORMATS, FORMATS, "formats")
    with terminal.step("Solving the loaded contact"):
        analysis = api.analyze(design, **options)
    written = [copy] if copy else []
    if folder:
        result = api.check(analysis.design)
        files = {**dict(analysis_files(analysis, wanted)), REPORT_FILE: report_bytes(terminal, result, analysis)}
        if options["optimize_relief"]:
            files |= _design_with_parts(terminal, result, folder)
            save(folder, files, announce_wait(terminal))
        else:
            write_folder(folder, files, on_wait=announce_wait(terminal))
        written += [folder / name for name in files]
    if copy:
        write_files({copy: design_text(analysis.design, copy.suffix)})
    contact_views.show_analysis(terminal, analysis)
    if written:
        terminal.say(f"Wrote {' and '.join(str(place) for place in (copy, folder) if place)}.")
    elif options["optimize_relief"]:
        terminal.say("Nothing was written. --save FILE keeps the design with this relief.")
    terminal.result({**analysis.to_dict(), "files": [str(path) for path in written]})
    return 0


def _design_with_parts(terminal: Terminal, result: CheckResult, folder: Path) -> dict[str, bytes]:
    """Return a changed design's file and, if the folder holds parts, the new parts that must replace them."""
    files = {DESIGN_FILE: design_text(result.design).encode()}
    if not (folder / MANIFEST_FILE).exists():
        return files
    with terminal.step(f"Building the parts in {folder} again, with this relief"):
        try:
            return files | files_like_those_in(folder, usable_train(result))
        except DesignError as failure:
            message = f"The parts in {folder} are an earlier design's and are removed. This one has none: {failure}"
    terminal.findings([warning("output", message)], to_stderr=True)
    return files


def report_job(terminal: Terminal, file: Path, folder: Path) -> int:
    result = api.check(file)
    write_folder(folder, {REPORT_FILE: report_bytes(terminal, result, vibration=True)}, on_wait=announce_wait(terminal))
    terminal.findings(result.findings)
    terminal.say(f"Wrote {folder / REPORT_FILE}.")
    terminal.result(_outcome(result.findings, [folder / REPORT_FILE]))
    return 0 if result.ok else 1


def fit_test_job(
    terminal: Terminal, readings: Path | None, folder: Path | None, printer: str | None, copy: Path | None
) -> int:
    if folder and not (readings or copy):
        files = coupon_files(printer or DEFAULT_PRINTER)
        write_folder(folder, files, on_wait=announce_wait(terminal))
        written = [folder / name for name in files]
        terminal.say(f"Print {written[0]}, and write what you measure into {written[1]}.")
    elif readings and copy and not (folder or printer):
        write_files({copy: profile_text(Readings.from_dict(read_table(readings)))})
        written = [copy]
        terminal.say(f"Wrote {copy}. Use it with --printer {copy}.")
    else:
        raise bad_input("fit-test takes either -o DIR, for the coupon, or READINGS --save FILE, for the profile.")
    terminal.result(_outcome([], written))
    return 0


def strength_test_job(
    terminal: Terminal, readings: Path | None, folder: Path | None, like: str | None, copy: Path | None
) -> int:
    if folder and not (readings or copy):
        files = strength.strength_test_files(like or DEFAULT_MATERIAL)
        write_folder(folder, files, on_wait=announce_wait(terminal))
        terminal.say(f"Wrote {folder}. {folder / 'readings.toml'} says what to print, and takes your readings.")
        terminal.result(_outcome([], [folder / name for name in files]))
        return 0
    if not (readings and copy) or folder or like:
        raise bad_input(
            "strength-test takes either -o DIR and perhaps --material, for the samples, or READINGS --save FILE, "
            "for the material."
        )
    if copy.suffix.lower() != ".toml":
        raise bad_input(f"--save {copy}: the material is written as TOML. End its name with .toml.")
    measured = strength.StrengthReadings.from_dict(read_table(readings))
    table = strength.measured_material(measured)
    write_files({copy: strength.material_text(measured.name, table)})
    catalogue, across = material(measured.like), "measured" if measured.upright else "not measured"
    terminal.say(
        f"{measured.name}: {table['tensile_strength']:g} MPa along the layers, and {table['yield_strength']:g} MPa "
        f"across them ({across}). {catalogue.name} has {catalogue.tensile_strength:g} and "
        f"{catalogue.yield_strength:g} MPa.",
        f"Wrote {copy}. Use it with --material {copy}, or copy its table into a design.",
    )
    findings = list(strength.surprises(table))
    terminal.findings(findings)
    terminal.result({**_outcome(findings, [copy]), "materials": {measured.name: table}})
    return 0


def init_job(terminal: Terminal, file: Path) -> int:
    if file.suffix.lower() != ".toml":
        raise bad_input(f"{file}: the starter has comments, so it is TOML. End its name with .toml.")
    write_files({file: resources.files("gearcad.spec").joinpath("starter.toml").read_text("utf-8")})
    terminal.say(f"Wrote {file}. Edit it, then run: gearcad check {file}")
    terminal.result(_outcome([], [file]))
    return 0


def _outcome(findings: list[Finding], files: list[Path]) -> dict[str, Any]:
    listed = [finding.to_dict() for finding in findings]
    return {"ok": not errors_in(findings), "findings": listed, "files": [str(path) for path in files]}


def _relieved(terminal: Terminal, design: Design) -> Design:
    with terminal.step("Finding the tip relief and crowning"):
        analysis = api.analyze(design, optimize_relief=True, positions=1)
    terminal.findings((finding for finding in analysis.findings if finding.code == "relief"), to_stderr=True)
    return analysis.design
