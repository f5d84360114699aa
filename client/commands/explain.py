"""wadati explain"""

import shutil
import sys
import textwrap
from collections.abc import Callable, Iterable, Sequence
from datetime import UTC
from typing import Any

import click
from psycopg.rows import dict_row

from wadati.commands.shared.event_lookup import describe_ambiguity, find_events
from wadati.commands.shared.options import db_option, json_option
from wadati.connection import Connection, connect
from wadati.sqlfuncs.constants import DEEP_KM
from wadati.terminal import note, print_json, print_table, say

Row = dict[str, Any]
_MOST_EVENTS = 5
_TIME_CHARACTERS = {"year": 4, "month": 7, "day": 10, "hour": 13, "minute": 16}


@click.command("explain")
@click.argument("given", metavar="ID")
@click.option("--recipe", metavar="NAME", help="Explain by this recipe. Default: the active one.")
@json_option
@db_option
def command(given: str, recipe: str | None, as_json: bool, db: str | None) -> None:
    """Show why an event has its depth and Mw.

    ID is an agency's event id or ours. A prefix settles which: ISC:14721049, wadati:12.
    """
    with connect(db) as connection, connection.transaction():
        # One moment, even during a load.
        connection.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
        matches = find_events(connection, given)
        events = [_fetch(connection, match.event_id, recipe) for match in matches[:_MOST_EVENTS]]
    if len(matches) > 1:
        note(describe_ambiguity(given, matches))
    if as_json:
        print_json(events)
        return
    for index, event in enumerate(events):
        if index:
            say("\n")
        _print_event(event)


def _fetch(connection: Connection, event_id: int, recipe: str | None) -> Row:
    cursor = connection.cursor(row_factory=dict_row)
    (event,) = cursor.execute(
        """
        SELECT event_id, agency_event_id, time, longitude, latitude, place, region, event_type,
               is_earthquake, is_false, is_withdrawn, time_precision
        FROM wadati.event WHERE event_id = %s
        """,
        (event_id,),
    )
    event["steps"] = cursor.execute("SELECT * FROM wadati.explain(%s, %s)", (event_id, recipe)).fetchall()
    return event


def _print_event(event: Row) -> None:
    def steps(kind: str) -> list[Row]:
        return [step for step in event["steps"] if step["kind"] == kind]

    results = {step["type"]: step for step in steps("result")}
    _print_headline(event, results, steps("epicentre")[0], steps("depth"))
    files = list(dict.fromkeys(step["source"] for step in steps("report")))

    def place(step: Row) -> str:
        return f"{files.index(step['source']) + 1}:{step['line']}" if len(files) > 1 else str(step["line"])

    at = "file:line" if len(files) > 1 else "line"
    if steps("depth"):
        say()
        _print_filled_columns(
            ["", "Depths", "kind", "km", "±", "why", at],
            (
                [
                    _mark(step),
                    step["agency"],
                    step["type"],
                    _fixed(step["value"], 1),
                    _fixed(step["sigma"], 1),
                    step["reason"],
                    place(step),
                ]
                for step in steps("depth")
            ),
        )
    _print_magnitudes(steps("magnitude"), at, place)
    _print_relations(steps("magnitude"))
    say("\nReports")
    for step in steps("report"):
        number = f"file {files.index(step['source']) + 1}: " if len(files) > 1 else ""
        say(f"{_mark(step):1} {step['agency']} {step['type']}, {step['reason']} (report:{step['value']:.0f})")
        say(f"    {number}{step['source']}, line {step['line']}")
    for step in steps("decision"):
        say(f"\nDecision {step['value']:.0f}, {step['type']}, by {step['agency']}: {step['reason'] or '-'}")


def _print_magnitudes(magnitudes: Sequence[Row], at: str, place: Callable[[Row], str]) -> None:
    """In two tables, so that the reasons have room on a narrow terminal."""
    if with_mw := [step for step in magnitudes if step["mw"] is not None]:
        say()
        _print_filled_columns(
            ["", "Magnitudes", "M", "scale", "Mw*", "σ", "weight", "why", at],
            ([_mark(step), _name(step), *_numbers(step), step["reason"], place(step)] for step in with_mw),
        )
    if without_mw := [step for step in magnitudes if step["mw"] is None]:
        say()
        _print_filled_columns(
            ["", "Not used", "M", "scale", "why", at],
            (["", _name(step), *_numbers(step)[:2], step["reason"], place(step)] for step in without_mw),
        )


def _print_filled_columns(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    columns = [column for column in zip(header, *rows, strict=True) if not column[0] or any(column[1:])]
    print_table([str(column[0]) for column in columns], zip(*(column[1:] for column in columns), strict=True))


def _name(step: Row) -> str:
    return f"{step['agency']} {step['type']}".strip()


def _print_headline(event: Row, results: dict[str, Row], epicentre: Row, depths: Sequence[Row]) -> None:
    known_as = f" ({event['agency_event_id']})" if event["agency_event_id"] else ""
    say("  ".join(filter(None, (f"Event {event['event_id']}{known_as}", event["place"]))))
    time = event["time"].astimezone(UTC).replace(tzinfo=None).isoformat(" ", "milliseconds")
    if (precision := event["time_precision"]) != "second":
        time = time[: _TIME_CHARACTERS[precision]] + ("h" if precision == "hour" else "")
    known = "" if precision == "second" else f" (known to the {precision})"
    position = (
        "no position" if event["latitude"] is None else f"{event['latitude']:g}°, {event['longitude']:g}°"
    )
    depth = next((step for step in depths if step["used"]), None)
    mw = results["mw"]
    lines = [
        ("Origin", f"{time} UTC{known}, {position}; by {epicentre['agency']}, {epicentre['reason']}"),
        ("Depth", f"{depth['value']:g} km ({depth['type']}); by {depth['agency']}" if depth else "none"),
        ("Mw", f"{_estimate(mw)}; {mw['reason']} (recipe {mw['relation']})"),
        *((f"  {name}", _result(results[name])) for name in ("direct", "proxy", "prior") if name in results),
        ("Class", _tectonic_class(event["steps"])),
        ("Region", event["region"] or "none"),
        ("Listed", _listing(event, depth, mw)),
    ]
    for label, text in lines:
        width = max(shutil.get_terminal_size().columns, 40) if sys.stdout.isatty() else sys.maxsize
        say(textwrap.fill(text, width, initial_indent=f"  {label:<9}", subsequent_indent=" " * 11))


def _tectonic_class(steps: Sequence[Row]) -> str:
    step = next((step for step in steps if step["kind"] == "class"), None)
    if step is None:
        return "none: no slabs are loaded"
    text = f"{step['type'] or 'none'}; {step['reason']}"
    if (km := step["value"]) is not None:
        text += f" ({abs(km):.0f} km {'above' if km < 0 else 'below'} the top of {step['relation']})"
    return text


def _listing(event: Row, depth: Row | None, mw: Row) -> str:
    if event["is_withdrawn"]:
        return "nowhere: its agency has withdrawn it"
    if event["is_false"]:
        return "nowhere: marked as a false event"
    obstacles = {
        f"its type is {event['event_type']}": not event["is_earthquake"],
        "it has no depth": depth is None,
        f"it is shallower than {DEEP_KM} km": depth is not None and depth["value"] < DEEP_KM,
        "it is outside the regions": event["region"] is None,
        "it has no Mw": mw["mw"] is None,
    }
    reasons = [reason for reason, holds in obstacles.items() if holds]
    return (
        f"in catalog; not in deep_catalog: {', '.join(reasons)}" if reasons else "in catalog and deep_catalog"
    )


def _print_relations(magnitudes: Sequence[Row]) -> None:
    workings = {
        step["relation"]: f"Mw* = {step['formula']}"
        for step in magnitudes
        if step["relation"] and step["formula"]
    } | {
        f"{step['agency']} (moment)": step["formula"]
        for step in magnitudes
        if step["used"] and step["formula"] and not step["relation"]
    }
    if workings:
        say("\nRelations")
    for name, formula in workings.items():
        say(f"  {name:<{max(map(len, workings))}}  {formula}")


def _numbers(step: Row) -> list[str | None]:
    weight = None if step["weight"] is None else f"{step['weight']:.0%}"
    return [_fixed(step["value"], 2), step["scale"], _fixed(step["mw"], 2), _fixed(step["sigma"], 3), weight]


def _result(step: Row) -> str:
    return str(step["reason"]) if step["mw"] is None else f"{_estimate(step)}; {step['reason']}"


def _estimate(step: Row) -> str:
    return "none" if step["mw"] is None else f"{step['mw']:.2f} ± {step['sigma']:.2f}"


def _fixed(value: float | None, decimals: int) -> str | None:
    return None if value is None else f"{value:.{decimals}f}"


def _mark(step: Row) -> str:
    return "✓" if step["used"] else ""
