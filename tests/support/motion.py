"""A motion study: the input is turned, and the outlines alone decide where every other link sits."""

import numpy as np

from tests.support.plane import free_turns, gear_shape, moved


def measured_ratio(stage, steps=22):
    graph, drive = stage.graph, stage.drive
    free = [name for name in graph.links if name not in (drive.input, *drive.fixed)]
    shapes = {}
    for link, (seat, *_) in stage.seats.items():
        for gear, clocking in zip(graph.gears_on(link), seat.clocking, strict=True):
            shapes[gear.name] = moved(gear_shape(stage.flanks[gear.name]), seat.turn + clocking)

    def off_centre(input_turn, turns):
        """How far each mesh's pinion is from the middle of its free play, as seen from its carrier."""
        angles = dict(zip(free, turns, strict=True)) | {drive.input: input_turn}
        offsets = []
        for mesh in graph.meshes:
            z = stage.middles[min(mesh.gears, key=lambda gear: len(gear.planes)).name]
            pinion, wheel = (
                moved(
                    shapes[gear.name],
                    angles.get(gear.link.name, 0) - angles.get(mesh.carrier, 0)
                    + stage.gears[gear.name].twist_rate * (z - stage.middles[gear.name]),
                    to=stage.places[gear.link.axis],
                )
                for gear in mesh.gears
            )  # fmt: skip
            centre = stage.places[mesh.pinion.link.axis]
            offsets.append(sum(free_turns(pinion, centre, wheel, stage.teeth[mesh.pinion.name])) / 2)
        return np.array(offsets)

    nudge = min(pair.backlash / 5 / pair.wheel.pitch_radius for pair in stage.pairs.values())
    start = off_centre(0, np.zeros(len(free)))
    response = np.column_stack([(off_centre(0, nudge * unit) - start) / nudge for unit in np.eye(len(free))])
    # Each step is a guess from the motion so far, which must land inside the play, and is then centred.
    input_turn, turns = nudge, np.zeros(len(free))
    for step in range(steps):
        if step:
            input_turn, turns = 1.8 * input_turn, 1.8 * turns
        for _ in range(2):
            turns = turns - np.linalg.lstsq(response, off_centre(input_turn, turns))[0]
    return input_turn / turns[free.index(drive.output)]
