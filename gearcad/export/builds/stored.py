"""A build in its folder: recognising it, and writing another in its place."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from gearcad.assembly.train import Train
from gearcad.checks.result import check_design
from gearcad.export.builds.build import Build
from gearcad.export.builds.contents import DESIGN_FILE, all_files
from gearcad.export.builds.options import FORMATS
from gearcad.export.folder import Replacement, intact, recorded_files, write_folder
from gearcad.export.locks import OnWait
from gearcad.export.manifest import MANIFEST_FILE, read_manifest
from gearcad.spec.files import design_text, read_design
from gearcad.spec.findings import GearcadError
from gearcad.spec.table import parse_value
from gearcad.spec.units import Angle


class StoredBuild(NamedTuple):
    """A build whose files are all as gearcad wrote them."""

    fingerprint: str
    files: list[Path]


def stored_build(folder: Path) -> StoredBuild | None:
    """Return the build in a folder, unless one of its files is missing or edited."""
    if manifest := read_manifest(folder):
        with suppress(TypeError, GearcadError):
            names = [*manifest["files"], MANIFEST_FILE]
            if intact(folder, names):
                return StoredBuild(manifest["fingerprint"], [folder / name for name in names])
    return None


def files_like_those_in(folder: Path, train: Train) -> dict[str, bytes]:
    """Return a train's files in the formats, tolerance and angle of the build in a folder; none if it holds none."""
    manifest = read_manifest(folder)
    if manifest is None:
        return {}
    names = recorded_files(folder)
    formats = {"drawing" if name.startswith("drawings/") else Path(name).suffix[1:] for name in names} & set(FORMATS)
    build = Build.of(train, parse_value(Angle, manifest["angle"], "angle"))
    return dict(all_files(build, formats, manifest["tolerance"]))


def save(folder: Path, files: Mapping[str, bytes], on_wait: OnWait | None = None) -> list[Path]:
    """Write a design's files, `design.toml` among them. Those of another design that gearcad wrote are removed."""
    write_folder(folder, files, _replacement, on_wait)
    return [folder / name for name in files]


def _replacement(folder: Path, files: Mapping[str, bytes]) -> Replacement:
    present = folder / DESIGN_FILE
    if not present.is_file():
        return Replacement(prune=True)
    if present.read_bytes() == files[DESIGN_FILE]:
        # More formats of one design add up. After an interrupted run, though, the rest may be another design's.
        return Replacement(prune=not intact(folder, [DESIGN_FILE]))
    # The user's own file of this very design, perhaps the one being built, stays as it is.
    return Replacement(kept=[DESIGN_FILE] if _describes(present, files[DESIGN_FILE]) else [], prune=True)


def _describes(path: Path, text: bytes) -> bool:
    try:
        return design_text(check_design(read_design(path)).design).encode() == text
    except GearcadError:
        return False
