"""Seeded synthetic bulletins for the demo, the tests and the benchmarks."""

import gzip
from os import PathLike
from pathlib import Path
from typing import Literal, TypedDict, Unpack

from wadati.synthetic import formats
from wadati.synthetic.agencies import DENSE, LEAN
from wadati.synthetic.earthquakes import Earthquakes, Scenario, earthquakes
from wadati.synthetic.slab_grids import write_slabs

__all__ = ["write_bulletin", "write_slabs"]


class _ScenarioOptions(TypedDict, total=False):
    first_id: int
    start_year: int
    end_year: int
    shallow_share: float
    ridge_share: float


def write_bulletin(
    path: str | PathLike[str],
    n_events: int,
    seed: int = 1,
    *,
    format: Literal["isf", "comcat", "ndk", "quakeml"] = "isf",
    density: Literal["dense", "lean"] = "dense",
    **scenario: Unpack[_ScenarioOptions],
) -> Path:
    """Write made-up earthquakes in order of time, gzipped if the name ends in .gz, and return the path.

    The earthquakes depend on `n_events`, `seed` and `scenario` (first_id, start_year, end_year,
    shallow_share, ridge_share) alone, so two formats make two catalogues of the same earthquakes.
    Event 90000001 of the ISF and QuakeML is ussyn90000001 in ComCat's CSV and C000090000001A in NDK.

    In ISF and QuakeML over the default years, a dense event has about 6 origins and 12 magnitudes,
    and a lean one about 2 and 3.
    """
    agencies = {"dense": DENSE, "lean": LEAN}[density]

    def isf(quakes: Earthquakes) -> str:
        return formats.isf(quakes, agencies)

    def quakeml(quakes: Earthquakes) -> str:
        return formats.quakeml(quakes, agencies)

    head, text_of, tail = {
        "isf": (formats.ISF_HEAD, isf, formats.ISF_TAIL),
        "comcat": (formats.COMCAT_HEAD, formats.comcat, ""),
        "ndk": ("", formats.ndk, ""),
        "quakeml": (formats.QUAKEML_HEAD, quakeml, formats.QUAKEML_TAIL),
    }[format]
    batches = earthquakes(Scenario(n_events, seed, **scenario))

    path = Path(path)
    # Without a time stamp in it, the same bulletin has the same checksum.
    with gzip.GzipFile(path, "wb", 1, mtime=0) if path.suffix == ".gz" else path.open("wb") as file:
        file.write(head.encode())
        for quakes in batches:
            file.write(text_of(quakes).encode())
        file.write(tail.encode())
    return path
