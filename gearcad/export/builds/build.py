"""All that the files of a design are made from."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from hashlib import sha256
from typing import TYPE_CHECKING

from gearcad.assembly.train import Train
from gearcad.export.labels import require_unicode, uniquely_named
from gearcad.export.meshes import stl_bytes
from gearcad.parts.part import Part
from gearcad.parts.poses import Body
from gearcad.solids.mesh import Mesh
from gearcad.spec.design import Design
from gearcad.spec.files import design_text

if TYPE_CHECKING:
    from gearcad.solids.edited import EditedPart


@dataclass(frozen=True, eq=False)
class Build:
    """Attributes:
    bodies: Those of the train, each with a name of its own, and with the edited parts in their places.
    angle: Of the input, in degrees.
    edited: The parts that a user has replaced, by name.
    """

    train: Train
    bodies: list[Body]
    angle: float
    edited: Mapping[str, "EditedPart"] = field(default_factory=dict)

    @classmethod
    def of(cls, train: Train, angle: float = 0.0) -> "Build":
        require_unicode(train.design)
        return cls(train, uniquely_named(train.bodies), angle)

    @property
    def design(self) -> Design:
        return self.train.design

    @property
    def cad_parts(self) -> dict[str, Part]:
        """The parts as STEP has them: with the printer's allowances only if the design asks for that."""
        printer = self.design.printer
        return self.train.made_parts if printer and printer.step == "compensated" else self.train.parts

    @property
    def design_file(self) -> str:
        """Edited parts are named in comments, so that their files are never taken for those of the plain design."""
        digests = {
            name: sha256(stl_bytes(Mesh.of(part.checked))).hexdigest()[:12] for name, part in self.edited.items()
        }
        notes = (
            f"# The part {name!a} was changed outside this file ({digest}).\n"
            for name, digest in sorted(digests.items())
        )
        return "".join(notes) + design_text(self.design)
