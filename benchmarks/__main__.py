"""./run benchmark [NAME...]"""

import importlib
import os
import platform

import click

from benchmarks.harness import temporary_server

NAMES = (
    "load",
    "rebuild",
    "conversion",
    "seismicity",
    "declustering",
    "tectonics",
    "chain",
    "crowds",
    "growth",
)


@click.command()
@click.argument("names", nargs=-1, type=click.Choice(NAMES))
@click.option("--scale", type=click.FloatRange(0.1), default=1.0, help="Multiplies the numbers of events.")
def main(names: tuple[str, ...], scale: float) -> None:
    """Run the named benchmarks, or all. At full scale, growth needs 10 GB of disk."""
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    for name in names or NAMES:
        print(f"\n== {name}", flush=True)
        with temporary_server() as server:
            importlib.import_module(f"benchmarks.{name}").run(server, scale)


main(prog_name="./run benchmark")
