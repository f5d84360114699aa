"""wadati section"""

from collections import Counter
from pathlib import Path

import click

from wadati.commands.shared.filter_options import selection_options
from wadati.commands.shared.options import db_option, parsed_by
from wadati.connection import connect
from wadati.drawing.plotting import plot_format, save_figure
from wadati.schema.errors import WadatiError
from wadati.selection import Selection
from wadati.slabs.line import Line, Place, line_across_slab
from wadati.slabs.section import N_BEACH_BALLS, WIDTH_KM, read_section, section_figure
from wadati.terminal import note, say


def _read_place(text: str) -> Place:
    try:
        longitude, latitude = map(float, text.split(","))
    except ValueError:
        raise ValueError("write longitude,latitude in degrees, such as -173,-22") from None
    if not (abs(longitude) <= 360 and abs(latitude) < 90):
        raise ValueError("that is not a place. Longitude comes first")
    return longitude, latitude


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@click.option("--from", "start", metavar="LON,LAT", callback=parsed_by(_read_place), help="The left end.")
@click.option("--to", "end", metavar="LON,LAT", callback=parsed_by(_read_place), help="The right end.")
@click.option(
    "--width",
    "width_km",
    metavar="KM",
    type=click.FloatRange(0, 20_000, min_open=True),
    default=WIDTH_KM,
    show_default=True,
    help="The swath's full width.",
)
@click.option(
    "--beach-balls",
    metavar="N",
    type=click.IntRange(0, 1000),
    default=N_BEACH_BALLS,
    show_default=True,
    help="At most this many, of the largest events.",
)
@selection_options(deep_by_default=False)
@db_option
def command(
    file: Path,
    start: Place | None,
    end: Place | None,
    width_km: float,
    beach_balls: int,
    selection: Selection,
    db: str | None,
) -> None:
    """Draw a cross-section in a .png, .svg or .pdf FILE: the slabs' tops, events by class, and beach balls.

    Without --from and --to it runs down the dip of a slab, where the selection has the most events.

    \b
        wadati section tonga.png --from 178,-19 --to -172,-22
        wadati section japan.png --region japan
    """
    if (start is None) != (end is None):
        raise click.UsageError("Give both --from and --to, or neither.")
    plot_format(file)
    with connect(db) as connection:
        selection = selection.checked(connection)
        ((has_slabs,),) = connection.execute("SELECT wadati._has_slabs()")
        line = Line.between(start, end) if start and end else line_across_slab(connection, selection)
        if line is None:
            cause = "No selected event belongs to a slab" if has_slabs else "No slabs are loaded"
            raise WadatiError(f"{cause}, so there is no dip to follow. Give --from and --to.")
        section = read_section(connection, line, width_km, selection)
    save_figure(section_figure(section, beach_balls), file)
    ends = "--from {:.6g},{:.6g} --to {:.6g},{:.6g}".format(*line.start, *line.end)
    say(f"Wrote {file}: {len(section.events):,} earthquakes along {line.length_km:,.0f} km ({ends}).")
    if not has_slabs:
        note("No slabs are loaded, so it shows neither slabs nor classes. See: wadati slabs load --help")
    elif section.events:
        counts = Counter(event.tectonic_class or "without a class" for event in section.events)
        say(", ".join(f"{count:,} {name}" for name, count in counts.most_common()))
    selection.note_if_deep()
