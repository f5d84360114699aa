"""Run the real command line."""

import os
import subprocess
import sys
from typing import NamedTuple

from click.testing import CliRunner

from wadati.cli import main

PROGRAM = [sys.executable, "-c", "from wadati.cli import main; main(prog_name='wadati')"]


class Result(NamedTuple):
    returncode: int
    stdout: str
    stderr: str


class Cli:
    """`cli(*args)` runs in this process, `cli.run(*args)` in a new one, and `cli.start(*args)` does not wait.

    With `url` None there is no WADATI_DB. A crash in this process is raised in the test.
    """

    def __init__(self, url, **env):
        self.env = {"WADATI_DB": url, **env}

    def __call__(self, *args, input=None, env=None):
        arguments = [str(each) for each in args]
        result = CliRunner().invoke(
            main, arguments, input, self._variables(env), catch_exceptions=False, prog_name="wadati"
        )
        return Result(result.exit_code, result.stdout, result.stderr)

    def ok(self, *args, **options):
        """Standard output of a command that must succeed."""
        result = self(*args, **options)
        assert result.returncode == 0, result.stderr
        return result.stdout

    def run(self, *args, input=None, env=None, **options):
        with self.start(*args, env=env, stdin=subprocess.PIPE, **options) as process:
            stdout, stderr = process.communicate(input)
        return Result(process.returncode, stdout, stderr)

    def start(self, *args, env=None, **options):
        variables = {**os.environ, **self._variables(env)}
        variables = {name: value for name, value in variables.items() if value is not None}
        pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        return subprocess.Popen(
            [*PROGRAM, *map(str, args)], env=variables, **pipes | {"text": True} | options
        )

    def _variables(self, env):
        return {name: value and str(value) for name, value in {**self.env, **(env or {})}.items()}
