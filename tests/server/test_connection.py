import json

import pytest
import sqlalchemy
from psycopg.conninfo import conninfo_to_dict, make_conninfo

import wadati
from wadati.connection import as_url, open_connection
from wadati.schema.errors import WadatiError
from wadati.server.prerequisites import check_library

from support.commands import Cli


def database_of(db):
    with wadati.connect(db) as connection:
        return connection.info.dbname


def test_every_way_to_name_a_database(module_db_url, tmp_path, monkeypatch):
    settings = conninfo_to_dict(module_db_url)
    services = tmp_path / "services.conf"
    services.write_text("[quakes]\n" + "".join(f"{name}={value}\n" for name, value in settings.items()))
    monkeypatch.setenv("PGSERVICEFILE", str(services))
    monkeypatch.setenv("WADATI_DB", "quakes")
    alchemy_url = module_db_url.replace("postgresql:", "postgresql+psycopg:")
    for name in (module_db_url, alchemy_url, make_conninfo(**settings), "quakes", None):
        assert database_of(name) == settings["dbname"]


def test_a_connection_commits_by_itself_and_is_in_utc(module_db_url, monkeypatch):
    monkeypatch.setenv("PGTZ", "Asia/Tokyo")
    with wadati.connect(module_db_url) as connection:
        assert connection.autocommit
        assert connection.execute("SHOW TimeZone").fetchone() == ("UTC",)


def test_the_engine_has_transactions(module_db_url, module_db):
    engine = wadati.engine(module_db_url)
    with engine.connect() as connection:
        connection.execute(sqlalchemy.text("CREATE TABLE never_committed ()"))
    engine.dispose()
    assert module_db.execute("SELECT to_regclass('never_committed')").fetchone() == (None,)


def test_an_empty_database_is_prepared_only_on_request(empty_db_url):
    cli = Cli(empty_db_url)
    for arguments in (["sql", "SELECT 1"], ["db", "upgrade"], ["db", "check"]):
        result = cli(*arguments)
        assert result.returncode == 1
        assert "wadati db init" in result.stdout + result.stderr
    with open_connection(empty_db_url) as connection:
        assert connection.execute("SELECT extname FROM pg_extension").fetchall() == [("plpgsql",)]
    assert "is ready" in cli.ok("db", "init")
    checks = json.loads(cli.ok("db", "check", "--json"))
    assert {"PostGIS", "PL/Python", "NumPy", "SciPy", "Wadati"} <= {c["name"] for c in checks if c["ok"]}


def test_installing_without_privilege_gets_the_remedy(empty_db_url):
    with open_connection(empty_db_url) as admin:
        admin.execute("CREATE ROLE unprivileged LOGIN")
        result = Cli(make_conninfo(empty_db_url, user="unprivileged"))("db", "init")
        admin.execute("DROP ROLE unprivileged")
    assert result.returncode == 1
    assert "unprivileged is not a superuser. Only a superuser" in result.stderr


def test_a_missing_or_old_library_on_the_server_gets_the_remedy(module_db):
    assert "apt-get install python3-absent" in check_library(module_db, "Absent", "absent", (1, 0)).remedy
    assert "99.0 or later" in check_library(module_db, "NumPy", "numpy", (99, 0)).remedy


def test_an_unreachable_server_is_a_message(tmp_path):
    cli = Cli(make_conninfo(host=str(tmp_path), password="hunter2"))
    for arguments in (["sql", "SELECT 1"], ["db", "check"]):
        result = cli(*arguments)
        assert result.returncode == 1
        assert "Cannot connect" in result.stdout + result.stderr
        assert "hunter2" not in result.stdout + result.stderr


def test_a_malformed_name_does_not_repeat_its_password():
    with pytest.raises(WadatiError, match="percent-encoded") as refusal:
        wadati.connect("postgresql://me:100%hunter2@/db")
    assert "hunter2" not in str(refusal.value)


def test_a_url_keeps_every_setting_but_the_password():
    settings = {"host": "/a b/c&d", "dbname": "é/?", "user": "a@b", "options": "-c x=y"}
    conninfo = make_conninfo(**settings, password="p w")
    assert conninfo_to_dict(as_url(conninfo)) == settings
    assert conninfo_to_dict(as_url(conninfo, with_password=True)) == {**settings, "password": "p w"}


def test_only_the_private_server_is_stopped(module_cli):
    result = module_cli("db", "stop")
    assert result.returncode == 1
    assert "Unset WADATI_DB" in result.stderr
