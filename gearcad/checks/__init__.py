"""Findings about teeth, meshes, planets, bodies and strength, and the result of `check`."""
