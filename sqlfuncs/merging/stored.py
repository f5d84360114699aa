"""What linking needs, read from the database."""

from collections import defaultdict
from functools import cache

import numpy as np

from wadati.sqlfuncs import spi
from wadati.sqlfuncs.agencies import canonical_agency
from wadati.sqlfuncs.arrays import Ints, encode, runs
from wadati.sqlfuncs.catalog import recipe_cache
from wadati.sqlfuncs.magnitudes.moment import moment_to_mw
from wadati.sqlfuncs.merging.evidence import Evidence, Solutions, weigh
from wadati.sqlfuncs.merging.linking import Decision
from wadati.sqlfuncs.merging.pairs import Windows
from wadati.sqlfuncs.merging.reports import Report, period_lengths

QUERIES = spi.named_queries(__name__)
Columns = dict[str, spi.Array]


class StoredReports:
    """A growing set of reports, always with all the others of their stored events. Nothing is read twice."""

    def __init__(self) -> None:
        # By report, for those that are in an event.
        self.present_events: dict[int, int] = {}
        self.homes: dict[int, int] = {}
        self.replaced_by: dict[int, int] = {}
        aliases = recipe_cache.aliases()
        self._canonical = cache(lambda code: canonical_agency(code, aliases))
        self._columns: Columns = {}  # of wadati.report, in the order of the ids
        self._measures: Columns = {}
        self._objects: dict[int, Report] = {}

    def take_in(self, report_ids: Ints) -> Ints:
        """Returns the reports that are new here."""
        if not len(fresh := _absent(report_ids, self._columns)):
            return fresh
        event_ids = spi.arrays(QUERIES["event_ids"], *runs(fresh))["event_id"]
        member = spi.arrays(QUERIES["members"], *runs(event_ids))
        members, is_replaced = member["report_id"], member["replaced_by"] > 0
        self.present_events.update(zip(members.tolist(), member["event_id"].tolist(), strict=True))
        self.homes.update(zip(members.tolist(), member["home_event_id"].tolist(), strict=True))
        self.replaced_by.update(
            zip(members[is_replaced].tolist(), member["replaced_by"][is_replaced].tolist(), strict=True)
        )
        rows = spi.arrays(QUERIES["reports"], *runs(np.append(fresh, members)))
        catalogue, codes = encode(rows["catalogue"].tolist())
        rows["catalogue"] = np.array([self._canonical(code) for code in codes], object)[catalogue]
        rows["span_s"] = period_lengths(rows["time"], rows["time_precision"])
        self._columns = _extended(self._columns, rows)
        return rows["report_id"]

    def column(self, name: str, report_ids: Ints) -> spi.Array:
        return self._columns[name][np.searchsorted(self._columns["report_id"], report_ids)]

    def columns(self, report_ids: Ints) -> Columns:
        return _rows(self._columns, report_ids)

    def as_objects(self, report_ids: Ints) -> list[Report]:
        fresh = np.array([each for each in report_ids.tolist() if each not in self._objects], np.int64)
        ids = defaultdict(list)
        carried = spi.arrays(QUERIES["identifiers"], *runs(fresh)).values()
        for report_id, issuer, given in zip(*(column.tolist() for column in carried), strict=True):
            ids[report_id].append((self._canonical(issuer), given))
        columns = self.columns(fresh)
        for row in zip(*(columns[name].tolist() for name in Report._fields[:-1]), strict=True):
            self._objects[row[0]] = Report._make((*row, tuple(ids[row[0]])))
        return [self._objects[each] for each in report_ids.tolist()]

    def solutions(self, report_ids: Ints) -> Solutions:
        if len(fresh := _absent(report_ids, self._measures)):
            self._measures = _extended(self._measures, spi.arrays(QUERIES["measures"], *runs(fresh)))
        rows = self.columns(report_ids) | _rows(self._measures, report_ids)
        mw, by_moment = rows["mw"], np.isnan(rows["mw"]) & ~np.isnan(rows["m0_nm"])
        mw[by_moment] = [moment_to_mw(m0) for m0 in rows["m0_nm"][by_moment].tolist()]
        rows |= {
            "time": rows["time"] + rows["span_s"] / 2,
            "size": np.where(np.isnan(mw), rows["mean_magnitude"], mw),
            "is_mw": ~np.isnan(mw),
            "is_earthquake": np.where(rows["event_type"].astype(bool), rows["is_earthquake"], np.nan),
        }
        return Solutions._make(rows[name] for name in Solutions._fields)

    def evidence(self, a: Ints, b: Ints) -> Evidence:
        """For any pairs of reports that exist."""
        self.take_in(np.union1d(a, b))
        return weigh(self.solutions(a), self.solutions(b))


def _absent(report_ids: Ints, table: Columns) -> Ints:
    return np.setdiff1d(report_ids, table["report_id"]) if table else np.unique(report_ids)


def _extended(table: Columns, rows: Columns) -> Columns:
    if table:
        rows = {name: np.concatenate([table[name], rows[name]]) for name in rows}
    order = np.argsort(rows["report_id"], kind="stable")
    return {name: values[order] for name, values in rows.items()}


def _rows(table: Columns, report_ids: Ints) -> Columns:
    rows = np.searchsorted(table["report_id"], report_ids)
    return {name: values[rows] for name, values in table.items()}


def windows() -> Windows:
    rows = spi.arrays(QUERIES["windows"])
    # Before the first period, or without any, nothing is close enough.
    return Windows(
        np.append(-np.inf, rows["since"]),
        np.append(-1, rows["seconds"]),
        np.append(-1, rows["km"]),
        np.append(False, rows["is_set"]),
    )


def decisions() -> list[Decision]:
    found: dict[int, Decision] = {}
    for row in spi.execute(QUERIES["decisions"]):
        decision = found.setdefault(row["decision_id"], Decision(row["decision_id"], row["kind"], ([], [])))
        decision.sides[row["side"] - 1].append(row["report_id"])
    return list(found.values())


def log_odds(one: list[int], other: list[int]) -> list[tuple[int, int, float | None]]:
    if not one:
        return []
    found = StoredReports().evidence(np.array(one), np.array(other)).log_odds
    return list(zip(one, other, np.where(np.isnan(found), np.array(None), found).tolist(), strict=True))
