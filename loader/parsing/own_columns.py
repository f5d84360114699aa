"""Keeping a known table's own columns apart from those that someone has added to it."""

import re

from wadati.loader.options import parse_column
from wadati.loader.tables import names
from wadati.loader.tables.layout import given_fields, locate
from wadati.loader.tables.reader import TableReader

# Emptied, or a time that Excel has cut to minutes and seconds.
_SPOILT = re.compile(r"\s*(\d\d:\d\d[.,]\d)?\s*")


def take_own_columns(reader: TableReader, own: dict[str, str]) -> None:
    """Unless --column says otherwise, a field's `own` name goes before any that is merely like it."""
    given = dict(map(parse_column, reader.options.columns))
    header = reader.grid.header
    taken = {column.position for name in given.values() if name and (column := locate(name, header))}
    for field, name in own.items():
        position = reader.grid.position(name)
        if position is None or position in taken or field in given_fields(reader.options):
            continue
        if field == "time" and all(_SPOILT.fullmatch(row.cells[position]) for row in reader.sample):
            continue
        if field not in reader.columns or reader.columns[field].position != position:
            reader.columns[field] = names.Column(position, header[position], names.unit_of(header[position]))
    # An added Mw is mostly a conversion, and would pass for the agency's measurement.
    if {"mag", "mag_type"} <= reader.columns.keys() and all(names.scale_named(x) is None for x in given):
        for scale in reader.scales:
            reader.warn(
                f"the added column {scale.column} was not read; --column mag:TYPE=HEADER reads it",
                reader.grid.line,
            )
        reader.scales = []
