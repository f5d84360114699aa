"""Why an event has its depth and Mw. It runs the code that made them, and reports each step."""

import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from wadati.sqlfuncs import spi
from wadati.sqlfuncs.arrays import or_null
from wadati.sqlfuncs.calibration.proxy import ModelAccount
from wadati.sqlfuncs.catalog import recipe_cache
from wadati.sqlfuncs.catalog.from_reports import ReportedBatch
from wadati.sqlfuncs.magnitudes.one_per_scale import MISPRINT_GAP
from wadati.sqlfuncs.magnitudes.origins import EPICENTRE_ORDER
from wadati.sqlfuncs.magnitudes.preferred_mw import choose_mw
from wadati.sqlfuncs.magnitudes.recipes import MOMENT_TYPE, Recipe
from wadati.sqlfuncs.magnitudes.votes import Miss, why_no_vote
from wadati.sqlfuncs.magnitudes.weighted_mean import weighted_mean
from wadati.sqlfuncs.merging.account import why_linked

QUERIES = spi.named_queries(__name__)
Stored = Mapping[str, Any]

_DEPTH_KINDS = {
    "pP": "pP depth of the prime or ISC origin",
    "ISC prime": "ISC bulletin's prime origin",
    "EHB": "EHB, or ISC-GEM before 1964",
    "GCMT": "GCMT centroid",
    "other": "any other depth",
}
_EPICENTRE_KINDS = {
    "ISC prime": "the ISC bulletin's prime origin",
    "preferred": "the leading report's preferred origin",
    "other": "the only kind of origin with a position",
    "centroid": "a centroid, as no hypocentre has a position",
    "no position": "time only: no origin has a position",
}


class Row(NamedTuple):
    kind: str
    agency: str | None = None
    type: str | None = None
    value: float | None = None
    scale: str | None = None
    relation: str | None = None
    formula: str | None = None
    mw: float | None = None
    sigma: float | None = None
    weight: float | None = None
    used: bool = False
    reason: str | None = None
    source: str | None = None
    line: int | None = None


def explain(event_id: int, recipe_name: str | None) -> list[Row]:
    recipe = recipe_cache.recipe(recipe_name)
    batch = ReportedBatch([event_id])
    reports = list(spi.execute(QUERIES["reports"], event_id))
    current = [report for report in reports if report["report_id"] in batch.report_ids]
    depth_rows = list(_depth_rows(batch, recipe, current))
    magnitudes = _MagnitudeAccount(batch, recipe)
    return [
        *magnitudes.results(),
        *depth_rows,
        *magnitudes.rows(current),
        *_report_rows(reports),
        *(Row("class", **row, used=True) for row in spi.execute(QUERIES["class"], event_id)),
        *(
            Row("decision", row["decided_by"], row["kind"], row["decision_id"], used=True, reason=row["note"])
            for row in spi.execute(QUERIES["decisions"], event_id)
        ),
    ]


def _report_rows(reports: list[Stored]) -> Iterator[Row]:
    by_id = {report["report_id"]: report for report in reports}
    for report in reports:
        if report["replaced_by"] is not None:
            how = f"replaced by the version in {by_id[report['replaced_by']]['source']}"
        else:
            how = "leading report" if report is reports[0] else why_linked(report, by_id[report["linked_to"]])
        yield Row(
            "report",
            report["catalogue"],
            report["product"],
            report["report_id"],
            used=report["replaced_by"] is None,
            reason=f"id {report['agency_event_id']}; {how}" if report["agency_event_id"] else how,
            source=report["source"],
            line=report["line"],
        )


def _depth_rows(batch: ReportedBatch, recipe: Recipe, reports: list[Stored]) -> Iterator[Row]:
    ranking, order = batch.origins, recipe.depth_order
    keys = zip(ranking.origins.report_id.tolist(), ranking.origins.position.tolist(), strict=True)
    index_of = {key: index for index, key in enumerate(keys)}
    ranks = ranking.depth_ranks(order)
    (chosen,), (chosen_by_pp,) = ranking.depth_choices(order)
    rows = []
    for report in reports:
        for origin in spi.execute(QUERIES["origins"], report["report_id"]):
            index = index_of[report["report_id"], origin["position"]]
            row = Row("depth", origin["agency"], source=report["source"], line=origin["line"])
            own_type = "centroid" if origin["is_centroid"] else "hypocentre"
            if index == ranking.epicentres()[0]:
                kind = EPICENTRE_ORDER[ranking.epicentre_kinds()[index]]
                reason = _EPICENTRE_KINDS.get(kind, f"{kind}'s origin, the first in order that was reported")
                if ranking.origins.is_rejected[index]:
                    reason = "rejected by its source, but there is no other"
                yield row._replace(kind="epicentre", type=own_type, used=True, reason=reason)
            fixing = ", fixed" if origin["depth_fixed"] else ""
            if ranking.origins.depth_fixed_inferred[index]:
                fixing = ", a default depth by our inference"
            own = (
                own_type + fixing,
                origin["depth_km"],
                origin["depth_error_km"],
            )
            for by_pp, (depth_type, depth_km, error_km) in enumerate(
                [own, ("pP", origin["pp_depth_km"], origin["pp_depth_error_km"])]
            ):
                if depth_km is not None:
                    rank = ranks[by_pp, index]
                    used = bool(index == chosen and by_pp == chosen_by_pp)
                    reason = "not in this recipe's depth order"
                    if ranking.origins.is_rejected[index]:
                        reason = "rejected by its source"
                    elif rank < len(order):
                        reason = f"priority {rank + 1}: {_DEPTH_KINDS.get(order[rank], order[rank])}"
                    rows.append(
                        (
                            not used,
                            rank,
                            row._replace(
                                type=depth_type, value=depth_km, sigma=error_km, used=used, reason=reason
                            ),
                        )
                    )
    yield from (row for *_, row in sorted(rows, key=lambda entry: entry[:2]))


class _MagnitudeAccount:
    def __init__(self, batch: ReportedBatch, recipe: Recipe) -> None:
        self._recipe = recipe
        self._traced = batch.traced_magnitudes
        self._magnitudes = batch.magnitudes
        self._values = batch.magnitudes.as_magnitudes(recipe.moment_constant)
        self._on_scales = batch.on_scales(recipe)
        depths = batch.depths(recipe.depth_order)
        self._depth_km = float(depths.depth_km[0])
        self._result = choose_mw(recipe, self._on_scales, depths.depth_km)
        learned = self._result.learned
        self._model = ModelAccount.of_first_event(recipe.name, self._result.calibrated) or (
            learned if learned and math.isfinite(learned.posterior.mw[0]) else None
        )

    def results(self) -> Iterator[Row]:
        result, recipe = self._result, self._recipe
        basis, note, n = result.basis[0], result.note[0], int(result.proxy.n[0])
        how = {"direct": "the direct Mw", "proxy": "the proxy, as there is no direct Mw", None: None}[basis]
        # Beside a direct Mw, a caution is about the proxy alone.
        note, proxy_note = (None, note) if basis == "direct" else (note, None)
        reason = "; ".join(filter(None, (how, note)))
        yield Row(
            "result",
            type="mw",
            mw=or_null(result.mw[0]),
            sigma=or_null(result.mw_sigma[0]),
            used=basis is not None,
            reason=reason,
            relation=recipe.name,
        )
        if basis == "direct":
            scale = recipe.scales.names[result.direct_scale[0]]
            yield Row(
                "result",
                type="direct",
                scale=scale,
                mw=float(result.direct[0]),
                sigma=float(result.mw_sigma[0]),
                used=True,
                reason=f"{scale}, the first in the recipe's order",
            )
        if n:
            reason = f"mean of {n} votes, weighted by {recipe.weighting}" if n > 1 else "the only vote"
            reason = "; ".join(filter(None, (reason, proxy_note)))
            yield Row(
                "result",
                type="proxy",
                mw=float(result.proxy.mw[0]),
                sigma=float(result.proxy.sigma[0]),
                used=basis == "proxy",
                reason=self._model.summary() if self._model else reason,
            )
        if self._model:
            yield Row("result", type="prior", **self._model.prior())

    def rows(self, reports: list[Stored]) -> list[Row]:
        magnitudes, report_ids, positions = self._traced
        types = (magnitudes.labels[label].mag_type for label in magnitudes.label)
        index_of = {key: index for index, key in enumerate(zip(report_ids, positions, types, strict=True))}
        rows = []
        for report in reports:
            for stored in spi.execute(QUERIES["magnitudes"], report["report_id"]):
                row = Row(
                    "magnitude",
                    stored["agency"],
                    stored["mag_type"],
                    stored["value"],
                    source=report["source"],
                    line=stored["line"],
                )
                if stored["bound"]:
                    rows.append(row._replace(reason=f"only a limit ({stored['bound']})"))
                    continue
                index = index_of.get((report["report_id"], stored["position"], stored["mag_type"]))
                if index is None:
                    rows.append(row._replace(reason="rejected by its source"))
                    continue
                if stored["mag_type"] == MOMENT_TYPE:
                    m0_nm, constant = stored["value"], self._recipe.moment_constant
                    formula = f"Mw = (2/3)(log10 M0 − {constant:g}), M0 = {m0_nm:.4g} N·m"
                    row = row._replace(value=float(self._values[index]), formula=formula)
                rows.append(self._account(row, index))
        return sorted(
            rows, key=lambda row: (not row.used, row.mw is None, row.scale is None, row.weight is not None)
        )

    def _account(self, row: Row, index: int) -> Row:
        """A magnitude can be on several of a recipe's scales. Tell of the one on which it got furthest."""
        columns = self._recipe.scales.ranks(self._magnitudes.labels[self._magnitudes.label[index]])
        misses = self._result.votes.miss[0]
        in_order = sorted(columns, key=lambda column: (misses[column] < Miss.BELOW_RANGE, column))
        accounts = [self._account_on(row, index, column) for column in in_order]
        unrelated = row._replace(reason="no relation for this agency and type")
        return max(accounts, key=lambda row: (row.used, row.mw is not None), default=unrelated)

    def _account_on(self, row: Row, index: int, column: int) -> Row:
        recipe, result = self._recipe, self._result
        row = row._replace(scale=recipe.scales.names[column])
        winner = self._on_scales.rows[0, column]
        if winner != index:
            label, value = self._magnitudes.labels[self._magnitudes.label[winner]], self._values[winner]
            rival = " ".join(filter(None, (label.agency, label.mag_type, f"{value:.3g}")))
            is_moment = row.type == MOMENT_TYPE != label.mag_type
            if is_moment and abs(self._values[index] - value) > MISPRINT_GAP:
                return row._replace(reason=f"a wrong unit or exponent? It is far from {rival}")
            return row._replace(reason=f"second on its scale, after {rival}")
        if result.direct_scale[0] == column:
            return row._replace(
                mw=row.value,
                sigma=float(result.mw_sigma[0]),
                used=True,
                reason="the direct Mw",
            )
        if math.isnan(self._on_scales.values[0, column]):
            return row._replace(reason="may be a copy of the direct Mw")
        if result.learned and row.scale in result.learned.model.names:
            return row._replace(
                **result.learned.vote(recipe.name, recipe.scales.names[column], float(self._values[index]))
            )
        if result.votes.relation[0, column] < 0:
            chosen = result.direct_scale[0]
            return row._replace(
                reason=f"direct Mw, but {recipe.scales.names[chosen]} comes first"
                if chosen >= 0
                else "too large for its place in the direct order"
            )
        if isinstance(self._model, ModelAccount):
            return row._replace(**self._model.vote(recipe.scales.names[column], float(self._values[index])))
        return self._account_for_vote(row, column)

    def _account_for_vote(self, row: Row, column: int) -> Row:
        recipe, votes = self._recipe, self._result.votes
        relation, miss = recipe.relations[votes.relation[0, column]], Miss(votes.miss[0, column])
        row = row._replace(relation=relation.name)
        if math.isnan(votes.mw[0, column]):
            return row._replace(reason=why_no_vote(miss, relation, self._depth_km))
        mw, weight = float(votes.mw[0, column]), float(self._result.proxy.weights[0, column])
        row = row._replace(
            formula=relation.formula(), mw=mw, sigma=float(votes.sigma[0, column]), weight=weight
        )
        if weight == 0:
            first_mean = weighted_mean(votes.mw, votes.sigma, recipe.weighting).mw[0]
            return row._replace(
                reason=f"outlier: {abs(mw - first_mean):.2f} from the first mean, {first_mean:.2f}; over 2σ"
            )
        cautions = (relation.flag, "extrapolated" if miss != Miss.NONE else None)
        return row._replace(used=True, reason="; ".join(filter(None, ("votes in the proxy", *cautions))))
