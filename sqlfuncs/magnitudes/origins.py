"""Each event's preferred time and epicentre, and its preferred depth (Tsampas et al. 2016, §2)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wadati.sqlfuncs.agencies import canonical_agency
from wadati.sqlfuncs.arrays import Flags, Floats, Ints, Texts, best_in_group, encode, take

DEPTH_ORDER = ("pP", "ISC-EHB", "EHB", "ISC prime", "GCMT", "NEIC", "other")
EPICENTRE_ORDER = (
    "ISC prime",
    "ISC-EHB",
    "EHB",
    "ISC-GEM",
    "NEIC",
    "preferred",
    "other",
    "centroid",
    "no position",
)


@dataclass(frozen=True)
class Origins:
    """The origins of a batch of events. Each array has one element per origin."""

    n_events: int
    event: Ints  # index of its event in the batch
    precedence: Ints  # of its report within the event
    report_id: Ints
    position: Ints
    catalogue: Texts
    agency: Texts  # as reported
    has_position: Flags
    depth_km: Floats
    depth_fixed: Flags
    pp_depth_km: Floats
    is_centroid: Flags
    is_preferred: Flags
    is_rejected: Flags
    depth_fixed_inferred: Flags
    has_clock: Flags  # its time is known to the minute or better
    before_1964: Flags


class Depths(NamedTuple):
    """One element per event."""

    depth_km: Floats
    source: Texts
    is_fixed: Flags  # as reported or as inferred
    is_inferred: Flags


class OriginRanking:
    def __init__(self, origins: Origins, aliases: Mapping[str, str]) -> None:
        self.origins = origins
        self._agency, agencies = encode(origins.agency.tolist())
        self._agencies = np.array([canonical_agency(code, aliases) for code in agencies], np.object_)
        self._is_prime = origins.is_preferred & (origins.catalogue == "ISC")
        # Another Wadati has already chosen among the origins that it relays.
        self._has_own_rank = origins.is_preferred | (origins.catalogue != "WADATI")
        self._is_early_gem = origins.before_1964 & self._is_by("ISC-GEM")
        self._is_neic = self._is_by("NEIC") & ~self._is_passed_over()

    def _is_passed_over(self) -> Flags:
        """Origins whose own report prefers another hypocentre. The ISC bulletin has an order of its own."""
        origins = self.origins
        if not (is_other := ~origins.is_preferred & (origins.catalogue != "ISC")).any():
            return np.asarray(is_other)
        is_chosen = origins.is_preferred & origins.has_position & ~(origins.is_centroid | self._is_by("GCMT"))
        with_a_choice = origins.report_id[is_chosen & ~origins.is_rejected]
        return np.asarray(is_other & np.isin(origins.report_id, with_a_choice))

    def _is_by(self, agency: str) -> Flags:
        return np.asarray((self._agencies == agency)[self._agency] & self._has_own_rank)

    def epicentre_kinds(self) -> Ints:
        """Each origin's index in EPICENTRE_ORDER."""
        origins = self.origins
        # Not every file marks its centroids, but GCMT publishes nothing else.
        tests = {
            "no position": ~origins.has_position,
            "centroid": origins.is_centroid | self._is_by("GCMT"),
            "ISC prime": self._is_prime,
            **{agency: self._is_by(agency) for agency in ("ISC-EHB", "EHB", "ISC-GEM")},
            "NEIC": self._is_neic,
            "preferred": origins.is_preferred,
        }
        kinds = [EPICENTRE_ORDER.index(kind) for kind in tests]
        return np.select(list(tests.values()), kinds, EPICENTRE_ORDER.index("other"))

    def epicentres(self) -> Ints:
        """For each event, the index of the origin that gives its time and epicentre."""
        origins = self.origins
        ties = (origins.is_centroid, origins.precedence, ~origins.is_preferred, -origins.position)
        flaws = 4 * ~origins.has_position + 2 * origins.is_rejected + ~origins.has_clock
        return best_in_group(origins.event, origins.n_events, flaws, self.epicentre_kinds(), *ties)

    def depth_ranks(self, order: Sequence[str]) -> Ints:
        """The place in `order` of each origin's own depth (row 0) and its pP depth (row 1).

        A depth that is absent, rejected by its source, or of no kind in `order`, gets len(order).
        Before 1964 ISC-GEM's relocation takes the place of the Centennial catalogue's older EHB solutions.
        """
        origins = self.origins
        never = np.zeros(len(origins.event), bool)
        is_superseded = origins.before_1964 & (origins.catalogue == "CENTENNIAL")
        tests = {
            "pP": (never, self._is_prime | self._is_by("ISC")),
            "ISC prime": (self._is_prime, never),
            **{agency: (self._is_by(agency), never) for agency in ("ISC-EHB", "GCMT")},
            "NEIC": (self._is_neic, never),
            "EHB": (self._is_early_gem | (self._is_by("EHB") & ~is_superseded), never),
            "other": (~never, ~never),
        }
        ranks = np.select([np.array(tests[kind]) for kind in order], list(range(len(order))), len(order))
        ranks[np.isnan([origins.depth_km, origins.pp_depth_km]) | origins.is_rejected] = len(order)
        return ranks

    def depth_choices(self, order: Sequence[str]) -> tuple[Ints, Flags]:
        """For each event, the index of the origin that gives its depth (or -1), and whether by pP."""
        origins = self.origins
        ranks = self.depth_ranks(order)
        by_pp, origin = np.nonzero(ranks < len(order))
        # Of one agency's depths a hypocentre's is preferred, but of GCMT's the centroid's.
        second_best = (origins.is_centroid != self._is_by("GCMT"))[origin]
        best = best_in_group(
            origins.event[origin],
            origins.n_events,
            ranks[by_pp, origin],
            ~self._is_early_gem[origin],
            second_best,
            ~origins.is_preferred[origin],
            origins.precedence[origin],
            -by_pp,
            -origins.position[origin],
        )
        return take(origin, best, -1), take(by_pp == 1, best, False)

    def depths(self, order: Sequence[str]) -> Depths:
        origins = self.origins
        origin, by_pp = self.depth_choices(order)
        depth_km = np.where(
            by_pp, take(origins.pp_depth_km, origin, np.nan), take(origins.depth_km, origin, np.nan)
        )
        source = np.where(by_pp, "pP", take(self._agencies[self._agency], origin, None))
        is_inferred = take(origins.depth_fixed_inferred, origin, False) & ~by_pp
        is_fixed = take(origins.depth_fixed, origin, False) & ~by_pp
        return Depths(depth_km, source, is_fixed | is_inferred, is_inferred)
