"""A search's candidates, drawn by their objectives."""

from collections.abc import Mapping, Sequence
from itertools import combinations
from math import pi
from typing import Any

from gearcad.report.figures import new_figure, svg_text

Candidate = Mapping[str, Any]
_AXES = {
    "diameter": ("outer diameter, mm", lambda c: c["outer_diameter"]),
    "volume": ("envelope, cm³", lambda c: pi / 4000 * c["outer_diameter"] ** 2 * c["length"]),
    "mass": ("mass, kg", lambda c: c["mass"]),
    "gear_mass": ("mass of the gears, kg", lambda c: c["gear_mass"]),
    "ratio_error": ("ratio", lambda c: abs(c["ratio"])),
    "ratio": ("ratio", lambda c: abs(c["ratio"])),
    "efficiency": ("efficiency, %", lambda c: 100 * c["efficiency"]),
}


def front_svg(candidates: Sequence[Candidate], objectives: Sequence[str]) -> str:
    """Draw each two objectives against each other; a single one, against the efficiency or the mass."""
    names = (
        list(objectives)
        if len(objectives) > 1
        else [objectives[0], "mass" if "efficiency" in objectives else "efficiency"]
    )
    views = list(combinations(names, 2))
    figure = new_figure(7, 4.5 * len(views))
    for index, (across, up) in enumerate(views, 1):
        axes = figure.add_subplot(len(views), 1, index, xlabel=_AXES[across][0], ylabel=_AXES[up][0])
        points = [(_AXES[across][1](candidate), _AXES[up][1](candidate)) for candidate in candidates]
        axes.scatter(*zip(*points, strict=True))
        for number, point in enumerate(points, 1):
            axes.annotate(str(number), point, xytext=(4, 4), textcoords="offset points", fontsize=8)
        axes.grid(alpha=0.3)
    return svg_text(figure)
