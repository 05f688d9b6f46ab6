"""The curves of a contact analysis as CSV, one row to a position."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from gearcad.contact.results import Solution

_MESH = ("stage", "mesh", "torque", "position")
_STRESS = ("root_stress_1", "root_stress_2")
_CONTACT = ("force", "radius", "travel", "peak_pressure", "mid_face_pressure", "edge", "sliding_speed")


def curve_files(solution: Solution) -> Iterator[tuple[str, bytes]]:
    """Names of gears hold only letters, digits and underscores, so no cell can be taken for a formula."""
    meshes, contacts, sets, planets = [], [], [], []
    for result in solution.results:
        for at, row in enumerate(result.contacts):
            key = (result.stage, result.mesh, result.torque, at)
            stress = result.root_stress[at] if result.root_stress else ("", "")
            meshes.append((*key, result.transmission_error[at], result.mesh_stiffness[at], *stress))
            contacts += [(*key, *(getattr(c, k) for k in _CONTACT), *(c.root_stress or ("", ""))) for c in row]
    for found in solution.sets:
        curves = zip(found.angular_transmission_error, found.torsional_stiffness, strict=True)
        sets += [(found.stage, found.output_torque, at, *values) for at, values in enumerate(curves)]
        planets += [
            (found.stage, found.output_torque, at, mesh, planet, share)
            for mesh, shares in found.planet_shares.items()
            for at, row in enumerate(shares)
            for planet, share in enumerate(row, 1)
        ]
    yield "meshes.csv", _csv((*_MESH, "transmission_error", "mesh_stiffness", *_STRESS), meshes)
    yield "contacts.csv", _csv((*_MESH, *_CONTACT, *_STRESS), contacts)
    if sets:
        keys = ("stage", "output_torque", "position")
        yield "sets.csv", _csv((*keys, "angular_transmission_error", "torsional_stiffness"), sets)
        yield "planets.csv", _csv((*keys, "mesh", "planet", "share"), planets)


def _csv(headings: Sequence[str], rows: Iterable[Sequence[Any]]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(headings)
    writer.writerows([f"{cell:.7g}" if isinstance(cell, int | float) else cell for cell in row] for row in rows)
    return text.getvalue().encode()
