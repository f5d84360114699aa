"""A general table's fields, chosen by its headers and its cells. A choice is said aloud, or refused."""

import re
from itertools import pairwise

from wadati.loader.tables import layout, names, vocabulary
from wadati.loader.tables.choosing import advice, inference
from wadati.loader.tables.choosing.evidence import Evidence, noun
from wadati.loader.tables.choosing.time_choice import choose_time
from wadati.loader.tables.layout import Candidate, Layout, MagnitudeColumn, lay_out
from wadati.loader.tables.names import SCALE, Column, Rank
from wadati.loader.tables.times import TIME_FIELDS

_WEIGHED = ("latitude", "longitude", "depth", "mag")
_OF_THE_MAGNITUDE = ("mag_type", "mag_error", "mag_agency")


def choose(evidence: Evidence) -> Layout:
    fields = evidence.fields
    _refuse_arrivals(evidence)
    _refuse_swapped_position(evidence)
    choose_time(evidence)
    inference.degrees_and_minutes(evidence)
    for field in _WEIGHED:
        if field not in fields and (chosen := _weigh(evidence, field)):
            fields[field] = chosen
    for field in names.FIELDS:
        if field not in (*TIME_FIELDS, *_WEIGHED) and (column := _minor(evidence, field)):
            fields[field] = column
    layout.with_centroid_as_position(fields)
    found = Layout(fields, _scales(evidence) + _further_magnitudes(evidence))
    if not evidence.grid.has_header:
        if not lay_out(evidence.grid.header, evidence.document.options).is_catalogue():
            raise advice.no_header(evidence, found)
        return found
    inference.complete(evidence, found)
    if not found.is_catalogue():
        raise advice.missing_fields(evidence, found)
    _settle_authors(evidence)
    return found


def _refuse_arrivals(evidence: Evidence) -> None:
    """Each row of such a list repeats its event, and the first position in it is the station's."""
    header = set(map(names.key, evidence.grid.header))
    has = [header & set(map(names.key, words.split())) for words in (vocabulary.STATION, vocabulary.PHASE)]
    if all(has) and not any(each.meaning.rank is Rank.GIVEN for each in evidence.candidates["latitude"]):
        raise evidence.refusal(
            "lists arrivals at stations, not earthquakes. Download the catalogue of events instead, "
            "or the bulletin as ISF or QuakeML"
        )


def _refuse_swapped_position(evidence: Evidence) -> None:
    latitudes, longitudes = evidence.candidates["latitude"], evidence.candidates["longitude"]
    if len(latitudes) == len(longitudes) == 1:
        called_latitude, called_longitude = latitudes[0].column, longitudes[0].column
        wrong, other = evidence.cells(called_latitude), evidence.cells(called_longitude)
        if (
            len(wrong.values) > 2
            and not wrong.could_be("latitude")
            and wrong.could_be("longitude")
            and other.could_be("latitude")
        ):
            raise evidence.refusal(
                f"{called_latitude} holds values beyond 90°; if latitude and longitude are swapped, give "
                f"{evidence.option('latitude', called_longitude)} "
                f"{evidence.option('longitude', called_latitude)}"
            )


def _qualifier(evidence: Evidence, field: str) -> str | None:
    column = evidence.fields.get(field)
    return next(
        (each.meaning.qualifier for each in evidence.candidates[field] if each.column == column), None
    )


def _label(column: Column) -> str:
    """What the headers of one solution share: "geo" in lat.geo, lon.geo and z.geo."""
    return names.bare_key(
        re.sub(r"lat(itude?)?|long?(itude?)?|dep(th)?|^z", "", column.header.lower(), count=1)
    )


def _rivals(evidence: Evidence, field: str) -> list[Candidate]:
    rivals = evidence.fitting(field)
    if field == "depth" and (latitude := evidence.fields.get("latitude")) and _label(latitude):
        rivals = rivals + [
            Candidate(column, names.Meaning(field, Rank.QUALIFIED))
            for column in evidence.unknown_columns()
            if names.key(column.header) == f"z{_label(latitude)}"
        ]
    if field in ("latitude", "longitude"):  # x and y on a local grid
        rivals = [
            each
            for each in rivals
            if each.meaning.rank is not Rank.QUALIFIED
            or len(names.bare_key(each.column.header)) > 1
            or each.column.unit not in ("km", "m")
        ]
    # Under a plain name, cells that do not fit are bad records, each with its own message.
    plain = [each for each in evidence.candidates[field] if each.meaning.rank > Rank.QUALIFIED]
    return rivals or [each for each in plain if not evidence.cells(each.column).holds_scales]


def _weigh(evidence: Evidence, field: str) -> Column | None:
    rivals = _rivals(evidence, field)
    if len(rivals) == 1 and field in ("latitude", "longitude") and rivals[0].meaning.rank is Rank.QUALIFIED:
        evidence.notes.append(f"{rivals[0].column} was taken as the {field}, in degrees")
    if len(rivals) < 2:
        return rivals[0].column if rivals else None
    fullest = max(evidence.cells(each.column).fill for each in rivals)
    partner = _qualifier(evidence, "latitude") if field in ("longitude", "depth") else None
    latitude = evidence.fields.get("latitude") if field in ("longitude", "depth") else None

    def merits(each: Candidate) -> dict[str, float]:
        fill = evidence.cells(each.column).fill
        return {
            "is better filled": fill >= fullest / 2,
            "goes with the latitude": (bool(partner) and each.meaning.qualifier == partner)
            or (latitude is not None and bool(_label(latitude)) and _label(latitude) == _label(each.column)),
            "is the default one": each.meaning.rank > Rank.PLAIN,
            "has the plainer name": each.meaning.rank,
            "has a column of types": field == "mag" and _type_column(evidence, each) is not None,
            "is more often filled": fill >= 0.9 * fullest,
        }

    def standing(each: Candidate) -> list[float]:
        return list(merits(each).values())

    best, *others = sorted(
        rivals, key=lambda each: (standing(each), evidence.cells(each.column).decimals), reverse=True
    )
    tied = [
        each
        for each in others
        if standing(each) == standing(best) and not _agree(evidence, best.column, each.column)
    ]
    if tied and not (field == "mag" and _is_read_anyway(evidence, best)):
        raise evidence.undecided(noun(field), _choices(evidence, field, sorted([best, *tied])))
    if field == "mag" and not (others := [each for each in others if not _is_read_anyway(evidence, each)]):
        return best.column
    reasons = (
        why
        for (why, own), other in zip(merits(best).items(), standing(others[0]), strict=True)
        if own > other
    )
    evidence.notes.append(
        f"the {noun(field)} was taken from {best.column}, "
        f"not from {' or '.join(str(each.column) for each in others)}, "
        f"because it {next(reasons, 'agrees and is at least as fine')}"
    )
    return best.column


def _choices(evidence: Evidence, field: str, tied: list[Candidate]) -> list[str]:
    """For a latitude, with the longitude and the depth that are named like it, or else stand nearest."""
    choices = []
    for each in tied:
        options = [evidence.option(field, each.column)]
        for other in ("longitude", "depth") if field == "latitude" else ():
            if len(rivals := [rival.column for rival in evidence.fitting(other)]) > 1:
                alike = [column for column in rivals if _label(column) == _label(each.column)]
                nearest = min(
                    alike or rivals, key=lambda column: abs(column.position - each.column.position - 0.6)
                )
                options.append(evidence.option(other, nearest))
        choices.append(" ".join(options))
    return choices


def _agree(evidence: Evidence, one: Column, other: Column) -> bool:
    """Whether they differ by no more than the rounding of the coarser, or by a change from km to m."""
    first, second = evidence.cells(one), evidence.cells(other)
    if first.cells == second.cells:
        return True
    if not first.numbers or len(first.numbers) != len(second.numbers):
        return False
    scales = [1e-3 if column.unit == "m" else 1 for column in (one, other)]
    rounding = max(scale * 10**-cells.decimals for scale, cells in zip(scales, (first, second), strict=True))
    pairs = zip(first.numbers, second.numbers, strict=True)
    return all(abs(a * scales[0] - b * scales[1]) <= 0.501 * rounding for a, b in pairs)


def _minor(evidence: Evidence, field: str) -> Column | None:
    rivals = evidence.fitting(field)
    owner = "mag" if field in _OF_THE_MAGNITUDE else "depth" if field.startswith("depth_") else None
    qualifier = (owner and _qualifier(evidence, owner)) or ""
    own = [each for each in rivals if each.meaning.qualifier == qualifier or each.meaning.rank is Rank.GIVEN]
    rivals = own or [each for each in rivals if not each.meaning.qualifier]
    filled = [each for each in rivals if evidence.cells(each.column).values]
    return layout.surest(filled or rivals).column if rivals else None


def _scales(evidence: Evidence) -> list[MagnitudeColumn]:
    """All the columns that name a scale, but for the sources of one that the table has a default of."""
    # Under a plain name, a number that is no magnitude is a bad record.
    scales = [
        each
        for each in evidence.candidates[SCALE]
        if each in evidence.fitting(SCALE)
        or (each.meaning.rank > Rank.QUALIFIED and evidence.cells(each.column).has_digits)
    ]
    plain = {
        each.meaning.mag_type.removesuffix("_proxy"): each
        for each in scales
        if not (each.meaning.qualifier or each.meaning.agency) and evidence.cells(each.column).values
    }
    kept = []
    for each in scales:
        default = plain.get(each.meaning.mag_type.removesuffix("_proxy"))
        if default and each.meaning.rank is Rank.QUALIFIED:
            evidence.notes.append(
                f"{each.column} was not read, because {default.column} is the table's own choice"
            )
        elif _is_completeness(evidence, each):
            evidence.notes.append(
                f"{each.column} was not read, because it seldom changes, like a magnitude of completeness; "
                f"{evidence.option('mag:Mc', each.column)} reads it"
            )
        elif each.column not in evidence.fields.values():
            kept.append(each)
    return layout.scale_columns(kept, evidence.candidates)


def _is_completeness(evidence: Evidence, scale: Candidate) -> bool:
    """Mc is a coda magnitude, or the magnitude above which the list is complete."""
    if scale.meaning.mag_type != "Mc" or scale.meaning.rank is Rank.GIVEN:
        return False
    values = evidence.cells(scale.column).numbers
    has_other = "mag" in evidence.fields or len(evidence.candidates[SCALE]) > 1
    n_changes = sum(a != b for a, b in pairwise(values))
    return has_other and len(values) >= 10 and n_changes < len(values) / 5


def _type_column(evidence: Evidence, magnitude: Candidate) -> Column | None:
    qualifier = magnitude.meaning.qualifier
    types = [each.column for each in evidence.candidates["mag_type"] if each.meaning.qualifier == qualifier]
    return types[0] if qualifier and len(types) == 1 else None


def _is_read_anyway(evidence: Evidence, magnitude: Candidate) -> bool:
    """No choice is needed for mag2 with its magtype2, or for one more scale in a row of scales."""
    is_a_scale = bool(magnitude.meaning.qualifier and evidence.fitting(SCALE))
    return is_a_scale or _type_column(evidence, magnitude) is not None


def _further_magnitudes(evidence: Evidence) -> list[MagnitudeColumn]:
    return [
        MagnitudeColumn(each.column, "", type_column=_type_column(evidence, each))
        for each in evidence.fitting("mag")
        if each.column != evidence.fields.get("mag") and _is_read_anyway(evidence, each)
    ]


def _settle_authors(evidence: Evidence) -> None:
    author = evidence.fields.get("agency")
    repeats = [
        each.column
        for each in evidence.candidates["agency"]
        if author and names.key(each.column.header) == names.key(author.header)
    ]
    if len(repeats) > 1 and not evidence.fields.keys() & {"origin_agency", "mag_agency"}:
        raise evidence.refusal(
            f"several columns are called {author}; say whose each is, as in "
            f"{evidence.option('origin_agency', repeats[0])} {evidence.option('mag_agency', repeats[1])}"
        )
