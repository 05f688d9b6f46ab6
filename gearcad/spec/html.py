"""Small tables for notebooks."""

from collections.abc import Iterable, Sequence
from html import escape
from typing import Any

from gearcad.spec.findings import Finding


def html_table(headings: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    def line(tag: str, cells: Sequence[Any]) -> str:
        texts = ("" if cell is None else f"{cell:.5g}" if isinstance(cell, float) else str(cell) for cell in cells)
        return "<tr>" + "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts) + "</tr>"

    return f"<table>{line('th', headings)}{''.join(line('td', row) for row in rows)}</table>"


def html_findings(findings: Iterable[Finding]) -> str:
    return "".join(f"<p><b>{finding.severity}:</b> {escape(finding.message)}</p>" for finding in findings)
