"""One zone's row of activity_rates(): its completeness table, its line, its Mmax and what to beware of."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from wadati.sqlfuncs.arrays import Floats
from wadati.sqlfuncs.rates.completeness import find_table
from wadati.sqlfuncs.rates.mmax import kijko_sellevoll
from wadati.sqlfuncs.rates.recurrence import (
    SIGNIFICANCE,
    Recurrence,
    plain_recurrence,
    recurrence,
)
from wadati.sqlfuncs.rates.sample import BIN, SLACK, Events, Table, Years, count_complete, raised
from wadati.sqlfuncs.rates.weichert import Line, NoEstimateError, Prior

FEWEST_FOR_OWN_TABLE = 100
Z_95 = 1.96

Row = dict[str, Any]


class Settings(NamedTuple):
    prior: Prior | None = None
    corrections: bool = True
    reference_mw: float = 6.0
    min_mw: float = -math.inf
    max_mw: float = math.inf


class Completeness(NamedTuple):
    table: Table
    basis: str  # own, borrowed or given
    years: Years
    notes: list[str]


def completeness_of(
    events: Events, years: Years, given: Table | None, surroundings: Callable[[], Events]
) -> Completeness:
    """`surroundings` gives the zone's events and their neighbours, and is called only for a small zone."""
    notes = []
    if given is not None:
        table, basis = given, "given"
        if table and table[0].first_year < years.first:
            notes.append(
                f"The table begins in {table[0].first_year}, but is counted only from {years.first}."
            )
            table = [
                p._replace(first_year=max(p.first_year, years.first))
                for p in table
                if p.last_year >= years.first
            ]
    else:
        wider = surroundings() if len(events.mw) < FEWEST_FOR_OWN_TABLE else events
        basis = "borrowed" if len(wider.mw) > len(events.mw) else "own"
        table, thin = find_table(wider if basis == "borrowed" else events, years)
        years = years.without(thin)
        if basis == "borrowed":
            # The surroundings may be better covered. A zone's smallest quarter is seldom complete.
            floor = (
                math.floor(np.quantile(events.mw, 0.25) / BIN + SLACK) * BIN
                if len(events.mw) >= 10
                else -math.inf
            )
            table = raised(table, floor=floor)
            notes.append(
                f"Too few events for a table of its own: it is that of the {len(wider.mw):,} nearest."
            )
    return Completeness(table, basis, years, notes)


def zone_row(events: Events, mw_sigma: Floats, completeness: Completeness, settings: Settings) -> Row:
    """`mw_sigma` is each event's whole error, of which `events.sigma` is the part that is scatter."""
    _, basis, years, notes = completeness
    table = raised(completeness.table, floor=settings.min_mw)
    observed = events.where(years.cover(events.year))
    largest = int(events.mw.argmax())
    row: Row = {
        "n": count_complete(observed, table),
        "mc": min((period.mw for period in table), default=None),
        "reference_mw": settings.reference_mw,
        "max_mw": float(events.mw[largest]),
        "max_mw_sigma": float(mw_sigma[largest]),
        "completeness_basis": basis,
        "completeness": [
            period._asdict()
            | {"years": round(years.between(*period[:2]), 3), "n": count_complete(observed, [period])}
            for period in table
        ],
    }
    notes = [*notes, *_missing_years(table, years)]
    try:
        if settings.corrections:
            fit = recurrence(observed, years, table, settings.prior, table_is_estimated=basis != "given")
        else:
            fit = plain_recurrence(observed, years, table, settings.prior)
    except NoEstimateError as reason:
        return row | {"mmax_note": "there is no b-value", "notes": [*notes, f"No a and b: {reason}."]}
    row |= _line_columns(fit, settings.reference_mw) | {"bins": _bins(fit, row["mc"], row["max_mw"])}
    try:
        row["mmax"], row["mmax_sigma"] = _mmax(
            events._replace(sigma=mw_sigma).where(np.array([largest])), years, table, fit.line, settings
        )
    except NoEstimateError as reason:
        row["mmax_note"] = str(reason)
    if row["is_straight"] is False:
        notes.append("The counts do not lie on a straight line, so b depends on the range of magnitudes.")
    if fit.dispersion > 1:
        notes.append(
            "The yearly counts vary more than chance allows: aftershocks, or a change in the bulletins."
        )
    return row | {"notes": notes}


def _missing_years(table: Table, years: Years) -> list[str]:
    inner = range(table[0].first_year + 1, table[-1].last_year) if table else ()
    if not (missing := [year for year in inner if years.between(year, year) < 1]):
        return []
    listed = (
        ", ".join(map(str, missing))
        if len(missing) <= 6
        else f"{len(missing)} years from {missing[0]} to {missing[-1]}"
    )
    return [f"Left out, wholly or in part, for want of bulletins: {listed}."]


def _line_columns(fit: Recurrence, reference_mw: float) -> Row:
    line = fit.line
    log_rate, margin = line.log_rate(reference_mw), Z_95 * line.log_rate_sigma(reference_mw)
    return {
        "a": line.a,
        "a_sigma": math.sqrt(line.a_variance),
        "b": line.b,
        "b_sigma": math.sqrt(line.b_variance),
        "ab_covariance": line.covariance,
        "yearly_rate": 10**log_rate,
        "yearly_rate_low": 10 ** (log_rate - margin),
        "yearly_rate_high": 10 ** (log_rate + margin),
        "is_straight": None if fit.straight_p is None else fit.straight_p >= SIGNIFICANCE,
        "dispersion": fit.dispersion,
    }


def _bins(fit: Recurrence, smallest: float, largest: float) -> list[Row]:
    centres, counts, years, _ = fit.counts
    yearly = np.divide(counts, years, out=np.zeros_like(counts), where=years > 1e-3)
    at_or_above = yearly[::-1].cumsum()[::-1]
    shown = (centres >= smallest - SLACK) & (centres <= largest + BIN / 2)
    return [
        {"from_mw": round(mw - BIN / 2, 2), "n": round(n, 3), "years": round(span, 3), "yearly_rate": rate}
        for mw, n, span, rate in np.column_stack([centres, counts, years, at_or_above])[shown].tolist()
    ]


def _mmax(largest: Events, years: Years, table: Table, line: Line, settings: Settings) -> tuple[float, float]:
    if math.isfinite(settings.max_mw):
        raise NoEstimateError("the selection leaves out the largest events")
    year, mw = int(largest.year[0]), float(largest.mw[0])
    # The time in which a larger event would have been listed; an event older than the table extends it.
    span = sum(years.between(first, last) for first, last, level in table if level <= mw + SLACK)
    span += max(table[0].first_year - year, 0)
    smallest = min(period.mw for period in table) - BIN / 2
    return kijko_sellevoll(
        mw, float(largest.sigma[0]), line.b, smallest, span * 10 ** line.log_rate(smallest)
    )
