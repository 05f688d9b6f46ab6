"""Findings about a design, and the errors that carry them."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"
    INFO = "info"


@dataclass(frozen=True)
class Finding:
    """One observation: a stable code, and a message with the numbers and what to change."""

    severity: Severity
    code: str
    message: str
    margin: float | None = None  # distance to the limit, negative past it; mm unless a ratio

    def to_dict(self) -> dict[str, Any]:
        entry = {"severity": self.severity.value, "code": self.code, "message": self.message}
        return entry if self.margin is None else {**entry, "margin": self.margin}


def error(code: str, message: str, margin: float | None = None) -> Finding:
    return Finding(Severity.ERROR, code, message, margin)


def warning(code: str, message: str, margin: float | None = None) -> Finding:
    return Finding(Severity.WARNING, code, message, margin)


def info(code: str, message: str) -> Finding:
    return Finding(Severity.INFO, code, message)


def unexpected(failure: Exception) -> Finding:
    return error(
        "internal", f"gearcad failed unexpectedly ({failure!r}). Please report it, with the output of --debug."
    )


def errors_in(findings: Iterable[Finding]) -> list[Finding]:
    return [finding for finding in findings if finding.severity is Severity.ERROR]


class GearcadError(Exception):
    """Base of every error that gearcad raises on purpose."""

    def __init__(self, *findings: Finding) -> None:
        super().__init__(*findings)
        self.findings = findings

    def __str__(self) -> str:
        return "\n".join(finding.message for finding in self.findings)


class InputError(GearcadError):
    """The input cannot be understood, or the output cannot go where it was asked to."""


class DesignError(GearcadError):
    """The input is understood, but the gears cannot be cut, assembled or turned."""


def bad_input(*messages: str) -> InputError:
    return InputError(*(error("input", message) for message in messages))


def bad_design(code: str, message: str, margin: float | None = None) -> DesignError:
    return DesignError(error(code, message, margin))


def labelled(findings: Iterable[Finding], subject: str) -> list[Finding]:
    """Put the name of a gear, mesh or stage, unless it is empty, in front of each message."""
    return [replace(f, message=f"{subject}: {f.message}") if subject else f for f in findings]


@contextmanager
def about(subject: str) -> Iterator[None]:
    """Label the findings of an error raised inside."""
    try:
        yield
    except GearcadError as failure:
        raise type(failure)(*labelled(failure.findings, subject)) from None
