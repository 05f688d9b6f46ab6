"""`gearcad gear` and `gearcad identify`. Each returns its exit status."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path

from gearcad.cli.terminal import Terminal
from gearcad.cli.waiting import announce_wait
from gearcad.export.builds.options import export_options
from gearcad.export.folder import write_folder
from gearcad.export.names import safe_name
from gearcad.single.files import gear_files
from gearcad.single.identify import Readings, gear_arguments, identify
from gearcad.single.request import KINDS, gear_keys, requested_gear
from gearcad.spec.catalogues.printing import PrintSpec
from gearcad.spec.files import read_printer
from gearcad.spec.findings import bad_input
from gearcad.spec.table import choices, fold, parse_value

_OTHER_NAMES = dict.fromkeys(("spur", "helical"), "involute") | {"internal": "ring"}


def gear_job(
    terminal: Terminal,
    kind: str,
    flags: Mapping[str, str | None],
    settings: Sequence[str],
    folder: Path,
    name: str | None,
    printer_source: str | None,
    formats: str | None,
    tolerance: str,
) -> int:
    word = fold(kind).replace("_", "-").removesuffix("-gear")
    if (word := _OTHER_NAMES.get(word, word)) not in KINDS:
        raise bad_input(f"KIND = {kind!r}: unknown kind of gear; {choices(word, KINDS)}")
    printer = parse_value(PrintSpec, read_printer(printer_source), "printer") if printer_source else None
    options = export_options(formats, tolerance)
    gear, findings = requested_gear(word, gear_keys(flags, settings), printer)
    stem = safe_name(name or f"{word}-{gear.sizes.teeth}", fallback="gear")
    files = dict(gear_files(gear.part, stem, options, printer))
    write_folder(folder, files, on_wait=announce_wait(terminal))

    sizes, written = asdict(gear.sizes), [str(folder / own) for own in files]
    columns = [sizes, *filter(None, [sizes["second"]])]
    rows = (
        [key.replace("_", " "), *(f"{own[key]:g}" for own in columns)]
        for key in sizes
        if key != "second" and sizes[key] is not None
    )
    terminal.table(["mm and degrees", *[stem, "second"][: len(columns)]], rows)
    terminal.say("", f"Wrote {', '.join(written)}.")
    terminal.findings(findings)
    terminal.result({"ok": True, "sizes": sizes, "findings": [own.to_dict() for own in findings], "files": written})
    return 0


def identify_job(terminal: Terminal, flags: Mapping[str, str | None], spans: Sequence[str]) -> int:
    parts = [span.partition("=") for span in spans]
    if not all(equals for _, equals, _ in parts) or len({teeth.strip() for teeth, _, _ in parts}) < len(parts):
        raise bad_input("--span: write each number of teeth once, with the reading over them, like 3=7.66.")
    given = {key: value for key, value in flags.items() if value is not None}
    readings = Readings.from_dict(given | {"spans": {teeth: length for teeth, _, length in parts}})
    matches, findings = identify(readings)
    rows = (
        [
            f"{match.diametral_pitch:g} DP" if match.diametral_pitch else f"module {match.module:g}",
            f"{match.pressure_angle:g}",
            f"{match.shift:+.2f}",
            f"{match.tip_diameter:.2f}",
            f"{match.probability:.0%}",
        ]
        for match in matches
    )
    terminal.table(["Size", "pressure angle", "shift", "tip diameter, mm", "probability"], rows)
    command = " ".join(
        f"--{key.replace('_', '-')} {size:g}" for key, size in gear_arguments(matches[0], readings).items()
    )
    terminal.say("", f"To make the first: gearcad gear {command} --face-width MM --bore MM --printer fdm-0.4 -o spare")
    terminal.findings(findings)
    listed = [finding.to_dict() for finding in findings]
    terminal.result({"ok": True, "matches": list(map(asdict, matches)), "findings": listed})
    return 0
