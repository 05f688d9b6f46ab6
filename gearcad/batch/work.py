"""Making the files of one design, in whichever process. Only the process that asked writes them."""

from dataclasses import dataclass, field
from typing import Any

from gearcad import api
from gearcad.export.gearbox import fingerprint, gearbox_files
from gearcad.spec.findings import Finding, GearcadError, InputError, errors_in, unexpected


@dataclass(frozen=True)
class Order:
    table: dict[str, Any]
    formats: str | None
    tolerance: str
    angle: str
    force: bool
    relieve: bool
    present: str | None  # the fingerprint of what its folder holds whole
    debug: bool = False


@dataclass(frozen=True)
class Made:
    findings: list[Finding]
    status: int
    files: dict[str, bytes] = field(default_factory=dict)
    unchanged: bool = False

    @classmethod
    def failed(cls, failure: Exception) -> "Made":
        findings = failure.findings if isinstance(failure, GearcadError) else [unexpected(failure)]
        return cls(list(findings), 2 if isinstance(failure, InputError) else 1)


def make(order: Order) -> Made:
    try:
        design, notes = api.load(order.table), list[Finding]()
        if order.relieve:
            analysis = api.analyze(design, optimize_relief=True, positions=1)
            design, notes = analysis.design, [finding for finding in analysis.findings if finding.code == "relief"]
        gearbox = api.build(design, angle=order.angle, force=order.force)
        findings, status = [*gearbox.findings, *notes], int(bool(errors_in(gearbox.findings)))
        if fingerprint(gearbox, order.formats, order.tolerance) == order.present:
            return Made(findings, status, unchanged=True)
        return Made(findings, status, dict(gearbox_files(gearbox, order.formats, order.tolerance)))
    except Exception as failure:
        if order.debug:
            raise
        return Made.failed(failure)
