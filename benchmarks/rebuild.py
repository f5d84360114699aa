"""Rebuilding a recipe, against plain SQL that only averages the same magnitudes."""

from wadati.synthetic import write_bulletin

from benchmarks.harness import Server, medians, seconds, settle, show

N_EVENTS = 350_000
REBUILD = "SELECT wadati.build_recipe('tsampas2016')"
AVERAGE = "CREATE TABLE scratch AS SELECT event_id, avg(value) FROM wadati.magnitudes GROUP BY event_id"
RAW_AVERAGE = "CREATE TABLE scratch AS SELECT report_id, avg(value) FROM wadati.magnitude GROUP BY report_id"
WRITE = "CREATE TABLE scratch (LIKE wadati.rating INCLUDING ALL); INSERT INTO scratch TABLE wadati.rating"


def run(server: Server, scale: float) -> None:
    n_events = round(N_EVENTS * scale)
    with server.loaded(write_bulletin(server.folder / "dense.isf", n_events)) as connection:

        def timed(statement: str) -> float:
            connection.execute("DROP TABLE IF EXISTS scratch")
            settle(connection)
            return seconds(lambda: connection.execute(statement))

        statements = (REBUILD, AVERAGE, RAW_AVERAGE, WRITE)
        ours, average, raw_average, write = medians(*(lambda each=each: timed(each) for each in statements))
        ((n_magnitudes,),) = connection.execute("SELECT count(*) FROM wadati.magnitude")
    print(f"{n_events:,} events, {n_magnitudes:,} magnitudes")
    show("Rebuilding the recipe", f"{ours:.2f} s")
    show("Writing and indexing its rows", f"{write:.2f} s")
    show("The rest, over an average by event", f"{(ours - write) / average:.2f}", f"average {average:.2f} s")
    show(
        "The rest, over an average by report, with no join",
        f"{(ours - write) / raw_average:.2f}",
        f"average {raw_average:.2f} s",
    )
