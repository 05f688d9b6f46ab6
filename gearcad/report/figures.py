"""Matplotlib figures as images that an HTML page can hold."""

import base64
import io

from matplotlib import rc_context
from matplotlib.figure import Figure


def new_figure(width: float, height: float) -> Figure:
    return Figure(figsize=(width, height), layout="constrained")


def svg_text(figure: Figure) -> str:
    stream = io.StringIO()
    with rc_context({"svg.hashsalt": "gearcad"}):
        figure.savefig(stream, format="svg", metadata={"Date": None, "Creator": None})
    return "<svg" + stream.getvalue().partition("<svg")[2]


def data_uri(figure: Figure) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(svg_text(figure).encode()).decode()
