"""The private server: a PostgreSQL cluster in a folder, on a Unix socket that only its owner can reach."""

import hashlib
import os
import re
import shutil
import stat
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import quote

from wadati.schema.errors import WadatiError
from wadati.server.account import Launcher, launcher, make_server_folder, server_account
from wadati.server.programs import find_programs

SUPERUSER = "postgres"
DEFAULT_PORT = 15432  # clear of a system server's 5432, for when ours is told to listen
_PATIENCE_S = 600  # recovery after a crash replays up to max_wal_size
_ORPHAN_PATIENCE_S = 30
_LOG_LIMIT_BYTES = 10_000_000
# A socket's whole path has room for about 100 bytes, and libpq splits a host name at commas.
_USABLE_SOCKET_FOLDER = re.compile(r"[\w./-]{1,85}", re.ASCII)

SETTINGS = {
    "listen_addresses": "",
    "port": str(DEFAULT_PORT),
    "timezone": "UTC",
    "log_timezone": "UTC",
    "shared_buffers": "512MB",
    "work_mem": "64MB",
    "maintenance_work_mem": "256MB",
    "max_wal_size": "4GB",
    "checkpoint_timeout": "15min",
    "random_page_cost": "1.1",
    "jit": "off",  # compiling costs more than it saves on PostGIS's high cost estimates
    "client_connection_check_interval": "2s",  # a killed loader's statement ends, and frees its locks
    "log_checkpoints": "off",
}


def default_home() -> Path:
    if home := os.environ.get("WADATI_HOME"):
        return Path(home).expanduser()
    from platformdirs import user_data_path

    return user_data_path("wadati")


class Cluster:
    def __init__(self, home: Path | None = None) -> None:
        if os.name != "posix":
            raise WadatiError("The private server needs Linux or macOS. Name another server with WADATI_DB.")
        self.folder = (home or default_home()).resolve() / "server"
        self.data = self.folder / "data"
        self.log = self.folder / "server.log"

    def programs(self) -> Path:
        version = self.data / "PG_VERSION"
        return find_programs(int(version.read_text()) if version.exists() else None)

    def url(self, database: str) -> str:
        host, port = self._socket_folder(), self.port()
        return f"postgresql:///{quote(database, safe='')}?host={host}&port={port}&user={SUPERUSER}"

    def pid(self) -> int | None:
        """The server's process, if it is alive."""
        recorded = self._pid_file_line(0)
        return int(recorded) if recorded.isdigit() and _is_server(int(recorded), self.data) else None

    def port(self) -> int:
        return int(self._pid_file_line(3) or DEFAULT_PORT)

    def start(self, settings: Mapping[str, str] | None = None) -> bool:
        """Create the cluster if need be and have it accept connections. False if it was running already."""
        if self._is_ready():
            return False
        with self._lock():
            self._wait_while_changing_state()
            if self._is_ready():
                return False
            if self.log.exists() and self.log.stat().st_size > _LOG_LIMIT_BYTES:
                self.log.replace(self.log.with_suffix(".log.old"))
            with launcher(self.programs(), self.folder) as launch:
                settings = {**SETTINGS, **(settings or {})}
                if not self.data.exists():
                    self._create(launch, sync=settings.get("fsync") != "off")
                self._configure(launch, settings)
                self._launch(launch)
        return True

    def stop(self, mode: str = "fast") -> bool:
        """Roll back what is running and shut down. False if it was not running."""
        if not self.data.exists():
            return False
        with self._lock():
            running = self.pid() is not None
            if running:
                with launcher(self.programs(), self.folder) as launch:
                    if failure := self._control(launch, "stop", f"--mode={mode}"):
                        raise WadatiError(f"The private server did not stop:\n{failure}")
            self._socket_link().unlink(missing_ok=True)
        return running

    def _pid_file_line(self, index: int) -> str:
        try:
            return (self.data / "postmaster.pid").read_text(errors="replace").splitlines()[index].strip()
        except (FileNotFoundError, IndexError):
            return ""

    def _is_ready(self) -> bool:
        return self._pid_file_line(7) in ("ready", "standby") and self.pid() is not None

    def _wait_while_changing_state(self) -> None:
        deadline = time.monotonic() + _PATIENCE_S
        while self.pid() and not self._is_ready():
            if time.monotonic() > deadline:
                raise WadatiError(f"The private server is still starting or stopping. See {self.log}.")
            time.sleep(0.1)

    @contextmanager
    def _lock(self) -> Iterator[None]:
        import fcntl

        self.folder.mkdir(parents=True, exist_ok=True)
        if self.folder.stat().st_uid != os.geteuid():
            raise WadatiError(
                f"{self.folder} belongs to another user. Run as that user, or set WADATI_HOME to a folder "
                "of your own."
            )
        self.folder.chmod(0o711 if server_account() else 0o700)
        with open(self.folder / "lock", "ab", opener=_open_private) as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            yield

    def _socket_link(self) -> Path:
        digest = hashlib.sha256(os.fsencode(self.folder)).hexdigest()[:16]
        return Path(f"/tmp/wadati-{os.geteuid()}") / digest

    def _socket_folder(self) -> Path:
        """The socket's folder, through a short link if its own path will not do."""
        folder = self.folder / "socket"
        if _USABLE_SOCKET_FOLDER.fullmatch(str(folder)):
            return folder
        link = self._socket_link()
        link.parent.mkdir(mode=0o700, exist_ok=True)
        status = link.parent.lstat()
        if status.st_uid != os.geteuid() or not stat.S_ISDIR(status.st_mode) or status.st_mode & 0o077:
            raise WadatiError(f"{link.parent} is not a private folder of yours. Remove it and try again.")
        try:
            link.symlink_to(folder)
        except FileExistsError:
            if link.readlink() != folder:
                raise
        return link

    def _create(self, launch: Launcher, sync: bool) -> None:
        # Made under another name, so that an interrupted initdb is never taken for a cluster.
        draft = self.folder / "data.new"
        shutil.rmtree(draft, ignore_errors=True)
        make_server_folder(draft)
        options = [f"--username={SUPERUSER}", "--encoding=UTF8", "--locale=C", "--no-instructions"]
        options += ["--auth-local=trust", "--auth-host=scram-sha-256", *([] if sync else ["--no-sync"])]
        if failure := self._run(launch, "initdb", *options, data=draft):
            raise WadatiError(f"The private server could not be created in {self.folder}:\n{failure}")
        with (draft / "postgresql.conf").open("a") as configuration:
            configuration.write("include_if_exists '../wadati.conf'\n")
        with (draft / "pg_hba.conf").open("a") as access:
            access.write("# Reachable only after `wadati db start --listen`.\n")
            access.write("host all,replication all all scram-sha-256\n")
        draft.rename(self.data)

    def _configure(self, launch: Launcher, settings: Mapping[str, str]) -> None:
        make_server_folder(self.folder / "socket")
        sockets = launch.folder / "socket" if launch.descriptors else self._socket_folder()
        lines = ["# Rewritten at each start. Use ALTER SYSTEM for settings of your own."]
        for name, value in {**settings, "unix_socket_directories": str(sockets)}.items():
            escaped = value.replace("\\", "\\\\").replace("'", "''").replace("\n", "\\n")
            lines.append(f"{name} = '{escaped}'")
        configuration = self.folder / "wadati.conf"
        configuration.write_text("\n".join(lines) + "\n")
        configuration.chmod(0o644)

    def _launch(self, launch: Launcher) -> None:
        deadline = time.monotonic() + _ORPHAN_PATIENCE_S
        while True:
            # PostgreSQL trusts these if any process has their number, as one may after a reboot.
            if self.pid() is None:
                for stale in (self.data / "postmaster.pid", *(self.folder / "socket").glob(".s.PGSQL.*")):
                    stale.unlink(missing_ok=True)
            failure = self._control(launch, "start")
            if not failure:
                return
            # A killed server's children hold its shared memory until they notice.
            if "is still in use" not in failure or time.monotonic() > deadline:
                raise WadatiError(f"The private server did not start. From {self.log}:\n{failure}")
            time.sleep(0.3)

    def _control(self, launch: Launcher, *arguments: str) -> str | None:
        return self._run(launch, "pg_ctl", *arguments, "--silent", f"--timeout={_PATIENCE_S}", data=self.data)

    def _run(self, launch: Launcher, program: str, *arguments: str, data: Path) -> str | None:
        """Run a program with its output in the log. If it fails, return the end of that output."""
        with open(self.log, "a+b", opener=_open_private) as log:
            start = log.tell()
            if launch.run(program, *arguments, data=data.name, log=log):
                return None
        with self.log.open("rb") as log:
            log.seek(start)
            lines = log.read().decode(errors="replace").strip().splitlines()
        text = "\n".join(lines[-8:]).replace(str(launch.folder), str(self.folder))
        return text or f"{program} failed without a message. Is the disk full?"


def _open_private(path: str, flags: int) -> int:
    return os.open(path, flags, 0o600)


def _is_server(pid: int, data: Path) -> bool:
    """Whether the process is a live PostgreSQL working in `data`. In doubt it is."""
    try:
        os.kill(pid, 0)
    except (ProcessLookupError, PermissionError):
        return False
    if not Path("/proc/self/stat").exists():
        return True
    process = Path("/proc", str(pid))
    try:
        alive = re.match(rb"\d+ \(post(gres|master)\) [^ZX]", (process / "stat").read_bytes())
        return alive is not None and (process / "cwd").samefile(data)
    except (FileNotFoundError, ProcessLookupError):
        return False
    except PermissionError:
        return True
