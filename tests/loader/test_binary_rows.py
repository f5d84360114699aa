"""Our binary rows are those that PostgreSQL itself writes."""

import random
from datetime import UTC, datetime

import pytest

from wadati.loader.binary_rows import binary_rows
from wadati.loader.encode import HEADER, TRAILER

COLUMNS = [
    (int, "integer", [0, -1, 2**31 - 1]),
    (float, "float8", [0.0, -0.0, 5.3, 1e300]),
    (str, "text", ["", "ISC", "JMA", "ÍMO", "Ægir 東北"]),
    (bool, "boolean", [True, False]),
    (datetime, "timestamptz", [datetime(1, 1, 1, tzinfo=UTC), datetime(2000, 1, 1, tzinfo=UTC)]),
    (datetime, "timestamptz", [datetime(1999, 12, 31, 23, 59, 59, 999_999, UTC)]),
]


@pytest.mark.parametrize("n_rows", [0, 1, 2, 9])
def test_rows_with_constant_full_and_patchy_columns(module_db, n_rows):
    choose = random.Random(n_rows)
    arrays = ", ".join(f"%b::{name}[]" for _, name, _ in COLUMNS)
    for _ in range(40):
        pools = [choose.sample([None, *values], choose.randint(1, len(values) + 1)) for *_, values in COLUMNS]
        columns = [choose.choices(pool, k=n_rows) for pool in pools]
        with module_db.transaction(force_rollback=True):
            module_db.execute(
                f"CREATE TEMPORARY TABLE t AS SELECT * FROM unnest({arrays}) t (a, b, c, d, e, f)", columns
            )
            with module_db.cursor().copy("COPY t TO STDOUT (FORMAT binary)") as copy:
                expected = b"".join(copy)
        rows = binary_rows([b"\0\6"] * n_rows, [kind for kind, *_ in COLUMNS], zip(*columns, strict=True))
        assert HEADER + b"".join(rows) + TRAILER == expected
