"""STEP files of a part and of the assembly."""

import io
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

from gearcad.solids.kernel import cq  # isort: skip - first, for its message when the kernel is broken

from OCP.gp import gp_Trsf
from OCP.IFSelect import IFSelect_RetDone
from OCP.Interface import Interface_Static
from OCP.Message import Message
from OCP.STEPCAFControl import STEPCAFControl_Writer
from OCP.STEPControl import STEPControl_AsIs, STEPControl_Writer

from gearcad.bodies.assembly import Body
from gearcad.bodies.colours import part_colours

# A reader derives the curves on each surface again, and they would triple the file.
_SETTINGS = {"write.surfacecurve.mode": "Off", "write.step.unit": "MM", "write.step.assembly": "Auto"}
_TIME_STAMP = re.compile(rb"'\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d'")


def cad_assembly(name: str, bodies: Sequence[Body], solids: Mapping[str, cq.Solid], angle: float) -> cq.Assembly:
    taken = {body.pose.name for body in bodies}
    assembly, colours = (cq.Assembly(name=f"{name} assembly" if name in taken else name), part_colours(bodies))
    for body in bodies:
        placement = gp_Trsf()
        placement.SetValues(*body.transform(angle)[:3].ravel())
        part = body.part.name
        assembly.add(solids[part], name=body.pose.name, loc=cq.Location(placement), color=cq.Color(*colours[part]))
    return assembly


def part_step(name: str, solid: cq.Solid) -> bytes:
    writer = STEPControl_Writer()
    with _configured({"write.step.product.name": name}):
        writer.Transfer(solid.wrapped, STEPControl_AsIs)
        # The kernel appends a running number to the product's name.
        return re.sub(rf"'{re.escape(name)} \d+'".encode(), f"'{name}'".encode(), _text(writer), count=2)


def assembly_step(assembly: cq.Assembly) -> bytes:
    _, document = cq.occ_impl.assembly.toCAF(assembly, True)
    writer = STEPCAFControl_Writer()
    with _configured({}):
        writer.Transfer(document, STEPControl_AsIs)
        return _text(writer.ChangeWriter())


def _text(writer: STEPControl_Writer) -> bytes:
    stream = io.BytesIO()
    if writer.WriteStream(stream) != IFSelect_RetDone:
        raise RuntimeError("OpenCascade could not write STEP")
    return _TIME_STAMP.sub(b"'1970-01-01T00:00:00'", stream.getvalue(), count=1)


@contextmanager
def _configured(extra: Mapping[str, str]) -> Iterator[None]:
    """Set the kernel's global options and silence its statistics, for one export only."""
    settings, messenger = {**_SETTINGS, **extra}, Message.DefaultMessenger_s()
    before = {key: Interface_Static.CVal_s(key) for key in settings}
    printers = list(messenger.Printers())
    for key, value in settings.items():
        Interface_Static.SetCVal_s(key, value)
    for printer in printers:
        messenger.RemovePrinter(printer)
    try:
        yield
    finally:
        for key, value in before.items():
            Interface_Static.SetCVal_s(key, value)
        for printer in printers:
            messenger.AddPrinter(printer)
