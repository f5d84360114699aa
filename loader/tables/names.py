"""Which field a column's header stands for."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from wadati.loader.options import ReadOptions, parse_column

# Headers without case, accents or punctuation. Where several columns fit, the earlier name wins.
_NAMES = {
    "time": "datetime timestamp time ot timeorig dateandtime datatime origin utc gmt zeit uhrzeit heure ora "
    "hora saat oluszamani tempoorigine fechahora ωρα χρονοσγενεσησ",
    "date": "date datum fecha data tarih olustarihi ymd yyyymmdd ημερομηνια",
    "year": "year yr yyyy yy jahr ano anno annee ετοσ",
    "month": "month mon monat mes mese mois μηνασ",
    "day": "day dy tag dia giorno jour ημερα",
    "hour": "hour hr hh hours stunde",
    "minute": "minute min minutes mins minuto",
    "second": "second sec seconds secs ss sekunde segundo",
    "time_zone": "timezone utcoffset",
    "decimal_year": "decimalyear decyear decyr",
    "latitude": "latitude lat latitud latitudine breite breitengrad enlem evla latdef πλατοσ γεωγρπλατοσ",
    "longitude": "longitude lon long lng longitud longitudine lange laenge langengrad boylam evlo londef "
    "μηκοσ γεωγρμηκοσ",
    "depth": "depth dep depths focaldepth prof profundidad profondita profondeur tiefe derinlik der evdp "
    "depdef βαθοσ",
    "latitude_minutes": "latmin latitudemin latminutes latitudeminutes",
    "longitude_minutes": "lonmin longmin longitudemin lonminutes longitudeminutes",
    "centroid_latitude": "centroidlatitude centroidlat latcentroid cmtlat clat",
    "centroid_longitude": "centroidlongitude centroidlon loncentroid longcentroid cmtlon clon",
    "centroid_depth": "centroiddepth depthcentroid cmtdepth mtdepth cdepth cd",
    "depth_error": "deptherror deptherr depthuncertainty depthunc errdepth erz errz",
    "depth_fixed": "depthfixed depfix fixeddepth depthtype",
    "mag": "magnitude mag m magnitudo magnitud magnitudes buyukluk xm μεγεθοσ",
    "mag_type": "magtype magnitudetype mtype typemag magscale magnitudescale scale tipomag",
    "mag_error": "magerror magerr magnitudeerror magnitudeuncertainty sigmamagnitude magunc magsigma",
    "mag_stations": "magnst magnitudestationcount",
    "mag_agency": "magagency magnitudeagency magauthor magnitudeauthor magsource magnitudesource",
    "mw_basis": "mwbasis",
    "id": "eventid id evid publicid unid eqid quakeid depremkodu agencyeventid",
    "agency": "agency agencyid author auth net network institution",
    "origin_agency": "originagency originauthor locationsource locationauthor",
    "event_type": "eventtype evtype etype",
    "place": "place eventlocationname locationname location regionname flynnregion region locality "
    "epicentralarea yer ort lugar",
    "updated": "updated lastupdate modificationtime",
    "mode": "evaluationmode status",
    "moment": "m0 moment scalarmoment seismicmoment mo",
    "exponent": "exponent exp iexp expo fac",
    "time_error": "timeerror",
    "rms": "rms",
    "gap": "gap azimuthalgap",
    "stations": "nst nsta usedstationcount",
    "phases": "nph ndef usedphasecount",
    "semi_major": "semimajor90 semimajor smajax smaj horizontalerror",
    "semi_minor": "semiminor90 semiminor sminax smin",
    "ellipse_strike": "errorstrike",
    **{element: element for element in ("mrr", "mtt", "mpp", "mxx", "myy", "mzz", "mxy", "mxz", "myz")},
    "mrt": "mrt mtr",
    "mrp": "mrp mpr",
    "mtp": "mtp mpt",
}
FIELDS = tuple(_NAMES)
_FIELD_OF = {name: (field, rank) for field in _NAMES for rank, name in enumerate(_NAMES[field].split())}
# Short names that mean a part of the time only where they follow the part before it.
_MONTH = ("month", ("mo", "mm", "m", "mn", "me"))
_HOUR = ("hour", ("h", "ho", "hora", "ora", "heure"))
_FOLLOWERS = {
    "year": (_MONTH, _HOUR),
    "month": (("day", ("da", "dd", "d", "gi")),),
    "day": (_HOUR, _MONTH),
    "date": (("hour", ("h",)),),
    "hour": (("minute", ("mi", "mm", "mn", "m")),),
    "minute": (("second", ("se", "s", "sc")),),
}
TIME_PARTS = ("year", "month", "day", "hour", "minute", "second")
_PREFIX = "(?:origin|event|epicent(?:er|re|ral)|hypocent(?:er|re|ral)|hypo|eq|preferred|jma|utc|gmt|local)?"
_SUFFIX = (
    "(?:in)?(?:km|m|meters|metres|mi|miles|ft|deg(?:rees)?[nesw]?|dd|[nesw]|wgs84|utc|gmt|ut|jst|local|iso"
    "|epoch|value|nm|dyne?cm)??"
)
_DECORATED = re.compile(f"{_PREFIX}({'|'.join(sorted(_FIELD_OF, key=len, reverse=True))})({_SUFFIX})")
_BRACKETED = re.compile(r"[(\[]([^)\]]*)[)\]]?|/\s*(km|m)\s*$", re.IGNORECASE)

# A header's case is the typist's, not the agency's, so each scale gets its usual spelling.
_SCALES = {
    scale.lower(): scale
    for scale in "Mw Mww Mwc Mwb Mwr Mwp Ms Msz mb mbLg ML MLv MLh MLhc MD Mc Mj Mjma MV Me MN".split()  # noqa: SIM905
} | {"local": "ML", "moment": "Mw", "duration": "MD", "mwdef": "Mw"}
_AGENCIES = "isc|neic|usgs|gcmt|hrvd?|rcmt|jma|nied|idc|mos|bji|dja|noa|ath|auth|the|eth|sed|ingv|emsc|gfz"
_ERROR = "sigma|sig|error|err|erm?|uncertainty|unc|std|sd"
_SCALE = re.compile(
    rf"(?P<before>{_ERROR}|[ed](?=m))??(?P<first>{_AGENCIES}|mt)?(?P<word>magnitude|mag)?"
    rf"(?P<scale>{'|'.join(_SCALES)})(?P<last_word>magnitude|mag)?(?P<last>{_AGENCIES})?(?P<after>{_ERROR})?"
)


class Column(NamedTuple):
    position: int
    header: str
    unit: str = ""  # what the header adds to the field's name, in lower case


class MagnitudeColumn(NamedTuple):
    column: Column
    mag_type: str
    agency: str = ""
    error: Column | None = None


class Layout(NamedTuple):
    fields: dict[str, Column]
    scales: list[MagnitudeColumn]  # columns whose header names the magnitude's type

    def is_catalogue(self) -> bool:
        has_time = self.fields.keys() & {"time", "date", "year", "decimal_year"}
        return bool(has_time) and {"latitude", "longitude"} <= self.fields.keys()


@lru_cache(maxsize=4096)
def key(header: str) -> str:
    letters = unicodedata.normalize("NFKD", header[:200].casefold().replace("ı", "i"))
    return "".join(c for c in letters if c.isalnum())


def lay_out(header: list[str], options: ReadOptions) -> Layout:
    """Give columns their fields: those of --column first, then by their names."""
    chosen, scales, taken = _from_options(header, options)
    free = [Column(i, text) for i, text in enumerate(header) if i not in taken and key(text)]
    fields = _time_parts(free)
    free = [column for column in free if column not in fields.values()]
    named_scales, free = _scale_columns(free)
    found = sorted(filter(None, map(_by_name, free)))
    for _, column, field in found:
        fields.setdefault(field, column)
    for field in ("latitude", "longitude", "depth"):
        if field not in fields and f"centroid_{field}" in fields:
            fields[field] = fields[f"centroid_{field}"]
    short = {key(_BRACKETED.sub("", column.header)): column for column in free}
    if "depth" not in fields and (column_or_none := short.get("h") or short.get("z")):
        fields["depth"] = _with_unit(column_or_none)
    for field, given in chosen.items():
        fields.pop(field, None)
        if given:
            fields[field] = given
    return Layout(fields, scales + named_scales)


def missing_columns(header: list[str], options: ReadOptions) -> list[str]:
    """The headers that --column names and the table lacks."""
    wanted = [name for _, name in map(parse_column, options.columns) if name]
    return [name for name in wanted if _locate(name, header) is None]


def _locate(name: str, header: list[str]) -> Column | None:
    matches = [i for i, text in enumerate(header) if text == name]
    matches = matches or [i for i, text in enumerate(header) if key(name) and key(text) == key(name)]
    if not matches and name.isdecimal() and 1 <= int(name) <= len(header):
        matches = [int(name) - 1]
    return _with_unit(Column(matches[0], header[matches[0]])) if matches else None


def field_named(name: str) -> str | None:
    """The field that the left side of --column means, by its own name or a usual header."""
    return name.lower() if name.lower() in _NAMES else _FIELD_OF.get(key(name), (None, 0))[0]


def scale_named(name: str) -> str | None:
    """The magnitude type that the left side of --column means: mag:TYPE, or a well-known type."""
    word, colon, mag_type = name.partition(":")
    if colon:
        return mag_type if field_named(word) == "mag" else None
    return name if key(name) in _SCALES and not field_named(name) else None


def _from_options(
    header: list[str], options: ReadOptions
) -> tuple[dict[str, Column | None], list[MagnitudeColumn], set[int]]:
    chosen: dict[str, Column | None] = {}
    scales = []
    taken = set()
    for left, name in map(parse_column, options.columns):
        column = _locate(name, header) if name else None
        if column:
            taken.add(column.position)
        if (mag_type := scale_named(left)) is not None:
            scales += [MagnitudeColumn(column, mag_type)] if column else []
        elif left.lower() != "ignore" and (column or not name):
            chosen[field_named(left) or left] = column
    return chosen, scales, taken


def _time_parts(columns: list[Column]) -> dict[str, Column]:
    parts: dict[str, Column] = {}
    names = [key(_BRACKETED.sub("", column.header)) for column in columns]
    has_minute = any(field_named(name) == "minute" for name in names)
    field = None
    for index, (name, column) in enumerate(zip(names, columns, strict=True)):
        following = names[index + 1] if index + 1 < len(names) else ""
        fits = [
            part for part, short in _FOLLOWERS.get(field or "", ()) if name in short and part not in parts
        ]
        # Without minutes after it, "hora" is the whole time and "h" a depth.
        if fits and (fits[0] != "hour" or has_minute or following in _FOLLOWERS["hour"][0][1]):
            field = fits[0]
        elif name in ("y", "dd") and (following in _MONTH[1] or field_named(following) == "month"):
            field = "year" if name == "y" else "day"
        else:
            field = field_named(name)
        if field in TIME_PARTS:
            parts.setdefault(field, column)
    return parts


def _with_unit(column: Column) -> Column:
    units = [match[1] or match[2] or "" for match in _BRACKETED.finditer(column.header)]
    return column._replace(unit=" ".join(units).lower().strip())


def _by_name(column: Column) -> tuple[tuple[bool, int], Column, str] | None:
    """The column's field, after its rank among the columns that could be that field."""
    column = _with_unit(column)
    name = key(_BRACKETED.sub("", column.header))
    if name + key(column.unit) in ("latmin", "lonmin", "latitudemin", "longitudemin"):
        name += key(column.unit)
    if name not in _FIELD_OF:
        decorated = _DECORATED.fullmatch(name)
        # Short names gain false friends when decorated: "mn", "ids", "mine".
        if not decorated or (len(decorated[1]) < 4 and decorated[1] not in _SAFE_SHORT_NAMES):
            return None
        name, column = decorated[1], column._replace(unit=f"{decorated[2]} {column.unit}".strip())
    field, rank = _FIELD_OF[name]
    is_local = field in ("time", "date") and bool(re.search("local|jst", column.header, re.IGNORECASE))
    return (is_local, rank), column, field


_SAFE_SHORT_NAMES = ("lat", "lon", "dep", "mag", "m0", "mo", "mrr", "mtt", "mpp", "mrt", "mrp", "mtp")


def _scale_columns(columns: list[Column]) -> tuple[list[MagnitudeColumn], list[Column]]:
    """The columns that name a magnitude type, each with its error's column; and the other columns."""
    values: dict[tuple[str, str, int], Column] = {}
    errors: dict[tuple[str, str], Column] = {}
    others = []
    for column in columns:
        named = _SCALE.fullmatch(key(column.header))
        # "Local" or "moment" alone is not a magnitude.
        if not named or (len(named["scale"]) > 4 and named["scale"] != "mwdef" and "mag" not in named[0]):
            others.append(column)
            continue
        mag_type = "mB" if "mB" in column.header else _SCALES[named["scale"]]
        agency = (named["last"] or named["first"] or "").upper().replace("MT", "", named["first"] == "mt")
        if named["before"] or named["after"]:
            errors[mag_type, agency] = column
        else:
            values[mag_type, agency, column.position] = column
    scales = [
        MagnitudeColumn(column, mag_type, agency, errors.get((mag_type, agency)))
        for (mag_type, agency, _), column in values.items()
    ]
    return scales, others
