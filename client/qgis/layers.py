"""Which layers the project has, and where QGIS finds each."""

from dataclasses import dataclass
from hashlib import sha256

from psycopg import sql

from wadati.connection import Connection
from wadati.deep import IS_DEEP
from wadati.drawing import basemap
from wadati.qgis import styles
from wadati.qgis.projection import POINT_PARTS, SHAPES
from wadati.selection import EVERY_EVENT, Selection
from wadati.sqlfuncs.constants import DEEP_KM

LAND_FILE = "land.geojson"
# All that may go into a project file. No password is among them.
_SETTINGS = ("dbname", "host", "port", "user", "sslmode")
# QGIS would read a timestamp in the session's TimeZone and DateStyle. This text depends on neither.
_TIME = "replace(to_char(time AT TIME ZONE 'UTC', 'YYYY-MM-DD HH24:MI:SS.MSZ'), ' ', 'T') AS time"
_EVENT_COLUMNS = (
    f"event_id, agency_event_id, {_TIME}, longitude, latitude, depth_km, depth_source, depth_fixed,"
    " mw, mw_sigma, mw_basis, mw_direct, mw_proxy, mw_proxy_sigma, n_proxies, mw_note, region"
)


@dataclass(frozen=True)
class Layer:
    name: str
    source: str
    style: styles.Style
    abstract: str = ""
    visible: bool = True
    provider: str = "postgres"

    @property
    def id(self) -> str:
        """The same in each new copy of the project."""
        return "wadati_" + sha256(self.name.encode()).hexdigest()[:16]


Group = tuple[str, list[Layer]]  # layers of a group without a name stand at the top level


def _quoted(value: str, quote: str = "'") -> str:
    return quote + value.replace("\\", "\\\\").replace(quote, "\\" + quote) + quote


class _Sources:
    """Data sources in the syntax of QGIS's PostgreSQL provider."""

    def __init__(self, connection: Connection, selection: Selection) -> None:
        # By a public function, which a saved project can count on through upgrades.
        chosen = f"SELECT event_id FROM wadati.select_events({sql.quote(selection.json, connection)})"
        self._selected = "" if selection == EVERY_EVENT else f" AND event_id IN ({chosen})"
        given = connection.info.get_parameters() | {"dbname": connection.info.dbname}
        # A service is named, not spelled out, so that the project works wherever that service is defined.
        names = ("service", "dbname") if "service" in given else _SETTINGS
        self._connection = " ".join(f"{name}={_quoted(given[name])}" for name in names if name in given)

    def events(self, view: str, where: str = "true", columns: str = _EVENT_COLUMNS) -> str:
        where += self._selected
        parts = (
            f"SELECT {columns}, {geometry} AS geom FROM wadati.{view} WHERE {side} AND {where}"
            for geometry, side in POINT_PARTS
        )
        return self._source("Point", "event_id", " UNION ALL ".join(parts))

    def shapes(self, kind: str, columns: str, view: str, where: str = "true") -> str:
        """The first column is the key."""
        query = f"SELECT {columns}, {SHAPES[kind]} AS geom FROM wadati.{view} WHERE {where}"
        return self._source(kind, columns.partition(",")[0], query)

    def _source(self, kind: str, key: str, query: str) -> str:
        table = _quoted(f"({query})", '"')
        layout = f"key='{key}' checkPrimaryKeyUnicity='0' srid=4326 type={kind}"
        return f"{self._connection} {layout} table={table} (geom)"


def _regions(connection: Connection, sources: _Sources) -> Layer:
    ((name, description, is_builtin),) = connection.execute(
        "SELECT s.name, s.description, s.is_builtin"
        " FROM wadati.region_set s JOIN wadati.catalog_state c ON c.region_set = s.name"
    )
    title = "Regions (a reconstruction)" if is_builtin else f"Regions ({name})"
    return Layer(
        title, sources.shapes("MultiPolygon", "region_id, name", "regions"), styles.REGIONS, description
    )


def _tectonics(connection: Connection, sources: _Sources, visible: bool) -> list[Layer]:
    if not connection.execute("SELECT FROM wadati.slabs").rowcount:
        return []
    columns = f"{_EVENT_COLUMNS}, tectonic_class, slab, slab_distance_km, reason, is_doubtful"
    return [
        Layer(
            "Tectonic classes",
            sources.events("tectonics", columns=columns),
            styles.CLASSES,
            "Every event by its class. Doubtful ones are faint.",
            visible,
        ),
        Layer(
            "Slab contours",
            sources.shapes("MultiLineString", "contour_id, slab, depth_km", "slab_contours"),
            styles.CONTOURS,
            "The depth of each slab's top.",
        ),
    ]


def _completeness(connection: Connection, sources: _Sources) -> list[Group]:
    periods = connection.execute(
        "SELECT period, bool_or(is_stale) FROM wadati.completeness_map WHERE is_latest GROUP BY 1 ORDER BY 1"
    ).fetchall()

    def layers(quantity: str, style: styles.Style) -> list[Layer]:
        return [
            Layer(
                f"{quantity} {period}{' (stale)' if is_stale else ''}",
                sources.shapes(
                    "MultiPolygon",
                    "node_id, period, mc, b, b_unbiased, b_unbiased_sigma, n, is_stale",
                    "completeness_map",
                    f"is_latest AND period = {sql.quote(period, connection)}",
                ),
                style,
                "From the latest run of wadati completeness.",
                visible=number == 0,
            )
            for number, (period, is_stale) in enumerate(periods)
        ]

    groups = [("Completeness (Mc)", layers("Mc", styles.MC)), ("b-value", layers("b", styles.B_VALUE))]
    return groups if periods else []


def layer_groups(connection: Connection, selection: Selection = EVERY_EVENT) -> list[Group]:
    """From the top of the map down."""
    sources = _Sources(connection, selection)
    # A selection of shallow events must not open on an empty map.
    opens_deep = selection.deep_only or not selection.is_narrowed
    tectonics = _tectonics(connection, sources, visible=not opens_deep)
    catalogue = [
        Layer(
            "Deep catalogue",
            sources.events("deep_catalog"),
            styles.DEEP_EVENTS,
            f"Earthquakes at {DEEP_KM} km or deeper, inside a region, with an Mw.",
            opens_deep,
        ),
        Layer(
            "Removed by the region filter",
            sources.events("catalog", f"{IS_DEEP} AND region IS NULL"),
            styles.REMOVED,
            f"Events reported at {DEEP_KM} km or deeper that lie outside every region.",
            opens_deep,
        ),
        Layer(
            "All events",
            sources.events("catalog"),
            styles.EVENTS,
            "At any depth.",
            not (opens_deep or tectonics),
        ),
        *tectonics,
        _regions(connection, sources),
    ]
    land = Layer("Land (Natural Earth)", f"attachment:{LAND_FILE}", styles.LAND, basemap.CREDIT, True, "ogr")
    return [("", catalogue), *_completeness(connection, sources), ("", [land])]
