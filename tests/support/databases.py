"""Throw-away clusters and databases."""

import fcntl
import subprocess
import time
import uuid
from contextlib import contextmanager

from wadati.connection import PRIVATE_DATABASE, create_database, open_connection
from wadati.schema.install import install
from wadati.server.cluster import Cluster
from wadati.server.programs import find_programs

TEMPLATE = "wadati_template"
THROW_AWAY = {
    "fsync": "off",
    "synchronous_commit": "off",
    "full_page_writes": "off",
    "shared_buffers": "128MB",
}


def start_with_template(home):
    """Start the run's cluster. Whichever worker comes first installs Wadati in the template."""
    cluster = Cluster(home)
    # Nearly every command is a new connection, which would otherwise load these libraries anew.
    cluster.start(
        {**THROW_AWAY, "shared_preload_libraries": "postgis-3,plpython3,plpgsql", "autovacuum": "off"}
    )
    with (home / "template.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (home / "template.done").exists():
            create_database(cluster.url("postgres"), TEMPLATE)
            install(cluster.url(TEMPLATE))
            (home / "template.done").touch()
    return cluster


@contextmanager
def temporary_database(cluster, template=TEMPLATE):
    """Yield the URL of a copy of the template; "template0" gives a database without Wadati."""
    name = f"test_{uuid.uuid4().hex[:12]}"
    with open_connection(cluster.url("postgres")) as admin:
        admin.execute(f"CREATE DATABASE {name} TEMPLATE {template} STRATEGY FILE_COPY")
    try:
        yield cluster.url(name)
    finally:
        with open_connection(cluster.url("postgres")) as admin:
            admin.execute(f"DROP DATABASE {name} WITH (FORCE)")


def wait_until(condition, timeout_s=60):
    """Return the first true value of `condition()`."""
    deadline = time.monotonic() + timeout_s
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return value


@contextmanager
def own_cluster(home):
    """A cluster that a test may harm, with an empty database under the private server's name."""
    cluster = Cluster(home)
    try:
        cluster.start({"fsync": "off"})
        create_database(cluster.url("postgres"), PRIVATE_DATABASE)
        yield cluster
    finally:
        cluster.stop("immediate")


def run_program(name, *arguments, **options):
    """Standard output of one of PostgreSQL's client programs, which must succeed without a warning."""
    done = subprocess.run([find_programs() / name, *arguments], capture_output=True, **options)
    assert (done.returncode, done.stderr) == (0, b"")
    return done.stdout


def catalogue(url):
    """The events without their ids, and how many rows stand behind them, all at one instant."""
    tables = ("source", "report", "origin", "magnitude", "membership", "event", "rating")
    counts = ", ".join(f"(SELECT count(*) FROM wadati.{table})" for table in tables)
    events = """SELECT md5(string_agg(e, '' ORDER BY e))
                FROM wadati.catalog c, concat(to_jsonb(c) - 'event_id') AS e"""
    with open_connection(url) as connection:
        return connection.execute(f"SELECT ({events}), {counts}").fetchone()
