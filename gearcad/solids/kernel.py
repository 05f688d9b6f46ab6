"""Importing CadQuery, with the remedy for the two ways in which that is known to fail."""

import sys
from importlib.util import find_spec

from gearcad.spec.findings import InputError, error

try:
    import cadquery as cq
except ImportError as failure:
    if "libGL" in str(failure) or "libX" in str(failure):
        _remedy = "Install the system's OpenGL libraries; on Debian: apt-get install libgl1 libxrender1"
    else:
        _install = f'"{sys.executable}" -m pip install' if find_spec("pip") else f'uv pip install -p "{sys.executable}"'
        _remedy = f'Repair it with: {_install} --force-reinstall --no-deps "cadquery-ocp>=7.9,<8"'
    raise InputError(error("kernel", f"CadQuery cannot be loaded ({failure}). {_remedy}")) from failure

__all__ = ["cq"]
