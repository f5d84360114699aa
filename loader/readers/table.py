"""Any table of earthquakes: a national list, or someone's own spreadsheet."""

from wadati.loader.tables.general import GeneralTableReader

READER = GeneralTableReader
