"""Loading OpenCascade, with the remedy for the two ways in which that is known to fail."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec

from gearcad.spec.findings import InputError, error


@contextmanager
def loading(library: str) -> Iterator[None]:
    try:
        yield
    except ImportError as failure:
        install = f'"{sys.executable}" -m pip install' if find_spec("pip") else f'uv pip install -p "{sys.executable}"'
        remedy = f'Repair it with: {install} --force-reinstall --no-deps "cadquery-ocp>=7.9,<8"'
        if "libGL" in str(failure) or "libX" in str(failure):
            remedy = "Install the system's OpenGL libraries; on Debian: apt-get install libgl1 libxrender1"
        raise InputError(error("kernel", f"{library} cannot be loaded ({failure}). {remedy}")) from failure


with loading("OpenCascade"):
    import OCP  # noqa: F401
