"""The name and the content of each file of a build."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cache
from hashlib import sha256
from math import radians
from pathlib import Path

from gearcad.assembly.bill import bill_of_materials
from gearcad.assembly.in_place import NAME as IN_PLACE
from gearcad.assembly.in_place import in_place_gears
from gearcad.assembly.slicing import SOLID_WITH_GAPS, Slicing, slicing_of
from gearcad.export.builds.build import Build
from gearcad.export.builds.options import ExportOptions, export_options
from gearcad.export.labels import uniquely_named
from gearcad.export.manifest import MANIFEST_FILE, Manifest, body_entry, manifest_bytes, part_paths
from gearcad.export.meshes import glb_bytes, in_place_mesh, stl_bytes
from gearcad.export.names import file_stems, is_plain_text
from gearcad.export.outlines import dxf_bytes, gear_sections, svg_bytes
from gearcad.export.step_assembly import assembly_step
from gearcad.export.tables import bom_bytes
from gearcad.export.three_mf import three_mf_files
from gearcad.parts.part import Part
from gearcad.solids.mesh import Mesh, part_mesh
from gearcad.spec.catalogues.printing import default_print
from gearcad.spec.design import FORMAT
from gearcad.spec.findings import bad_input

DESIGN_FILE = "design.toml"
_ASSEMBLY_FILE = "assembly.step"
_GLB_ROOT = "world"  # trimesh's name for the root of a scene


def all_files(build: Build, formats: str | Iterable[str] | None, tolerance: float | str) -> Iterator[tuple[str, bytes]]:
    """Yield the name and content of each file, the manifest last."""
    options = export_options(formats, tolerance, build.design)
    files = files_without_kernel(build, options)
    if "step" in options.formats:
        files |= step_files(build)
    yield from with_manifest(build, options, files).items()


def with_manifest(build: Build, options: ExportOptions, files: Mapping[str, bytes]) -> dict[str, bytes]:
    paths = {suffix: part_paths(build.train.parts.values(), suffix) for suffix in ("stl", "step")}
    manifest = Manifest(
        format=FORMAT,
        name=build.design.name,
        angle=build.angle,
        tolerance=options.tolerance,
        parts=[body_entry(body, build.angle, paths, options.formats) for body in build.bodies],
        files=list(files),
        fingerprint=fingerprint(build, *options),
    )
    return {**files, MANIFEST_FILE: manifest_bytes(manifest)}


@cache
def source_digest() -> str:
    """Return a checksum of gearcad itself, so that a new version builds anew."""
    root = Path(__file__).parents[2]
    sources = sorted(path for suffix in ("py", "toml") for path in root.rglob(f"*.{suffix}"))
    return sha256(b"".join(path.read_bytes().replace(b"\r\n", b"\n") for path in sources)).hexdigest()


def fingerprint(build: Build, formats: str | Iterable[str] | None, tolerance: float | str) -> str:
    """Return a checksum of all that the files depend on."""
    options = export_options(formats, tolerance, build.design)
    inputs = (source_digest(), build.design_file, sorted(options.formats), options.tolerance, build.angle)
    return sha256(repr(inputs).encode()).hexdigest()


def files_without_kernel(build: Build, options: ExportOptions) -> dict[str, bytes]:
    """Return the design's file and those of every format but STEP."""
    return dict(_contents(build, options))


def _contents(build: Build, options: ExportOptions) -> Iterator[tuple[str, bytes]]:
    stl_paths = part_paths(build.train.parts.values(), "stl")
    formats, tolerance = options
    train = build.train
    angle = radians(build.angle)
    printer = build.design.printer
    edited = build.edited
    parts = {**train.made_parts, **edited}
    yield DESIGN_FILE, build.design_file.encode()

    def printed(name: str) -> Mesh:
        chamfer = printer.chamfer if printer and not parts[name].bought else 0.0
        return edited[name].mesh(tolerance, chamfer) if name in edited else part_mesh(parts[name], tolerance, chamfer)

    meshes = {name: printed(name) for name in parts if formats & {"stl", "glb", "3mf"}}
    in_mesh = _printed_in_place(build, tolerance) if formats & {"stl", "3mf"} else None
    if "stl" in formats:
        yield from ((stl_paths[name], stl_bytes(mesh)) for name, mesh in meshes.items())
        if in_mesh:
            yield f"stl/{IN_PLACE}.stl", stl_bytes(in_mesh)
    if "3mf" in formats:
        # XML cannot hold control characters, so such a part goes by the name of its STL file.
        labels = {name: name if is_plain_text(name) else Path(stl_paths[name]).stem for name in parts}
        labelled = {name: replace(part, name=labels[name]) for name, part in parts.items() if not part.bought}
        copies = [labelled[body.part.name] for body in build.bodies if not body.part.bought]
        by_label = {labels[name]: _on_the_bed(meshes[name]) for name in labelled}
        if in_mesh:
            ring = max((part for part in copies if part.gears), key=lambda part: part.radius)
            copies = [replace(ring, name=IN_PLACE), *(part for part in copies if not part.gears)]
            by_label[IN_PLACE] = in_mesh

        def settings(part: Part) -> Slicing | None:
            own = slicing_of(part, build.design)
            return SOLID_WITH_GAPS if own and in_mesh and part.gears else own

        yield from three_mf_files(copies, by_label, (printer or default_print(True)).bed, settings)
    if build.design.housing or any(part.bought for part in parts.values()):
        yield "bom.csv", bom_bytes(bill_of_materials(build.bodies, build.design))
    if "drawing" in formats:
        from gearcad.export.drawings.sheets import drawing_files

        yield from drawing_files(train, left_out=edited)
    if "glb" in formats:
        yield "assembly.glb", glb_bytes(uniquely_named(build.bodies, {_GLB_ROOT}), meshes, angle)
    sections = dict(gear_sections([parts[name] for name in parts if name not in edited], staged=len(train.flows) > 1))
    for name, stem in file_stems(sections).items():
        for suffix, writer in (("dxf", dxf_bytes), ("svg", svg_bytes)):
            if suffix in formats:
                yield f"{suffix}/{stem}.{suffix}", writer(sections[name], tolerance)


def step_paths(build: Build) -> list[str]:
    return [*part_paths(build.train.parts.values(), "step").values(), _ASSEMBLY_FILE]


def step_files(build: Build) -> dict[str, bytes]:
    """Return the STEP file of each part, and that of the assembly."""
    from gearcad.export.step import part_step, solid_step

    edited = build.edited
    paths = part_paths(build.train.parts.values(), "step")
    steps = {
        name: solid_step(name, edited[name].solid.wrapped) if name in edited else part_step(name, part)
        for name, part in build.cad_parts.items()
    }
    assembly = assembly_step(build.design.name, build.bodies, steps, radians(build.angle))
    return {paths[name]: text for name, text in steps.items()} | {_ASSEMBLY_FILE: assembly}


def _printed_in_place(build: Build, tolerance: float) -> Mesh | None:
    printer = build.design.printer
    if not (printer and printer.in_place):
        return None
    gears = in_place_gears(build.train.bodies)
    if changed := next((body.part.name for body in gears.bodies if body.part.name in build.edited), None):
        raise bad_input(f"print.in_place: {changed} was replaced, and cannot be printed in mesh. Remove that key.")
    return in_place_mesh(gears, build.train.made_parts, tolerance, printer.chamfer)


def _on_the_bed(mesh: Mesh) -> Mesh:
    """An edited part may reach below z = 0."""
    return Mesh(mesh.vertices - (0, 0, min(mesh.vertices[:, 2].min(), 0)), mesh.triangles)
