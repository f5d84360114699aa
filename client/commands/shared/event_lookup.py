"""From an id that a user types to the events that go by it."""

from typing import NamedTuple

from wadati.connection import Connection
from wadati.schema.errors import WadatiError


class Match(NamedTuple):
    event_id: int
    issuer: str


def find_events(connection: Connection, given: str) -> list[Match]:
    rows = connection.execute("SELECT * FROM wadati.find_event(%s)", (given.strip(),))
    matches = [Match(*row) for row in rows]
    if not matches:
        raise WadatiError(
            f"No event has the id {given!r}. Give an event_id or agency_event_id from wadati.catalog, "
            "or any id in wadati.event_ids."
        )
    return matches


def find_one_event(connection: Connection, given: str) -> int:
    matches = find_events(connection, given)
    if len(matches) > 1:
        raise WadatiError(describe_ambiguity(given, matches))
    return matches[0].event_id


def describe_ambiguity(given: str, matches: list[Match]) -> str:
    choices = ", ".join(f"wadati:{match.event_id} (by {match.issuer}'s id)" for match in matches)
    return f"{len(matches)} events go by the id {given}. To name one, write: {choices}."
