"""Strength of teeth, shafts and pins. The formulas take single gears, or arrays of them for the search."""
