"""A calibrated recipe in the database, on a made-up bulletin whose biases are known."""

import json

import numpy as np
import pytest

from support.bulletins import Bench, at, event, origin

USUAL = [("ISC", "mb", 5.3), ("IDC", "mb", 4.9), ("MOS", "mb", 5.5)]
PROBES = {
    "usual": (100, USUAL),
    "with direct": (100, [*USUAL, ("GCMT", "MW", 7.5)]),
    "rare scale too": (100, [*USUAL, ("BJI", "mB", 5.9)]),
    "blunder": (100, [*USUAL[:2], ("MOS", "mb", 8.5)]),
    "rare scale only": (100, [("BJI", "mB", 5.5)]),
    "too deep": (600, USUAL),
    "too small": (100, [("ISC", "mb", 3.9)]),
    "too large": (100, [("ISC", "mb", 8.9), ("BJI", "mB", 7.5)]),
    "at odds": (100, [("ISC", "mb", 6.3), ("IDC", "mb", 3.3)]),
    "shallow": (59.9, USUAL),
}
PROBE_IDS = {name: 9000 + index for index, name in enumerate(PROBES)}


def training_events(first_id, n, shift=0.0):
    """Three mb that share most of their error, at 60 to 250 km, in Tonga and Japan."""
    random = np.random.default_rng(first_id)
    for event_id in range(first_id, first_id + n):
        mw, depth = 4.8 + random.gamma(2, 0.3), random.uniform(60, 250)
        mb = 5.3 + shift + 0.7 * (mw - 5.2) + random.normal(0, 0.12) + random.normal([0, -0.4, 0.2], 0.06)
        place = {"lat": 38, "lon": 141} if event_id % 2 else {}
        magnitudes = [(agency, "mb", value) for agency, value in zip(("ISC", "IDC", "MOS"), mb, strict=True)]
        where = origin(depth=depth, time=at(event_id * 9000), **place)
        yield event(event_id, where, [*magnitudes[: random.integers(1, 4)], ("GCMT", "MW", mw)])


@pytest.fixture(scope="module")
def trained(module_db, module_cli, tmp_path_factory):
    """Calibrated, and then given the probes and a later bulletin."""
    bench = Bench(module_db, module_cli, tmp_path_factory.mktemp("calibrate"))
    bench.isf(*training_events(1, 150))
    bench.printed = module_cli.ok("calibrate", "learned")
    bench.model = bench.value("SELECT model FROM wadati.recipe WHERE name = 'learned'")
    probes = [
        event(PROBE_IDS[name], origin(depth=depth, time=at(PROBE_IDS[name] * 9000)), magnitudes)
        for name, (depth, magnitudes) in PROBES.items()
    ]
    bench.isf(*probes, *training_events(1000, 100))
    return bench


def stored(bench, probe, recipe="learned"):
    query = "SELECT * FROM wadati.recipe_catalogs WHERE recipe = %s AND agency_event_id = %s"
    (row,) = bench.rows(query, recipe, str(PROBE_IDS[probe]))
    return row


def steps(bench, probe):
    return bench.rows("SELECT * FROM wadati.explain(%s, 'learned')", bench.event_id(PROBE_IDS[probe]))


def test_the_command_reports_its_scores_and_leaves_the_default_active(trained):
    for part in ("150 deep events", "cross-validation", "leave one region out", "Japan", "b-value"):
        assert part in trained.printed
    assert trained.value("SELECT name FROM wadati.recipes WHERE is_active") == "tsampas2016"


def test_the_numbers_stay_fixed_as_more_is_loaded(trained):
    assert trained.value("SELECT model FROM wadati.recipe WHERE name = 'learned'") == trained.model


def test_it_beats_the_paper_on_events_loaded_since(trained):
    paper, learned = (
        trained.rows(
            """
            SELECT sqrt(avg((mw_proxy - mw_direct) ^ 2)) AS rms,
                   avg((abs(mw_proxy - mw_direct) < 1.96 * mw_proxy_sigma)::int) AS coverage
            FROM wadati.recipe_catalogs WHERE recipe = %s AND agency_event_id::int BETWEEN 1000 AND 1999
            """,
            recipe,
        )[0]
        for recipe in ("tsampas2016", "learned")
    )
    assert learned.rms < 0.8 * paper.rms
    assert learned.coverage >= 0.92
    assert (
        trained.value("SELECT n FROM wadati.validate_recipe('learned') WHERE grouped_by = 'loaded since'")
        == 101
    )


def test_the_proxy_never_looks_at_the_direct_mw(trained):
    usual, with_direct = stored(trained, "usual"), stored(trained, "with direct")
    assert usual.mw == pytest.approx(5.2, abs=0.08)
    assert (usual.mw_basis, usual.n_proxies, usual.mw_note) == ("proxy", 3, None)
    assert (with_direct.mw, with_direct.mw_proxy, with_direct.mw_proxy_sigma) == (
        7.5,
        usual.mw,
        usual.mw_sigma,
    )


@pytest.mark.parametrize(
    ("probe", "reason"),
    [
        ("rare scale only", "no magnitude on a trained scale"),
        ("too deep", "depth not in the trained 60–"),
        ("too small", "smaller than the trained Mw"),
        ("too large", "larger than the trained Mw"),
        ("at odds", "disagree"),
    ],
)
def test_outside_its_training_it_gives_the_papers_result_and_says_so(trained, probe, reason):
    paper, learned = stored(trained, probe, "tsampas2016"), stored(trained, probe)
    assert learned.mw is not None
    assert (learned.mw, learned.mw_sigma, learned.n_proxies) == (paper.mw, paper.mw_sigma, paper.n_proxies)
    assert reason in learned.mw_note
    assert "falls back on tsampas2016" in learned.mw_note
    assert (paper.mw_note or "") in learned.mw_note
    result, *others = steps(trained, probe)
    assert learned.mw_note in result.reason
    assert all(step.relation.startswith("tsampas2016/") for step in others if step.weight)


def test_a_shallow_event_gets_no_mw(trained):
    assert (stored(trained, "shallow").mw, stored(trained, "shallow").mw_note) == (
        None,
        "no relation at this depth",
    )


@pytest.mark.parametrize(
    ("probe", "unused"), [("usual", []), ("rare scale too", ["not calibrated"]), ("blunder", ["outlier"])]
)
def test_explain_shows_weights_that_make_up_the_result(trained, probe, unused):
    rows = steps(trained, probe)
    weighted = [step for step in rows if step.weight]
    assert sum(step.weight for step in weighted) == pytest.approx(1)
    assert sum(step.weight * step.mw for step in weighted) == pytest.approx(stored(trained, probe).mw)
    assert [
        step.reason.partition(":")[0] for step in rows if step.kind == "magnitude" and not step.used
    ] == unused


def test_the_explain_command_and_to_mw_know_the_model(trained):
    printed = trained.cli.ok("explain", PROBE_IDS["usual"], "--recipe", "learned")
    assert all(
        part in printed for part in ("calibrated, from 3 scales", "learned/mbIDC", "150 training events")
    )
    assert trained.value("SELECT mw FROM wadati.to_mw(5.3, 'mb', 'ISC', 100, 'learned')") == pytest.approx(
        5.2, abs=0.1
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["tsampas2016"], "is not a calibrated one"),
        (["my recipe"], "cannot name a recipe"),
        (["second", "--base", "learned"], "itself calibrated"),
        (["second", "--base", "none"], "There is no recipe"),
        (["second", "--base", "konstantinou2015"], "too little data"),
    ],
)
def test_refusals(trained, arguments, message):
    result = trained.cli("calibrate", *arguments)
    assert result.returncode == 1
    assert message in result.stderr


def test_from_too_little_data_to_calibrating_again(db, cli, tmp_path):
    bench = Bench(db, cli, tmp_path)
    assert "and there are 0" in cli("calibrate", "learned").stderr
    bench.isf(*training_events(1, 49))
    assert "and there are 49" in cli("calibrate", "learned").stderr
    assert bench.value("SELECT count(*) FROM wadati.recipes WHERE is_calibrated") == 0

    bench.isf(*training_events(100, 1), event(9000, origin(time=at(-9000)), USUAL))
    assert "No score for leave one region out" in cli.ok("calibrate", "learned")
    cli.ok("recipe", "use", "learned")
    before = bench.entry(9000).mw
    bench.isf(*training_events(200, 100, shift=-0.3))
    assert bench.entry(9000).mw == before
    assert json.loads(cli.ok("calibrate", "learned", "--json"))["n"] == 150
    assert bench.entry(9000).mw > before + 0.1


def test_a_calibration_of_global_gives_every_key_of_a_deep_one(trained):
    def filled(report, path=()):
        if not isinstance(report, dict):
            return set() if report in (None, []) else {path}
        return {key for name, part in report.items() for key in filled(part, (*path, name))}

    with trained.db.transaction(force_rollback=True):
        model = trained.value("SELECT wadati.calibrate('wide', 'global')")
    assert {path for path in filled(trained.model) if "fell_back" not in path} <= filled(model)
    scores = model["scores"]
    assert sum(one["n"] for one in scores["by_region"].values()) == scores["other_regions"]["n"] == 251
    assert scores["other_periods"]["calibrated"] == scores["other_periods"]["base"]
