"""Run PostgreSQL's programs under an account that they accept: anyone but root."""

import os
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, NamedTuple

from wadati.schema.errors import WadatiError

_DESCRIPTORS = Path("/proc/self/fd")


class Account(NamedTuple):
    uid: int
    gid: int
    home: str


def server_account() -> Account | None:
    """The unprivileged account that stands in for root. None for anyone else, who runs the server itself."""
    if os.geteuid() != 0:
        return None
    import pwd

    for name in ("postgres", "nobody"):
        try:
            entry = pwd.getpwnam(name)
        except KeyError:
            continue
        return Account(entry.pw_uid, entry.pw_gid, entry.pw_dir)
    raise WadatiError("PostgreSQL does not run as root. Add an account named postgres, or use another user.")


def make_server_folder(path: Path) -> None:
    """A folder that only the server's account can enter."""
    path.mkdir(mode=0o700, exist_ok=True)
    if account := server_account():
        os.chown(path, account.uid, account.gid, follow_symlinks=False)


class Launcher(NamedTuple):
    programs: Path
    folder: Path  # as the programs must spell it
    descriptors: tuple[int, ...]

    def run(self, program: str, *arguments: str, data: str, log: IO[bytes]) -> bool:
        account = server_account()
        done = subprocess.run(
            [self.programs / program, *arguments],
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            cwd="/",
            # Not as an option, which pg_ctl would hand to a shell without escaping it.
            env={**_environment(account), "PGDATA": str(self.folder / data)},
            pass_fds=self.descriptors,
            user=account.uid if account else None,
            group=account.gid if account else None,
            extra_groups=[] if account else None,
            check=False,
        )
        return done.returncode == 0


@contextmanager
def launcher(programs: Path, folder: Path) -> Iterator[Launcher]:
    """Launch programs that work inside `folder`.

    Root's stand-in cannot walk down through /root or any other private folder. It inherits the folder
    already open and names it by that descriptor, so nobody's permissions have to be loosened.
    """
    if server_account() is None or not _DESCRIPTORS.is_dir():
        yield Launcher(programs, folder, ())
        return
    import fcntl

    opened = os.open(folder, os.O_RDONLY | os.O_DIRECTORY)
    descriptor = fcntl.fcntl(opened, fcntl.F_DUPFD_CLOEXEC, 100)  # clear of those that shells use
    os.close(opened)
    try:
        yield Launcher(programs, _DESCRIPTORS / str(descriptor), (descriptor,))
    finally:
        os.close(descriptor)


def _environment(account: Account | None) -> dict[str, str]:
    # PL/Python would adopt a virtual environment that it found through PATH or PYTHON* variables.
    ours = ("PG", "PYTHON", "VIRTUAL_ENV", "LC_", "LANG")
    environment = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
    environment |= {"PATH": os.defpath, "LC_ALL": "C", "PYTHONUTF8": "1"}
    # Each connection is a process of its own, and would otherwise start a thread for every core.
    environment["OPENBLAS_NUM_THREADS"] = "1"
    if account:
        environment |= {"HOME": account.home, "TMPDIR": "/tmp"}
    return environment
