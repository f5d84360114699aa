"""What every plot shares: the check for matplotlib, one style, and saving."""

from __future__ import annotations

import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from wadati.files import replacing
from wadati.schema.errors import WadatiError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMATS = ("png", "svg", "pdf")

# The Okabe–Ito colours, which colour-blind readers can tell apart.
BLUE, ORANGE, GREEN, RED, PURPLE, SKY = "#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9"
GREY = "#666666"

_STYLE: dict[Any, Any] = {
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 10,
    "font.size": 9,
    "grid.color": "#e8e8e8",
    "legend.frameon": False,
    # Labels hold users' names for agencies and regions, in which $ is not mathematics.
    "text.parse_math": False,
}


def require_matplotlib() -> None:
    """Refuse, with the remedy, where the `plot` extra is not installed."""
    try:
        import matplotlib  # noqa: F401
    except ImportError as error:
        raise WadatiError(
            "Plots need matplotlib, which is not installed. Install it with: pip install 'matplotlib>=3.8'"
        ) from error


@contextmanager
def new_figure(width_in: float, height_in: float) -> Iterator[Figure]:
    """An empty figure; whatever is drawn inside the block gets the shared style. No display is needed."""
    require_matplotlib()
    from matplotlib import cycler, rc_context  # type: ignore[attr-defined]
    from matplotlib.figure import Figure

    with rc_context({**_STYLE, "axes.prop_cycle": cycler(color=[BLUE, ORANGE, GREEN, RED, PURPLE, SKY])}):
        yield Figure(figsize=(width_in, height_in), layout="constrained")


def figure_bytes(figure: Figure, image_format: str = "png", dpi: int = 130) -> bytes:
    """The figure as a file's content."""
    from matplotlib import rc_context

    image = io.BytesIO()
    with rc_context(_STYLE):  # ticks and their labels are made only now
        figure.savefig(image, format=image_format, dpi=dpi)
    return image.getvalue()


def plot_format(path: Path) -> str:
    """The format that a file's name asks for. Call it early, to refuse before any long work."""
    require_matplotlib()
    image_format = path.suffix.lower().lstrip(".")
    if image_format not in FORMATS:
        raise WadatiError(f"{path}: a plot's name must end in one of .{', .'.join(FORMATS)}.")
    if not path.parent.is_dir():
        raise WadatiError(f"{path}: the folder {path.parent} does not exist.")
    return image_format


def save_figure(figure: Figure, path: Path) -> None:
    """Write the file, whole or not at all."""
    with replacing(path) as partial:
        partial.write_bytes(figure_bytes(figure, plot_format(path)))
