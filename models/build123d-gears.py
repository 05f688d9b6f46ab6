"""A gear with lightening holes, set on a shaft by its joint."""

from build123d import BuildPart, Cylinder, Mode, PolarLocations, Pos, RigidJoint

from gearcad.b3d import InvoluteGear

teeth = 40
module = 1.5

with BuildPart() as lightened:
    InvoluteGear(teeth, module, 8, bore=8)
    with PolarLocations(teeth * module / 4, 5):
        Cylinder(teeth * module / 10, 20, mode=Mode.SUBTRACT)

shaft = Pos(60, 0, 0) * Cylinder(4, 40)
RigidJoint("seat", shaft, Pos(60, 0, 5))
pinion = InvoluteGear(16, module, 8, bore=8)
shaft.joints["seat"].connect_to(pinion.joints["bottom"])

show_object(lightened.part + [shaft, pinion], name="gears")  # noqa: F821, RUF005
