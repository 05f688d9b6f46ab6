"""The result of `analyze`, and its files."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from operator import attrgetter
from os import PathLike
from pathlib import Path

from gearcad.contact.results import Solution
from gearcad.contact.stage import ElasticStage
from gearcad.export.abaqus import mesh_inp
from gearcad.export.flank_maps import bands_vtu, pattern_vtu
from gearcad.export.folder import write_folder
from gearcad.export.tables import curve_files
from gearcad.spec.findings import bad_input
from gearcad.spec.html import html_findings, html_table
from gearcad.spec.table import chosen_words

FORMATS = ("csv", "vtu", "inp")
DEFAULT_FORMATS = ("csv", "vtu")


@dataclass(frozen=True)
class Analysis(Solution):
    _stages: Sequence[ElasticStage] = field(repr=False, compare=False)

    def _repr_html_(self) -> str:
        from gearcad.report.page import contact_sections

        keys, plots = ("stage", "mesh", "torque", "peak_flank_pressure", "peak_pressure"), contact_sections(self)
        pictures = "".join(f'<img width="700" src="{uri}">' for _, uri in (*plots["sets"], *plots["contacts"]))
        return html_table(keys, map(attrgetter(*keys), self.results)) + pictures + html_findings(self.findings)

    def export(self, directory: str | PathLike[str], *, formats: str | Iterable[str] = DEFAULT_FORMATS) -> list[Path]:
        """Write curves (csv), flank pressure (vtu) or finite-element meshes (inp), and return their paths."""
        files = dict(analysis_files(self, formats))
        write_folder(Path(directory), files)
        return [Path(directory, name) for name in files]


def analysis_files(analysis: Analysis, formats: str | Iterable[str]) -> Iterator[tuple[str, bytes]]:
    wanted, meshed = chosen_words(formats, FORMATS, "formats"), set()
    if "csv" in wanted:
        yield from ((f"csv/{name}", data) for name, data in curve_files(analysis))
    for result in analysis.results:
        names = result.mesh.split("/")
        stem = f"stage{result.stage}-" * (len(analysis._stages) > 1) + "-".join(names)
        if "vtu" in wanted:
            yield f"vtu/{stem}-{result.torque:.6g}Nm-bands.vtu", bands_vtu(result)
            yield f"vtu/{stem}-{result.torque:.6g}Nm-pattern.vtu", pattern_vtu(result)
        if "inp" in wanted and stem not in meshed:
            meshed.add(stem)
            stage = analysis._stages[result.stage - 1].stage
            if stage.graph.bevel or stage.spec.cone_angle:
                raise bad_input(
                    f"formats: {result.mesh} is conical, and inp is for cylindrical gears. Name another --mesh."
                )
            names = names[:: -1 if result._first else 1]
            yield (
                f"inp/{stem}.inp",
                mesh_inp(result._cycle.mesh, names, map(analysis._stages[result.stage - 1].rim, names)),
            )
