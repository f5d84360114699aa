"""Roles belong to a whole cluster, so these tests have their own. It listens on the loopback address only."""

import os
import socket
from types import SimpleNamespace

import pytest
from psycopg.conninfo import make_conninfo
from psycopg.errors import InsufficientPrivilege

import wadati
from wadati.connection import open_connection, second_connection
from wadati.schema.errors import WadatiError
from wadati.server.account import server_account
from wadati.server.cluster import Cluster
from wadati.synthetic import write_bulletin

from support.commands import Cli
from support.databases import THROW_AWAY, catalogue, own_cluster, run_program, wait_until
from support.public_surface import failures, function_queries, outcomes, tables, view_queries

PASSWORD = "it's a \\ secret, ü"
READER = 'Anna "R"; --'


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    """A listening server whose catalogue was loaded and analysed by an operator."""
    home = tmp_path_factory.mktemp("shared")
    owner = Cli(None, WADATI_HOME=home)
    port = free_port()
    listen = ["db", "start", "--listen", "127.0.0.1", "--port", port]

    def url(user, password=PASSWORD):
        return make_conninfo(host="127.0.0.1", port=port, dbname="wadati", user=user, password=password)

    with own_cluster(home) as cluster:
        too_early = owner(*listen)
        owner.ok("db", "login", READER, "--password-stdin", input=PASSWORD + "\n")
        owner.ok("db", "login", "otto", "--role", "operator", "--password-stdin", input=PASSWORD)
        owner.ok(*listen)
        operator = Cli(url("otto"))
        operator.ok("load", write_bulletin(home / "first.isf", 800))
        operator.ok("decluster")
        operator.ok("completeness", "--bootstraps", 0, "--spacing", 5)
        with wadati.connect(cluster.url("wadati")) as admin:
            yield SimpleNamespace(
                cluster=cluster, owner=owner, operator=operator, admin=admin, url=url, too_early=too_early
            )


@pytest.fixture(scope="module")
def reading(shared):
    """What the superuser gets from every view and read-only function."""
    found = outcomes(shared.admin, view_queries(shared.admin) + function_queries(shared.admin, writing=False))
    assert not failures(found), "give these functions usable arguments in support/public_surface.py"
    return found


def test_listening_needs_a_password(shared):
    assert shared.too_early.returncode == 1
    assert "wadati db login" in shared.too_early.stderr
    for user, password in ((READER, "wrong"), (READER, ""), ("postgres", PASSWORD)):
        with pytest.raises(WadatiError, match="password"):
            wadati.connect(shared.url(user, password))
    wadati.connect(make_conninfo(shared.url(READER), require_auth="scram-sha-256")).close()
    assert PASSWORD not in shared.cluster.log.read_text()


def test_a_second_connection_has_the_same_login_and_is_optional(shared):
    with wadati.connect(shared.url("otto")) as first:
        with second_connection(first) as second:
            assert second.execute("SELECT current_user").fetchone() == ("otto",)
        shared.admin.execute("ALTER ROLE otto CONNECTION LIMIT 1")
        try:
            assert second_connection(first) is None
        finally:
            shared.admin.execute("ALTER ROLE otto CONNECTION LIMIT -1")


def test_listening_elsewhere_does_not_interrupt_work(shared):
    with wadati.connect(shared.url("otto")) as connection, connection.transaction():
        result = shared.owner("db", "start", "--listen", "127.0.0.1", "--port", free_port())
    assert result.returncode == 1
    assert "busy" in result.stderr


def test_a_reader_can_read_everything(shared, reading):
    with wadati.connect(shared.url(READER)) as reader:
        assert outcomes(reader, reading) == reading


def test_a_standby_serves_readers_and_follows_a_load(shared, reading, tmp_path):
    shared.admin.execute("CREATE ROLE copier LOGIN REPLICATION PASSWORD 'copy'")
    standby = Cluster(tmp_path)
    options = ["--write-recovery-conf", "--checkpoint=fast", "--no-sync", "--pgdata", standby.data]
    run_program("pg_basebackup", *options, "--dbname", shared.url("copier", "copy"))
    if account := server_account():
        for path in (standby.data, *standby.data.rglob("*")):
            os.chown(path, account.uid, account.gid)
    try:
        standby.start(THROW_AWAY)
        url = make_conninfo(standby.url("wadati"), user=READER)
        with wadati.connect(url) as reader:
            assert reader.execute("SELECT pg_is_in_recovery()").fetchone() == (True,)
            assert outcomes(reader, reading) == reading
        Cli(url).ok("status")
        Cli(standby.url("wadati")).ok("db", "check")
        before = catalogue(url)
        shared.operator.ok("load", write_bulletin(tmp_path / "more.ndk", 100, format="ndk"))
        after = catalogue(shared.url(READER))
        assert after != before
        wait_until(lambda: catalogue(url) == after)
    finally:
        standby.stop("immediate")


def test_a_reader_can_change_nothing(shared, tmp_path):
    attempts = [*function_queries(shared.admin, writing=True), "CREATE TABLE wadati.mine ()"]
    for table in tables(shared.admin):
        attempts += [f"INSERT INTO {table} DEFAULT VALUES", f"DELETE FROM {table}", f"TRUNCATE {table}"]
    updatable = "SELECT t FROM unnest(%s::text[]) t WHERE has_any_column_privilege(t, 'UPDATE')"
    with wadati.connect(shared.url(READER)) as reader:
        assert set(outcomes(reader, attempts).values()) == {InsufficientPrivilege}
        assert reader.execute(updatable, [tables(shared.admin)]).fetchall() == []
    result = Cli(shared.url(READER))("load", write_bulletin(tmp_path / "more.isf", 5))
    assert result.returncode == 1
    assert "permission denied" in result.stderr


def test_an_operator_can_call_every_writing_function(shared):
    calls = function_queries(shared.admin, writing=True)
    with wadati.connect(shared.url("otto")) as operator:
        refused = failures(outcomes(operator, calls))
    # Some refuse these arguments whoever calls them. The next test gives those real ones.
    assert refused == failures(outcomes(shared.admin, refused))
    assert InsufficientPrivilege not in refused.values()


def test_an_operator_does_a_days_work(shared, tmp_path):
    run = shared.operator.ok
    more = write_bulletin(tmp_path / "more.csv", 800, format="comcat")
    run("load", more)
    merged = "SELECT event_id, agency_event_id FROM wadati.event_ids WHERE agency_event_id ~ '^us' LIMIT 1"
    event_id, comcat_id = shared.admin.execute(merged).fetchone()
    run("event", "split", event_id, comcat_id)
    run("event", "undo", shared.admin.execute("SELECT max(decision_id) FROM wadati.decision").fetchone()[0])
    recipe = tmp_path / "mine.toml"
    recipe.write_text(run("recipe", "show", "tsampas2016").replace("tsampas2016", "mine"))
    run("recipe", "add", recipe)
    run("recipe", "use", "mine")
    run("fit", "mbIN", "Mw", "--save", "my_fit")
    run("calibrate", "learned")
    run("unload", more)
    assert shared.admin.execute("SELECT DISTINCT loaded_by FROM wadati.source").fetchall() == [("otto",)]


def test_an_operator_cannot_edit_reports_or_install_code(shared):
    attempts = [
        "UPDATE wadati.magnitude SET value = 9",
        "UPDATE wadati.origin SET depth_km = 9",
        "UPDATE wadati.moment SET m0_nm = 9",
        "UPDATE wadati.report SET time = now()",
        "UPDATE wadati.identifier SET issuer = ''",
        "UPDATE wadati.source SET checksum = ''",
        "UPDATE wadati.catalog_state SET fingerprint = ''",
        "DROP VIEW wadati.deep_catalog",
        "DO LANGUAGE plpython3u 'pass'",
    ]
    with wadati.connect(shared.url("otto")) as operator:
        assert set(outcomes(operator, attempts).values()) == {InsufficientPrivilege}
    assert "Only a superuser" in shared.operator("db", "login", "friend", "--no-password").stderr


def test_an_upgrade_needs_the_superuser_and_grants_what_is_new(shared):
    shared.admin.execute("REVOKE SELECT ON wadati.catalog FROM wadati_reader")
    shared.admin.execute("UPDATE wadati.catalog_state SET fingerprint = 'older'")
    assert "wadati db upgrade" in shared.operator("status").stderr
    assert "otto is not a superuser" in shared.operator("db", "upgrade").stderr
    assert "Upgrading" in shared.owner("status").stderr
    Cli(shared.url(READER)).ok("sql", "SELECT FROM wadati.catalog LIMIT 1")


def test_a_login_can_be_moved_to_the_other_role(shared):
    shared.owner.ok("db", "login", "temp", "--role", "operator", "--password-stdin", input=PASSWORD)
    shared.owner.ok("db", "login", "temp", "--no-password")
    with open_connection(shared.url("temp")) as connection:
        query = "SELECT pg_has_role('wadati_reader', 'USAGE'), pg_has_role('wadati_operator', 'USAGE')"
        assert connection.execute(query).fetchone() == (True, False)


@pytest.mark.parametrize(
    ("name", "password"), [("postgres", "x"), ("wadati_operator", "x"), ("n" * 64, "x"), ("new", "")]
)
def test_a_wrong_login_is_refused(shared, name, password):
    assert shared.owner("db", "login", name, "--password-stdin", input=password).returncode == 1
