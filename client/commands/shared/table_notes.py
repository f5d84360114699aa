"""What `load` tells of a general table: how it was understood, and whether it fits the other catalogues."""

import shlex
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from psycopg.types.json import Jsonb

from wadati.connection import Connection
from wadati.loader.options import ReadOptions, parse_flips

if TYPE_CHECKING:
    from wadati.commands.shared.cross_check import Misfit


def understood_lines(understood: dict[str, Any]) -> Iterator[str]:
    rows = [*understood["columns"].items(), ("time zone", understood["time_zone"])]
    rows += [
        (f"{field} unit" if field != "dates" else field, unit) for field, unit in understood["units"].items()
    ]
    rows += [("first event", understood["first_event"])] if understood["first_event"] else []
    width = max(len(label) for label, _ in rows)
    return (f"{label:<{width}}  {text}" for label, text in rows)


def cross_check(connection: Connection, outcome: dict[str, Any]) -> str | None:
    """The warning for a table whose events match others only when moved. It is stored with the source."""
    from wadati.commands.shared.cross_check import (
        misfit_of,  # only now, so that other loads do not wait for NumPy
    )

    source_id = outcome["source_id"]
    misfit = misfit_of(connection, source_id)
    if misfit is None:
        return None
    ((given,),) = connection.execute("SELECT options FROM wadati.source WHERE source_id = %s", (source_id,))
    message = _in_words(misfit, ReadOptions(**given), outcome["understood"], source_id)
    warning = {"warning": message, "count": misfit.n_moved, "first_line": 1}
    outcome["warnings"].append(warning)
    connection.execute(
        "UPDATE wadati.source SET warnings = warnings || %s WHERE source_id = %s",
        (Jsonb([warning]), source_id),
    )
    return message


def _in_words(misfit: "Misfit", given: ReadOptions, understood: dict[str, Any], source_id: int) -> str:
    move, offset = misfit.move, understood["utc_offset_hours"]
    how, remedies = [], []
    if move.late_hours:
        how.append(f"taken {abs(move.late_hours):g} h {'earlier' if move.late_hours > 0 else 'later'}")
        if offset is None:
            remedies.append("the right zone, in its cells or in --time-zone")
        else:
            hours, minutes = divmod(round(abs(offset + move.late_hours) * 60), 60)
            remedies.append(
                f"--time-zone {'-' if offset + move.late_hours < 0 else '+'}{hours:02}:{minutes:02}"
            )
    if move.flips:
        how.append(f"the sign of their {' and '.join(move.flips)} is flipped")
        flips = sorted({*move.flips} ^ {*parse_flips(given.flip_sign or "")})
        remedies.append(f"--flip-sign {','.join(flips)}" if flips else "no --flip-sign")
    if move.is_swapped:
        how.append("latitude and longitude are swapped")
        numbers = understood["column_numbers"]
        swapped = {
            "latitude": "longitude",
            "longitude": "latitude",
            "lat_lon": "lon_lat",
            "lon_lat": "lat_lon",
        }
        remedies += [
            f"--column {shlex.quote(f'{new}={numbers[old]}')}"
            for old, new in swapped.items()
            if old in numbers
        ]
    summer = (
        " Others differ by an hour more or less, so name a zone with summer time, such as Europe/Athens."
        * misfit.has_summer_time
    )
    return (
        f"{misfit.n_moved} of its larger events match other catalogues only when {' and '.join(how)}, and "
        f"{misfit.n_unmoved} as they stand, so they are probably doubled. Run "
        f"`wadati unload {source_id}` and "
        f"load the file again with {' '.join(remedies)}{summer and '.' + summer[:-1]}"
    )
