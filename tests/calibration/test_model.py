"""The learned model, on magnitudes drawn from known numbers."""

import json
from dataclasses import replace

import numpy as np
import pytest

from wadati.sqlfuncs.calibration.model import Model, Outside, Prior, fit, predict

AT_5, PER_MW, PER_LOG_DEPTH = np.array([[4.9, 4.6, 4.2, 5.1], [0.8, 0.7, 1.1, 1.0], [-0.3, -0.2, -0.6, 0]])
SIGMA = np.array([0.18, 0.2, 0.25, 0.2])
CORRELATION = np.array([[1, 0.7, 0.1, 0], [0.7, 1, 0.1, 0], [0.1, 0.1, 1, 0], [0, 0, 0, 1]])
# Deliberately wrong: every scale is taken to equal Mw.
PRIORS = [Prior(name, 1, 0, 0.2) for name in "ABCD"]


def draw(n, seed, smallest=4.5):
    random = np.random.default_rng(seed)
    mw, depth = smallest + random.gamma(2, 0.35, n), 60 * 5 ** random.random(n)
    errors = random.multivariate_normal(np.zeros(4), CORRELATION * np.outer(SIGMA, SIGMA), n)
    magnitudes = AT_5 + np.outer(mw - 5, PER_MW) + np.outer(np.log10(depth / 100), PER_LOG_DEPTH) + errors
    magnitudes[random.random((n, 4)) > [0.9, 0.5, 0.3, 0.3]] = np.nan
    return magnitudes, depth, mw


@pytest.fixture(scope="module")
def model():
    return fit(*draw(4000, 1), PRIORS)


def one_event(model, mw=5.5, depth=100.0, errors=(0, 0, 0, 0)):
    return predict(model, (AT_5 + PER_MW * (mw - 5) + errors)[None], np.array([depth]))


def test_bias_depth_dependence_and_correlation_are_recovered(model):
    assert model.at_centre == pytest.approx(AT_5 + PER_MW * (model.mw_mean - 5), abs=0.02)
    assert model.per_mw == pytest.approx(PER_MW, abs=0.04)
    assert model.per_log_depth == pytest.approx(PER_LOG_DEPTH, abs=0.08)
    scatter = np.array(model.scatter)
    assert scatter / np.sqrt(np.outer(np.diag(scatter), np.diag(scatter))) == pytest.approx(
        CORRELATION, abs=0.12
    )


@pytest.mark.parametrize("n_training", [60, 300, 4000])
def test_intervals_hold_95_percent_of_new_events(n_training):
    magnitudes, depth, mw = draw(3000, 2)
    result = predict(fit(*draw(n_training, 1), PRIORS), magnitudes, depth)
    inside = result.outside == Outside.NO
    assert inside.mean() > 0.8
    assert 0.92 < np.mean(np.abs(result.mw - mw)[inside] < 1.96 * result.sigma[inside]) < 0.98


def test_with_straight_scales_mw_is_the_conditional_mean_of_a_joint_gaussian(model):
    model = replace(model, per_mw_squared=[0] * 4)
    values, seen = np.array([5.4, np.nan, 4.6, 5.7]), [0, 2, 3]
    slope = np.array(model.per_mw)[seen]
    expected = (np.array(model.at_centre) + np.array(model.per_log_depth) * np.log10(2))[seen]
    covariance = model.mw_sd**2 * np.outer(slope, slope) + np.array(model.scatter)[np.ix_(seen, seen)]
    mean = model.mw_mean + model.mw_sd**2 * slope @ np.linalg.solve(covariance, values[seen] - expected)
    result = predict(model, values[None], np.array([200.0]))
    assert result.mw[0] == pytest.approx(mean)
    weight = result.weight[0]
    assert weight[1] == 0
    assert weight[seen] @ result.vote[0, seen] + (1 - weight.sum()) * model.mw_mean == pytest.approx(mean)


def test_a_scale_that_saturates_and_a_japanese_offset_are_learned():
    magnitudes, depth, mw = draw(4000, 8)
    magnitudes[:, 0] += -0.06 * (mw - mw.mean()) ** 2 + 0.15 * np.isfinite(magnitudes[:, 3])
    learned = fit(magnitudes, depth, mw, [*PRIORS[:3], Prior("MJMA", 1, 0, 0.2)])
    assert learned.per_mw_squared[:3] == pytest.approx([-0.06, 0, 0], abs=0.03)
    assert learned.in_japan[:3] == pytest.approx([0.15, 0, 0], abs=0.04)

    exact = AT_5[0] + PER_MW[0] * 2 - 0.06 * (7 - mw.mean()) ** 2
    result = predict(learned, np.array([[exact, np.nan, np.nan, np.nan]]), np.array([100.0]))
    assert result.vote[0, 0] == pytest.approx(7, abs=0.08)


def test_a_correlated_scale_adds_less_than_an_independent_one(model):
    alone, with_b, with_d = (
        one_event(model, errors=errors).sigma[0]
        for errors in ([0, np.nan, np.nan, np.nan], [0, 0, np.nan, np.nan], [0, np.nan, np.nan, 0])
    )
    assert with_d < with_b - 0.02 < alone


def test_results_do_not_depend_on_the_batch_or_on_storage(model):
    magnitudes, depth, _ = draw(50, 3)
    stored = Model.from_json(json.loads(json.dumps(model.to_json())))
    singly = [predict(stored, magnitudes[i : i + 1], depth[i : i + 1]).mw[0] for i in range(50)]
    assert predict(model, magnitudes, depth).mw.tolist() == singly
    assert len(predict(model, magnitudes[:0], depth[:0]).mw) == 0


@pytest.mark.parametrize(
    ("event", "reason"),
    [
        ({}, Outside.NO),
        ({"depth": 60.0}, Outside.NO),
        ({"depth": 59.9}, Outside.DEPTH),
        ({"depth": 500.0}, Outside.DEPTH),
        ({"depth": np.nan}, Outside.DEPTH),
        ({"mw": 4.2}, Outside.TOO_SMALL),
        ({"mw": 9.8}, Outside.TOO_LARGE),
        ({"errors": [np.nan] * 4}, Outside.SCALES),
        ({"errors": [0, np.nan, np.nan, 2.5]}, Outside.DISAGREEMENT),
    ],
)
def test_events_unlike_the_training_sample_are_declined(model, event, reason):
    assert one_event(model, **event).outside[0] == reason


def test_the_pull_toward_the_mean_does_not_bring_a_small_event_into_range(model):
    result = one_event(model, mw=4.35, errors=[np.nan, 0, np.nan, np.nan])
    assert result.mw[0] > model.mw_range[0]
    assert result.outside[0] == Outside.TOO_SMALL


def test_one_blunder_among_several_magnitudes_is_left_out(model):
    result = one_event(model, errors=[0, 0, 3, 0])
    assert result.used[0].tolist() == [True, True, False, True]
    assert result.mw[0] == one_event(model, errors=[0, 0, np.nan, 0]).mw[0]


def test_a_blunder_in_training_barely_moves_the_fit():
    magnitudes, depth, mw = draw(200, 4)
    clean = fit(magnitudes, depth, mw, PRIORS)
    magnitudes[np.argmax(mw), 0] = 0.5
    assert fit(magnitudes, depth, mw, PRIORS).per_mw == pytest.approx(clean.per_mw, abs=0.03)


def test_a_rare_scale_is_not_learned():
    magnitudes, depth, mw = draw(200, 5)
    magnitudes[np.flatnonzero(np.isfinite(magnitudes[:, 2]))[9:], 2] = np.nan
    assert fit(magnitudes, depth, mw, PRIORS).scales == ["A", "B", "D"]


@pytest.mark.parametrize("n", [0, 5, 49])
def test_too_few_events_are_refused(n):
    with pytest.raises(ValueError, match="too little data to calibrate: it takes 50"):
        fit(*draw(n, 6), PRIORS)


def test_events_of_one_size_are_refused():
    magnitudes, depth, mw = draw(100, 7)
    with pytest.raises(ValueError, match="span only"):
        fit(magnitudes, depth, np.full_like(mw, 5.0), PRIORS)


def test_a_damaged_stored_model_is_named(model):
    stored = model.to_json()
    del stored["scatter"]
    with pytest.raises(ValueError, match="lacks 'scatter'"):
        Model.from_json(stored)


def test_a_model_of_the_first_release_stays_readable(model):
    released = (
        "scales n_by_scale at_centre per_mw per_mw_squared per_log_depth in_japan scatter degrees_of_freedom "
        "variance_factor mw_mean mw_sd mw_range depth_range_km n"
    )
    stored = model.to_json()
    assert stored["format"] == 1
    assert Model.from_json({name: stored[name] for name in released.split()}) == model
    assert Model.from_json(stored | {"a_later_field": 1}) == model
    with pytest.raises(ValueError, match="unknown format 99"):
        Model.from_json(stored | {"format": 99})
