"""`gearcad build`: one design or many. One that fails does not stop the others."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from gearcad.batch.family import Member, members
from gearcad.batch.runners import run
from gearcad.batch.work import Made, Order
from gearcad.cli.terminal import Terminal
from gearcad.export.gearbox import built_files, export_options, save
from gearcad.spec.findings import GearcadError, InputError, bad_input, labelled


def build_job(
    terminal: Terminal,
    files: list[Path],
    settings: Sequence[str],
    sheet: Path | None,
    folder: Path,
    options: dict[str, Any],
    jobs: int,
    scheduler: str | None,
) -> int:
    export_options(options["formats"], options["tolerance"])
    if not 1 <= jobs <= 256 or (scheduler and jobs > 1):
        raise bad_input(f"--jobs {jobs}: give 1 to 256, and leave it out with --scheduler.")
    family, entries, status = members(files, settings, sheet, folder), [], 0
    for member, made in _made(terminal, family, options, jobs, scheduler):
        written: list[Path] = []
        try:
            written = save(member.folder, made.files) if made.files else built_files(member.folder)[1] * made.unchanged
        except GearcadError as failure:
            made = Made.failed(failure)
        findings = made.findings
        if written:
            terminal.findings(findings)
            terminal.say(
                f"{member.folder} is up to date."
                if made.unchanged
                else f"Wrote {len(written)} files to {member.folder}."
            )
        else:
            named = len(family) == 1 or any(member.source in finding.message for finding in findings)
            terminal.findings(findings := labelled(findings, "" if named else member.source), to_stderr=True)
        listed, status = [finding.to_dict() for finding in findings], max(status, made.status)
        paths = list(map(str, written))
        entries.append(
            {
                "design": member.source,
                "ok": not made.status,
                "findings": listed,
                "files": paths,
                "unchanged": made.unchanged,
            }
        )
    every = [finding for entry in entries for finding in entry["findings"]]  # type: ignore[attr-defined]
    terminal.result({"ok": not status, "findings": every, "designs": entries})
    return status


def _made(
    terminal: Terminal, family: Sequence[Member], options: dict[str, Any], jobs: int, scheduler: str | None
) -> Iterator[tuple[Member, Made]]:
    orders = [Order(m.table, present=built_files(m.folder)[0], **options) for m in family if isinstance(m.table, dict)]
    results = run(orders, jobs, scheduler)
    for member in family:
        if isinstance(member.table, InputError):
            if options["debug"]:
                raise member.table
            yield member, Made.failed(member.table)
        else:
            with terminal.step(f"Building {member.source}"):
                made = next(results)
            yield member, made
