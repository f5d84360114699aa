"""wadati event doubtful, and wadati event decide"""

import re
from collections import Counter
from typing import Any

import click
from psycopg.rows import dict_row

from wadati.box import Box
from wadati.commands.shared.filter_options import depth_options, magnitude_options, time_options
from wadati.commands.shared.options import db_option, json_option, parsed_by, together
from wadati.connection import Connection, connect
from wadati.schema.errors import WadatiError
from wadati.terminal import counted, note, print_json, print_table, say

Case = dict[str, Any]
_SHOWN = 50

note_option = click.option("--note", metavar="TEXT", help="Why. It is kept with the decision.")
_filter_options = together(
    click.option("--kind", "kinds", metavar="KIND", multiple=True, help="Such as 'near miss'. Repeatable."),
    click.option("--catalogue", metavar="CODE", help="One of the two reports is this catalogue's."),
    click.option(
        "--box", metavar="W,S,E,N", callback=parsed_by(Box.parse), help="Only this box, in degrees."
    ),
    magnitude_options("mw", "mw", "Mw, or largest reported magnitude"),
    depth_options,
    time_options,
    click.option(
        "--max-seconds", type=click.FloatRange(0), help="The two are at most this far apart in time."
    ),
    click.option("--max-km", type=click.FloatRange(0), help="The two are at most this far apart."),
)
_CONDITIONS = {
    "kinds": "kind = ANY (%(kinds)s)",
    "catalogue": "wadati._agency_code(%(catalogue)s) "
    "IN (wadati._agency_code(catalogue), wadati._agency_code(other_catalogue))",
    "box": "latitude BETWEEN %(south)s AND %(north)s AND (longitude BETWEEN %(west)s AND %(east)s "
    "OR %(west)s > %(east)s AND (longitude >= %(west)s OR longitude <= %(east)s))",
    "min_mw": "magnitude >= %(min_mw)s",
    "max_mw": "magnitude <= %(max_mw)s",
    "min_depth_km": "greatest(depth_km, other_depth_km) >= %(min_depth_km)s",
    "max_depth_km": "least(depth_km, other_depth_km) <= %(max_depth_km)s",
    "start_time": "time >= %(start_time)s",
    "end_time": "time <= %(end_time)s",
    "max_seconds": "seconds <= %(max_seconds)s",
    "max_km": "km <= %(max_km)s",
}


def _given(filters: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in filters.items() if value not in (None, ())}


def _cases(connection: Connection, filters: dict[str, Any]) -> list[Case]:
    given = _given(filters)
    where = " AND ".join(_CONDITIONS[name] for name in given) or "true"
    if "box" in given:
        given |= {side: getattr(given["box"], side) for side in ("west", "south", "east", "north")}
    if "kinds" in given:
        given["kinds"] = [re.sub("[-_]", " ", kind.lower()) for kind in given["kinds"]]
        ((known,),) = connection.execute("SELECT wadati._doubtful_kinds()")
        if unknown := [kind for kind in given["kinds"] if kind not in known]:
            raise click.UsageError(f"There is no kind {unknown[0]!r}. Choose from: {', '.join(known)}.")
    query = f"""
        SELECT kind, time, event_id, catalogue, agency_event_id, other_event_id, other_catalogue,
               other_agency_event_id, round(seconds::numeric, 1) AS seconds, round(km::numeric) AS km,
               magnitude, mw, other_mw, reported_magnitude, other_reported_magnitude, depth_km,
               other_depth_km, longitude, latitude, log_odds, report_id, other_report_id
        FROM wadati.doubtful WHERE {where}
        ORDER BY magnitude DESC NULLS LAST, time, event_id, other_event_id
    """
    return connection.cursor(row_factory=dict_row).execute(query, given).fetchall()


def _name(case: Case) -> str:
    return "+".join(map(str, dict.fromkeys((case["event_id"], case["other_event_id"]))))


def _print_cases(cases: list[Case]) -> None:
    def both(case: Case, column: str, form: str = "") -> str:
        values = (case[column], case[f"other_{column}"])
        return " / ".join("-" if value is None else format(value, form) for value in values)

    print_table(
        ["case", "kind", "time", "Mw", "reported M", "depth km", "s", "km", "catalogues", "ids"],
        (
            [
                *(_name(case), case["kind"], case["time"].replace(microsecond=0), both(case, "mw", ".2f")),
                *(both(case, "reported_magnitude", ".1f"), both(case, "depth_km", ".0f")),
                *(case["seconds"], case["km"], both(case, "catalogue"), both(case, "agency_event_id")),
            ]
            for case in cases
        ),
    )


@click.command()
@_filter_options
@click.option(
    "--limit",
    metavar="N",
    type=click.IntRange(0),
    help=f"List only the N largest; 0 lists all. Default: {_SHOWN}, or all with --json.",
)
@json_option
@db_option
def doubtful(limit: int | None, as_json: bool, db: str | None, **filters: Any) -> None:
    """List the pairs of reports that linking may have got wrong, the largest first."""
    with connect(db) as connection:
        cases = _cases(connection, filters)
    shown = cases[: (_SHOWN if limit is None and not as_json else limit) or None]
    if as_json:
        print_json(shown)
    elif not cases:
        say("No doubtful cases.")
    else:
        _print_cases(shown)
        kinds = ", ".join(f"{n:,} {kind}" for kind, n in Counter(c["kind"] for c in cases).most_common())
        more = f" These are the {len(shown):,} largest; --limit 0 lists all." if shown != cases else ""
        say(f"\nIn all: {kinds}.{more}")
        say("To rule on some: wadati event decide keep|merge|split CASE..., or with the same filters.")


@click.command()
@click.argument("verdict", type=click.Choice(["keep", "merge", "split"]))
@click.argument("names", metavar="[CASE]...", nargs=-1)
@_filter_options
@click.option("--all", "every", is_flag=True, help="Every doubtful case.")
@click.option("--dry-run", is_flag=True, help="List the cases and decide nothing.")
@note_option
@db_option
def decide(
    verdict: str, names: tuple[str, ...], every: bool, dry_run: bool, db: str | None, **filters: Any
) -> None:
    """Rule on many doubtful cases at once: those named, or all that the filters choose.

    `keep` confirms each as it is, joined or apart. `merge` makes its two reports one event, and `split` two.
    CASE is the first column of `wadati event doubtful`.
    """
    reason = filters.pop("note")
    if not (names or every or _given(filters)):
        raise click.UsageError("Name the cases, choose them with filters, or give --all.")
    with connect(db) as connection, connection.transaction():
        if not dry_run:
            connection.execute("SELECT wadati._begin_change()")  # so that no load changes the list meanwhile
        cases = _cases(connection, filters)
        if names:
            if unknown := set(names).difference(map(_name, cases)):
                raise WadatiError(
                    f"{min(unknown)!r} is not a case of `wadati event doubtful`. Nothing was decided."
                )
            cases = [case for case in cases if _name(case) in names]
        if not cases:
            say("No doubtful cases.")
            return
        if dry_run:
            _print_cases(cases)
            note("Nothing was decided.")
            return
        sides = ([case[side] for case in cases] for side in ("report_id", "other_report_id"))
        ((ids,),) = connection.execute(
            "SELECT wadati.decide_pairs(%s, %s::bigint[], %s::bigint[], %s)", (verdict, *sides, reason)
        )
    say(f"Ruled `{verdict}` on {counted(len(ids), 'case')}.")
    say(f"To undo it: wadati event undo {'-'.join(map(str, dict.fromkeys((ids[0], ids[-1]))))}")
