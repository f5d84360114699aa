"""The learned Mw of every depth: the shipped numbers, and the fit on magnitudes drawn from known ones."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import norm

from wadati.schema.model_spec import read_model, shipped_model
from wadati.sqlfuncs.calibration.posterior import lone_posterior, posterior
from wadati.sqlfuncs.calibration.response_fit import Sample, _Problem, fit_responses
from wadati.sqlfuncs.calibration.response_numbers import plain_response
from wadati.sqlfuncs.calibration.responses import Responses
from wadati.sqlfuncs.units import SECONDS_PER_YEAR

SHIPPED = Responses.from_json(shipped_model())
STRAIGHT = plain_response("A mb", [{"agency": "A", "types": ["mb"]}], [1.0] * 6)


def convert(magnitudes, depth_km=100.0, seconds=np.nan):
    columns = np.broadcast_arrays(depth_km, *(magnitudes.get(name, np.nan) for name in SHIPPED.names))
    depths, *values = np.atleast_1d(*columns)
    return posterior(SHIPPED, np.column_stack(values), depths, seconds)


def test_with_straight_scales_it_is_the_least_squares_mean_less_beta_sigma_squared():
    shared = replace(STRAIGHT, loadings=[0.15, 0, 0, 0, 0], own_sigma=0.1)
    model = Responses([shared, replace(shared, name="B mb"), replace(STRAIGHT, name="C Ms")])
    covariance = np.array([[0.0325, 0.0225, 0], [0.0225, 0.0325, 0], [0, 0, 0.04]])
    values, weights = np.array([5.0, 5.1, 5.3]), np.linalg.solve(covariance, np.ones(3))
    found = posterior(model, values[None], np.array([100.0]))
    assert found.mw[0] == pytest.approx((weights @ values - np.log(10)) / weights.sum(), abs=2e-4)
    assert found.weight[0] == pytest.approx(weights / weights.sum())
    assert found.weight[0] @ found.vote[0] == pytest.approx(found.mw[0])


def test_the_shipped_numbers_pass_the_checks_on_a_users():
    assert read_model(shipped_model()) == shipped_model()


@pytest.mark.parametrize("seconds", [0.0, np.nan])
def test_mw_never_falls_as_a_lone_magnitude_rises(seconds):
    magnitude, depth_km = (grid.ravel() for grid in np.meshgrid(np.arange(0, 9.6, 0.1), [5, 60, 200, 650]))
    for name in SHIPPED.names:
        steps = np.diff(convert({name: magnitude}, depth_km, seconds).mw.reshape(4, -1))
        assert steps.min() >= 0, name
        assert steps.max() < 0.3, name


def test_mw_has_no_step_in_depth_or_as_a_magnitude_becomes_a_blunder():
    usual = {"ISC mb": 5.0, "NEIC mb": 5.1, "IDC mb": 4.6, "ISC Ms": 4.3}
    assert abs(np.diff(convert(usual, np.arange(0, 700, 0.5)).mw)).max() < 0.01
    mw = convert(usual | {"MOS mb": np.arange(2, 9, 0.01)}).mw
    assert abs(np.diff(mw)).max() < 0.01
    assert mw[-1] == pytest.approx(convert(usual).mw[0], abs=0.1)


def test_a_single_magnitude_gives_what_a_batch_does():
    random = np.random.default_rng(1)
    for scale in SHIPPED.scales:
        value, depth_km, seconds = random.uniform((2, -2, 0), (9, 700, 40 * SECONDS_PER_YEAR))
        found = convert({scale.name: value}, depth_km, seconds)
        assert lone_posterior(scale, value, depth_km, seconds) == pytest.approx(
            (*found.mw, *found.sigma), abs=2e-4
        )


def test_an_unknown_agency_has_a_wider_sigma():
    assert convert({"other mb": 5.5}).sigma > convert({"NEIC mb": 5.5}).sigma
    assert convert({"other Ms": 5.5}).sigma > convert({"ISC Ms": 5.5}).sigma


def draw(n, seed):
    """Gutenberg–Richter from Mw 3.5, with two scales that share an error."""
    random = np.random.default_rng(seed)
    mw, shared = 3.5 + random.exponential(1 / np.log(10), n), random.normal(0, 0.15, n)
    values = (
        np.column_stack([mw - 0.3, 5.5 + 1.2 * (mw - 5.5)]) + shared[:, None] + random.normal(0, 0.15, (n, 2))
    )
    return Sample(
        values, random.uniform(5, 200, n), random.uniform(0, 50 * SECONDS_PER_YEAR, n), mw, np.zeros(n, int)
    )


START, BOTH = [STRAIGHT, replace(STRAIGHT, name="B Ms")], {"A mb": None, "B Ms": "A mb"}


def test_trained_on_the_large_events_it_holds_for_all():
    events = draw(40_000, 2)
    chance = 1 / (1 + np.exp((4.9 - events.mw) / 0.1))
    has_tensor = (np.random.default_rng(3).random(len(chance)) < chance) & (events.values[:, 0] > 4.5)
    model = Responses(fit_responses(START, events.rows(has_tensor), BOTH))
    new = draw(40_000, 4)
    new = new.rows(new.values[:, 0] > 4.3)
    found = posterior(model, new.values, new.depth_km, new.seconds)
    error = found.mw - new.mw
    assert new.mw.mean() < events.mw[has_tensor].mean() - 0.3
    assert abs(error.mean()) < 0.1
    assert 0.9 < np.mean(abs(error) < 1.96 * found.sigma) < 0.98
    assert norm.sf(5.5, found.mw, found.sigma).sum() == pytest.approx((new.mw >= 5.5).sum(), rel=0.15)


def test_the_gradient_is_that_of_the_loss():
    problem = _Problem(START, draw(60, 5), BOTH)
    point, direction = np.random.default_rng(6).normal(0, 0.3, (2, problem.whitening.shape[1]))
    ahead, behind = (problem.loss(point + step * direction)[0] for step in (1e-5, -1e-5))
    assert (ahead - behind) / 2e-5 == pytest.approx(problem.loss(point)[1] @ direction, rel=1e-5)
