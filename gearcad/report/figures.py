"""Matplotlib figures as images that an HTML page can hold."""

import base64
import io

from matplotlib import rc_context
from matplotlib.figure import Figure


def new_figure(width: float, height: float) -> Figure:
    return Figure(figsize=(width, height), layout="constrained")


def data_uri(figure: Figure) -> str:
    stream = io.BytesIO()
    with rc_context({"svg.hashsalt": "gearcad"}):
        figure.savefig(stream, format="svg", metadata={"Date": None, "Creator": None})
    return "data:image/svg+xml;base64," + base64.b64encode(stream.getvalue()).decode()
