"""Time how soon the commands answer beside importing CadQuery, and a batch with one job and with two.

.venv/bin/python -m scripts.benchmark_commands
"""

import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median
from time import perf_counter

MODEL = Path(__file__).parents[1] / "models" / "unit-simple.toml"
ROUNDS = 5


def seconds(*arguments: object) -> float:
    start = perf_counter()
    subprocess.run([sys.executable, *map(str, arguments)], check=True, capture_output=True)
    return perf_counter() - start


def main() -> None:
    commands = {"import cadquery": ("-c", "import cadquery"), "--help": ("-m", "gearcad", "--help")}
    commands["check"] = ("-m", "gearcad", "check", MODEL)
    rounds = [{name: seconds(*words) for name, words in commands.items()} for _ in range(ROUNDS)]
    best = {name: min(times[name] for times in rounds) for name in commands}
    for name, own in best.items():
        print(f"{name:16}{own:5.2f} s  {own / best['import cadquery']:.2f} of the import")
    widths = ",".join(str(15 + step / 4) for step in range(20))
    with tempfile.TemporaryDirectory() as folder:
        build = ("-m", "gearcad", "build", MODEL, "--set", f"face_width={widths}")
        pairs = [
            [seconds(*build, "--jobs", jobs, "-o", Path(folder, f"{turn}-{jobs}")) for jobs in (1, 2)]
            for turn in range(ROUNDS)
        ]
        again = seconds(*build, "-o", Path(folder, "0-1"))
    one, two = (median(times) for times in zip(*pairs, strict=True))
    gains = sorted(alone / shared for alone, shared in pairs)
    print(f"20 designs: {one:.1f} s with one job, {two:.1f} s with two")
    print(f"two are {median(gains):.2f} times as fast; the rounds give {gains[0]:.2f} to {gains[-1]:.2f}")
    print(f"unchanged: {again:.1f} s")


if __name__ == "__main__":
    main()
