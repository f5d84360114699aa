"""Rautian's energy class K is stored with the magnitudes, but K = 10 is only about magnitude 3.3."""

import json

import pytest

from support.bulletins import row


@pytest.fixture(scope="module")
def bench(module_bench):
    module_bench.table(
        "KRNET", row("small", mag=10.2, mag_type="K"), row("shared", 9e6, mag=10.4, mag_type="K")
    )
    module_bench.table(
        "NEIC", row("large", 86400, 20, mag=6.5, mag_type="mww"), row("same", 9e6 + 4, 40, mag=3.7)
    )
    return module_bench


def test_it_does_not_keep_two_reports_apart_or_make_them_doubtful(bench):
    assert bench.groups() == ["large", "same shared", "small"]
    assert not bench.rows("SELECT kind FROM wadati.doubtful WHERE kind = 'sizes differ'")


def test_it_does_not_claim_a_large_earthquake_as_its_aftershock(bench):
    bench.rows("SELECT wadati.decluster()")
    assert bench.value("SELECT array_agg(agency_event_id) FROM wadati.mainshocks") == ["large"]


def test_it_does_not_count_as_a_large_event_without_an_mw(bench):
    assert json.loads(bench.cli.ok("status", "--json"))["summary"]["lacking_mw"]["large"] == {"6": 0, "7": 0}
