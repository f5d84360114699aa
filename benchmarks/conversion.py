"""`to_mw` row by row, against `moment_to_mw`; and building `global`, against the default recipe."""

from wadati.synthetic import write_bulletin

from benchmarks.harness import Server, medians, seconds, show

N_ROWS, N_EVENTS = 20_000, 50_000
MOMENTS = "SELECT count(wadati.moment_to_mw(1e17 + i)) FROM generate_series(1, {n}) i"
# No two rows are alike, so nothing can be remembered.
TO_MW = """
    SELECT count(mw) FROM generate_series(1, {n}) i,
    wadati.to_mw(3.5 + 3.0 * i / {n}, 'mb', 'ISC', i * 0.618 % 600, '{recipe}')
"""
RECIPES = ("tsampas2016", "global")


def run(server: Server, scale: float) -> None:
    n, n_events = round(N_ROWS * scale), round(N_EVENTS * scale)
    with server.loaded(write_bulletin(server.folder / "dense.isf", n_events)) as connection:

        def timed(*statements: str) -> list[float]:
            return medians(
                *(lambda each=each: seconds(lambda: connection.execute(each)) for each in statements)
            )

        peer, *ours = timed(MOMENTS.format(n=n), *(TO_MW.format(n=n, recipe=name) for name in RECIPES))
        default, learned = timed(*(f"SELECT wadati.build_recipe('{name}')" for name in RECIPES))
    show("moment_to_mw", f"{1e6 * peer / n:.0f} µs a row")
    for name, time in zip(RECIPES, ours, strict=True):
        show(f"to_mw under {name}, over moment_to_mw", f"{time / peer:.1f}")
    show(
        "Building global, over tsampas2016",
        f"{learned / default:.1f}",
        f"{1e6 * learned / n_events:.0f} µs an event",
    )
