"""Which magnitude, origin and depth an event gets, and what explain says of them."""

import json
from datetime import timedelta

import psycopg
import pytest
from pytest import approx

from support.bulletins import EPOCH, event, origin

MOMENT = (
    "#MOMTENS sc    M0 fCLVD    MRR    MTT    MPP    MRT    MTP    MPR NST1 NST2 Author   ",
    "#             eM0 eCLVD    eRR    eTT    ePP    eRT    eTP    ePR NCO1 NCO2 Duration ",
    "#        18 2.000       -2.000  1.000  1.000  0.500  0.500  0.700   10   10 GCMT     ",
    "#                                                                                    ",
)


def neic_moment(m0):
    return origin("NEIC", 110, *(line.replace("18 2.000", m0).replace("GCMT", "NEIC") for line in MOMENT))


CASES = {
    "agency order": (None, [("NEIC", "mb", 5.5), ("ISC", "mb", 5.0), ("ISCJB", "mb", 4.0)]),
    "type order": (None, [("ISC", "mb", 5.0), ("ISC", "MB", 5.5)]),
    "most stations": (None, [("ISC", "mb", 5.0, 90), ("ISC", "mb", 5.5, 10), ("ISC", "mb", 5.6)]),
    "listed last": (None, [("ISC", "mb", 5.5, 10), ("ISC", "mb", 5.0, 10)]),
    "limit": (None, [("ISC", "mb", 5.5, "", "<"), ("NEIC", "mb", 5.0)]),
    "too large": (None, [("ISC", "mb", 6.5), ("NEIC", "mb", 6.2)]),
    "too small": (None, [("ISC", "mb", 3.0)]),
    "may be low": (None, [("ISC", "mb", 6.5), ("IDC", "mb", 6.0)]),
    "outlier": (None, [("ISC", "mb", 5.0), ("IDC", "mb", 4.6), ("MOS", "mb", 5.1), ("BJI", "mB", 6.0)]),
    "local only": (None, [("WEL", "ML", 4.0)]),
    "no magnitude": (None, []),
    "shallow": ([origin(depth=59.9)], [("ISC", "mb", 5.0)]),
    "shallow giant": ([origin(depth=10)], [("ISC", "mb", 6.8)]),
    "no depth": ([origin(depth=None)], [("ISC", "mb", 5.0)]),
    "gcmt first": (
        None,
        [("NIED", "Mw", 5.0), ("NEIC", "Mww", 5.2), ("HRVD", "MW", 5.3), ("ISC", "mb", 5.0)],
    ),
    "small nied": (None, [("NIED", "Mw", 4.9), ("GCMT", "MW", 5.3)]),
    "neic types": (None, [("NEIC", "Mww", 5.2), ("NEIC", "Mwb", 5.4), ("NIED", "Mw", 5.5)]),
    "moment": ([origin("GCMT", 110, "#CENTROID", *MOMENT), origin()], [("GCMT", "MW", 6.1)]),
    "two moments": (
        [neic_moment("18 2.000"), neic_moment("18 1.000"), origin()],
        [("NEIC", "Mww", 6.1), ("NEIC", "Mwb", 5.9)],
    ),
    "dyne-cm": ([neic_moment("24 2.000"), origin()], [("NEIC", "Mww", 5.5)]),
    "prime pP": ([origin("ISC-EHB", 120), origin("NEIC", 90, "#PARAM pP_DEPTH=95.0+2")], []),
    "flag d": ([origin("ISC-EHB", 120), origin("ISC", 91, flag="d")], []),
    "others pP": ([origin("NEIC", 90, "#PARAM pP_DEPTH=95.0"), origin("ISC", 33, flag="f")], []),
    "isc-ehb": ([origin("ISC-EHB", 120), origin("EHB", 130), origin("ISC", 50)], [("ISC", "mb", 5.0)]),
    "ehb": ([origin("EHB", 130), origin("ISC", 50)], []),
    "prime": ([origin("GCMT", 70), origin("NEIC", 80), origin("JMA", 90)], []),
    "centroid": ([origin("HRVD", 70), origin("NEIC", 80), origin("ISC", None)], []),
    "neic": ([origin("NEIS", 80), origin("MOS", 85), origin("ISC", None)], []),
    "any depth": ([origin("MOS", 85), origin("ISC", None)], []),
    "centroid last": ([origin("MOS", lat=-21), origin("GCMT", 70, "#CENTROID", lat=-22)], []),
    "ridge": ([origin(lat=0, lon=-25)], [("ISC", "mb", 5.0)]),
    "blast": ([origin(kind="kn")], [("ISC", "mb", 5.0)]),
}
MB_5 = 0.165 * 25 - 0.372 * 5 + 2.816


@pytest.fixture(scope="module")
def case(module_bench):
    """Each case is one event on a day of its own. This gives its row of the catalogue."""
    events = []
    for day, (origins, magnitudes) in enumerate(CASES.values()):
        date = f"{EPOCH + timedelta(days=day):%Y/%m/%d}"
        events.append(event(1000 + day, origins, magnitudes).replace(f"{EPOCH:%Y/%m/%d}", date))
    module_bench.isf(*events)
    return lambda name: module_bench.entry(1000 + list(CASES).index(name))


@pytest.mark.parametrize("name", ["agency order", "type order", "most stations", "listed last", "limit"])
def test_one_vote_per_scale(case, name):
    entry = case(name)
    assert (entry.mw, entry.mw_sigma, entry.mw_basis, entry.n_proxies) == approx((MB_5, 0.214, "proxy", 1))


@pytest.mark.parametrize(
    ("name", "note"),
    [
        ("too large", "magnitude above the relation's range"),  # and NEIC's 6.2 does not stand in
        ("too small", "magnitude below the relation's range"),
        ("local only", "no relation for its magnitudes"),
        ("no magnitude", "no magnitude reported"),
        ("shallow", "no relation at this depth"),
        ("no depth", "no depth reported"),
    ],
)
def test_an_event_without_mw_stays_with_the_reason(case, name, note):
    entry = case(name)
    assert (entry.mw, entry.mw_basis, entry.n_proxies, entry.mw_note) == (None, None, 0, note)


def test_a_proxy_that_lost_its_largest_vote_says_so(case):
    assert case("may be low").mw == approx(0.045 * 36 + 0.837 * 6 + 0.382)
    assert case("may be low").mw_note.startswith("may be low")


@pytest.mark.parametrize(
    ("name", "mw"),
    [
        ("gcmt first", 5.3),
        ("small nied", 4.9),
        ("neic types", 5.2),
        ("moment", 2 / 3 * (18.30103 - 9.1)),
        ("two moments", 2 / 3 * (18.30103 - 9.1)),
        ("dyne-cm", 5.5),
    ],
)
def test_the_order_of_direct_mw(case, name, mw):
    entry = case(name)
    assert (entry.mw, entry.mw_direct, entry.mw_sigma, entry.mw_basis) == approx((mw, mw, 0.09, "direct"))


def test_direct_mw_never_enters_the_mean(case):
    assert (case("gcmt first").mw_proxy, case("gcmt first").n_proxies) == approx((MB_5, 1))


@pytest.mark.parametrize(
    ("name", "depth"),
    [
        ("prime pP", (95, "pP", False)),
        ("flag d", (91, "pP", False)),
        ("others pP", (33, "ISC", True)),
        ("isc-ehb", (120, "ISC-EHB", False)),
        ("ehb", (130, "EHB", False)),
        ("prime", (90, "JMA", False)),
        ("centroid", (70, "GCMT", False)),
        ("neic", (80, "NEIC", False)),
        ("any depth", (85, "MOS", False)),
        ("no depth", (None, None, None)),
    ],
)
def test_depth_priority(case, name, depth):
    entry = case(name)
    assert (entry.depth_km, entry.depth_source, entry.depth_fixed) == depth


def test_relations_use_the_preferred_depth(case):
    assert case("isc-ehb").mw == approx(MB_5)


def test_a_centroid_gives_the_epicentre_last(case):
    assert (case("centroid last").latitude, case("centroid last").origin_agency) == (-21, "MOS")


def test_filtered_events_stay_in_catalog_only(case, module_bench):
    deep = {event_id for (event_id,) in module_bench.rows("SELECT event_id FROM wadati.deep_catalog")}
    assert case("agency order").event_id in deep
    assert not deep & {case(name).event_id for name in ("ridge", "blast", "shallow", "too large")}
    assert (case("ridge").region, case("blast").event_type) == (None, "nuclear explosion")


def test_the_depths_view_tells_the_kinds(case, module_bench):
    query = "SELECT agency, kind, depth_km, depth_fixed FROM wadati.depths WHERE event_id = %s ORDER BY 3"
    assert module_bench.rows(query, case("others pP").event_id) == [
        ("ISC", "hypocentre", 33, True),
        ("NEIC", "hypocentre", 90, False),
        ("NEIC", "pP", 95, False),
    ]


@pytest.mark.parametrize(
    ("name", "agency", "reason"),
    [
        ("agency order", "NEIC", "second on its scale, after ISC mb 5"),
        ("too large", "ISC", "out of range: above mbIN's range, 3.6 to 6.3"),
        ("local only", "WEL", "no relation for this agency and type"),
        ("shallow", "ISC", "no relation at 59.9 km"),
        ("outlier", "BJI", "outlier"),
        ("limit", "ISC", "only a limit"),
        ("gcmt first", "NEIC", "direct Mw, but MwGCMT comes first"),
    ],
)
def test_explain_says_why_a_magnitude_was_not_used(case, module_bench, name, agency, reason):
    query = "SELECT used, reason FROM wadati.explain(%s) WHERE kind = 'magnitude' AND agency = %s"
    (step,) = module_bench.rows(query, case(name).event_id, agency)
    assert not step.used
    assert step.reason.startswith(reason)


@pytest.mark.parametrize("name", CASES)
def test_explain_accounts_for_every_number(case, module_bench, name):
    entry = case(name)
    steps = module_bench.rows("SELECT * FROM wadati.explain(%s)", entry.event_id)
    count = "SELECT count(*) FROM wadati.{} WHERE event_id = %s"
    n_depths, n_magnitudes, n_moments = (
        module_bench.value(count.format(view), entry.event_id) for view in ("depths", "magnitudes", "moments")
    )
    kinds = [step.kind for step in steps]
    assert (kinds.count("depth"), kinds.count("magnitude")) == (n_depths, n_magnitudes + n_moments)
    assert [step.value for step in steps if step.kind == "depth" and step.used] == [entry.depth_km][:n_depths]
    assert sum(step.mw * step.weight for step in steps if step.weight) == approx(entry.mw_proxy or 0)
    assert (steps[0].mw, steps[0].sigma) == approx((entry.mw, entry.mw_sigma))
    assert all(step.reason for step in steps)
    assert f"Event {entry.event_id} " in module_bench.cli.ok("explain", entry.agency_event_id)


def test_explain_on_the_command_line(case, module_cli):
    entry = case("outlier")
    text = module_cli.ok("explain", entry.event_id)
    assert text == module_cli.ok("explain", f"ISC:{entry.agency_event_id}")
    assert f"{entry.mw:.2f} ± {entry.mw_sigma:.2f}; the proxy" in text
    assert "Mw* = 0.165·M² − 0.372·M + 2.816" in text
    assert "outside the regions" in module_cli.ok("explain", case("ridge").event_id)
    (other,) = json.loads(
        module_cli.ok("explain", case("too large").event_id, "--recipe", "tsampas2013", "--json")
    )
    assert other["steps"][0]["mw"] == approx(1.331 * 6.5 - 1.669)


def test_a_misprinted_moment_is_named(case, module_cli):
    assert "a wrong unit or exponent? It is far from NEIC Mww 5.5" in module_cli.ok(
        "explain", case("dyne-cm").event_id
    )


@pytest.fixture(scope="module")
def layered(module_cli, tmp_path_factory):
    path = tmp_path_factory.mktemp("recipe") / "layered.toml"
    path.write_text(
        """
        name = "layered"
        [[set]]
        use = ["tsampas2016/mbIN", "tsampas2016/mbIDC", "tsampas2016/MsIN", "tsampas2016/MsIDC"]
        [[set]]
        use = ["tsampas2013/mbIN"]
        [[set]]
        depth_km = "(,60)"
        use = ["das2011/mbISC"]
        """
    )
    module_cli.ok("recipe", "add", path)
    return "layered"


def test_a_later_set_does_not_hide_that_the_largest_vote_was_lost(case, module_cli, layered):
    text = module_cli.ok("explain", case("may be low").event_id, "--recipe", layered)
    assert "may be low" in text
    assert "above mbIN's range, 3.6 to 6.3" in text


def test_explain_gives_the_reason_that_holds_at_the_events_depth(case, module_cli, layered):
    text = module_cli.ok("explain", case("shallow giant").event_id, "--recipe", layered)
    assert "above mbISC's range" in text


def test_an_unknown_id_is_refused(module_bench):
    result = module_bench.cli("explain", "'; DROP TABLE x; --")
    assert result.returncode == 1
    assert "No event has the id" in result.stderr
    with pytest.raises(psycopg.errors.NoDataFound):
        module_bench.rows("SELECT * FROM wadati.explain(987654)")
