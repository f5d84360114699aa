"""Loads files one by one, and tells how it went. A refused file does not stop the others."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from psycopg.rows import dict_row

from wadati.commands.shared.summary import print_summary, summarise
from wadati.commands.shared.table_notes import cross_check, understood_lines
from wadati.connection import Connection
from wadati.loader.acceptance import accepted
from wadati.loader.errors import InputError, describe
from wadati.loader.files.inputs import Input, open_inputs
from wadati.loader.read import ReadOptions, read
from wadati.loader.reader_version import reader_version
from wadati.loader.records import BadRecord
from wadati.loader.store import store
from wadati.loader.tables.understanding import Understanding
from wadati.terminal import note, print_json, progress, say

Outcome = dict[str, Any]


def load_files(
    connection: Connection | None,
    paths: Sequence[str],
    options: ReadOptions | None = None,
    *,
    skip_bad: bool = False,
    as_json: bool = False,
) -> bool:
    """Load and print a summary; without a connection, only check. Returns whether every file was accepted."""
    outcomes = _load_each(connection, paths, options or ReadOptions(), skip_bad)
    return tell_outcomes(connection, outcomes, as_json=as_json)


def _load_each(
    connection: Connection | None, paths: Sequence[str], options: ReadOptions, skip_bad: bool
) -> Iterator[Outcome]:
    for source in open_inputs(paths):
        try:
            if connection is None:
                yield _check(source, options, skip_bad)
            else:
                yield _load(connection, source, options, skip_bad)
        except InputError as error:
            yield refusal(source.name, str(error))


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
    summary = None
    if connection is not None and source_ids:
        _analyze_if_grown(connection, outcomes)
        # After the whole batch, whose later files may be the other catalogues.
        for outcome in outcomes:
            if "understood" in outcome and (misfit := cross_check(connection, outcome)) and not as_json:
                say(f"{outcome['file']}: warning: {misfit}.")
        summary = summarise(connection, source_ids)
    n_refused = sum(outcome["status"] == "refused" for outcome in outcomes)
    if as_json:
        print_json({"files": outcomes, "summary": summary})
    elif summary:
        say()
        print_summary(summary, "This file" if len(source_ids) == 1 else "These files")
    if n_refused and len(outcomes) > 1:
        note(f"Refused {n_refused} of {len(outcomes)} files; the reasons stand above.")
    return not n_refused


def _load(connection: Connection, source: Input, options: ReadOptions, skip_bad: bool) -> Outcome:
    with progress(source.name.rpartition("/")[2], source.size) as advance:
        stored = store(connection, source, options, skip_bad, advance)
    outcome = stored_outcome(connection, source, stored.source_id, "loaded" if stored.is_new else "unchanged")
    return outcome | _understood(stored.understanding)


def _understood(understanding: Understanding | None) -> Outcome:
    return {"understood": understanding._asdict()} if understanding else {}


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


def _check(source: Input, options: ReadOptions, skip_bad: bool) -> Outcome:
    stream = read(source, options)
    counts = dict.fromkeys(("n_reports", "n_origins", "n_magnitudes", "n_moments", "n_refused"), 0)
    with progress(source.name.rpartition("/")[2], source.size) as advance:
        for record in accepted(source, stream, skip_bad):
            if isinstance(record, BadRecord):
                counts["n_refused"] += 1
                note(describe(source.name, record))
            else:
                counts["n_reports"] += 1
                counts["n_origins"] += len(record.origins)
                counts["n_magnitudes"] += len(record.magnitudes)
                counts["n_moments"] += len(record.moments)
            advance(source.position())
    warnings = stream.warnings.as_json()
    return {
        "file": source.name,
        "status": "checked",
        "format": stream.format,
        **counts,
        "warnings": warnings,
        **_understood(stream.understanding()),
    }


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
        f"{source[field]:,} {noun}{'' if source[field] == 1 else 's'}"
        for field, noun in (("n_reports", "event"), ("n_origins", "origin"), ("n_magnitudes", "magnitude"))
    )


def caution_lines(source: Outcome) -> Iterator[str]:
    if source["n_refused"]:
        where = "; see wadati.refused_records" if "source_id" in source else ""
        yield f"bad records skipped: {source['n_refused']:,}{where}"
    for warning in source["warnings"]:
        yield f"warning: {warning['warning']} ({warning['count']:,}×, first on line {warning['first_line']})"
