"""Set up the checkout's own environment, .venv, using nothing but Python."""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
OLDEST_PYTHON = (3, 11)


def program(environment: Path, name: str) -> Path:
    return environment / (f"Scripts/{name}.exe" if os.name == "nt" else f"bin/{name}")


def install(environment: Path, *requirements: str) -> Path:
    """Install into an environment, with a uv of the checkout's own. Return its Python."""
    tools, python = ROOT / ".tools", program(environment, "python")
    uv = program(tools, "uv")
    if not uv.exists():
        _run(sys.executable, "-m", "venv", tools)
        _run(program(tools, "python"), "-m", "pip", "install", "--quiet", "uv")
    if not python.exists():
        _run(uv, "venv", "--quiet", "--python", sys.executable, environment)
    _run(uv, "pip", "install", "--quiet", "--compile-bytecode", "--python", python, *requirements)
    return python


def prepared() -> Path:
    """Return the Python of .venv, installing first if the dependencies have changed."""
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("gearcad needs Python 3.11 or later. Run this script with one.")
    environment = ROOT / ".venv"
    inputs = [(ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt")]
    wanted = hashlib.sha256(b"".join([*inputs, bytes(ROOT)])).hexdigest()
    stamp = environment / "installed.sha256"
    if not stamp.exists() or stamp.read_text() != wanted:
        print("Setting up .venv; this happens once ...", file=sys.stderr)
        install(environment, "--constraints", "constraints.txt", "--editable", ".[dev]")
        stamp.write_text(wanted)
    return program(environment, "python")


def _run(*command: object) -> None:
    words = [str(word) for word in command]
    if subprocess.call(words, cwd=ROOT, stdout=sys.stderr):
        sys.exit(f"Set-up failed at: {' '.join(words)}")


if __name__ == "__main__":
    prepared()
