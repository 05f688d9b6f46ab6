"""From design files, settings and a sheet of parameters to the list of what is to be built, and where."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from gearcad.batch.changes import changed, combinations, require_few
from gearcad.batch.sheet import read_sheet
from gearcad.export.folder import safe_name
from gearcad.spec.files import read_design
from gearcad.spec.findings import InputError, bad_input


@dataclass(frozen=True)
class Member:
    """One design of a run: its table, or else why it could not be read."""

    source: str
    table: dict[str, Any] | InputError
    folder: Path


def members(files: Sequence[Path], settings: Sequence[str], sheet: Path | None, folder: Path) -> list[Member]:
    """A single design goes to `folder`, and each of several to a folder of its name."""
    variants, found = list(combinations(settings)), list[Member]()
    for file in files:
        try:
            found += list(_family(file, variants, sheet, folder))
        except InputError as failure:
            found.append(Member(str(file), failure, folder))
        require_few(len(found))
    if len(found) == 1 and not sheet:
        return found
    taken: dict[str, Member] = {}
    for index, member in enumerate(found):
        if isinstance(member.table, dict):
            target = folder / safe_name(str(member.table["name"]))
            found[index] = replace(member, folder=target)
            if (other := taken.setdefault(target.name.casefold(), member)) is not member:
                clash = bad_input(
                    f"{other.source} and {member.source} would both go to {target}. Give one another name."
                )
                found[index] = replace(member, table=clash)
    return found


def _family(file: Path, variants: Sequence[Any], sheet: Path | None, folder: Path) -> Iterator[Member]:
    base = read_design(file).to_dict()
    rows = read_sheet(sheet, base) if sheet else [(0, {})]
    require_few(len(rows) * len(variants))
    varied = [key for key in variants[0] if any(own[key] != variants[0][key] for own in variants)]
    for number, (line, row) in enumerate(rows, 1):
        for variant in variants:
            table = changed(base, {**row, **variant})
            words = [f"{key}={variant[key]}" for key in varied]
            unnamed = sheet and table["name"] == base["name"]
            table["name"] = "-".join(
                [table["name"], *[str(number)] * bool(unnamed), *(w for w in words if w[:5] != "name=")]
            )
            yield Member(", ".join([str(file), *[f"{sheet} line {line}"] * bool(sheet), *words]), table, folder)
