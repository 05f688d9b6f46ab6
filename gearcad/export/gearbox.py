"""What `build` returns: the parts of a checked design."""

from collections.abc import Iterable
from copy import copy
from dataclasses import replace
from functools import cached_property
from math import degrees, radians
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from gearcad.assembly.bill import bill_of_materials
from gearcad.assembly.train import Train
from gearcad.export.builds.build import Build
from gearcad.export.builds.contents import all_files
from gearcad.export.builds.stored import save
from gearcad.export.step_assembly import assembly_name
from gearcad.spec.design import Design
from gearcad.spec.findings import DesignError, Finding, bad_input, error, warning
from gearcad.spec.html import html_findings, html_table
from gearcad.spec.table import choices
from gearcad.teeth.flank import DEFAULT_TOLERANCE

if TYPE_CHECKING:
    import cadquery


class Gearbox:
    """The parts of a design, as `build` returns them. Solids are made when they are first asked for.

    Attributes:
        design: The design with every choice filled in.
        findings: What `check` found, warnings included.
    """

    def __init__(self, train: Train, findings: list[Finding], angle: float) -> None:
        self._train = train
        self._build = Build.of(train, angle)
        self.design: Design = train.design
        self.findings = findings

    @cached_property
    def parts(self) -> dict[str, "cadquery.Solid"]:
        """Each distinct part by name, in mm, on the z axis and lying on z = 0 as it is printed.

        Raises:
            GearcadError: The CAD kernel cannot be loaded, or cannot make a part.
        """
        from gearcad.solids.solid import part_solid

        edited, parts = self._build.edited, self._build.cad_parts.items()
        return {name: edited[name].solid if name in edited else part_solid(part) for name, part in parts}

    @cached_property
    def assembly(self) -> "cadquery.Assembly":
        """Every copy of every part, named, coloured and placed for the input angle given to `build`, in mm.

        Raises:
            GearcadError: The CAD kernel cannot be loaded, or cannot make a part.
        """
        from gearcad.solids.assembly import cad_assembly

        bodies = self._build.bodies
        return cad_assembly(assembly_name(self.design.name, bodies), bodies, self.parts, radians(self._build.angle))

    @cached_property
    def bodies(self) -> dict[str, "cadquery.Solid"]:
        """Every copy of every part by name, such as `planet_2`, moved to its place in the assembly, in mm.

        Raises:
            GearcadError: The CAD kernel cannot be loaded, or cannot make a part.
        """
        return {child.name: child.obj.moved(child.loc) for child in self.assembly.children}

    def replace(self, name: str, solid: Any, *, force: bool = False) -> "Gearbox":
        """Return a gearbox with your version of a part, in every place of that part. This gearbox stays as it is.

        What you added is checked against every other body, at 360 angles of the input. The part is not rated again.

        Args:
            name: A key of `parts`.
            solid: One CadQuery or build123d solid, or a workplane with one, in the coordinates of `parts[name]`.
            force: Whether to accept a collision, which is then among the `findings`.

        Raises:
            InputError: There is no such part, or `solid` is not one valid solid.
            DesignError: It runs into another body.
        """
        from gearcad.solids.edited import EditedPart, new_collisions

        if name not in (originals := self._build.cad_parts):
            raise bad_input(f"name = {name!r}: this gearbox has no such part; {choices(str(name), originals)}")
        part = EditedPart.of(originals[name], solid)
        bodies = [replace(body, part=part) if body.part.name == name else body for body in self._build.bodies]
        found = [
            error(
                "collision",
                f"What was added to {own.pose.name} runs into {other.pose.name}, by {volume:.3g} mm³ with the input at "
                f"{degrees(angle):.0f} degrees. Remove it there, and keep the coordinates of parts[{name!r}].",
                parts=[name, other.part.name],
            )
            for own, other, angle, volume in new_collisions(originals[name], bodies)
        ]
        if found and not force:
            raise DesignError(*found)
        if originals[name].volume - self._train.made_parts[name].volume > 1e-6:
            message = (
                f"{name} is printed as you gave it, without the printer's allowance in its holes. To keep that, build "
                'with print.step = "compensated" before you change it.'
            )
            found.append(warning("edited-part", message, parts=[name]))
        result = copy(self)
        result._build = replace(self._build, bodies=bodies, edited={**self._build.edited, name: part})
        outdated = {("collision", (name,)), ("edited-part", (name,))}
        result.findings = [*found, *(own for own in self.findings if (own.code, own.parts[:1]) not in outdated)]
        for cached in ("assembly", "bodies"):
            vars(result).pop(cached, None)
        if "parts" in vars(self):
            result.parts = self.parts | {name: part.solid}
        return result

    def _repr_html_(self) -> str:
        from gearcad.report.picture import exploded_uri, sketches

        bodies = self._build.bodies
        rows = ((item.part, item.count, item.source, item.description) for item in bill_of_materials(bodies))
        picture = f'<img width="700" src="{exploded_uri(bodies, sketches(bodies))}">'
        return picture + html_table(("part", "count", "source", "what"), rows) + html_findings(self.findings)

    def export(
        self,
        directory: str | PathLike[str],
        *,
        formats: str | Iterable[str] | None = None,
        tolerance: float | str = DEFAULT_TOLERANCE,
    ) -> list[Path]:
        """Write the design, its parts and the manifest, all or none.

        The unedited files of another design in that folder are removed. If another gearcad is writing there, this
        waits for it.

        Args:
            directory: The output folder, which is made if it does not exist.
            formats: Any of step, stl, 3mf, dxf, svg, glb and drawing, as a list or with commas between them. The
                default is step and stl, with 3mf if the design has a `[print]` table, and drawing if a material is
                not printed.
            tolerance: The greatest distance of a mesh or outline from the true surface, in mm or as text with a
                unit. From 0.0001 to 5 mm.

        Returns:
            The path of each file, the manifest last.

        Raises:
            InputError: An argument is not understood, a file that gearcad did not write is in the way, or the
                folder cannot be written.
            GearcadError: STEP is asked for, and the CAD kernel cannot be loaded or cannot make a part.
        """
        return save(Path(directory), dict(all_files(self._build, formats, tolerance)))
