"""The files of a single gear."""

from collections.abc import Iterator
from dataclasses import replace

from gearcad.export.builds.options import ExportOptions
from gearcad.export.meshes import glb_bytes, stl_bytes
from gearcad.export.outlines import dxf_bytes, gear_sections, svg_bytes
from gearcad.export.three_mf import three_mf_files
from gearcad.parts.compensation import compensated
from gearcad.parts.part import Part
from gearcad.parts.poses import Body, Pose
from gearcad.solids.mesh import part_mesh
from gearcad.spec.catalogues.printing import PrintSpec, default_print
from gearcad.spec.findings import bad_input


def gear_files(part: Part, name: str, options: ExportOptions, printer: PrintSpec | None) -> Iterator[tuple[str, bytes]]:
    """Yield the name and content of each file. Meshes and outlines have the printer's allowances, as in a gearbox.

    Raises:
        InputError: If a format needs a design, or an outline is asked of a gear that cannot be cut from a sheet.
    """
    (formats, tolerance), nominal = options, replace(part, name=name)
    if "drawing" in formats:
        raise bad_input("formats: a drawing needs the gear's mate. Write both in a design file, and build that.")
    if printer and printer.in_place:
        raise bad_input("printer: in_place is for the gears of a design, and this is one gear. Remove it.")
    made = compensated(nominal, printer)
    if formats & {"stl", "3mf", "glb"}:
        mesh = part_mesh(made, tolerance, printer.chamfer if printer else 0.0)
        if "stl" in formats:
            yield f"{name}.stl", stl_bytes(mesh)
        if "3mf" in formats:
            ((_, package),) = three_mf_files([made], {name: mesh}, (printer or default_print(True)).bed)
            yield f"{name}.3mf", package
        if "glb" in formats:
            yield (
                f"{name}.glb",
                glb_bytes([Body(made, 0, Pose(name, (0, name), None, 0, 0j, 0j, 0, 0, 0))], {name: mesh}, 0),
            )
    sections = [section for _, section in gear_sections([made], staged=False)]
    for suffix, writer in (("dxf", dxf_bytes), ("svg", svg_bytes)):
        if suffix in formats and not sections:
            raise bad_input(f"formats: this gear cannot be cut from a sheet, so it has no {suffix}. Use step or stl.")
        for section, ending in zip(sections, ("", "-second"), strict=False) if suffix in formats else ():
            yield f"{name}{ending}.{suffix}", writer(section, tolerance)
    if "step" in formats:
        from gearcad.export.step import part_step

        yield (
            f"{name}.step",
            part_step(name, made if printer and printer.step == "compensated" else nominal),
        )
