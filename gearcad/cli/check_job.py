"""`gearcad check`, apart from the other commands so that it imports no more than it needs."""

from pathlib import Path

from gearcad.checks.result import check_design
from gearcad.cli.terminal import Terminal
from gearcad.cli.views import show_check
from gearcad.spec.files import read_design


def check_job(terminal: Terminal, file: Path) -> int:
    result = check_design(read_design(file))
    table = result.to_dict()
    show_check(terminal, table)
    terminal.findings(result.findings)
    terminal.result(table)
    return 0 if result.ok else 1
