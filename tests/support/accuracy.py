"""How far a built solid or mesh lies from the Flank that it was made from."""

import numpy as np
import trimesh
from OCP.BRep import BRep_Tool
from OCP.gp import gp_Pnt
from OCP.ShapeAnalysis import ShapeAnalysis_Surface


def samples(flank, count, seed=0):
    """Return random points of the first tooth, for a part that stands on z = 0."""
    chance, half = np.random.default_rng(seed), flank.gear.face_width / 2
    points = []
    for patch in flank.patches:
        u, z = (
            chance.uniform(0, 1, count),
            chance.uniform(flank.gear.groove / 2, half, count) * chance.choice([-1, 1], count),
        )
        xy = np.diagonal(patch.surface(u, z))
        points.append(np.column_stack([xy.real, xy.imag, z + half]))
    return np.concatenate(points)


def mesh_distance(mesh: trimesh.Trimesh, points):
    low, high = points.min(axis=0), points.max(axis=0)
    near = ((mesh.triangles.max(axis=1) >= low - 0.1) & (mesh.triangles.min(axis=1) <= high + 0.1)).all(axis=1)
    # trimesh treats tiny triangles as degenerate, so the distances are taken in micrometres.
    local = trimesh.Trimesh(mesh.vertices * 1000, mesh.faces[near], process=False)
    return local.nearest.on_surface(points * 1000)[1].max() / 1000


def solid_distance(solid, points):
    distances = np.full(len(points), np.inf)
    for face in solid.Faces():
        if face.geomType() == "PLANE":
            continue
        box = face.BoundingBox()
        low, high = np.array([box.xmin, box.ymin, box.zmin]), np.array([box.xmax, box.ymax, box.zmax])
        surface = ShapeAnalysis_Surface(BRep_Tool.Surface_s(face.wrapped))
        for index in np.flatnonzero(((points > low - 0.05) & (points < high + 0.05)).all(axis=1)):
            surface.ValueOfUV(gp_Pnt(*points[index]), 1e-9)
            distances[index] = min(distances[index], surface.Gap())
    return distances.max()
