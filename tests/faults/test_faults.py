"""Whatever happens to a load, the database holds the state before or after a whole file."""

import os
import shutil
import signal
import subprocess
from contextlib import closing, contextmanager, suppress
from types import SimpleNamespace

import pytest

from wadati.connection import open_connection
from wadati.synthetic import write_bulletin

from support.commands import Cli
from support.databases import catalogue, own_cluster, run_program, wait_until

# A load writes the first while it copies the file, and the second at the end of its refresh.
STAGES = ["magnitude", "rating"]
ROOMY = "size=1g"


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    """A folder on a file system of its own, where this user may mount one."""
    folder = tmp_path_factory.mktemp("disk")
    with suppress(FileNotFoundError):
        subprocess.run(["mount", "-t", "tmpfs", "-o", ROOMY, "wadati-test", folder], capture_output=True)
    yield folder
    if folder.is_mount():
        subprocess.run(["umount", "--lazy", folder], check=True)


@pytest.fixture(scope="module")
def server(home):
    with own_cluster(home) as cluster:
        yield cluster


def administer(server, *statements):
    with open_connection(server.url("postgres")) as admin:
        for statement in statements:
            admin.execute(statement)


@pytest.fixture(scope="module")
def story(server, home, tmp_path_factory):
    """Two catalogues of the same earthquakes, and the database before and after the second is loaded."""
    folder = tmp_path_factory.mktemp("bulletins")
    story = SimpleNamespace(
        first=write_bulletin(folder / "first.ndk", 500, format="ndk"),
        second=write_bulletin(folder / "second.isf", 500),
        cli=Cli(None, WADATI_HOME=home),
        url=server.url("wadati"),
    )
    for state, path in (("before", story.first), ("after", story.second)):
        story.cli.ok("load", path)
        setattr(story, state, catalogue(story.url))
        administer(server, f"CREATE DATABASE {state} TEMPLATE wadati STRATEGY FILE_COPY")
    assert story.before != story.after
    return story


@pytest.fixture(autouse=True)
def start_before_the_second_file(server, story):
    administer(
        server,
        "DROP DATABASE wadati WITH (FORCE)",
        "CREATE DATABASE wadati TEMPLATE before STRATEGY FILE_COPY",
    )


def interruptible():
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # a background job inherits it ignored


@contextmanager
def load_held_at(table, story):
    """Yield a running loader that has got as far as writing to the table."""
    with closing(open_connection(story.url)) as gate:
        gate.execute(f"BEGIN; LOCK wadati.{table} IN SHARE MODE")
        loader = story.cli.start("load", story.second, preexec_fn=interruptible)
        try:
            waiting = f"SELECT FROM pg_locks WHERE NOT granted AND relation = 'wadati.{table}'::regclass"
            wait_until(lambda: loader.poll() is not None or gate.execute(waiting).rowcount)
            assert loader.poll() is None, loader.communicate()
            yield loader
        except BaseException:
            loader.kill()
            raise


def assert_loading_again_finishes(story):
    assert catalogue(story.url) == story.before
    story.cli.ok("load", story.second)
    assert catalogue(story.url) == story.after


@pytest.mark.parametrize("stage", STAGES)
@pytest.mark.parametrize("blow", [signal.SIGKILL, signal.SIGINT], ids=["kill", "ctrl-c"])
def test_the_loader_is_killed(story, stage, blow):
    with load_held_at(stage, story) as loader:
        loader.send_signal(blow)
        assert "Traceback" not in loader.communicate(timeout=60)[1]
        assert loader.returncode != 0
    assert_loading_again_finishes(story)


@pytest.mark.parametrize("stage", STAGES)
def test_the_server_is_killed(server, story, stage):
    recoveries = server.log.read_text().count("automatic recovery in progress")
    with load_held_at(stage, story) as loader:
        with open_connection(story.url) as connection:
            children = connection.execute("SELECT pid FROM pg_stat_activity").fetchall()
        for pid in [server.pid(), *(pid for (pid,) in children)]:
            with suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)
        assert "be run again" in loader.communicate(timeout=60)[1]
        assert loader.returncode == 1
    story.cli.ok("status")
    assert server.log.read_text().count("automatic recovery in progress") == recoveries + 1
    assert_loading_again_finishes(story)


@pytest.mark.parametrize("same_file", [False, True])
def test_two_loaders_at_once(story, same_file):
    if not same_file:
        story.cli.ok("unload", story.first)
    with load_held_at("rating", story) as one, open_connection(story.url) as watcher:
        other = story.cli.start("load", story.second if same_file else story.first)
        blocked = "SELECT FROM pg_stat_activity WHERE wait_event_type = 'Lock'"
        wait_until(lambda: watcher.execute(blocked).rowcount == 2)
    outputs = [loader.communicate(timeout=60) for loader in (one, other)]
    assert (one.returncode, other.returncode) == (0, 0), outputs
    assert catalogue(story.url) == story.after


@pytest.mark.parametrize("stage", STAGES)
def test_readers_never_wait_and_never_see_half_a_load(story, stage):
    impatient = f"{story.url}&options=-clock_timeout%3D1s"
    with load_held_at(stage, story) as loader:
        seen = {catalogue(impatient)}
        Cli(impatient).ok("status")
    while loader.poll() is None:
        seen.add(catalogue(impatient))
    loader.communicate()
    assert seen | {catalogue(impatient)} == {story.before, story.after}


def start_a_last_log_segment(connection, filled_bytes):
    """The write-ahead log grows by files of 16 MB. Use up the spare ones, and fill part of the last."""
    pad = "SELECT pg_logical_emit_message(true, 'padding', repeat('x', %s))"
    spare = "SELECT FROM pg_ls_waldir() WHERE name > pg_walfile_name(pg_current_wal_lsn())"
    while True:
        connection.execute("SELECT pg_switch_wal()")
        connection.execute(pad, [1])
        if not connection.execute(spare).rowcount:
            break
    connection.execute(pad, [filled_bytes])


@pytest.mark.parametrize(
    ("log_bytes", "free_bytes", "logged"),
    [(1, 200_000, "could not extend file"), (16_300_000, 8_000_000, 'could not write to file "pg_wal')],
    ids=["with tables", "with the write-ahead log"],
)
def test_the_disk_fills(home, server, story, log_bytes, free_bytes, logged):
    if not home.is_mount():
        pytest.skip("this user may not mount a small file system")
    with open_connection(story.url) as connection:
        start_a_last_log_segment(connection, log_bytes)
    small = f"size={shutil.disk_usage(home).used + free_bytes}"
    subprocess.run(["mount", "-o", f"remount,{small}", home], check=True)
    try:
        result = story.cli("load", story.second)
    finally:
        subprocess.run(["mount", "-o", f"remount,{ROOMY}", home], check=True)
    assert result.returncode == 1
    assert "disk" in result.stderr
    assert logged in result.stderr + server.log.read_text()
    wait_until(lambda: story.cli("status").returncode == 0)
    assert_loading_again_finishes(story)


def test_a_dump_restores_into_a_new_cluster(tmp_path, server, story):
    original = server.url("after")
    dump = run_program("pg_dump", "--format=custom", original)
    working = """SELECT (wadati.to_mw(5.5, 'mb', 'ISC', 200)).mw,
                        (wadati.weighted_mw('{5,6}', '{.1,.3}')).mw,
                        (SELECT count(*) FROM wadati.explain((SELECT min(event_id) FROM wadati.catalog))),
                        (SELECT sum(event_id * mw::numeric) FROM wadati.deep_catalog)"""
    with own_cluster(tmp_path) as new:
        restored = SimpleNamespace(
            **vars(story) | {"cli": Cli(None, WADATI_HOME=tmp_path), "url": new.url("wadati")}
        )
        run_program("pg_restore", "--single-transaction", "--dbname", restored.url, input=dump)
        assert catalogue(restored.url) == story.after
        assert restored.cli.ok("sql", working) == Cli(original).ok("sql", working)
        restored.cli.ok("sql", "SELECT wadati.refresh()")
        assert catalogue(restored.url) == story.after
        restored.cli.ok("unload", story.second)
        assert_loading_again_finishes(restored)
