"""Naming a file that yields no events for what it is."""

import re

from wadati.loader.errors import CUT_OFF, InputError, NoEventsError, excerpt
from wadati.loader.files.document import Document

_TO_GEOJSON = "convert it with `ogr2ogr -f GeoJSON -lco RFC7946=YES events.geojson FILE` and load that"
_TO_CSV = "save it as .xlsx or CSV, or convert it with `ogr2ogr -f CSV events.csv FILE`"
_SHAPEFILE = f"is part of a shapefile, which is not read; take the .shp, {_TO_GEOJSON}"
_OTHER_FILES = {
    rb"\xd0\xcf\x11\xe0": f"is an old Excel (.xls) or Office file, which is not read; {_TO_CSV}",
    rb"(?s)PK\x03\x04.{26}mimetypeapplication/vnd.oasis": f"is an OpenDocument file; {_TO_CSV}",
    rb"(?s).{0,400}schemas-microsoft-com:office:spreadsheet": "is Excel 2003 XML; save it as .xlsx or CSV",
    rb"\0\0\x27\x0a\0{20}|(GEOGCS|PROJCS)\[": _SHAPEFILE,
    rb"(?s)[\x03\x83].[\x01-\x0c][\x01-\x1f].{8}\0\0.{29}[CDFLN]": f"is a dBase table or {_SHAPEFILE[3:]}",
    rb"SQLite format 3\0": f"is a SQLite or GeoPackage database, which is not read; {_TO_GEOJSON}",
    rb"(?s).{0,400}<kml[\s>]": f"is KML, which is not read; download the list as CSV, or {_TO_GEOJSON}",
    rb"PAR1\x15": "is a Parquet file; convert it with `pandas.read_parquet(FILE).to_csv('events.csv')`",
    rb"MATLAB \d\.\d MAT": "is a MATLAB file; write its catalogue with `writetable` or `save -ascii`",
    rb"\x89HDF|CDF[\x01\x02]": "is an HDF5 or NetCDF file; export its table of events as CSV",
    rb"%PDF-": "is a PDF; take its text out with `pdftotext -layout FILE`, check the table, and load that",
    rb"(?s).{257}ustar[\0 ]": "is a tar archive; unpack it with `tar xf FILE` and load the folder",
    rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|\x1f\x9d": "is an unsupported kind of archive; unpack it",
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
        if re.match(r"\{[^\[]*\[\s*\{", document.markup_start):
            return document.refusal(
                "is JSON, but not GeoJSON. If it holds a list of events, take that out with "
                "`jq 'first(.. | arrays)' FILE > events.json` and load the result"
            )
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
