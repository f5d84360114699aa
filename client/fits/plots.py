"""The figures of fit, compare and validate."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from wadati.connection import Connection
from wadati.drawing.plotting import BLUE, GREEN, GREY, RED, new_figure
from wadati.fits.pairs import Pairs
from wadati.selection import EVERY_EVENT, Selection
from wadati.sqlfuncs.magnitudes.relations import evaluate

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure, SubFigure

Row = Mapping[str, Any]
_PANELS_ACROSS = 5
_PANEL_IN = 2.1


def fit_figure(pairs: Pairs, fit: Row) -> Figure:
    """The points with the fitted curve, and the residuals."""
    with new_figure(9, 4.2) as figure:
        main, rest = figure.subplots(1, 2)
        x = np.linspace(fit["x_min"], fit["x_max"], 200)
        curve = evaluate(fit["form"], fit["coefficients"], x)
        _bubbles(main, pairs.x, pairs.y)
        _bisector(main, pairs.x)
        main.plot(x, curve, color=RED, label=f"{fit['method_used']} fit, ± σ = {fit['sigma']:.2f}")
        main.fill_between(x, curve - fit["sigma"], curve + fit["sigma"], color=RED, alpha=0.15, linewidth=0)
        main.set(xlabel=pairs.x_scale, ylabel=pairs.y_scale, title=f"n = {fit['n']:,}, R² = {fit['r2']:.2f}")
        main.legend(loc="upper left")
        _bubbles(rest, pairs.x, np.array(pairs.y) - evaluate(fit["form"], fit["coefficients"], pairs.x))
        rest.axhline(0, color=RED)
        rest.set(xlabel=pairs.x_scale, ylabel=f"{pairs.y_scale} − fit", title="Residuals")
    return figure


def comparison_figure(pairs: Pairs, result: Row, differences: Sequence[Row]) -> Figure:
    """Figures 2 to 5 of Konstantinou (2015), for one pair of agencies."""
    from matplotlib.ticker import MaxNLocator

    a, b = pairs.y_scale, pairs.x_scale
    with new_figure(9, 7.5) as figure:
        (lines, histogram), (by_size, by_year) = figure.subplots(2, 2)
        figure.suptitle(f"{a} against {b}: {result['verdict']}")
        _bubbles(lines, pairs.x, pairs.y)
        _bisector(lines, pairs.x)
        ends = np.array([min(pairs.x), max(pairs.x)])
        for prefix, name, colour in (
            ("sr_", "standard", BLUE),
            ("isr_", "inverted", GREEN),
            ("", "orthogonal", RED),
        ):
            slope, intercept = result[f"{prefix}slope"], result[f"{prefix}intercept"]
            lines.plot(
                ends, intercept + slope * ends, color=colour, linewidth=1.2, label=f"{name}, {slope:.3f}"
            )
        lines.set(xlabel=b, ylabel=a, title=f"n = {result['n']:,}, R² = {result['r2']:.2f}")
        lines.legend(loc="upper left")

        tenths, counts = np.unique(
            np.floor(10 * np.subtract(pairs.y, pairs.x) + 0.5 + 1e-9), return_counts=True
        )
        histogram.bar(tenths / 10, counts, width=0.09)
        title = f"Mean {result['mean_difference']:+.3f}, sd {result['sd_difference']:.3f}"
        histogram.set(xlabel=f"{a} − {b}", ylabel="events", title=title)

        for axes, grouped_by, label, to_middle in (
            (by_size, "magnitude", b, 0.1),
            (by_year, "year", "year", 0),
        ):
            rows = [row for row in differences if row["grouped_by"] == grouped_by]
            axes.errorbar(
                [row["bin_start"] + to_middle for row in rows],
                [row["mean_difference"] for row in rows],
                [row["sd_difference"] or 0 for row in rows],
                fmt="o",
                markersize=4,
                linewidth=0.8,
            )
            axes.axhline(0, color=GREY, linestyle=":")
            axes.set(xlabel=label, ylabel=f"{a} − {b}", title=f"Mean ± sd by {grouped_by}")
        by_year.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        by_year.ticklabel_format(axis="x", useOffset=False)
    return figure


def eq3_figure(
    connection: Connection, recipe: str | None = None, selection: Selection = EVERY_EVENT
) -> Figure | None:
    """Figure 1 of Tsampas et al. (2016), a panel for each scale. None where no event has two votes."""
    scales = _vote_cells(connection, recipe, selection.json)
    if not scales:
        return None
    with new_figure(_PANELS_ACROSS * _PANEL_IN, _eq3_height(scales)) as figure:
        _draw_eq3(figure, scales)
    return figure


def validation_figure(connection: Connection, recipe: str, selection: Selection) -> Figure:
    """The panels of `eq3_figure`, above the proxy's errors against the direct Mw."""
    chosen = (recipe, selection.json)
    scales = _vote_cells(connection, *chosen)
    checks = connection.execute(
        "SELECT depth_km, mw_direct, mw_proxy, mw_proxy_sigma FROM wadati.proxy_checks(%s, selection => %s)",
        chosen,
    ).fetchall()
    heights = [_eq3_height(scales), 3.0]
    with new_figure(_PANELS_ACROSS * _PANEL_IN, sum(heights)) as figure:
        grid = figure.add_gridspec(2, height_ratios=heights)
        upper, lower = figure.add_subfigure(grid[0]), figure.add_subfigure(grid[1])
        upper.suptitle(f"{recipe}: each scale against the others (Eq. 3)")
        lower.suptitle(f"{recipe}: proxy against direct Mw, {len(checks):,} events")
        if scales:
            _draw_eq3(upper, scales)
        if checks:
            _draw_proxy_errors(lower, *np.array(checks, float).T)
    return figure


def _vote_cells(connection: Connection, *chosen: str | None) -> list[Any]:
    """For each scale: its bias, and how many votes fall in each square of 0.1 units."""
    return connection.execute(
        """
        SELECT scale, sum(total) / sum(n), array_agg(vote), array_agg(others), array_agg(n)
        FROM (SELECT scale, round(mw_vote * 10) / 10 AS vote, round(mw_others * 10) / 10 AS others,
                     count(*) AS n, sum(mw_vote - mw_others) AS total
              FROM wadati.vote_checks(%s, selection => %s) GROUP BY 1, 2, 3) AS cells
        GROUP BY scale ORDER BY scale LIKE 'Mw%%', sum(n) DESC, scale
        """,
        chosen,
    ).fetchall()


def _eq3_height(scales: Sequence[object]) -> float:
    return _PANEL_IN * math.ceil(len(scales) / _PANELS_ACROSS) + 0.7


def _draw_eq3(figure: Figure | SubFigure, scales: Sequence[Any]) -> None:
    across = min(len(scales), _PANELS_ACROSS)
    panels = figure.subplots(math.ceil(len(scales) / across), across, squeeze=False).ravel()
    values = np.concatenate([[*votes, *others] for _, _, votes, others, _ in scales])
    limits = values.min() - 0.2, values.max() + 0.2
    for axes, (scale, bias, votes, others, counts) in zip(panels, scales, strict=False):
        _bubbles(axes, votes, others, counts, largest=16)
        _bisector(axes, limits)
        axes.set(xlim=limits, ylim=limits)
        axes.set_title(f"{scale}: {bias:+z.2f}, n = {sum(counts):,}", fontsize=9)
    for axes in panels[len(scales) :]:
        axes.remove()
    figure.supxlabel("Mw by this scale", fontsize=9)
    figure.supylabel("Weighted mean of the other votes", fontsize=9)


def _draw_proxy_errors(figure: SubFigure, depth_km: Any, direct: Any, proxy: Any, sigma: Any) -> None:
    by_size, by_depth, histogram = figure.subplots(1, 3)
    error = proxy - direct
    for axes, x, label in ((by_size, direct, "direct Mw"), (by_depth, depth_km, "depth, km")):
        axes.plot(x, error, ".", markersize=3, alpha=0.5, rasterized=True)
        axes.axhline(0, color=GREY, linestyle=":")
        axes.set(xlabel=label, ylabel="proxy − direct")
    by_size.set_title(f"Bias {error.mean():+z.3f}, RMS {np.sqrt(np.mean(error**2)):.3f}")
    edges = np.linspace(-6, 6, 37)
    histogram.hist(np.clip(error / sigma, edges[0], edges[-1]), edges.tolist(), density=True)
    z = np.linspace(edges[0], edges[-1], 200)
    histogram.plot(z, np.exp(-(z**2) / 2) / math.sqrt(2 * math.pi), color=RED, label="if σ were true")
    covered = np.mean(np.abs(error) <= 1.96 * sigma)
    histogram.set(
        xlabel="(proxy − direct) / σ", ylabel="density", title=f"{100 * covered:.0f} % within 1.96σ"
    )
    histogram.legend(loc="upper right", fontsize=8, handlelength=1)


def _bubbles(
    axes: Axes, x: ArrayLike, y: ArrayLike, counts: ArrayLike | None = None, largest: float = 90
) -> None:
    """Rounded magnitudes hide each other, so a dot's area grows with the events under it."""
    points = np.column_stack([x, y])
    if counts is None:
        points, counts = np.unique(points.round(2), axis=0, return_counts=True)
    share = np.asarray(counts) / max(np.max(counts), 5)
    axes.scatter(
        points[:, 0], points[:, 1], largest * (0.12 + 0.88 * share), color=BLUE, alpha=0.5, linewidths=0
    )


def _bisector(axes: Axes, values: Sequence[float]) -> None:
    ends = [min(values), max(values)]
    axes.plot(ends, ends, color=GREY, linestyle=":", linewidth=1)
