"""3MF files with every copy of every made part, named and laid out on the printer's bed.

They are written here because lib3mf stamps each file with new random identifiers.

3MF has no standard for a slicer's settings. PrusaSlicer reads those of each object from `Slic3r_PE_model.config`, and
OrcaSlicer from `model_settings.config`. Each copy is an object of its own, because OrcaSlicer gives the settings in
another program's file only to the first instance of an object.
"""

import io
import zipfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from xml.sax.saxutils import quoteattr

import numpy as np

from gearcad.assembly.slicing import Slicing, slicing_of
from gearcad.parts.part import Part
from gearcad.solids.mesh import Mesh

_SPACING = 4.0  # mm between parts, and from the bed's edge
_CLOSING_RADIUS = 0.01  # mm; by default a slicer closes every gap under 0.1 mm
_SCHEMAS = "http://schemas.microsoft.com/3dmanufacturing"
_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_TYPES = (
    f'<Types xmlns="{_PACKAGE}/content-types">'
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
    '<Default Extension="config" ContentType="application/xml"/>'
    '<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/></Types>'
)
_RELATIONS = (
    f'<Relationships xmlns="{_PACKAGE}/relationships">'
    f'<Relationship Target="/3D/3dmodel.model" Id="rel0" Type="{_SCHEMAS}/2013/01/3dmodel"/></Relationships>'
)
_VERTEX, _TRIANGLE = '<vertex x="%.6f" y="%.6f" z="%.6f"/>\n', '<triangle v1="%d" v2="%d" v3="%d"/>\n'
_COMPRESSION = 4  # the usual level, 6, takes over twice as long to save 2 %
Plate = list[tuple[Part, complex]]


def plates(copies: Sequence[Part], bed: Sequence[float]) -> list[Plate]:
    """Put the widest part first, and each at the free place nearest a corner. What finds none goes on another bed."""
    found: list[Plate] = []
    for part in sorted(copies, key=lambda part: -part.radius):
        spot = next(((plate, at) for plate in found if (at := _free_place(plate, part.radius, bed)) is not None), None)
        if spot:
            spot[0].append((part, spot[1]))
        else:
            found.append([(part, _free_place([], part.radius, bed) or complex(bed[0], bed[1]) / 2)])
    return found


def _free_place(plate: Plate, radius: float, bed: Sequence[float]) -> complex | None:
    x, y = (np.arange(radius + _SPACING / 2, size - radius - _SPACING / 2, 1.0) for size in bed[:2])
    places = (x[None, :] + 1j * y[:, None]).ravel()
    for other, centre in plate:
        places = places[np.abs(places - centre) >= radius + other.radius + _SPACING]
    return complex(places[np.abs(places).argmin()]) if len(places) else None


def three_mf_files(
    copies: Sequence[Part],
    meshes: Mapping[str, Mesh],
    bed: Sequence[float],
    settings: Callable[[Part], Slicing | None] = slicing_of,
) -> Iterator[tuple[str, bytes]]:
    """Yield the name and content of a file for each bed. `meshes` are by the parts' names."""
    for number, plate in enumerate(plates(copies, bed), 1):
        entries = {"[Content_Types].xml": _TYPES, "_rels/.rels": _RELATIONS, "3D/3dmodel.model": _model(plate, meshes)}
        objects = [(key, part.name, own) for key, (part, _) in enumerate(plate, 1) if (own := settings(part))]
        if objects:
            prusa = (_prusa_object(key, name, own, len(meshes[name].triangles)) for key, name, own in objects)
            entries["Metadata/Slic3r_PE_model.config"] = _config(prusa)
            entries["Metadata/model_settings.config"] = _config(_orca_object(*own) for own in objects)
        yield "parts.3mf" if number == 1 else f"parts-{number}.3mf", _package(entries)


def _model(plate: Plate, meshes: Mapping[str, Mesh]) -> str:
    texts = {name: _mesh(meshes[name]) for name in {part.name for part, _ in plate}}
    lines = [f'<model unit="millimeter" xml:lang="en-US" xmlns="{_SCHEMAS}/core/2015/02"><resources>']
    lines += [
        f'<object id="{key}" name={quoteattr(part.name)} type="model">{texts[part.name]}</object>'
        for key, (part, _) in enumerate(plate, 1)
    ]
    lines.append("</resources><build>")
    lines += [
        f'<item objectid="{key}" transform="1 0 0 0 1 0 0 0 1 {at.real:.3f} {at.imag:.3f} 0"/>'
        for key, (_, at) in enumerate(plate, 1)
    ]
    return "\n".join([*lines, "</build></model>"])


def _mesh(mesh: Mesh) -> str:
    vertices = _VERTEX * len(mesh.vertices) % tuple((mesh.vertices + 0.0).ravel().tolist())
    triangles = _TRIANGLE * len(mesh.triangles) % tuple(mesh.triangles.ravel().tolist())
    return f"<mesh><vertices>\n{vertices}</vertices><triangles>\n{triangles}</triangles></mesh>"


def _prusa_object(key: int, name: str, slicing: Slicing, triangles: int) -> str:
    values = {
        "name": name,
        "fill_density": f"{slicing.infill}%",
        "perimeters": slicing.walls,
        "top_solid_layers": slicing.skins,
        "bottom_solid_layers": slicing.skins,
    }
    if slicing.infill == 100:
        values["fill_pattern"] = "rectilinear"  # most patterns cannot fill a part
    if slicing.keeps_gaps:
        values["slice_closing_radius"] = _CLOSING_RADIUS
    volume = f'<volume firstid="0" lastid="{triangles - 1}">{_metadata({"name": name}, "volume")}</volume>'
    return f'<object id="{key}" instances_count="1">{_metadata(values, "object")}{volume}</object>'


def _orca_object(key: int, name: str, slicing: Slicing) -> str:
    values = {
        "name": name,
        "sparse_infill_density": f"{slicing.infill}%",
        "wall_loops": slicing.walls,
        "top_shell_layers": slicing.skins,
        "bottom_shell_layers": slicing.skins,
    }
    if slicing.keeps_gaps:
        values["slice_closing_radius"] = _CLOSING_RADIUS
    return f'<object id="{key}">{_metadata(values)}</object>'


def _metadata(values: Mapping[str, object], of: str = "") -> str:
    kind = f'type="{of}" ' if of else ""
    return "".join(f'<metadata {kind}key="{key}" value={quoteattr(str(value))}/>' for key, value in values.items())


def _config(objects: Iterator[str]) -> str:
    return "\n".join(["<config>", *objects, "</config>"])


def _package(entries: Mapping[str, str]) -> bytes:
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, text in entries.items():
            archive.writestr(
                zipfile.ZipInfo(name),
                f'<?xml version="1.0" encoding="UTF-8"?>\n{text}',
                zipfile.ZIP_DEFLATED,
                _COMPRESSION,
            )
    return stream.getvalue()
