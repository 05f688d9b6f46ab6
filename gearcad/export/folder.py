"""Writing outputs whole, and only over files that gearcad itself wrote."""

import hashlib
import json
import os
import re
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Set
from contextlib import contextmanager, suppress
from pathlib import Path

from gearcad.spec.findings import InputError, error

LEDGER = ".gearcad-files.json"  # the checksums of what gearcad wrote in a folder
_SIGNATURE = "Written by gearcad, which replaces this file only while it is unedited: "
_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


def safe_name(text: str) -> str:
    """Return a name that is one plain file name on every system."""
    name = re.sub(r"[^\w.+-]+", "_", text)[:60].strip("._-") or "gearbox"
    return f"_{name}" if _RESERVED.fullmatch(name) else name


def write_folder(folder: Path, files: Mapping[str, bytes], kept: Set[str] = frozenset(), prune: bool = False) -> None:
    """Write all files or none. `kept` names those to leave as they are, whoever wrote them.

    With `prune`, files that gearcad wrote here earlier and does not write now are removed, unless edited.
    """
    with _reported(folder):
        ledger = _read_ledger(folder)
        files = {name: data for name, data in files.items() if name not in kept}
        sums = {name: _checksum(data) for name, data in files.items()}
        for name, checksum in sums.items():
            _require_ours(folder, name, {checksum, *ledger.get(name, ())})
        anchor = next(path for path in (folder, *folder.absolute().parents) if path.exists())
        with tempfile.TemporaryDirectory(prefix=".gearcad-", dir=anchor) as scratch:
            staged = Path(scratch, "new")
            for name, data in files.items():
                _write(staged / name, data)
            final = ledger | {name: [checksum] for name, checksum in sums.items()}
            if not folder.exists():
                _write(staged / LEDGER, _ledger_bytes(final))
                folder.parent.mkdir(parents=True, exist_ok=True)
                staged.rename(folder)
                return
            # Both versions are on record while files are swapped, so a run that dies here can be repeated.
            both = ledger | {name: [*ledger.get(name, ()), checksum] for name, checksum in sums.items()}
            stale = [name for name in ledger if prune and name not in files and name not in kept]
            _write(Path(scratch, "before"), _ledger_bytes(both))
            _write(Path(scratch, "after"), _ledger_bytes({n: s for n, s in final.items() if n not in stale}))
            Path(scratch, "before").replace(folder / LEDGER)
            for name in files:
                (folder / name).parent.mkdir(exist_ok=True)
                (staged / name).replace(folder / name)
            for name in stale:
                _remove_if_unedited(folder, name, ledger[name])
            Path(scratch, "after").replace(folder / LEDGER)


def intact(folder: Path, names: Iterable[str]) -> bool:
    """Whether these files are as gearcad wrote them."""
    with _reported(folder):
        ledger = _read_ledger(folder)
        return all(_is_one_of(folder / name, ledger.get(name, [])[-1:]) for name in names)


def write_files(texts: Mapping[Path, str]) -> None:
    """Write single files. TOML and SVG carry their own checksum, which lets a later run replace them."""
    files = {path: _signed(text.encode(), path) for path, text in texts.items()}
    for path, data in files.items():
        with _reported(path):
            if os.path.lexists(path):
                old = path.read_bytes() if path.is_file() and not path.is_symlink() else None
                if old is None or (old != data and not _bears_signature(old, path)):
                    raise _not_ours(path)
    for path, data in files.items():
        with _reported(path):
            path.parent.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(prefix=".gearcad-", dir=path.parent) as scratch:
                _write(Path(scratch, "new"), data)
                Path(scratch, "new").replace(path)


def _signed(body: bytes, path: Path) -> bytes:
    comment = {".json": "", ".svg": "<!-- {} -->\n"}.get(path.suffix.lower(), "# {}\n")
    return comment.format(_SIGNATURE + _checksum(body)[:16]).encode() + body


def _bears_signature(data: bytes, path: Path) -> bool:
    return _SIGNATURE.encode() in data and data == _signed(data.partition(b"\n")[2], path)


def _checksum(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _write(path: Path, data: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as stream:
        stream.write(data)
        stream.flush()
        os.fsync(stream.fileno())


def _ledger_bytes(ledger: Mapping[str, list[str]]) -> bytes:
    return json.dumps(ledger, indent=1, sort_keys=True).encode()


def _read_ledger(folder: Path) -> dict[str, list[str]]:
    if os.path.lexists(folder) and not folder.is_dir():
        raise InputError(error("output", f"{folder} is a file, not a folder. Choose another output folder."))
    try:
        entries = json.loads((folder / LEDGER).read_bytes()).items()
        return {name: list(sums) for name, sums in entries if re.fullmatch(r"(\w+/)?\w[\w.+-]*", name)}
    except FileNotFoundError:
        return {}
    except (json.JSONDecodeError, UnicodeDecodeError, AttributeError, TypeError):
        raise _not_ours(folder / LEDGER) from None


def _is_one_of(path: Path, checksums: Set[str] | list[str]) -> bool:
    return path.is_file() and not path.is_symlink() and _checksum(path.read_bytes()) in checksums


def _require_ours(folder: Path, name: str, checksums: Set[str]) -> None:
    path = folder / name
    if os.path.lexists(path.parent) and not path.parent.is_dir():
        raise _not_ours(path.parent)
    if os.path.lexists(path) and not _is_one_of(path, checksums):
        raise _not_ours(path)


def _remove_if_unedited(folder: Path, name: str, checksums: list[str]) -> None:
    if _is_one_of(path := folder / name, checksums):
        path.unlink()
        if path.parent != folder:
            with suppress(OSError):
                path.parent.rmdir()


def _not_ours(path: Path) -> InputError:
    return InputError(
        error(
            "output",
            f"{path} exists, and gearcad did not write it or it has been edited since. "
            "Nothing was written. Move it, or choose another place for the output.",
        )
    )


@contextmanager
def _reported(path: Path) -> Iterator[None]:
    try:
        yield
    except UnicodeEncodeError as failure:
        message = f"Cannot write {path}: file names here are {failure.encoding}. Use a UTF-8 locale, or another name."
        raise InputError(error("output", message)) from failure
    except OSError as failure:
        message = f"Cannot write {path}: {failure.strerror}. Free some space, or choose another place."
        raise InputError(error("output", message)) from failure
