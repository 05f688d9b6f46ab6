"""Importing CadQuery, with the remedy for the two ways in which that is known to fail."""

from gearcad.spec.findings import InputError, error

try:
    import cadquery as cq
except ImportError as failure:
    if "libGL" in str(failure) or "libX" in str(failure):
        _remedy = "Install the system's OpenGL libraries; on Debian: apt-get install libgl1 libxrender1"
    else:
        _remedy = "Repair it with: pip install --force-reinstall --no-deps 'cadquery-ocp>=7.9,<8'"
    raise InputError(error("kernel", f"CadQuery cannot be loaded ({failure}). {_remedy}")) from failure

__all__ = ["cq"]
