"""The records against the readers that build them by position, and against the tables that store them."""

import subprocess
import sys
from pathlib import Path

import pytest

from wadati.loader import records
from wadati.schema import models

# Gives each record one more field before any reader is imported, then reads a bulletin.
WIDENED = """
import collections, sys
from wadati.loader import records

for name in ("Origin", "Magnitude"):
    old = getattr(records, name)
    defaults = [*old._field_defaults.values(), "default"]
    setattr(records, name, collections.namedtuple(name, [*old._fields, "added"], defaults=defaults))

from wadati.loader.files.inputs import open_inputs
from wadati.loader.read import ReadOptions, read

(source,) = open_inputs([sys.argv[1]])
print({part.added for report in read(source, ReadOptions()) for part in report.origins + report.magnitudes})
"""


def test_a_new_field_takes_its_default_in_isf(tmp_path):
    path = Path(tmp_path, "one.isf")
    origin = "2011/03/11 05:46:23.20".ljust(36) + " 38.2963  142.4980".ljust(82) + "ISC       1"
    magnitude = "mb     7.1".ljust(20) + "ISC       1"
    path.write_text(f"Event 1 Japan\n{origin}\n (#PRIME)\n\nMagnitude  Err Nsta Author\n{magnitude}\nSTOP\n")
    run = subprocess.run([sys.executable, "-c", WIDENED, path], capture_output=True, text=True, check=False)
    assert (run.stdout.strip(), run.stderr) == ("{'default'}", "")


@pytest.mark.parametrize("name", ["Origin", "Magnitude", "Moment"])
def test_a_record_has_the_columns_of_its_table(name):
    columns = {column.name for column in getattr(models, name).__table__.columns if not column.computed}
    assert set(getattr(records, name)._fields) == columns - {"report_id", "position"}
