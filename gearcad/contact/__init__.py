"""Loaded tooth contact on the `Flank`: load sharing, transmission error, stiffness, pressure."""
