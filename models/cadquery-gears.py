"""Two helical gears in mesh on a plate. Open this in CQ-editor, or run it with cq-cli."""

import cadquery as cq

import gearcad.cq  # noqa: F401 - adds the gear methods to Workplane

module = 1.5
pinion_teeth = 17
wheel_teeth = 40
face_width = 8.0
backlash = 0.2

distance = module * (pinion_teeth + wheel_teeth) / 2 / 0.9659258  # the cosine of the helix angle
plate = cq.Workplane().box(3 * distance, 2 * distance, 4).translate((0, 0, -3))
sizes = {"module": module, "face_width": face_width, "backlash": backlash}
pinion = cq.Workplane().center(-distance / 2, 0).involute_gear(pinion_teeth, helix_angle=15, bore=5, **sizes)
wheel = cq.Workplane().center(distance / 2, 0).involute_gear(wheel_teeth, helix_angle=-15, bore=8, **sizes)
wheel = wheel.rotate((distance / 2, 0, 0), (distance / 2, 0, 1), 180 + 180 / wheel_teeth)

show_object(cq.Workplane().add(plate).add(pinion).add(wheel), name="gears")  # noqa: F821
