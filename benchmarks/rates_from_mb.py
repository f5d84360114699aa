"""The rates of real deep events from NEIC's mb alone, against those from the same events' moments.

python -m benchmarks.rates_from_mb FILE.ndk[.gz] FIRST_YEAR LAST_YEAR
python -m benchmarks.rates_from_mb FOLDER FIRST_YEAR LAST_YEAR    # benchmarks.global_mw's folder; up to 1982
"""

import gzip
import json
import math
import sys
from bisect import bisect
from collections.abc import Iterator
from pathlib import Path

from benchmarks.global_mw.events import SAME_EVENT_S, read_reports
from benchmarks.global_mw.training import AGENCIES, COMCAT_DEEP, GCMT_DEEP
from benchmarks.harness import command, temporary_server


def deep_events(path: Path, years: range) -> Iterator[tuple[str, float, float]]:
    """The time and place as the start of a table's row, then mb and Mw."""
    lines = (
        (gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes())
        .decode()
        .splitlines()
    )
    for first in range(0, len(lines) - 4, 5):
        hypocentre, _, centroid, tensor, axes = lines[first : first + 5]
        mb, depth_km = float(hypocentre[48:51]), float(centroid[47:53])
        if mb and depth_km >= 60 and int(hypocentre[5:9]) in years:
            time = f"{hypocentre[5:15].replace('/', '-')}T{hypocentre[16:21]}:00"
            mw = (math.log10(float(axes[49:56])) + int(tensor[:2]) - 16.1) / 1.5
            yield f"{time},{float(hypocentre[27:33])},{float(hypocentre[34:41])},{depth_km}", mb, mw


def paired_events(folder: Path, years: range) -> Iterator[tuple[str, float, float]]:
    """The same, from ComCat's table of mb and GCMT's of Mw."""
    comcat, gcmt = (
        sorted(
            (report.origins[0].time.timestamp(), index, report.origins[0], report.magnitudes[0])
            for index, report in enumerate(read_reports(folder / name, AGENCIES[name]))
            if report.origins[0].time.year in years and report.magnitudes
        )
        for name in (COMCAT_DEEP, GCMT_DEEP)
    )
    for seconds, _, at, mw in gcmt:
        other, _, _, mb = comcat[min(bisect(comcat, (seconds - SAME_EVENT_S,)), len(comcat) - 1)]
        if abs(other - seconds) <= SAME_EVENT_S and mb.mag_type == "mb":
            yield f"{at.time.isoformat()},{at.latitude},{at.longitude},{at.depth_km}", mb.value, mw.value


def main(path: Path, years: range) -> None:
    events = list((paired_events if path.is_dir() else deep_events)(path, years))
    print(f"{len(events):,} events, of which {sum(mw >= 6 for _, _, mw in events)} have Mw 6 or more")
    direct = [f"{where},{mw:.3f},Mw,GCMT" for where, _, mw in events]
    from_mb = [f"{where},{mb},mb,NEIC" for where, mb, _ in events]
    with temporary_server() as server:
        for label, rows in (("direct Mw", direct), ("mb", from_mb)):
            url, table = server.new_database(), server.folder / "events.csv"
            table.write_text("\n".join(["time,latitude,longitude,depth,mag,mag_type,agency", *rows, ""]))
            command(url, "recipe", "use", "global")
            command(url, "load", table)
            for flag in ("--corrections", "--no-corrections"):
                [zone] = json.loads(command(url, "rates", "--all", "--pooled", "--json", flag))["zones"]
                figures = "b {b:.2f} ± {b_sigma:.2f}, Mw 6: {yearly_rate:.1f} a year, {n} counted from {mc}"
                print(f"{label:10}{flag:17}", figures.format_map(zone))


if __name__ == "__main__":
    main(Path(sys.argv[1]), range(int(sys.argv[2]), int(sys.argv[3]) + 1))
