"""Time the commands as multiples of importing CadQuery, and measure their memory.

    .venv/bin/python -m scripts.benchmark_commands [--batch]

Times are by the clock, so they hold only on a machine that is otherwise idle. Each round times the import anew.
`--batch` times 20 designs with one job and with two, in place of all that.
"""

import compileall
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from statistics import median
from time import perf_counter, sleep

import psutil

ROOT = Path(__file__).parents[1]
MODEL = ROOT / "models" / "unit-simple.toml"
ROUNDS, BATCH_ROUNDS = 7, 3
IMPORT = ("-c", "import cadquery")
GEARCAD = ("-m", "gearcad")
UNITS = {
    "5:1": ("design", "--ratio", 5, "--peak-torque", 2, "--material", "PLA", "--motor", "nema17"),  # the README's
    "50:1": ("design", "--ratio", 50, "--peak-torque", 10, "--material", "PLA", "--motor", "nema17"),
}
MILESTONES = {"Turning the cut teeth": "search ends", "Ready to print": "3MF written"}  # by the line that tells of it


def command(*arguments: object) -> list[str]:
    return [sys.executable, *map(str, arguments)]


def timeline(*arguments: object) -> dict[str, float]:
    """Return the seconds from a command's start to each milestone that it passes, and to its end."""
    start, times = perf_counter(), {}
    with subprocess.Popen(command(*arguments), stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
        for line in map(bytes.decode, process.stderr):
            times |= {name: perf_counter() - start for words, name in MILESTONES.items() if line.startswith(words)}
    if process.returncode:
        sys.exit(f"This failed: {' '.join(command(*arguments))}")
    return times | {"ends": perf_counter() - start}


def peak_memory(*arguments: object) -> float:
    """Return the most that a command's processes hold together, in GB. On Linux, shared pages count once."""
    peak = 0
    with psutil.Popen(command(*arguments), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with suppress(psutil.Error):  # a process has just ended
                held = [own.memory_full_info() for own in (process, *process.children(recursive=True))]
                peak = max(peak, sum(getattr(own, "pss", own.rss) for own in held))
            sleep(0.05)
    return peak / 1e9


def commands(folder: Path) -> None:
    timeline(*IMPORT)  # which brings its files into the system's cache
    ratios: dict[str, list[float]] = {}
    imports = []
    for turn in range(ROUNDS):
        jobs = {"--help": ("--help",), "check": ("check", MODEL)}
        jobs |= {name: (*words, "-o", folder / f"{turn}-{index}") for index, (name, words) in enumerate(UNITS.items())}
        imports.append(timeline(*IMPORT)["ends"])
        for name, words in jobs.items():
            for milestone, seconds in timeline(*GEARCAD, *words).items():
                ratios.setdefault(f"{name}, {milestone}", []).append(seconds / imports[-1])
    print(f"import cadquery takes {median(imports):.2f} s ({min(imports):.2f} to {max(imports):.2f}). Of that:")
    for name, own in ratios.items():
        print(f"  {name:20}{median(own):5.2f} ({min(own):.2f} to {max(own):.2f})")
    for index, (name, words) in enumerate(UNITS.items()):
        print(f"{name}, peak memory {peak_memory(*GEARCAD, *words, '-o', folder / f'memory-{index}'):.2f} GB")


def batch(folder: Path) -> None:
    widths = ",".join(str(15 + step / 4) for step in range(20))
    build = (*GEARCAD, "build", MODEL, "--set", f"face_width={widths}")
    pairs = [
        [timeline(*build, "--jobs", jobs, "-o", folder / f"{turn}-{jobs}")["ends"] for jobs in (1, 2)]
        for turn in range(BATCH_ROUNDS)
    ]
    one, two = (median(times) for times in zip(*pairs, strict=True))
    gains = sorted(alone / shared for alone, shared in pairs)
    print(f"20 designs: {one:.1f} s with one job, {two:.1f} s with two")
    print(f"two are {median(gains):.2f} times as fast; the rounds give {gains[0]:.2f} to {gains[-1]:.2f}")
    print(f"unchanged: {timeline(*build, '-o', folder / '0-1')['ends']:.1f} s")


if __name__ == "__main__":
    if sys.argv[1:] not in ([], ["--batch"]):
        sys.exit(__doc__)
    compileall.compile_dir(ROOT / "gearcad", quiet=2)  # as an installer does, and has done for CadQuery
    with tempfile.TemporaryDirectory() as name:
        (batch if sys.argv[1:] else commands)(Path(name))
