"""Chooses one focal mechanism for each event from those reported, and stores its planes and axes."""

import numpy as np

from wadati.sqlfuncs import spi
from wadati.sqlfuncs.agencies import canonical_agency
from wadati.sqlfuncs.arrays import Ints, best_in_group, encode, runs
from wadati.sqlfuncs.catalog import recipe_cache
from wadati.sqlfuncs.tectonics.mechanisms import DoubleCouples

QUERIES = spi.named_queries(__name__)
_AGENCY_RANKS = {"GCMT": 0, "NEIC": 1}
_TENSOR = ("mrr_nm", "mtt_nm", "mpp_nm", "mrt_nm", "mrp_nm", "mtp_nm")
_PLANES = ("strike_deg", "dip_deg", "rake_deg", "strike2_deg", "dip2_deg", "rake2_deg")


def store_mechanisms(current_reports: Ints) -> None:
    """GCMT's comes first, then NEIC's, then the leading report's. Of each, a tensor comes before planes."""
    found = spi.arrays(QUERIES["candidates"], *runs(current_reports))
    if not len(found["event_id"]):
        return
    agency, spellings = encode(found["agency"].tolist())
    aliases = recipe_cache.aliases()
    agencies = [canonical_agency(spelling, aliases) for spelling in spellings]
    rank = np.array([_AGENCY_RANKS.get(code, len(_AGENCY_RANKS)) for code in agencies])[agency]
    with_one, event = np.unique(found["event_id"], return_inverse=True)
    has_planes = np.isfinite(found["rake_deg"])
    best = best_in_group(event, len(with_one), rank, has_planes, found["precedence"], found["position"])

    as_reported = has_planes[best]
    tensors, reported = (
        np.column_stack([found[name][best] for name in names]) for names in (_TENSOR, _PLANES)
    )
    couples = DoubleCouples.from_planes(*reported.T[:3])
    couples.normal[~as_reported], couples.slip[~as_reported] = DoubleCouples.from_tensors(
        tensors[~as_reported]
    )
    planes = couples.planes()
    planes[as_reported, :3] = reported[as_reported, :3]
    has_both = np.isfinite(reported).all(axis=1)
    planes[has_both] = reported[has_both]
    tenths = np.rint(10 * np.hstack([planes, couples.axes()])).astype(int)
    spi.execute(
        QUERIES["insert"],
        with_one,
        np.array(agencies, object)[agency[best]],
        *tenths.T,
        couples.styles(),
        as_reported,
    )
