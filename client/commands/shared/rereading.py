"""Finds the files of loaded sources, and reads them again."""

import os
from collections.abc import Iterator, Sequence

from wadati.commands.shared.loading import Outcome, refusal, stored_outcome
from wadati.connection import Connection
from wadati.loader.acceptance import BadRecordError
from wadati.loader.errors import InputError
from wadati.loader.files.inputs import Input, open_inputs
from wadati.loader.options import ReadOptions
from wadati.loader.reread import input_at, reread
from wadati.terminal import note, progress

_KEPT = "What was stored of it stays as it is."


def reread_files(
    connection: Connection, paths: Sequence[str], options: ReadOptions, *, skip_bad: bool, dry_run: bool
) -> Iterator[Outcome]:
    """Reread the sources whose content these paths hold, or without paths every source."""
    loaded = connection.execute("SELECT source_id, name, checksum FROM wadati.source ORDER BY 1").fetchall()
    if not loaded and not paths:
        note("Nothing is loaded, so there is nothing to read again.")
    for found in _named(paths, loaded) if paths else _at_their_paths(loaded):
        if isinstance(found, dict):
            yield found
            continue
        source_id, source = found
        try:
            with (
                progress(source.name.rpartition("/")[2], source.size) as advance,
                connection.transaction(force_rollback=dry_run),
            ):
                changes, understanding = reread(connection, source_id, source, options, skip_bad, advance)
                outcome = stored_outcome(connection, source, source_id, "reread") | changes._asdict()
        except InputError as error:
            cause = str(error)
            if isinstance(error, BadRecordError):
                cause = f"{error.cause}\nYou can reread its other records with --skip-bad."
            yield refusal(source.name, f"{cause}\n{_KEPT}")
            continue
        if understanding:
            outcome["understood"] = understanding._asdict()
        if dry_run:
            del outcome["source_id"]
            outcome["status"] = "checked"
        yield outcome


Loaded = Sequence[tuple[int, str, str]]
Found = Iterator[tuple[int, Input] | Outcome]


def _at_their_paths(loaded: Loaded) -> Found:
    for source_id, name, checksum in loaded:
        source = input_at(name)
        try:
            if source and source.checksum() == checksum:
                yield source_id, source
            else:
                yield _not_there(source_id, name, "has changed" if source else "is not there")
        except InputError as error:
            yield refusal(name, f"{error}\n{_KEPT}")


def _named(paths: Sequence[str], loaded: Loaded) -> Found:
    ids: dict[str, list[int]] = {}
    for source_id, _, checksum in loaded:
        ids.setdefault(checksum, []).append(source_id)
    last_at = {name: source_id for source_id, name, _ in loaded}
    for path in paths:
        any_loaded = False
        for source in open_inputs([path]):
            try:
                source_ids = ids.get(source.checksum(), [])
            except InputError as error:
                any_loaded = True
                yield refusal(source.name, str(error))
                continue
            yield from ((source_id, source) for source_id in source_ids)
            if not source_ids and source.name in last_at:
                yield _not_there(last_at[source.name], source.name, "has changed")
            any_loaded |= bool(source_ids) or source.name in last_at
        if not any_loaded:
            name = os.fsencode(path).decode(errors="replace")
            yield refusal(name, f"{name}: holds nothing that is loaded. Load it without --reread.")


def _not_there(source_id: int, name: str, what: str) -> Outcome:
    return refusal(
        name,
        f"{name}: the file of source {source_id} {what}. {_KEPT}\n"
        "If you have the file as it was loaded, name it or its folder: `wadati load --reread PATH`.",
    )
