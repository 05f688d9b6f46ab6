"""Slice the 3MF of each printed unit with PrusaSlicer, and read from the G-code whether its settings took effect.

    .venv/bin/python -m scripts.slice_units [--no-supports] [DESIGN ...]

It needs the command `prusa-slicer`. The slicer is set to 2 walls and 15 % infill, and each plate is sliced twice: as it
is, and with its settings taken out. For each part it prints the plastic that is laid down over the part's volume, and
the length of all walls over that of the outer one, which is the number of walls where the part has room for them.

Unless --no-supports is given, each part is then sliced alone. It counts as needing supports if the slicer, set to leave
bridges alone and to support overhangs of more than 65 degrees, spends over 1 % of the part's filament on them.
"""

import argparse
import csv
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from collections import Counter, defaultdict
from collections.abc import Iterator
from math import hypot, pi
from pathlib import Path

import trimesh

import gearcad

MODELS = sorted(own for own in (Path(__file__).parents[1] / "models").glob("unit-*.toml") if "machined" not in own.name)
PRINTER = ["--bed-shape", "0x0,220x0,220x220,0x220", "--layer-height", "0.2", "--first-layer-height", "0.2"]
WEAK = ["--perimeters", "2", "--fill-density", "15%", "--gcode-label-objects", "--dont-arrange", "--skirts", "0"]
FILAMENT_AREA = pi * 1.75**2 / 4  # mm^2
SOLID = 0.93  # of the volume; rounded beads leave the rest
SUPPORTS = ["--support-material", "--support-material-threshold", "25", "--dont-support-bridges"]


def slicer(*arguments: object) -> str:
    done = subprocess.run(["prusa-slicer", *map(str, arguments)], capture_output=True, text=True, check=True)
    return done.stdout + done.stderr


def gcode(file: Path, *options: str) -> str:
    relative, code = ["--use-relative-e-distances", "--layer-gcode", "G92 E0"], file.with_suffix(".gcode")
    slicer("--export-gcode", "--filament-diameter", "1.75", *relative, *PRINTER, *options, file, "-o", code)
    return code.read_text()


def filament(file: Path, *options: str) -> tuple[float, float]:
    """Return the mm of filament in all, and in supports."""
    amounts = [0.0, 0.0]
    for section in gcode(file, *options).split(";TYPE:")[1:]:
        moves = re.findall(r"^G1 [XY].* E([\d.]+)", section, re.MULTILINE)
        amounts[section.startswith("Support")] += sum(map(float, moves))
    return sum(amounts), amounts[1]


def printed_objects(plate: Path) -> dict[tuple[str, int], tuple[float, float]]:
    """Return for each object its plastic in mm^3, and the length of all its walls over that of the outer one."""
    plastic: dict[tuple[str, int], float] = defaultdict(float)
    lengths: dict[tuple[str, int], dict[str, float]] = defaultdict(lambda: defaultdict(float))
    current, kind, x, y = None, "", 0.0, 0.0
    for line in gcode(plate, *WEAK).splitlines():
        if label := re.match(r"; printing object (.*) id:(\d+)", line):
            current = label[1], int(label[2])
        elif line.startswith(";TYPE:"):
            kind = line.removeprefix(";TYPE:")
        elif move := re.match(r"G1 X([-\d.]+) Y([-\d.]+)(?: E([\d.]+))?", line):
            if move[3] and current:
                plastic[current] += FILAMENT_AREA * float(move[3])
                lengths[current][kind] += hypot(float(move[1]) - x, float(move[2]) - y)
            x, y = float(move[1]), float(move[2])
    return {key: (plastic[key], 1 + own["Perimeter"] / own["External perimeter"]) for key, own in lengths.items()}


def without_settings(plate: Path) -> Path:
    with zipfile.ZipFile(plate) as source, zipfile.ZipFile(bare := plate.with_name("bare.3mf"), "w") as copy:
        for name in (name for name in source.namelist() if not name.startswith("Metadata/")):
            copy.writestr(name, source.read(name))
    return bare


def plate_faults(plate: Path) -> Iterator[str]:
    facts = slicer("--info", plate)
    if "manifold = no" in facts or re.search(r"fixed|removed|reversed|degenerate|backwards", facts):
        yield f"the slicer repairs {plate.name}"
    bill = plate.with_name("bom.csv")
    notes = {row["part"]: row["note"] for row in csv.DictReader(bill.open(encoding="utf-8"))} if bill.exists() else {}
    control = {number: own for (_, number), own in printed_objects(without_settings(plate)).items()}
    shown = Counter[str]()
    for (name, number), (plastic, walls) in printed_objects(plate).items():
        volume = trimesh.load_mesh(plate.parent / "stl" / f"{name}.stl").volume
        (weak_plastic, weak_walls), note = control[number], notes.get(name, "100 % infill")
        if not shown[name]:
            print(
                f"  {name:32} {note[:21]:22} fills {plastic / volume:4.0%} with {walls:.1f} walls; "
                f"without its settings {weak_plastic / volume:4.0%} with {weak_walls:.1f}"
            )
        shown[name] += 1
        if note.startswith("100 %") and plastic < SOLID * volume:
            yield f"{name} is not solid"
        if weak_plastic < SOLID * volume and not (plastic > weak_plastic and walls > weak_walls):
            yield f"the settings of {name} had no effect"


def support_faults(folder: Path, named: str) -> Iterator[str]:
    for part in sorted((folder / "stl").glob("*.stl")):
        whole, supports = filament(part, *SUPPORTS)
        if supports > 0.01 * whole:
            print(f"  {part.stem}: {supports / whole:.1%} supports; named: {f'{part.stem} has' in named}")
            if f"{part.stem} has" not in named:
                yield f"{part.stem} needs supports"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("designs", nargs="*", type=Path, default=MODELS)
    parser.add_argument("--no-supports", action="store_true")
    arguments = parser.parse_args()
    if not shutil.which("prusa-slicer"):
        sys.exit("The command prusa-slicer is missing. On Debian: apt-get install prusa-slicer.")
    wrong = []
    for model in arguments.designs:
        print(model.stem, flush=True)
        with tempfile.TemporaryDirectory() as folder:
            gearbox = gearcad.build(model)
            files = gearbox.export(folder, formats="stl,3mf")
            faults = [fault for file in files if file.suffix == ".3mf" for fault in plate_faults(file)]
            if not arguments.no_supports:
                named = " ".join(own.message for own in gearbox.findings if own.code == "needs-support")
                faults += support_faults(Path(folder), named)
            wrong += [f"{model.stem}: {fault}" for fault in faults]
    sys.exit("\n".join(wrong) or 0)


if __name__ == "__main__":
    main()
