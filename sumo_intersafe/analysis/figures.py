"""What all plots share."""

import base64
import io
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sumo_intersafe.errors import IntersafeError
from sumo_intersafe.writing import writing

# From Okabe and Ito's palette, which stays distinct under colour blindness.
BLUE, ORANGE, GREEN, PINK, YELLOW, SKY = (
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9",
)  # fmt: skip
GREY = "#8a9099"
SERIES = (BLUE, ORANGE, GREEN, PINK, YELLOW, SKY, "#000000", GREY)


def literal(text: object) -> str:
    """Keep a user's text from being read as a formula."""
    return str(text).replace("$", r"\$")


def new_axes(width: float = 6.4, height: float = 4.0) -> Axes:
    """Make a figure that needs no display and that pyplot does not keep."""
    return Figure((width, height), layout="constrained").subplots()


def own_or(ax: Axes | None) -> Axes:
    if ax is None:
        from matplotlib import pyplot  # picks a back end, so only on demand

        ax = pyplot.subplots(layout="constrained")[1]
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def _figure(drawing: Axes | Figure) -> Figure:
    figure = drawing.get_figure(root=True)
    assert figure is not None
    return figure


def check_picture_name(path: Path) -> None:
    if path.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise IntersafeError(f"{path}: a picture's name must end in .png, .svg or .pdf")


def save(drawing: Axes | Figure, path: Path) -> None:
    check_picture_name(path)
    with writing(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        _figure(drawing).savefig(path, dpi=130)


def data_uri(drawing: Axes | Figure) -> str:
    buffer = io.BytesIO()
    _figure(drawing).savefig(buffer, format="png", dpi=130)
    return f"data:image/png;base64,{base64.b64encode(buffer.getvalue()).decode()}"
