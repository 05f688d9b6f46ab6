"""The finest module that could bear the load, from the teeth of one mesh. It spares listing most large trains."""

from collections.abc import Iterator

import numpy as np

from gearcad.rating.least_usage import ToothLoad, least_usage, searched_shape
from gearcad.spec.units import NEWTON_MM_PER_NEWTON_METRE
from gearcad.stages.cylindrical.search import rules
from gearcad.stages.cylindrical.search.ranges import WIDTHS, Ranges
from gearcad.stages.search.rows import Rows, Values

_FEWEST_CYCLES = 0.05  # of any gear, for one turn of the slower of the input and the output


def least_module(space: Ranges, chosen: str, rows: Rows) -> Values:
    """Return it, in mm, by the meshes that choosing one more gear has settled; 0 if they tell nothing.

    The ratio gives the torque on each port. Where a port has a single mesh, that gives the force in it. With the
    widest face, the usage falls with the cube of the module.
    """
    usage: Values = 0.0
    load_is_known = space.ends_chain or not space.chained
    if not (load_is_known and space.lewis_bound_holds) or space.requirement.templates or space.small:
        return usage
    for link, torque in _least_port_torques(space):
        meshes = [(gear, *own) for gear in space.graph.gears_on(link) for own in space.graph.mates(gear.name)]
        if len(meshes) != 1:
            continue
        ((gear, mesh, planet),) = meshes
        if chosen not in mesh.gear_names or not all(name in rows for name in mesh.gear_names):
            continue
        clearing = np.pi / np.arcsin(
            np.minimum((rows[planet.name] + 2) / (rules.teeth_sum(mesh, rows) + space.misfit), 1)
        )
        planets = np.clip(clearing.astype(int), space.planets[0], space.planets[-1])
        tooth = ToothLoad(
            material=space.sample.material_of(planet.name),
            mate=space.sample.material_of(gear.name),
            force=2 * torque / (planets * rows[gear.name] * space.stretch),
            module=1.0,
            face_width=WIDTHS[1] * len(planet.planes) + 3 * (len(planet.planes) > 1),
            curvature=np.maximum(1 / rows[planet.name] + gear.sign / rows[gear.name], 0) / space.stretch,
            cycles=_FEWEST_CYCLES / max(space.requirement_ratios[1], 1),
            planets=planets,
            bent_both_ways=len(list(space.graph.mates(planet.name))) > 1,
            helical=bool(space.sample.helix_angle),
            shape=searched_shape(rows[planet.name], gear.internal),
        )
        usage = np.maximum(usage, least_usage(tooth, space.service, space.requirement_ratios[0]))
    return np.cbrt(usage)


def _least_port_torques(space: Ranges) -> Iterator[tuple[str, float]]:
    """Yield each port with a torque, in N mm, that it bears even without friction."""
    wanted, drive, (least, most) = space.requirement, space.drive, space.requirement_ratios
    at_output = (wanted.torque_at_output or (wanted.torque_at_input or 0.0) * least) * NEWTON_MM_PER_NEWTON_METRE
    yield drive.output, at_output
    if space.chained:  # it has only a share of the ratio
        least, most = (space.least_step, most) if least * most >= 1 else (least, 1 / space.least_step)
    yield drive.input, at_output / most
    if len(drive.fixed) == 1:
        yield drive.fixed[0], at_output * max(1 - 1 / least, 1 / most - 1, 0)
