"""Counts that sum up the catalogue, or the part of it that some sources report."""

from collections.abc import Sequence
from typing import Any

from psycopg.rows import dict_row

from wadati.connection import Connection
from wadati.deep import IN_DEEP_CATALOG, IS_DEEP
from wadati.sqlfuncs.constants import DEEP_KM
from wadati.terminal import counted, print_table, say

# Each count's name in JSON, its label, and which events it takes.
COUNTS = {
    "events": ("Events", "true"),
    "inside_regions": ("  inside the regions", "region IS NOT NULL"),
    "not_earthquakes": ("  blasts and other non-earthquakes", "NOT is_earthquake"),
    "with_direct_mw": ("  with a direct Mw", "mw_basis = 'direct'"),
    "with_proxy_mw": ("  with a proxy Mw only", "mw_basis = 'proxy'"),
    "without_mw": ("  with no Mw", "mw IS NULL"),
}
_OF_SOURCES = """
    WHERE event_id IN (SELECT event_id FROM wadati.membership JOIN wadati.report USING (report_id)
                       WHERE source_id = ANY (%(sources)s))
"""


def summarise(connection: Connection, source_ids: Sequence[int] | None = None) -> dict[str, Any]:
    cursor = connection.cursor(row_factory=dict_row)
    counts = ", ".join(f"count(*) FILTER (WHERE {test}) AS {name}" for name, (_, test) in COUNTS.items())
    selection, sources = ("", None) if source_ids is None else (_OF_SOURCES, list(source_ids))
    groups = cursor.execute(
        f"""
        SELECT coalesce({IS_DEEP}, false) AS is_deep, CASE WHEN mw IS NULL THEN mw_note END AS reason,
               {counts},
               count(*) FILTER (WHERE {IN_DEEP_CATALOG}) AS passing
        FROM wadati.catalog {selection}
        GROUP BY 1, 2 ORDER BY 2
        """,
        {"sources": sources},
    ).fetchall()
    deep = [group for group in groups if group["is_deep"]]
    ((without_mw,),) = connection.execute("SELECT wadati._without_mw(%s::integer[])", (sources,)).fetchall()
    ((recipe,),) = connection.execute("SELECT name FROM wadati.recipes WHERE is_active").fetchall()
    (linking,) = cursor.execute(
        f"""
        SELECT count(DISTINCT event_id) FILTER (WHERE replaced_by IS NULL) AS merged_events,
               count(replaced_by) AS replaced_reports
        FROM (SELECT * FROM wadati.membership WHERE precedence > 0) AS not_leading {selection}
        """,
        {"sources": sources},
    )
    return {
        "recipe": recipe,
        **linking,
        "all": _add_up(groups),
        "deep": _add_up(deep),
        "in_deep_catalog": sum(group["passing"] for group in deep),
        "above_range": without_mw.pop("above_range"),
        "lacking_mw": without_mw,
    }


def _add_up(groups: Sequence[dict[str, Any]]) -> dict[str, Any]:
    reasons: dict[str, int] = {}
    for group in groups:
        if group["reason"]:
            reasons[group["reason"]] = reasons.get(group["reason"], 0) + group["events"]
    return {
        **{name: sum(group[name] for group in groups) for name in COUNTS},
        "without_mw_by_reason": reasons,
    }


def print_summary(summary: dict[str, Any], title: str) -> None:
    every, deep = summary["all"], summary["deep"]
    rows = [
        (label, every[name], deep[name])
        for name, (label, _) in COUNTS.items()
        if every[name] or name != "not_earthquakes"
    ]
    rows += [
        (f"    {reason}", n, deep["without_mw_by_reason"].get(reason, 0))
        for reason, n in sorted(every["without_mw_by_reason"].items(), key=lambda item: -item[1])
    ]
    print_table(
        [f"{title} (recipe {summary['recipe']})", "all", f"deep (≥ {DEEP_KM} km)"],
        [(label, f"{n_all:,}", f"{n_deep:,}") for label, n_all, n_deep in rows],
    )
    say(
        f"\nIn deep_catalog (deep earthquakes inside the regions, with an Mw): {summary['in_deep_catalog']:,}"
    )
    if summary["merged_events"]:
        say(f"Events merged from several reports: {summary['merged_events']:,}")
    if summary["replaced_reports"]:
        say(f"Reports replaced by a later version (see wadati.reports): {summary['replaced_reports']:,}")
    if summary["lacking_mw"]["events"]:
        _print_lacking(summary["lacking_mw"], summary["above_range"])


def _print_lacking(lacking: dict[str, Any], too_large: dict[str, Any]) -> None:
    say(f"\nWithout an Mw: {_count(lacking)}")
    if too_large["events"]:
        others = ", ".join(f"{recipe} {n:,}" for recipe, n in too_large["rated_by"].items()) or "none"
        say(f"  Too large for its relations: {too_large['events']:,}. Recipes that give them an Mw: {others}")
    if scales := ", ".join(f"{name} ({n:,})" for name, n in lacking["scales"].items()):
        say(f"  Their commonest magnitudes: {scales}")
    for number, remedy in enumerate(lacking["remedies"]):
        say(f"  To give an Mw to {'a further ' * number}{_count(remedy)}:")
        name = remedy["recipe"]
        if remedy["action"] == "use":
            say(f"    wadati recipe use {name}")
        else:
            learned = ", ".join(remedy["scales"][:3]) + ", …" * (len(remedy["scales"]) > 3)
            say(
                f"    wadati calibrate {name} --base global && wadati recipe use {name}    # learns {learned}"
            )
    if lacking["scales"] and sum(remedy["events"] for remedy in lacking["remedies"]) < lacking["events"] / 2:
        say(
            "  A local scale can be learned once it shares enough events with an Mw: see docs/calibration.md."
        )


def _count(counts: dict[str, Any]) -> str:
    large = [f"{n:,} of M {size} or more" for size, n in counts["large"].items() if n]
    events = counted(counts["events"], "event")
    return f"{events} ({' and '.join(large)}, by any reported magnitude)" if large else events
