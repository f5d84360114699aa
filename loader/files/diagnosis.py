"""Naming a file that yields no events for what it is."""

import re

from wadati.loader.errors import CUT_OFF, InputError, NoEventsError, excerpt
from wadati.loader.files.document import Document

_OTHER_FILES = {
    rb"\xd0\xcf\x11\xe0": "is an old Excel or Office file; save it as .xlsx or CSV",
    rb"%PDF-": "is a PDF; load the catalogue as text or as a spreadsheet",
    rb"(?s).{257}ustar[\0 ]": "is a tar archive; unpack it and load the folder",
    rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|\x1f\x9d": "is an unsupported kind of archive; unpack it",
    rb"SQLite format 3\0": "is a SQLite or GeoPackage database; export its table as CSV",
    rb"\x89PNG|\xff\xd8\xff|GIF8": "is a picture, not a bulletin",
    rb"version https://git-lfs": "is a Git LFS pointer, not the file itself; run `git lfs pull`",
}
_NO_EVENTS = re.compile(
    r"no (events?|earthquakes?|data) (were |was )?(found|match|selected)|events found: *0\b|error 204"
    r"|total number: *0\b",
    re.IGNORECASE,
)
_ERROR = re.compile(
    r"^\W*(error\b|exception\b|sorry\b|[45]\d\d )|cannot be processed|try again|too many requests|bad request"
    r"|bad gateway|time-?out|unavailable|not found|forbidden|server error|access denied|maintenance",
    re.IGNORECASE,
)


def refuse_unreadable(document: Document) -> None:
    for signature, message in _OTHER_FILES.items():
        if re.match(signature, document.first_bytes):
            raise document.refusal(message)
    if not document.is_workbook and not document.start and not document.head:
        raise document.refusal("the file is empty")


def unrecognised(document: Document) -> InputError:
    if document.is_markup:
        said = excerpt(" ".join(re.sub(r"<[^<>]*>", " ", document.markup_start[:2000]).split()), 240)
        if len(document.markup_start) < 2000 and re.search(
            "error|exception", document.markup_start, re.IGNORECASE
        ):
            return document.refusal(f"is an error page, not a bulletin. It says '{said}'. Download it again")
        return document.refusal(f"is XML or JSON, but neither QuakeML nor GeoJSON; or else {CUT_OFF}")
    if reply := _agency_reply(document):
        return reply
    if document.is_web_page:
        return document.refusal("is a web page with no bulletin in it; save the page of results instead")
    if not document.head:
        return document.refusal("the file is empty")
    number, first = document.head[0]
    return document.refusal(
        f"is in no format that Wadati knows (line {number} is '{excerpt(first.strip(), 60)}'). "
        "A table needs a header that names time, latitude and longitude, or --column to say where they are; "
        "--format names the format of a damaged file"
    )


def no_events(document: Document, format_name: str, recognised: bool) -> InputError:
    """The refusal for a document in which its reader found no record."""
    is_text = not document.is_markup
    if is_text and (reply := _agency_reply(document)):
        return reply
    if not recognised:
        return document.refusal(f"holds no {format_name} records; leave out --format to have the format told")
    if is_text and document.unended_line and not re.search(r"STOP|</html>", document.start, re.IGNORECASE):
        return document.refusal(f"lists no events and has no line end, so probably {CUT_OFF}")
    return NoEventsError(f"{document.source.name}: lists no events")


def _agency_reply(document: Document) -> InputError | None:
    lines = [line.strip()[:1000] for _, line in document.head[:200]]
    if any(map(_NO_EVENTS.search, lines)):
        return NoEventsError(f"{document.source.name}: is an agency's reply that no events were found")
    # A long text that merely holds such a word is not an error page.
    for index, line in enumerate(lines if document.is_web_page or len(lines) < 30 else lines[:1]):
        if _ERROR.search(line):
            said = excerpt(" ".join(lines[index : index + 2]), 240)
            return document.refusal(f"is an error page, not a bulletin. It says '{said}'. Download it again")
    return None
