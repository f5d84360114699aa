"""An older client can tell a newer database only by its release number."""

import shutil

import pytest

from wadati.schema import version

from support.releases import RELEASES


def test_the_sources_are_those_recorded_for_this_release():
    assert max(map(int, RELEASES)) == version.RELEASE
    assert RELEASES[str(version.RELEASE)]["fingerprint"] == version.fingerprint(), (
        f"The sources have changed. If release {version.RELEASE} is out, raise RELEASE in schema/version.py. "
        f"Then record {version.fingerprint()} for it in tests/upgrade/releases.toml."
    )


@pytest.mark.parametrize(
    "source",
    ["sqlfuncs/magnitudes/votes.py", "sqlfuncs/merging/sql/refresh.sql", "schema/recipe_spec.py",
     "schema/data/recipes/tsampas2016.toml", "migrations/versions/0001_the_first_tables.py"],
)  # fmt: skip
def test_the_fingerprint_covers(source, tmp_path, monkeypatch):
    for name in ("migrations", "schema", "sqlfuncs"):
        shutil.copytree(version.package_folder(name), tmp_path / name, ignore=lambda *_: ["__pycache__"])
    installed = version.fingerprint()
    monkeypatch.setattr(version, "package_folder", lambda name: tmp_path / name)
    assert version.fingerprint.__wrapped__() == installed
    with (tmp_path / source).open("a") as file:
        file.write("\n")
    assert version.fingerprint.__wrapped__() != installed
