"""Making the files of one design, in whichever process. Only the process that asked writes them."""

from dataclasses import dataclass, field
from typing import Any

from gearcad import api
from gearcad.export.builds.contents import all_files, fingerprint
from gearcad.spec.findings import Finding, GearcadError, InputError, bad_design, errors_in, unexpected


@dataclass(frozen=True)
class BuildOptions:
    """The flags of `gearcad build` that apply to every design, as they were typed."""

    formats: str | None
    tolerance: str
    angle: str
    force: bool
    relieve: bool  # --optimize-relief
    debug: bool = False


@dataclass(frozen=True)
class BuildTask:
    table: dict[str, Any]  # the structure of a design file
    options: BuildOptions
    stored_fingerprint: str | None  # of the build that its folder already holds


@dataclass(frozen=True)
class BuildResult:
    findings: list[Finding]
    status: int  # the exit status that it calls for
    files: dict[str, bytes] = field(default_factory=dict)
    unchanged: bool = False  # the stored build is this one, so no files were made

    @classmethod
    def failed(cls, failure: Exception) -> "BuildResult":
        findings = failure.findings if isinstance(failure, GearcadError) else [unexpected(failure)]
        return cls(list(findings), 2 if isinstance(failure, InputError) else 1)

    @classmethod
    def crashed(cls) -> "BuildResult":
        message = "The process that built this design died, perhaps for lack of memory. Build it alone, with --debug."
        return cls.failed(bad_design("internal", message))


def build_files(task: BuildTask) -> BuildResult:
    """A failure is returned as findings, unless the task is being debugged."""
    options = task.options
    try:
        design = api.load(task.table)
        notes: list[Finding] = []
        if options.relieve:
            analysis = api.analyze(design, optimize_relief=True, positions=1)
            design = analysis.design
            notes = [finding for finding in analysis.findings if finding.code == "relief"]
        gearbox = api.build(design, angle=options.angle, force=options.force)
        findings = [*gearbox.findings, *notes]
        status = 1 if errors_in(gearbox.findings) else 0
        if fingerprint(gearbox._build, options.formats, options.tolerance) == task.stored_fingerprint:
            return BuildResult(findings, status, unchanged=True)
        return BuildResult(findings, status, dict(all_files(gearbox._build, options.formats, options.tolerance)))
    except Exception as failure:
        if options.debug:
            raise
        return BuildResult.failed(failure)
