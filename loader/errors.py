"""How a load fails: a whole file is refused, or one record of it."""

from wadati.loader.records import BadRecord
from wadati.schema.errors import WadatiError

CUT_OFF = "the file is cut off in the middle of a record; download or copy it again"
SEEMS_CUT_OFF = f"{CUT_OFF} (if this last line is whole, end it with a line break)"


class InputError(WadatiError):
    """A file that cannot be read at all. The message starts with its name."""


class NoEventsError(InputError):
    """A well-formed file or reply that lists no events."""


class FieldError(Exception):
    """Raised while a record is parsed or checked. The stream of records turns it into a BadRecord."""

    def __init__(self, field: str, value: object, reason: str, line: int | None = None) -> None:
        super().__init__(field, value, reason)
        self.field = field
        self.value = str(value).strip()
        self.reason = reason
        self.line = line  # None stands for the record's first line


class CutOffError(FieldError):
    """A FieldError whose reason already says that the file may be cut off."""


def excerpt(text: str, length: int) -> str:
    """Text from a file, made short and safe for a terminal and for PostgreSQL."""
    shown = "".join(c if c.isprintable() or c in "\n\t" else "\ufffd" for c in text[:length])
    return shown + "…" if len(text) > length else shown


def describe(name: str, bad: BadRecord) -> str:
    """The message for a bad record: file, line, field, value, cause and remedy."""
    value = f" '{bad.value}'" if bad.value else ""
    return f"{name}, line {bad.line}: {bad.field}{value}: {bad.reason}"
