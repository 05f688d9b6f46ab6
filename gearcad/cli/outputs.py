"""Making a command's files on all cores: those for the printer first, and STEP and the report meanwhile."""

from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypedDict

from gearcad import api
from gearcad.assembly.train import Train
from gearcad.batch.background import Background, usable_cores
from gearcad.checks.contact import has_contact_model
from gearcad.checks.dynamics import reported_dynamics
from gearcad.checks.result import CheckResult, usable_train
from gearcad.cli.terminal import Terminal
from gearcad.cli.waiting import announce_wait
from gearcad.contact.threads import one_blas_thread
from gearcad.export.analysis import Analysis
from gearcad.export.builds.build import Build
from gearcad.export.builds.contents import files_without_kernel, step_files, step_paths, with_manifest
from gearcad.export.builds.options import ExportOptions
from gearcad.export.builds.stored import save
from gearcad.export.folder import may_replace
from gearcad.synthesis.search import Candidate

if TYPE_CHECKING:
    from gearcad.report.contact import ContactSection

REPORT_FILE = "report.html"
_PRINTABLE = {"stl", "3mf"}
_KERNEL_MODULES = ("gearcad.export.step", "gearcad.solids.shape", "gearcad.solids.features")


class SearchSummary(TypedDict):
    """What the report says about the search that found its design."""

    objective: str
    proof: str  # what was covered, and how far the design may be from the best
    matches: int
    rivals: list[tuple[str, Candidate]]  # the winner and its alternatives, each with its description
    alternatives: dict[str, Candidate | None]


def step_maker(options: ExportOptions) -> Background[dict[str, bytes]]:
    """Return a process that loads the CAD kernel now, and makes the STEP files of the design that starts it."""

    def made(table: dict[str, Any]) -> dict[str, bytes]:
        return step_files(Build.of(Train.expand(api.load(table)))) if wanted else {}

    wanted = "step" in options.formats
    return Background(made, _KERNEL_MODULES if wanted else (), urgent=False)


def write_design(
    terminal: Terminal,
    result: CheckResult,
    options: ExportOptions,
    folder: Path,
    steps: Background[dict[str, bytes]],
    search: Callable[[], SearchSummary],
) -> list[str]:
    """Write the parts and the report, and return the names of their files.

    The printable files are a whole build, with a manifest, so a run that is killed leaves a sound folder.
    If a file is in the way of the rest, nothing is written early.
    """
    build = Build.of(usable_train(result))
    steps.start(result.design.to_dict())
    with terminal.step("Building the parts"):
        files = files_without_kernel(build, options)
    later = [*(step_paths(build) if "step" in options.formats else ()), REPORT_FILE]
    if options.formats & _PRINTABLE and may_replace(folder, later):
        early = options._replace(formats=options.formats - {"step"})
        save(folder, with_manifest(build, early, files), announce_wait(terminal))
        plates = [str(folder / name) for name in files if name.endswith(".3mf")]
        terminal.progress(f"Ready to print: {', '.join(plates) or folder / 'stl'}. The other files follow.")
    page = report_bytes(terminal, result, search=search)
    with terminal.step("Writing the other files"):
        files = with_manifest(build, options, files | steps.result()) | {REPORT_FILE: page}
    save(folder, files, announce_wait(terminal))
    return list(files)


def report_bytes(
    terminal: Terminal,
    result: CheckResult,
    analysis: Analysis | None = None,
    search: Callable[[], SearchSummary] | None = None,
    vibration: bool = False,
) -> bytes:
    """Without an `analysis`, the loaded contact is solved if the design has a load."""
    from gearcad.report.contact import REPORTED_LOADS
    from gearcad.report.page import report_html

    loaded = result.ok and any(rating.meshes for rating in result._ratings)
    unsolved = analysis is None and loaded and has_contact_model(usable_train(result))
    if unsolved and vibration and (options := reported_dynamics(usable_train(result))):
        with terminal.step("Solving the loaded contact and the vibration"):
            analysis = api.analyze(result.design, load=REPORTED_LOADS, **options)
    with one_blas_thread(), ExitStack() as running:
        contact = analysis or (_started_contact(terminal, usable_train(result), running) if unsolved else None)
        with terminal.step("Comparing with other trains, and drawing the report" if search else "Drawing the report"):
            return report_html(result, contact, search, analysis.dynamics if analysis else ()).encode()


def _started_contact(terminal: Terminal, train: Train, running: ExitStack) -> Callable[[], "ContactSection"]:
    """Start solving the loaded contact, and return a function that waits for it."""
    from gearcad.report.contact import ContactSection, contact_pieces

    with terminal.step("Solving the loaded contact"):
        pieces = contact_pieces(train)

    def solved(share: range) -> dict[int, ContactSection]:
        return {index: pieces[index]() for index in share}

    def joined() -> ContactSection:
        found = {index: piece for process in started for index, piece in process.result().items()}
        return ContactSection.joined([found[index] for index in range(len(pieces))], len(train.stages))

    count = min(len(pieces), usable_cores())
    shares = [range(first, len(pieces), count) for first in range(count)]
    started = [running.enter_context(Background(solved)).start(share) for share in shares]
    return joined
