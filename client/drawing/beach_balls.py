"""Focal mechanisms as they look in a vertical section."""

from typing import TYPE_CHECKING, Any

import numpy as np

from wadati.sqlfuncs.arrays import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def far_side(normal: Floats, slip: Floats, azimuth_deg: float, right: Floats, up: Floats) -> Floats:
    """The P wave's amplitude on the hemisphere behind a section that runs to the right along this azimuth.

    `right` and `up` are places in the unit circle, in the equal-area projection.
    """
    squared = right**2 + up**2
    stretch = np.sqrt(np.maximum(2 - squared, 0))
    along, behind = right * stretch, 1 - squared
    cosine, sine = np.cos(np.radians(azimuth_deg)), np.sin(np.radians(azimuth_deg))
    ray = np.stack([along * cosine + behind * sine, along * sine - behind * cosine, -up * stretch], axis=-1)
    return np.asarray((ray @ normal) * (ray @ slip))


def draw_beach_ball(
    axes: "Axes",
    place: tuple[float, float],
    radius_pt: float,
    colour: str,
    normal: Floats,
    slip: Floats,
    azimuth_deg: float,
) -> None:
    """The quadrants of compressional first motion, which hold the T axis, get the colour."""
    from contourpy import FillType, contour_generator
    from matplotlib.patches import Circle, PathPatch
    from matplotlib.path import Path
    from matplotlib.transforms import Affine2D, ScaledTranslation

    radius, angle = np.meshgrid(np.linspace(0, 1, 25), np.linspace(0, 2 * np.pi, 91))
    right, up = radius * np.cos(angle), radius * np.sin(angle)
    amplitude = far_side(normal, slip, azimuth_deg, right, up)
    filled: Any = contour_generator(right, up, amplitude, fill_type=FillType.OuterCode).filled(0, 1)
    quadrants = Path.make_compound_path(*map(Path, *filled))
    inches = Affine2D().scale(radius_pt / 72) + axes.figure.dpi_scale_trans
    to_place = ScaledTranslation(*place, axes.transData)  # type: ignore[arg-type]
    for patch in (
        Circle((0, 0), 1, facecolor="white", linewidth=0),
        PathPatch(quadrants, facecolor=colour, linewidth=0),
        Circle((0, 0), 1, fill=False, edgecolor="#202020", linewidth=0.5),
    ):
        patch.set(transform=inches + to_place, zorder=5, clip_on=False, in_layout=False)
        axes.add_artist(patch)
