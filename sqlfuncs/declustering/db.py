"""The body of decluster(): it fetches the events, declusters them and replaces the stored result."""

from wadati.sqlfuncs import spi
from wadati.sqlfuncs.declustering.gardner_knopoff import gardner_knopoff
from wadati.sqlfuncs.seismicity.db import Selection, refuse_empty_selection, select_events
from wadati.sqlfuncs.seismicity.periods import SECONDS_PER_DAY

QUERIES = spi.named_queries(__name__)


@spi.refusing_bad_values()
def decluster(distance: str, foreshock_fraction: float, deep_only: bool) -> tuple[int, int]:
    spi.execute(QUERIES["lock_declustering"])
    # Read before the events: a load in between then leaves the result stale, never wrongly current.
    state = spi.execute(QUERIES["catalog_state"])[0]
    events = select_events(Selection(None, deep_only, False))
    event_ids = events["event_id"]
    longitude, latitude, depth_km, mw = (events[name] for name in ("longitude", "latitude", "depth_km", "mw"))
    days = events["time"] / SECONDS_PER_DAY
    mainshock = gardner_knopoff(
        days, longitude, latitude, depth_km, mw, distance, foreshock_fraction, spi.notice_cancel
    )
    if not event_ids.size:
        refuse_empty_selection(deep_only)
    counts = len(event_ids), int((event_ids[mainshock] == event_ids).sum())
    spi.execute(QUERIES["forget_declustering"])
    spi.execute(QUERIES["store_members"], event_ids, event_ids[mainshock])
    spi.execute(
        QUERIES["store_declustering"],
        state["version"],
        state["recipe"],
        distance,
        foreshock_fraction,
        deep_only,
        *counts,
    )
    return counts
