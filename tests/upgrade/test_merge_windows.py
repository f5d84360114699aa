"""Release 1's own windows give way to the evidence; a user's are kept."""

import importlib

import pytest

REVISION = importlib.import_module("wadati.migrations.versions.0004_linking")
EARLY, MIDDLE, LATE = ("-infinity", 180, 600), ("1930-01-01Z", 90, 300), ("1964-01-01Z", 60, 100)


@pytest.mark.parametrize(
    ("stored", "set_by_user"),
    [
        ([EARLY, MIDDLE, LATE], []),
        ([EARLY, MIDDLE, ("1964-01-01Z", 60, 50)], [(60, 50)]),
        ([EARLY, MIDDLE, LATE, ("2000-01-01Z", 60, 100)], [(60, 100)]),
        ([EARLY, MIDDLE], [(90, 300)]),  # it was made to run on to the present
    ],
)
def test_only_untouched_windows_become_the_new_built_in_ones(module_db, stored, set_by_user):
    module_db.execute("DELETE FROM wadati.merge_window")
    module_db.cursor().executemany("INSERT INTO wadati.merge_window VALUES (%s, %s, %s)", stored)
    module_db.execute(REVISION._NEW_WINDOWS)
    windows = module_db.execute("SELECT seconds, km, is_builtin FROM wadati.merge_windows").fetchall()
    assert len(windows) == len(stored)
    assert [(seconds, km) for seconds, km, is_builtin in windows if not is_builtin] == set_by_user
