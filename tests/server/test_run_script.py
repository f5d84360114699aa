"""`./run` in a copy of the checkout, with stand-ins for the package managers and nothing else on PATH."""

import shutil
import subprocess

import pytest

TOOLS = ["bash", "cat", "cksum", "cp", "env", "grep", "mkdir", "readlink", "sed", "sort", "tail", "tee"]
TOOLS += ["chmod", "dirname", "ln", "mv", "rm", "touch"]
SERVER = "postgresql-17-postgis-3 postgresql-plpython3-17"
STAND_INS = {
    "id": "echo $USER_ID",
    "sudo": 'echo sudo >> "$STATE/log"; [ -z "$NOT_A_SUDOER" ] && "$@"',
    "apt-cache": "echo '  Depends: postgresql-17'",
    "dpkg-query": """sed 's/^/installed /' "$STATE/packages" """,
    "apt-get": """echo chatter; cat; echo "apt-get $*" >> "$STATE/log"
        [[ $* != *--download-only* ]] || exit ${DOWNLOAD_STATUS:-0}
        printf '%s\\n' "$@" >> "$STATE/packages" """,
    "python3": """case $2 in
        venv) mkdir -p "$4/bin"; cp "$STATE"/bin/{pip,wadati} "$4/bin"; cp "$0" "$4/bin/python" ;;
        pip) echo chatter; echo "${*:2}" >> "$STATE/log"; exit ${PIP_STATUS:-0} ;;
        esac""",
    "dpkg-deb": """mkdir -p "$3"/usr/{share/postgresql/17/extension,lib/postgresql/17/bin,lib/any-linux-gnu}
        echo '#!/bin/sh\necho "$LD_LIBRARY_PATH"' > "$3/usr/lib/postgresql/17/bin/initdb"
        chmod +x "$3/usr/lib/postgresql/17/bin/initdb" """,
    "pip": "",
    "wadati": """printf '%s|' "$PWD" "$@"; cat""",
}


class Machine:
    def __init__(self, folder, project):
        self.folder = folder
        self.checkout = folder / "a checkout"
        self.bin = folder / "bin"
        for each in (self.checkout, self.bin):
            each.mkdir()
        for name in ("run", "pyproject.toml", "client/server/data/unpack-packages.sh"):
            (self.checkout / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(project / name, self.checkout / name)
        for name in TOOLS:
            (self.bin / name).symlink_to(shutil.which(name))
        for name, body in STAND_INS.items():
            (self.bin / name).write_text(f"#!{shutil.which('bash')}\n{body}\n")
            (self.bin / name).chmod(0o755)
        (folder / "packages").write_text("python3-numpy\n")

    def run(self, *arguments, **env):
        (self.folder / "log").write_text("")
        env = {"PATH": self.bin, "STATE": self.folder, "HOME": self.folder, "USER_ID": "0", **env}
        command = [self.checkout / "run", *arguments]
        result = subprocess.run(
            command, env=env, cwd=self.folder, input="piped", capture_output=True, text=True
        )
        self.log = (self.folder / "log").read_text()
        return result


@pytest.fixture
def machine(tmp_path, pytestconfig):
    return Machine(tmp_path, pytestconfig.rootpath)


def test_the_first_run_installs_what_is_missing_and_the_second_nothing(machine):
    first = machine.run("load", "a b.isf")
    assert (first.returncode, first.stdout) == (0, f"{machine.folder}|load|a b.isf|piped")
    assert f"Installing: {SERVER} python3-scipy" in first.stderr
    assert f"{SERVER} python3-scipy\npip install --quiet --editable .[all]\n" in machine.log
    assert "sudo" not in machine.log
    assert (machine.run("status").stderr, machine.log) == ("", "")


def test_a_changed_pyproject_is_installed_again_until_that_succeeds(machine):
    machine.run("status")
    with (machine.checkout / "pyproject.toml").open("a") as project:
        project.write("\n")
    assert machine.run("status", PIP_STATUS="1").returncode == 1
    assert machine.run("status").returncode == 0
    assert machine.log == "pip install --quiet --editable .[all]\n"


def test_the_tests_get_their_own_packages(machine):
    machine.run("status")
    assert machine.run("test", "-k", "something").returncode == 0
    assert "recommends gdal-bin python3-qgis qgis-providers" in machine.log
    assert ".[dev]" in machine.log


def test_an_ordinary_user_goes_through_sudo(machine):
    assert machine.run("status", USER_ID="1000").returncode == 0
    assert "sudo\napt-get install" in machine.log


@pytest.mark.parametrize("why", ["no sudo", "NOT_A_SUDOER", "WADATI_NO_SUDO"])
def test_without_root_the_packages_are_unpacked_once(machine, why):
    if why == "no sudo":
        (machine.bin / "sudo").unlink()
    user = {"USER_ID": "1000", why: "1"}
    assert "apt could not download" in machine.run("status", DOWNLOAD_STATUS="1", **user).stderr
    assert machine.run("status", **user).returncode == 0
    assert "--download-only --reinstall --no-install-recommends postgresql-17 " in machine.log
    packages = machine.folder / ".local/share/wadati/packages"
    libraries = subprocess.check_output([packages / "bin/initdb"], text=True)
    assert libraries.startswith(f"{packages}/root/usr/lib/any-linux-gnu:")
    assert (machine.run("status", **user).stderr, machine.log) == ("", "")


def test_without_apt_it_lists_what_to_install(machine):
    (machine.bin / "apt-get").unlink()
    result = machine.run("status", USER_ID="1000")
    assert (result.returncode, result.stdout) == (1, "")
    assert "PostGIS 3 and PL/Python 3" in result.stderr


def test_an_existing_server_needs_no_system_packages(machine):
    assert machine.run("status", WADATI_DB="quakes").returncode == 0
    assert "apt-get" not in machine.log
    assert machine.run("status", "--db", "quakes").returncode == 0
    assert "apt-get" not in machine.log
