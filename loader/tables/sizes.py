"""A row's magnitudes."""

from wadati.loader.checks import without_placeholders
from wadati.loader.files.document import Document
from wadati.loader.records import Magnitude
from wadati.loader.tables import cells, vocabulary
from wadati.loader.tables.layout import MagnitudeColumn
from wadati.loader.tables.names import Column
from wadati.loader.tables.rows import Row

_MEANS_PROXY = ("proxy", "p", "converted", "1", "true", "yes")


def magnitudes(
    document: Document, columns: dict[str, Column], scales: list[MagnitudeColumn], row: Row, agency: str
) -> list[Magnitude]:
    """The one in the field `mag`, then those of the scales' own columns."""
    main = _main(document, columns, row, agency)
    if not scales:
        found = [main] if main else []
    else:
        is_proxy = _text(row, columns.get("mw_basis")).lower() in _MEANS_PROXY
        found = [each for scale in scales if (each := _on_scale(document, scale, row, agency, is_proxy))]
        found = _joined(main, found) if main else found
    if main and not found[0].mag_type and "mag_type" not in columns:
        document.warn("magnitudes have no type; --mag-type names it", row.line)
    return without_placeholders(found, document.warn)


def _main(document: Document, columns: dict[str, Column], row: Row, agency: str) -> Magnitude | None:
    value, written_type, bound = _size(document, row, columns.get("mag"))
    if value is None:
        return None
    mag_type = written_type or _type(row, columns.get("mag_type"), agency) or document.options.mag_type or ""
    if mag_type.isdecimal():
        document.warn("magnitude types are code numbers; put the scales' names in their place", row.line)
    error = cells.statistic(row.cells, columns.get("mag_error"))
    n_stations = cells.tally(row.cells, columns.get("mag_stations"))
    return Magnitude(row.line, agency, mag_type, value, error, n_stations, None, bound)


def _on_scale(
    document: Document, scale: MagnitudeColumn, row: Row, agency: str, is_proxy: bool
) -> Magnitude | None:
    value, _, bound = _size(document, row, scale.column)
    if value is None:
        return None
    mag_type = (
        "Mw_proxy"
        if is_proxy and scale.mag_type == "Mw"
        else scale.mag_type or _type(row, scale.type_column, agency)
    )
    error = cells.statistic(row.cells, scale.error)
    return Magnitude(row.line, scale.agency or agency, mag_type, value, error, bound=bound)


def _joined(main: Magnitude, others: list[Magnitude]) -> list[Magnitude]:
    """A list's main magnitude often repeats one of its others, perhaps rounded, and must not count twice."""
    for index, other in enumerate(others):
        is_same_scale = main.mag_type.lower() in ("", other.mag_type.lower())
        is_rounded = (
            main.mag_type and main.value == round(main.value, 1) and other.value != round(other.value, 1)
        )
        is_same_value = abs(main.value - other.value) <= (0.0501 if is_rounded else 0)
        if is_same_scale and is_same_value and other.agency == main.agency:
            error = other.error if main.error is None else main.error
            main = main._replace(mag_type=main.mag_type or other.mag_type, value=other.value, error=error)
            return [main, *others[:index], *others[index + 1 :]]
    return [main, *others]


def _size(document: Document, row: Row, column: Column | None) -> tuple[float | None, str, str | None]:
    text = _text(row, column)
    if not text:
        return None, "", None
    if cells.says_unknown(text):
        document.warn("a magnitude that is given in words was taken to mean none", row.line)
    return cells.magnitude(text)


def _type(row: Row, column: Column | None, agency: str) -> str:
    text = _text(row, column)
    if len(text) != 1 or agency == "JMA":  # whose D stands for displacement, not for duration
        return text
    return vocabulary.SCALE_LETTERS.get(text.lower(), text)


def _text(row: Row, column: Column | None) -> str:
    return cells.text(row.cells[column.position]) if column else ""
