"""No check takes rounding to single precision for a mistake, nor a mistake for rounding."""

import numpy as np
import pytest
from scipy import stats

from mcbook import check, check_sampler, estimate, markov, mcmc, variates

single = np.float32


@pytest.mark.parametrize("k", [3, 40, 300])
def test_probabilities(k, rng):
    for _ in range(10):
        flow = rng.random((k, k), single)
        flow += flow.T
        matrix, p = (
            flow / flow.sum(axis=1, keepdims=True),
            flow.sum(axis=1) / flow.sum(),
        )
        assert markov.total_variation(markov.stationary(matrix.tolist()), p) < 1e-6
        assert markov.is_reversible(matrix) and markov.is_reversible(matrix, p)
    assert not markov.is_reversible(matrix, single(p + 1e-3 * (np.roll(p, 1) - p) * k))


@pytest.mark.parametrize("p", [[0.3, 0.700002], single([0.3, 0.7001])])
def test_a_real_excess_is_still_refused(p):
    with pytest.raises(ValueError, match="sum to 1"):
        variates.discrete(p, 5)


def test_singular_and_barely_asymmetric_covariances(rng):
    for _ in range(20):
        a, scale = rng.standard_normal((6, 3), single), rng.random(3, single)
        cov = (a * scale) @ a.T
        x = variates.gaussian(0, cov, 10, method="eigen", rng=rng)
        assert np.linalg.matrix_rank(x, tol=0.02) <= 3
    sd = np.sqrt(np.diag(cov))
    correlation = cov / sd / sd[:, None]
    x = variates.nataf([stats.norm()] * 6, correlation, 20_000, rng=rng)
    assert np.corrcoef(x.T) == pytest.approx(correlation, abs=0.03)
    with pytest.raises(ValueError, match="semidefinite"):
        variates.gaussian(0, single([[1, 1.001], [1.001, 1]]), 5, method="eigen")


def test_a_smooth_kernel(rng):
    def kernel(s, t):
        return np.exp(-((s - t) ** 2))

    t = np.linspace(0, 1, 200)
    rounded = variates.karhunen_loeve_modes(lambda s, t: single(kernel(s, t)), t)[0]
    assert rounded == pytest.approx(
        variates.karhunen_loeve_modes(kernel, t)[0], abs=1e-6
    )


def test_a_table_that_falls_by_a_last_digit(rng):
    cdf = single([0, 0.3, np.nextafter(single(0.3), 0), 1])
    check(estimate(variates.tabulated([0, 1, 2, 3], cdf, 2000, rng=rng)), 1.9)


@pytest.mark.parametrize("shift", [0, -1e4])
def test_an_envelope_that_touches(shift, rng):
    def draw(slack):
        return variates.rejection(
            lambda x: single(stats.norm.logpdf(x) + shift),
            stats.norm(),
            shift - slack,
            2000,
            vectorized=True,
            rng=rng,
        )

    assert draw(0).acceptance_rate > 0.99
    with pytest.raises(ValueError, match="bound is too small"):
        draw(0.01)


def test_adaptive_rejection_on_a_straight_line(rng):
    result = variates.adaptive_rejection(
        lambda x: single(-0.7) * single(x),
        lambda x: single(-0.7),
        [1, 2],
        2000,
        support=(0, np.inf),
        rng=rng,
    )
    check_sampler(result.draws, stats.expon(scale=1 / 0.7), rng=rng)


@pytest.mark.parametrize(
    "target", [stats.norm(1e3), stats.norm(1e6), stats.uniform(100, 0.1)]
)
def test_rounded_draws_repeat_but_not_too_often(target, rng):
    check_sampler(single(target.rvs(20_000, rng)), target, rng=rng)


def test_draws_that_really_repeat_are_still_caught(rng):
    twice = rng.permutation(np.tile(single(rng.normal(1e3, 1, 10_000)), 2))
    with pytest.raises(AssertionError, match="repeat another"):
        check_sampler(twice, stats.norm(1e3), rng=rng)


def test_the_batch_probe_allows_for_the_order_of_a_sum(rng):
    for chains in range(1, 40):
        weights = rng.standard_normal((64, 200), single)

        def log_density(x, weights=weights):
            return np.tanh(single(x) @ weights) @ weights[0]

        starts, kernel = rng.normal(size=(chains, 64)), mcmc.RandomWalk(1)
        run = mcmc.sample(
            log_density, starts, 1, kernel=kernel, warmup=0, vectorized=True
        )
        assert run.draws.shape == (chains, 1, 64)


@pytest.mark.parametrize("chains", [1, 2, 4, 7])
def test_a_gradient_at_the_mode_is_all_rounding(chains, rng):
    design = rng.standard_normal((500, 10), single)
    y = design.sum(axis=1) + rng.standard_normal(500, single)

    def residuals(x):
        return y - single(x) @ design.T

    def run(factor):
        return mcmc.sample(
            lambda x: -np.sum(residuals(x) ** 2, axis=-1) / 2,
            [np.linalg.lstsq(design, y)[0]] * chains,
            2,
            kernel=mcmc.MALA(lambda x: factor * residuals(x) @ design),
            warmup=0,
            vectorized=True,
            rng=rng,
        )

    assert run(1).draws.shape == (chains, 2, 10)
    with pytest.raises(ValueError, match="does not match"):
        run(2)
