"""One self-contained HTML page with the figures of Tsampas et al. (2016) for the loaded data."""

import base64
from dataclasses import replace
from datetime import UTC, datetime
from importlib.metadata import version
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

import jinja2
from psycopg.pq import TransactionStatus

from wadati.connection import Connection
from wadati.drawing import basemap
from wadati.drawing.plotting import figure_bytes, require_matplotlib
from wadati.files import replacing
from wadati.rates.wording import rate_text, remark_numbers, remarks_of, with_sigma
from wadati.report.content import Content, read_content
from wadati.selection import DEEP_CATALOG, Selection
from wadati.sqlfuncs.constants import DEEP_KM
from wadati.terminal import printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def write_report(
    connection: Connection,
    path: str | PathLike[str],
    *,
    title: str | None = None,
    selection: Selection = DEEP_CATALOG,
) -> None:
    """Write the report, whole or not at all. It only reads, so a reader can write it from a standby."""
    require_matplotlib()
    own_transaction = connection.info.transaction_status == TransactionStatus.IDLE
    with replacing(Path(path)) as partial:
        with connection.transaction():
            if own_transaction:  # so that a load in the meantime cannot make the figures disagree
                connection.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            content = read_content(connection, selection.checked(connection))
            figures = _draw(connection, content)
        page = _template().render(
            vars(content),
            title=title or ("Deep earthquake catalogue" if selection.deep_only else "Earthquake catalogue"),
            images={name: _data_url(figure) for name, figure in figures.items()},
            written=datetime.now(UTC),
            release=version("wadati"),
            deep_km=DEEP_KM,
            remarks=remarks_of(content.regions),
            map_credit=basemap.CREDIT,
        )
        partial.write_text(printable(page), encoding="utf-8", errors="replace")


def _draw(connection: Connection, content: Content) -> dict[str, "Figure"]:
    """The figures that there are data for."""
    from wadati.fits.plots import eq3_figure
    from wadati.rates.plots import frequency_figure, zones_figure
    from wadati.report import charts, maps
    from wadati.slabs.line import line_across_slab
    from wadati.slabs.section import WIDTH_KM, read_section, section_figure

    figures = {}
    if content.epicentres.size:
        figures["before"] = maps.before_the_filter(content.epicentres, content.outlines)
    if content.counts["selected"]:
        figures["after"] = maps.after_the_filter(content.epicentres)
        figures["histograms"] = charts.histograms(content.magnitude_bins, content.depth_bins)
    if line := line_across_slab(connection, content.selection):
        figures["section"] = section_figure(read_section(connection, line, WIDTH_KM, content.selection))
    checked = content.selection
    if checked.deep_only:  # the scales are checked before the region filter
        checked = replace(checked, deep_only=False, min_depth_km=max(checked.min_depth_km or 0, DEEP_KM))
    if content.counts["deep" if content.deep_only else "events"] and (
        agreement := eq3_figure(connection, selection=checked)
    ):
        figures["leave-one-out"] = agreement
    if content.pooled:
        figures["rates"] = zones_figure(
            connection, content.selection, [content.pooled], pooled=True, by_class=False
        )
        if any(window["mc"] is not None for window in content.windows):
            figures["time"] = charts.through_time(content.windows, content.pooled)
    if fitted := [zone for zone in content.regions if zone["b"] is not None]:
        figures["frequency"] = frequency_figure(fitted)
    if content.nodes:
        for name, quantity in (("mc", "mc"), ("b", "b_unbiased")):
            figures[name] = maps.node_maps(content.nodes, quantity, content.settings["spacing_deg"])
    return figures


def _data_url(figure: "Figure") -> str:
    return "data:image/png;base64," + base64.b64encode(figure_bytes(figure)).decode()


def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("wadati.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["number"] = lambda value, digits=0: "–" if value is None else f"{value:,.{digits}f}"
    environment.filters |= {"with_sigma": with_sigma, "rate": rate_text, "remark_numbers": remark_numbers}
    environment.filters["utc"] = lambda time, layout="%Y-%m-%d %H:%M UTC": time.astimezone(UTC).strftime(
        layout
    )
    return environment.get_template("report.html")
