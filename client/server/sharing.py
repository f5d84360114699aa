"""Let other people in: logins, and a TCP port for the private server."""

from typing import Any

import psycopg
from psycopg import sql

from wadati.connection import connect_to, locate
from wadati.schema.errors import WadatiError
from wadati.schema.version import package_folder
from wadati.server.cluster import Cluster

ROLES = {"reader": "wadati_reader", "operator": "wadati_operator"}
_LONGEST_NAME_BYTES = 63


def add_login(connection: psycopg.Connection[Any], name: str, role: str, password: str | None) -> None:
    """Create a login in one of the roles, or move one there. With None its password stays as it is."""
    if connection.info.parameter_status("is_superuser") != "on":
        raise WadatiError(f"Only a superuser can make logins, and {connection.info.user} is not one.")
    if not 0 < len(name.encode()) <= _LONGEST_NAME_BYTES:
        raise WadatiError(f"A login's name takes 1 to {_LONGEST_NAME_BYTES} bytes.")
    login = sql.Identifier(name)
    with connection.transaction():
        connection.execute("SELECT pg_advisory_xact_lock(hashtext('wadati install'))")
        _create_roles(connection)
        query = "SELECT rolcanlogin AND NOT rolsuper FROM pg_roles WHERE rolname = %s"
        found = connection.execute(query, [name]).fetchone()
        if found is None:
            connection.execute(sql.SQL("CREATE ROLE {} LOGIN").format(login))
        elif not found[0]:
            raise WadatiError(f"{name} is a superuser or a group. Choose another name.")
        connection.execute(sql.SQL("REVOKE wadati_reader, wadati_operator FROM {}").format(login))
        connection.execute(sql.SQL("GRANT {} TO {}").format(sql.Identifier(ROLES[role]), login))
        if password is not None:
            # Hashed here, so that the password reaches neither the network nor the server's log.
            secret = connection.pgconn.encrypt_password(password.encode(), name.encode(), b"scram-sha-256")
            connection.execute(sql.SQL("ALTER ROLE {} PASSWORD {}").format(login, secret.decode()))


def _create_roles(connection: psycopg.Connection[Any]) -> None:
    for role in ROLES.values():
        if connection.execute("SELECT to_regrole(%s)", [role]).fetchone() == (None,):
            connection.execute(sql.SQL("CREATE ROLE {}").format(sql.Identifier(role)))
    if connection.execute("SELECT pg_has_role('wadati_operator', 'wadati_reader', 'USAGE')").fetchone() != (
        True,
    ):
        connection.execute("GRANT wadati_reader TO wadati_operator")
    connection.execute((package_folder("schema") / "sql" / "grants.sql").read_bytes())


def listen(cluster: Cluster, addresses: str, port: int) -> None:
    """Have the private server accept passwords over TCP until it is stopped."""
    with connect_to(locate()) as connection:
        if not connection.execute(
            "SELECT FROM pg_authid WHERE rolcanlogin AND rolpassword IS NOT NULL"
        ).rowcount:
            raise WadatiError("--listen needs a login with a password. Make one: wadati db login NAME")
        query = "SELECT current_setting('listen_addresses'), current_setting('port')::integer"
        if connection.execute(query).fetchone() == (addresses, port):
            return
        if connection.execute(
            "SELECT FROM pg_stat_activity WHERE backend_type = 'client backend' AND pid <> pg_backend_pid()"
            " AND state <> 'idle'"
        ).rowcount:
            raise WadatiError(
                "--listen restarts the server, which is busy. Wait, or run `wadati db stop` first."
            )
    cluster.stop()
    if not cluster.start({"listen_addresses": addresses, "port": str(port)}):
        raise WadatiError("Another command started the server first, without --listen. Run this again.")
