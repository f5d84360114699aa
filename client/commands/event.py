"""wadati event"""

import re
from datetime import datetime

import click

from wadati.commands.doubtful import decide, doubtful, note_option
from wadati.commands.shared.event_lookup import find_one_event
from wadati.commands.shared.filter_options import read_period
from wadati.commands.shared.listing import print_query
from wadati.commands.shared.options import db_option, json_option, parsed_by
from wadati.connection import Connection, connect
from wadati.sqlfuncs.tectonics import CLASSES
from wadati.terminal import say


def _first_instant(text: str) -> datetime:
    return read_period(text)[0]


@click.group("event")
def command() -> None:
    """Review doubtful cases; merge, split or mark events as false.

    An ID is an agency's event id or ours. A prefix settles which: ISC:14721049, wadati:12.
    Decisions hold through reloads and refreshes.
    """


command.add_command(doubtful)
command.add_command(decide)


@command.command()
@click.argument("given", metavar="ID")
@click.argument("other", metavar="OTHER_ID")
@note_option
@db_option
def merge(given: str, other: str, note: str | None, db: str | None) -> None:
    """Rule that two events are one earthquake."""
    with connect(db) as connection:
        events = find_one_event(connection, given), find_one_event(connection, other)
        _decide(connection, "SELECT wadati.merge_events(%s, %s, %s)", (*events, note), "merged into event")


@command.command()
@click.argument("given", metavar="ID")
@click.argument("report")
@note_option
@db_option
def split(given: str, report: str, note: str | None, db: str | None) -> None:
    """Take reports out of an event. REPORT is their catalogue, their id, or report:NUMBER."""
    with connect(db) as connection:
        arguments = (find_one_event(connection, given), report, note)
        _decide(connection, "SELECT wadati.split_event(%s, %s, %s)", arguments, "split into events")


@command.command("false")
@click.argument("given", metavar="ID")
@note_option
@db_option
def mark_false(given: str, note: str | None, db: str | None) -> None:
    """Rule that an event never happened. It leaves the catalogue."""
    with connect(db) as connection:
        arguments = (find_one_event(connection, given), note)
        _decide(connection, "SELECT wadati.mark_false(%s, %s)", arguments, "marked as false: event")


@command.command("class")
@click.argument("given", metavar="ID")
@click.argument("tectonic_class", type=click.Choice(CLASSES))
@note_option
@db_option
def set_class(given: str, tectonic_class: str, note: str | None, db: str | None) -> None:
    """Overrule an event's tectonic class."""
    with connect(db) as connection:
        arguments = (find_one_event(connection, given), tectonic_class, note)
        _decide(
            connection,
            "SELECT wadati.set_class(%s, %s, %s)",
            arguments,
            f"{tectonic_class}: event",
        )


def _decide(connection: Connection, query: str, arguments: tuple[object, ...], outcome: str) -> None:
    ((decision_id,),) = connection.execute(query, arguments)
    ((event_ids,),) = connection.execute(
        "SELECT event_ids FROM wadati.decisions WHERE decision_id = %s", (decision_id,)
    )
    say(f"Decision {decision_id}, {outcome} {' and '.join(map(str, event_ids))}.")
    say(f"To undo it: wadati event undo {decision_id}")


def _numbers(text: str) -> range:
    given = re.fullmatch(r"([1-9]\d{0,8})(?:-([1-9]\d{0,8}))?", text, re.ASCII)
    if not given or not (numbers := range(int(given[1]), int(given[2] or given[1]) + 1)):
        raise ValueError("not a decision's number, or a range such as 12-40")
    return numbers


@command.command()
@click.argument("decision_id", metavar="DECISION", callback=parsed_by(_numbers))
@note_option
@db_option
def undo(decision_id: range, note: str | None, db: str | None) -> None:
    """Undo a decision, or a range such as 12-40. `wadati event decisions` shows their numbers."""
    with connect(db) as connection, connection.transaction():
        for each in reversed(decision_id):
            connection.execute("SELECT wadati.undo_decision(%s, %s)", (each, note))
    first, last = decision_id[0], decision_id[-1]
    say(f"Decision {first} is undone." if first == last else f"Decisions {first} to {last} are undone.")


@command.command()
@json_option
@db_option
def decisions(as_json: bool, db: str | None) -> None:
    """List the decisions, undone ones too."""
    with connect(db) as connection:
        print_query(
            connection, "SELECT * FROM wadati.decisions ORDER BY decision_id", as_json, "No decisions."
        )


@command.command()
@click.option(
    "--since",
    metavar="DATE",
    callback=parsed_by(_first_instant),
    help="Start of the period to set. Default: the last.",
)
@click.option("--seconds", type=click.FloatRange(0, 86400), help="Largest difference in time.")
@click.option("--km", type=click.FloatRange(0, 5000), help="Largest great-circle distance.")
@click.option("--reset", is_flag=True, help="Bring back the built-in windows.")
@json_option
@db_option
def windows(
    since: datetime | None,
    seconds: float | None,
    km: float | None,
    reset: bool,
    as_json: bool,
    db: str | None,
) -> None:
    """Show the merge windows, or set one and link all reports anew.

    Within a built-in window the evidence decides. Within one that you set, reports are joined unless
    their sizes conflict.
    """
    if since and seconds is None and km is None:
        raise click.UsageError("--since goes with --seconds or --km.")
    with connect(db) as connection:
        if reset:
            connection.execute("SELECT wadati.reset_merge_windows()")
        if seconds is not None or km is not None:
            connection.execute(
                """
                SELECT wadati.set_merge_window(coalesce(%(since)s, w.since),
                                               coalesce(%(seconds)s, w.seconds), coalesce(%(km)s, w.km))
                FROM (VALUES (true)) AS once LEFT JOIN (
                    SELECT since, coalesce(usual_seconds, seconds) AS seconds, coalesce(usual_km, km) AS km
                    FROM wadati.merge_window LEFT JOIN wadati._builtin_windows() USING (since, seconds, km)
                    WHERE since <= coalesce(%(since)s::timestamptz, 'infinity')
                    ORDER BY since DESC LIMIT 1) w ON true
                """,
                {"since": since, "seconds": seconds, "km": km},
            )
        query = (
            "SELECT since::date, until::date, seconds, km, is_builtin FROM wadati.merge_windows ORDER BY 2"
        )
        print_query(connection, query, as_json, "No windows: only ids link reports.")
