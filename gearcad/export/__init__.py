"""Files for CAD, slicers and cutters, and writing them without losing anything."""
