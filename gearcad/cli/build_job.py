"""`gearcad build`: one design or many. One that fails does not stop the others."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from gearcad.batch.changes import settings_for
from gearcad.batch.family import Member, read_family
from gearcad.batch.runners import run_locally
from gearcad.batch.work import BuildOptions, BuildResult, BuildTask, build_files
from gearcad.cli.terminal import Terminal
from gearcad.cli.waiting import announce_wait
from gearcad.export.builds.options import export_options
from gearcad.export.builds.stored import save, stored_build
from gearcad.export.folder import clear_leftovers
from gearcad.spec.findings import Finding, GearcadError, InputError, bad_input, error, errors_in, info, labelled

_MOST_JOBS = 256


@dataclass(frozen=True)
class _Outcome:
    """What became of one design."""

    source: str
    status: int
    findings: list[Finding]
    files: list[Path] = field(default_factory=list)
    unchanged: bool = False

    def to_dict(self) -> dict[str, object]:
        return {
            "design": self.source,
            "ok": not self.status,
            "findings": [finding.to_dict() for finding in self.findings],
            "files": [str(path) for path in self.files],
            "unchanged": self.unchanged,
        }


def build_job(
    terminal: Terminal,
    files: list[Path],
    settings: Sequence[str],
    sheet: Path | None,
    folder: Path,
    flags: Mapping[str, Any],
    jobs: int,
    scheduler: str | None,
) -> int:
    """Build every design and return the worst exit status. `flags` has the fields of `BuildOptions`."""
    options = BuildOptions(**flags)
    export_options(options.formats, options.tolerance)
    if not 1 <= jobs <= _MOST_JOBS or (scheduler and jobs > 1):
        raise bad_input(f"--jobs {jobs}: give 1 to {_MOST_JOBS}, and leave it out with --scheduler.")
    members, notes = read_family(files, settings, sheet, folder)
    terminal.findings(notes, to_stderr=True)

    def notify(finding: Finding) -> None:
        notes.append(finding)
        terminal.findings([finding], to_stderr=True)

    outcomes: dict[int, _Outcome] = {}
    tasks: dict[int, BuildTask] = {}
    for index, member in enumerate(members):
        if isinstance(member.table, InputError):
            if options.debug:
                raise member.table
            outcomes[index] = _report(terminal, member, BuildResult.failed(member.table), [], len(members))
        else:
            stored = stored_build(member.folder)
            tasks[index] = BuildTask(member.table, options, stored.fingerprint if stored else None)
    if scheduler and tasks:
        results = _from_cluster(terminal, tasks, scheduler, notify)
    else:
        results = _from_this_machine(terminal, members, tasks, jobs)
    for index, result in results:
        member = members[index]
        outcomes[index] = _report(terminal, member, *_store(terminal, member, tasks[index], result), len(members))

    listed = [outcomes.get(index) or _unfinished(member) for index, member in enumerate(members)]
    status = max(outcome.status for outcome in listed)
    findings = [*notes, *(finding for outcome in listed for finding in outcome.findings)]
    terminal.result(
        {
            "ok": not status,
            "findings": [finding.to_dict() for finding in findings],
            "designs": [outcome.to_dict() for outcome in listed],
        }
    )
    return status


def _from_this_machine(
    terminal: Terminal, members: Sequence[Member], tasks: Mapping[int, BuildTask], jobs: int
) -> Iterator[tuple[int, BuildResult]]:
    results = run_locally(list(tasks.values()), jobs)
    for index in tasks:
        with terminal.step(f"Building {members[index].source}"):
            result = next(results)
        yield index, result


def _from_cluster(
    terminal: Terminal, tasks: Mapping[int, BuildTask], address: str, notify: Callable[[Finding], None]
) -> Iterator[tuple[int, BuildResult]]:
    """Yield results as they arrive, so that all which did are written if the cluster is lost."""
    from gearcad.batch.cluster import ClusterLostError, run_on_cluster

    indices = list(tasks)
    with closing(run_on_cluster(list(tasks.values()), address, notify)) as results:
        for finished in range(len(tasks)):
            try:
                with terminal.step(f"Building on the cluster, {finished} of {len(tasks)} finished"):
                    position, result = next(results)
            except ClusterLostError as cause:
                message = (
                    f"The cluster at {address} stopped building: {cause}. {finished} of {len(tasks)} designs were "
                    "finished. Run the same command again, on a working cluster or without --scheduler, "
                    "to build only the rest."
                )
                notify(error("cluster", message))
                return
            yield indices[position], result
        next(results, None)  # lets it end, with any last news of the cluster


def _store(terminal: Terminal, member: Member, task: BuildTask, result: BuildResult) -> tuple[BuildResult, list[Path]]:
    """Write a result's files. Return it, or the failure to write it, with the files that its folder now holds."""
    if result.unchanged:
        stored = stored_build(member.folder)
        if stored and stored.fingerprint == task.stored_fingerprint:
            clear_leftovers(member.folder)
            return result, stored.files
        # Another run has written to the folder since this one looked.
        result = build_files(replace(task, stored_fingerprint=None))
    try:
        return result, save(member.folder, result.files, announce_wait(terminal)) if result.files else []
    except GearcadError as failure:
        return BuildResult.failed(failure), []


def _report(terminal: Terminal, member: Member, result: BuildResult, files: list[Path], family_size: int) -> _Outcome:
    findings = result.findings
    if not files:
        if family_size > 1 and not any(member.source in finding.message for finding in findings):
            findings = labelled(findings, member.source)
        terminal.findings([*findings, *_remedy_flags(findings)], to_stderr=True)
    else:
        terminal.findings(findings)
        if result.unchanged:
            terminal.say(f"{member.folder} is up to date.")
        else:
            terminal.say(f"Wrote {len(files)} files to {member.folder}.")
    return _Outcome(member.source, result.status, findings, files, result.unchanged)


def _unfinished(member: Member) -> _Outcome:
    return _Outcome(member.source, 2, [error("cluster", f"{member.source}: not finished when the cluster was lost.")])


def _remedy_flags(findings: Sequence[Finding]) -> list[Finding]:
    """Return how to follow the first error's remedy without editing the design."""
    remedies = [remedy for finding in errors_in(findings) for remedy in finding.remedies]
    return [info("usage", f"To build it so, add: {settings_for(remedies[0])}")] if remedies else []
