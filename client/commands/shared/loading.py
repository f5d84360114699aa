"""Loads files one by one, and tells how it went. A refused file does not stop the others."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from typing import Any

from psycopg.rows import dict_row

from wadati.commands.shared.summary import print_summary, summarise
from wadati.commands.shared.table_notes import cross_check, understood_lines
from wadati.connection import Connection, second_connection
from wadati.loader.acceptance import accepted
from wadati.loader.blocks import ParsedFile
from wadati.loader.errors import InputError, describe
from wadati.loader.files.inputs import Input, open_inputs
from wadati.loader.options import ReadOptions
from wadati.loader.reader_version import reader_version
from wadati.loader.store import parse_for, store
from wadati.loader.workers import parse_ahead
from wadati.terminal import counted, note, print_json, progress, say

Outcome = dict[str, Any]
_LARGE_MW = 6
_MANY_REPORTS = 10_000


def load_files(
    connection: Connection | None,
    paths: Sequence[str],
    options: ReadOptions | None = None,
    *,
    skip_bad: bool = False,
    as_json: bool = False,
) -> bool:
    """Load and print a summary; without a connection, only check. Returns whether every file was accepted."""
    sources, options = open_inputs(paths), options or ReadOptions()
    files = parse_for(connection, sources, options) if connection else parse_ahead(sources, options, {})
    with closing(files):
        return tell_outcomes(connection, _load_each(connection, files, skip_bad), as_json=as_json)


def _load_each(
    connection: Connection | None, files: Iterable[ParsedFile], skip_bad: bool
) -> Iterator[Outcome]:
    for parsed in files:
        source = parsed.source
        try:
            with progress(source.name.rpartition("/")[2], source.size) as advance:
                if connection is None:
                    outcome = _check(parsed, skip_bad, advance)
                else:
                    source_id, is_new = store(connection, parsed, skip_bad, advance)
                    outcome = stored_outcome(
                        connection, source, source_id, "loaded" if is_new else "unchanged"
                    )
        except InputError as error:
            outcome = refusal(source.name, str(error))
        if outcome["status"] != "refused" and (understanding := parsed.verdict.understanding):
            outcome["understood"] = understanding._asdict()
        yield outcome


def refusal(name: str, error: str) -> Outcome:
    return {"file": name, "status": "refused", "error": error}


def tell_outcomes(connection: Connection | None, coming: Iterable[Outcome], *, as_json: bool) -> bool:
    """Print each outcome as it comes, then a summary. Returns whether every file was accepted."""
    outcomes = []
    for outcome in coming:
        if outcome["status"] == "refused":
            note(f"Error: {outcome['error']}")
        outcomes.append(outcome)
        if not as_json:
            _print_outcome(outcome)
    source_ids = [outcome["source_id"] for outcome in outcomes if "source_id" in outcome]
    summary, n_doubtful = None, 0
    if connection is not None and source_ids:
        _analyze_if_grown(connection, outcomes)
        # After the whole batch, whose later files may be the other catalogues.
        for outcome in outcomes:
            is_stored_table = "understood" in outcome and "source_id" in outcome
            if is_stored_table and (misfit := cross_check(connection, outcome)) and not as_json:
                say(f"{outcome['file']}: warning: {misfit}.")
        summary, n_doubtful = _summary_and_new_doubtful(connection, source_ids, outcomes)
    n_refused = sum(outcome["status"] == "refused" for outcome in outcomes)
    if as_json:
        print_json({"files": outcomes, "summary": summary, "n_new_doubtful": n_doubtful})
    elif summary:
        say()
        print_summary(summary, "This file" if len(source_ids) == 1 else "These files")
        if n_doubtful:
            say(f"Doubtful cases of Mw {_LARGE_MW} or more added: {n_doubtful:,} (`wadati event doubtful`)")
    if n_refused and len(outcomes) > 1:
        note(f"Refused {n_refused} of {len(outcomes)} files; the reasons stand above.")
    return not n_refused


def stored_outcome(connection: Connection, source: Input, source_id: int, status: str) -> Outcome:
    (row,) = connection.cursor(row_factory=dict_row).execute(
        """
        SELECT source_id, format, checksum, n_reports, n_origins, n_magnitudes, n_moments, n_refused,
               warnings, reader_version IS DISTINCT FROM %s AS older_reader
        FROM wadati.source WHERE source_id = %s
        """,
        (reader_version(), source_id),
    )
    return {"file": source.name, "status": status, **row}


def _check(parsed: ParsedFile, skip_bad: bool, advance: Callable[[float], None]) -> Outcome:
    tables = ("report", "origin", "magnitude", "moment")
    counts = dict.fromkeys([*(f"n_{table}s" for table in tables), "n_refused"], 0)
    for block in accepted(parsed, skip_bad):
        for record in block.bad:
            note(describe(parsed.source.name, record))
        counts["n_refused"] += len(block.bad)
        for table in tables:
            counts[f"n_{table}s"] += len(block.rows[table].ends)
        advance(block.position)
    return {
        "file": parsed.source.name,
        "status": "checked",
        "format": parsed.format,
        **counts,
        "warnings": parsed.warnings.as_json(),
    }


def _summary_and_new_doubtful(
    connection: Connection, source_ids: Sequence[int], outcomes: Iterable[Outcome]
) -> tuple[dict[str, Any], int]:
    """After a large load each takes as long as the other, so a second server process does the counting."""
    new = {each["source_id"]: each["n_reports"] for each in outcomes if each["status"] == "loaded"}
    query, arguments = "SELECT wadati._count_new_doubtful(%s::integer[], %s)", (list(new), _LARGE_MW)
    if sum(new.values()) >= _MANY_REPORTS and (other := second_connection(connection)):
        with other, other.pipeline():
            counting = other.execute(query, arguments)
            return summarise(connection, source_ids), int(counting.fetchall()[0][0])
    summary = summarise(connection, source_ids)
    return summary, int(connection.execute(query, arguments).fetchall()[0][0]) if new else 0


def _analyze_if_grown(connection: Connection, outcomes: Iterable[Outcome]) -> None:
    """Autovacuum would get there, but the first queries come sooner."""
    added = sum(outcome["n_reports"] for outcome in outcomes if outcome["status"] == "loaded")
    connection.execute(
        """
        SELECT wadati._analyze() FROM pg_class
        WHERE oid = 'wadati.report'::regclass AND %s > 100 + reltuples / 5
        """,
        (added,),
    )


def _print_outcome(outcome: Outcome) -> None:
    if outcome["status"] == "refused":
        return
    if outcome["status"] == "unchanged":
        say(f"{outcome['file']}: already loaded as source {outcome['source_id']}; nothing changed")
        if outcome["older_reader"]:
            say("  An older reader read it. `wadati load --reread FILE` reads it again with today's.")
        return
    fate = f"source {outcome['source_id']}" if "source_id" in outcome else "checked, nothing stored"
    say(f"{outcome['file']}: {counts_in_words(outcome)} ({outcome['format']}, {fate})")
    if "n_corrected" in outcome:
        changes = [f"{n:,} {how}" for how in ("corrected", "added", "dropped") if (n := outcome[f"n_{how}"])]
        say(f"  read again; reports: {', '.join(changes)}" if changes else "  read again; no report differs")
    for line in understood_lines(outcome["understood"]) if "understood" in outcome else ():
        say(f"    {line}")
    for line in caution_lines(outcome):
        say(f"  {line}")


def counts_in_words(source: Outcome) -> str:
    return ", ".join(
        counted(source[field], noun)
        for field, noun in (("n_reports", "event"), ("n_origins", "origin"), ("n_magnitudes", "magnitude"))
    )


def caution_lines(source: Outcome) -> Iterator[str]:
    if source["n_refused"]:
        where = "; see wadati.refused_records" if "source_id" in source else ""
        yield f"bad records skipped: {source['n_refused']:,}{where}"
    for warning in source["warnings"]:
        yield f"warning: {warning['warning']} ({warning['count']:,}×, first on line {warning['first_line']})"
