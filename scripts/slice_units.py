"""Slice the 3MF of each housed model with PrusaSlicer, and see which parts it would support.

    .venv/bin/python -m scripts.slice_units

It needs the command `prusa-slicer`. A part counts as needing supports if the slicer, set to leave bridges alone and to
support overhangs of more than 65 degrees, spends over 1 % of the part's filament on them.
"""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import gearcad

MODELS = sorted((Path(__file__).parents[1] / "models").glob("unit-*.toml"))
PRINTER = ["--bed-shape", "0x0,220x0,220x220,0x220", "--layer-height", "0.2", "--first-layer-height", "0.2"]
SUPPORTS = ["--support-material", "--support-material-threshold", "25", "--dont-support-bridges"]


def slicer(*arguments: object) -> str:
    done = subprocess.run(["prusa-slicer", *map(str, arguments)], capture_output=True, text=True, check=True)
    return done.stdout + done.stderr


def filament(file: Path, *options: str) -> tuple[float, float]:
    """Return the mm of filament in all, and in supports."""
    slicer(
        "--export-gcode",
        "--use-relative-e-distances",
        "--layer-gcode",
        "G92 E0",
        *PRINTER,
        *options,
        file,
        "-o",
        code := file.with_suffix(".gcode"),
    )
    amounts = [0.0, 0.0]
    for section in code.read_text().split(";TYPE:")[1:]:
        moves = re.findall(r"^G1 [XY].* E([\d.]+)", section, re.MULTILINE)
        amounts[section.startswith("Support")] += sum(map(float, moves))
    return sum(amounts), amounts[1]


def main() -> None:
    if not shutil.which("prusa-slicer"):
        sys.exit("The command prusa-slicer is missing. On Debian: apt-get install prusa-slicer.")
    wrong = []
    for model in MODELS:
        with tempfile.TemporaryDirectory() as folder:
            gearbox = gearcad.build(model)
            files = gearbox.export(folder, formats="stl,3mf")
            named = " ".join(finding.message for finding in gearbox.findings if finding.code == "needs-support")
            for plate in (file for file in files if file.suffix == ".3mf"):
                facts = slicer("--info", plate)
                sound = "manifold = no" not in facts and not re.search(
                    r"fixed|removed|reversed|degenerate|backwards", facts
                )
                wrong += [] if sound else [f"{model.stem}: the slicer repairs {plate.name}"]
                metres = filament(plate, "--dont-arrange")[0] / 1000
                count = facts.count("manifold = yes")
                print(f"{model.stem}/{plate.name}: {count} sound objects, {metres:.1f} m of filament")
            for part in sorted(Path(folder, "stl").iterdir()):
                whole, supports = filament(part, *SUPPORTS)
                if supports > 0.01 * whole:
                    print(f"  {part.stem}: {supports / whole:.1%} supports; named: {f'{part.stem} has' in named}")
                    wrong += [] if f"{part.stem} has" in named else [f"{model.stem}: {part.stem} needs supports"]
    sys.exit("\n".join(wrong) or 0)


if __name__ == "__main__":
    main()
