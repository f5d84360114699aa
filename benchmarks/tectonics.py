"""Classing the events, against loading them from the format that loads fastest."""

import wadati
from wadati.slabs.store import load_slabs
from wadati.synthetic import write_bulletin, write_slabs

from benchmarks.harness import Server, load, seconds, settle, show

N_EVENTS = 350_000


def run(server: Server, scale: float) -> None:
    n_events = round(N_EVENTS * scale)
    bulletin = write_bulletin(server.folder / "comcat.csv", n_events, format="comcat")
    slabs = write_slabs(server.folder / "slabs")
    events_first, slabs_first = server.new_database(), server.new_database()

    plain = load(events_first, bulletin).seconds
    with wadati.connect(events_first) as connection:
        settle(connection)
        classing = seconds(lambda: load_slabs(connection, slabs, lambda _: None))
    with wadati.connect(slabs_first) as connection:
        load_slabs(connection, slabs, lambda _: None)
    with_slabs = load(slabs_first, bulletin).seconds

    print(f"{n_events:,} events")
    show(
        "Loading the slabs and classing, over loading the events",
        f"{classing / plain:.2f}",
        f"load {plain:.1f} s",
    )
    show("A load with slabs, over one without", f"{with_slabs / plain:.2f}")
