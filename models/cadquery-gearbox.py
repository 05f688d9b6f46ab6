"""A planetary set from its parameters. Open this in CQ-editor, or run it with cq-cli."""

import cadquery as cq

import gearcad.cq  # noqa: F401 - adds the gear methods to Workplane

sun_teeth = 18
planet_teeth = 18
module = 1.0
angle = 20.0

gears = {"sun": sun_teeth, "planet": planet_teeth, "ring": sun_teeth + 2 * planet_teeth}
stage = {"layout": "simple", "module": module, "face_width": 8, "gears": {k: {"teeth": z} for k, z in gears.items()}}

show_object(cq.Workplane().gearbox({"stage": stage}, angle=angle), name="gearbox")  # noqa: F821
