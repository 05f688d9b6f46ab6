"""Time gearcad beside py-gearworks, and measure how time and memory grow with the teeth.

    python scripts/benchmark_speed.py

The set is sun 24, planet 33 and ring 90, module 5, 40 mm wide. Each program builds it and writes STEP,
and STL at a chord of 0.01 mm, in a process of its own; imports are not timed. py-gearworks is installed
from PyPI into .tools/rival, because its CAD kernel cannot share an environment with CadQuery's.
"""

import json
import resource
import subprocess
import sys
import tempfile
from math import radians
from pathlib import Path
from statistics import median
from time import perf_counter
from typing import Any

from environment import ROOT, install, prepared

RIVAL = "py-gearworks==0.0.24"
TEETH = {"sun": 24, "planet": 33, "ring": 90}
ROUNDS = 5


def gearcad_job(whole: bool) -> Any:
    """The three gears alone, as the rival builds them, or the whole gearbox with carrier and assembly."""
    import gearcad
    from gearcad.export.meshes import stl_bytes
    from gearcad.export.step import part_step
    from gearcad.solids.mesh import part_mesh
    from gearcad.solids.shape import part_shape

    build = gearcad.build

    def job(folder: Path, helix: float, scale: int) -> None:
        gears = {name: {"teeth": teeth * scale} for name, teeth in TEETH.items()}
        stage = {"layout": "simple", "module": 5, "face_width": 40, "material": "steel", "gears": gears}
        gearbox = build({"stage": stage | {"helix_angle": helix, "herringbone": bool(helix)}})
        if whole:
            gearbox.export(folder)
            return
        for name in TEETH:
            part = gearbox._train.parts[name]
            (folder / f"{name}.step").write_bytes(part_step(name, part_shape(part)))
            (folder / f"{name}.stl").write_bytes(stl_bytes(part_mesh(part, 0.01)))

    return job


def rival_job() -> Any:
    import py_gearworks as rival
    from build123d import export_step
    from OCP.BRepMesh import BRepMesh_IncrementalMesh
    from OCP.StlAPI import StlAPI_Writer

    def job(folder: Path, helix: float, scale: int) -> None:
        for name, teeth in TEETH.items():
            kinds = (rival.SpurGear, rival.SpurRingGear, rival.HelicalGear, rival.HelicalRingGear)
            keys = {"helix_angle": radians(helix if name == "sun" else -helix), "herringbone": True} if helix else {}
            gear = kinds[2 * bool(helix) + (name == "ring")](teeth * scale, module=5, height=40, **keys)
            part = gear.build_part()
            export_step(part, folder / f"{name}.step")
            # build123d's own export takes the chord as relative, and at its default angle meshes more finely.
            BRepMesh_IncrementalMesh(part.wrapped, 0.01, False, 0.5, True)
            writer = StlAPI_Writer()
            writer.ASCIIMode = False
            writer.Write(part.wrapped, str(folder / f"{name}.stl"))

    return job


def work(who: str, helix: float, scale: int) -> None:
    job = rival_job() if who == "rival" else gearcad_job(whole=who == "whole")
    before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    with tempfile.TemporaryDirectory() as name:
        start = perf_counter()
        job(Path(name), helix, scale)
        seconds = perf_counter() - start
        stl = sum(path.stat().st_size for path in Path(name).rglob("*.stl"))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print("\n" + json.dumps({"s": seconds, "stl": stl / 1e6, "peak": peak / 1e3, "added": (peak - before) / 1e3}))


def measure(python: Path, who: str, helix: float, scale: int = 1) -> dict[str, float]:
    command = [str(word) for word in (python, __file__, who, helix, scale)]
    return json.loads(subprocess.run(command, check=True, capture_output=True, text=True).stdout.splitlines()[-1])


def main() -> None:
    own = prepared()
    pythons = {"rival": install(ROOT / ".tools" / "rival", RIVAL), "gears": own, "whole": own}
    for label, helix in (("spur", 0), ("herringbone", 30)):
        rounds = [{who: measure(python, who, helix) for who, python in pythons.items()} for _ in range(ROUNDS)]
        typical = {who: {key: median(r[who][key] for r in rounds) for key in rounds[0][who]} for who in pythons}
        print(f"{label}, median of {ROUNDS}")
        for who, name in (("rival", RIVAL), ("gears", "gearcad, the gears"), ("whole", "gearcad, the gearbox")):
            row, ratio = typical[who], typical["rival"]["s"] / typical[who]["s"]
            print(f"  {name:22} {row['s']:5.2f} s  {ratio:4.1f} x  STL {row['stl']:5.2f} MB")
        small, large = typical["whole"], measure(own, "whole", helix, 10)
        print(
            f"  ten times the teeth: {large['s'] / small['s']:.1f} x the time, {large['added'] / small['added']:.1f} x "
            f"the memory beyond imports, peak {large['peak']:.0f} MB"
        )


if __name__ == "__main__":
    if len(sys.argv) > 1:
        work(sys.argv[1], float(sys.argv[2]), int(sys.argv[3]))
    else:
        main()
