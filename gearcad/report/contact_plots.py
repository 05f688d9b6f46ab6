"""Plots of one mesh's loaded contact."""

from matplotlib.figure import Figure

from gearcad.contact.results import MeshAnalysis
from gearcad.report.figures import new_figure

_BY_POSITION = "position in the pitch"
_BY_TRAVEL = "distance from the pitch point, mm"


def contact_plots(result: MeshAnalysis) -> Figure:
    figure = new_figure(9, 5)
    (error, stiffness), (force, pressure) = figure.subplots(2, 2)
    positions = [index / len(result.contacts) for index in range(len(result.contacts))]
    error.plot(positions, result.transmission_error, ".-")
    error.set(xlabel=_BY_POSITION, ylabel="transmission error, µm")
    stiffness.plot(positions, result.mesh_stiffness, ".-")
    stiffness.set(xlabel=_BY_POSITION, ylabel="mesh stiffness, N/µm")

    contacts = sorted((contact for row in result.contacts for contact in row), key=lambda contact: contact.travel)
    force.plot([c.travel for c in contacts], [c.force for c in contacts], ".-")
    force.set(xlabel=_BY_TRAVEL, ylabel="force on one tooth pair, N")
    for edge, style, label in ((False, ".-", "on the flank"), (True, "x", "on a tip's edge")):
        if chosen := [contact for contact in contacts if contact.edge == edge]:
            pressure.plot([c.travel for c in chosen], [c.peak_pressure for c in chosen], style, label=label)
    pressure.set(xlabel=_BY_TRAVEL, ylabel="peak pressure, MPa")
    pressure.legend(frameon=False)
    for axes in figure.axes:
        axes.set_ylim(bottom=min(0, axes.get_ylim()[0]), top=1.05 * axes.get_ylim()[1])
        axes.grid(alpha=0.3)
    return figure
