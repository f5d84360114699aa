"""Makes the sqlfuncs modules importable inside the server.

The body of the SQL function wadati._load_modules() is this file, followed by a call of `serve` with the
text of every module. So the code lives in a function, which only a superuser can change, and goes
wherever a dump goes.
"""

import importlib.abc
import importlib.machinery
import importlib.util
import os
import sys


def serve(files: dict[str, str], fingerprint: str) -> None:
    """Serve `files`, by path from the package root, in place of any version that this session has."""
    if getattr(sys.meta_path[0], "wadati_fingerprint", None) == fingerprint:
        return
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # a backend is no place for a pool of threads

    class Importer(importlib.abc.MetaPathFinder, importlib.abc.SourceLoader):  # type: ignore[misc]
        wadati_fingerprint = fingerprint

        def get_filename(self, fullname: str) -> str:
            stem = fullname.replace(".", "/")
            return f"{stem}/__init__.py" if f"{stem}/__init__.py" in files else f"{stem}.py"

        def get_data(self, path: str) -> bytes:
            return files[path].encode()

        def find_spec(self, fullname: str, *_: object) -> importlib.machinery.ModuleSpec | None:
            known = self.get_filename(fullname) in files
            return importlib.util.spec_from_loader(fullname, self) if known else None

    for name in [name for name in sys.modules if name.partition(".")[0] == "wadati"]:
        del sys.modules[name]
    others = [finder for finder in sys.meta_path if not hasattr(finder, "wadati_fingerprint")]
    sys.meta_path[:] = [Importer(), *others]
