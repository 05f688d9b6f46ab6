"""A stage's graph as a diagram: links, meshes, and the power that passes through them."""

from cmath import exp
from math import pi

from matplotlib.figure import Figure

from gearcad.report.figures import new_figure
from gearcad.train.flow import StageFlow

_POWER = "#b3541e"


def power_flow_diagram(flow: StageFlow) -> Figure:
    graph, running = flow.stage.graph, flow.running
    figure = new_figure(9, 5 if len(graph.links) > 2 else 1.5)
    axes = figure.add_subplot(xlim=(-2.6, 2.6), ylim=(-1.35, 1.35))
    axes.set_axis_off()
    turns = {name: exp(1j * pi * (1 - 2 * k / len(graph.links))) for k, name in enumerate(graph.links)}
    places = {name: complex(2 * turn.real, turn.imag) for name, turn in turns.items()}

    boxes = {}
    for name, at in places.items():
        share = float(running.real.applied[name] * running.speeds[name])
        role = "fixed" if name in running.drive.fixed else f"speed {float(running.speeds[name]):.4g}"
        port = f"\n{'takes in' if share > 0 else 'gives out'} {abs(share):.1%}" if share else ""
        style = {"boxstyle": "round,pad=0.5", "facecolor": "#fdf0d5" if share else "#eef1f4", "edgecolor": "0.3"}
        label = axes.text(at.real, at.imag, f"{name}\n{role}{port}", ha="center", va="center", bbox=style, zorder=3)
        boxes[name] = label.get_bbox_patch()

    def connect(start: str, end: str, **style: object) -> None:
        (tail, head), ends = ((places[start], places[end]), {"patchA": boxes[start], "patchB": boxes[end]})
        axes.annotate("", (head.real, head.imag), (tail.real, tail.imag), arrowprops={**ends, **style}, zorder=4)

    for name, link in graph.links.items():
        if link.orbits:
            connect(name, link.support, arrowstyle="-", linestyle=":", color="0.45")
    for pair in (*running.drive.joined, *graph.couplings):
        connect(*pair, arrowstyle="-", linestyle="--", color="0.2")
    for mesh in graph.meshes:
        power = running.rolling_power(mesh)
        start, end = (gear.link.name for gear in (mesh.gears if power >= 0 else mesh.gears[::-1]))
        connect(start, end, arrowstyle="-|>" if power else "-", color=_POWER, linewidth=1 + min(2 * abs(power), 4))
        at = 0.55 * places[start] + 0.45 * places[end]
        note = f"{abs(power):.0%}, loses {running.power_loss(mesh):.1%}"
        backing = {"facecolor": "white", "edgecolor": "none", "pad": 1}
        axes.text(at.real, at.imag, note, ha="center", va="center", fontsize=9, color=_POWER, bbox=backing, zorder=5)
    return figure
