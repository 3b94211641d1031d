"""A function written for one point is noticed when a batch changes its meaning."""

import numpy as np
import pytest
from scipy import integrate, stats

from mcbook import check, importance, mcmc, models, targets, variance, variates
from mcbook.propagation import propagate

T = np.linspace(0, 1, 21)
PLANE = targets.Gaussian.correlated(2, 0.6)


def solve(drift, n=50, start=(3, 4), diffusion=lambda x, t: 0.1):
    return variates.euler_maruyama(drift, diffusion, start, T, n, rng=1)


def gibbs(update, starts=((0, 0),) * 4, seed=1):
    kernel = mcmc.Gibbs([(slice(None), update)], vectorized=True)
    return mcmc.sample(PLANE, starts, 6, kernel=kernel, warmup=0, rng=seed)


def unit(x):
    return x / np.linalg.norm(x)


MIXED = {
    "norm in a drift": lambda: solve(lambda x, t: -unit(x)),
    "and no noise": lambda: solve(lambda x, t: -unit(x), diffusion=lambda x, t: 0),
    "at the origin at first": lambda: solve(lambda x, t: x * np.sum(x**2) / 9, start=0),
    "a diffusion of one number": lambda: solve(
        lambda x, t: 0, diffusion=lambda x, t: np.max(abs(x)) / 9
    ),
    "coordinates by index": lambda: solve(lambda x, t: np.array([x[1], -x[0]]), n=2),
    "the first coordinate": lambda: solve(lambda x, t: -x[0]),
    "quantile": lambda: variates.inverse_transform(lambda u: u / u.sum(), 50, rng=1),
    "kernel": lambda: variates.karhunen_loeve(
        lambda s, t: np.minimum(s, t) * np.linalg.norm(s - t), T, 3
    ),
    "tiny model": lambda: propagate(
        lambda x: 1e-12 * unit(x), PLANE, 100, vectorized=True, rng=1
    ),
    "h": lambda: variance.latin_hypercube(
        lambda u: u - u.max(axis=0), 2, 50, vectorized=True, rng=1
    ),
    "density": lambda: importance.sample(
        lambda x: x - x.max(), stats.norm(), 50, vectorized=True, rng=1
    ),
    "expect": lambda: models.Posterior(stats.norm(), -9, 9).expect(
        lambda x: x - x.max()
    ),
    "update": lambda: gibbs(lambda x, rng: x.mean(axis=0) + rng.normal(size=x.shape)),
    "update's scale": lambda: gibbs(
        lambda x, rng: rng.normal(0, 1 + x.std(axis=0).sum(), x.shape)
    ),
}


@pytest.mark.parametrize("name", MIXED)
def test_mixing_is_noticed(name):
    with pytest.warns(UserWarning, match="depends on the other"):
        MIXED[name]()


def test_a_slight_dependence_is_refused_in_a_density():
    def log_density(x):
        return -1000 * np.sum(x**2, axis=-1) - np.sum(x**2)  # the prior has no axis

    with pytest.raises(ValueError, match="depends on the other"):
        mcmc.sample(log_density, PLANE.rvs(4, 1), 5, vectorized=True)


def test_one_random_number_for_all_chains():
    with pytest.warns(UserWarning, match="same random numbers"):
        gibbs(lambda x, rng: 0.6 * x + rng.normal(size=2))


def test_sound_terms_raise_no_alarm(rng):
    rates, matrix = rng.random((50, 1)), rng.normal(size=(2, 2))
    for drift in (
        lambda x, t: -rates * x,  # a parameter for each path
        lambda x, t: np.float32(x) @ np.float32(matrix),
        lambda x, t: rng.normal(size=x.shape),
        lambda x, t: -x / np.linalg.norm(x, axis=-1, keepdims=True),
    ):
        assert solve(drift).shape == (50, 2, 21)


def test_a_kernel_may_take_the_domain_from_its_points():
    def bridge(s, t):
        return np.minimum(s, t) - s * t / t.max()

    first = variates.karhunen_loeve_modes(bridge, T)[0][0]
    assert first == pytest.approx(1 / np.pi**2, rel=0.01)


def test_updates_that_use_random_numbers_unevenly_raise_no_alarm():
    def by_rejection(x, rng):
        return rng.gamma(0.5 + x**2 % 3) + rng.normal(size=x.shape)

    def by_mask(x, rng):
        up = x > 0
        x[up], x[~up] = rng.normal(size=up.sum()), rng.normal(size=(~up).sum())
        return x

    def seldom(x, rng):
        return x + (rng.random(x.shape) < 0.02)

    for seed in range(20):
        for update in (by_rejection, by_mask, seldom):
            starts = PLANE.rvs(2 + seed % 3, seed)
            assert gibbs(update, starts, seed).draws.shape[1] == 6


def test_a_solver_that_adapts_to_its_batch_raises_no_alarm():
    def decay(k):
        return integrate.solve_ivp(lambda t, y: -k * y, (0, 1), np.ones(len(k))).y[
            :, -1
        ]

    for seed in range(20):
        result = propagate(decay, stats.uniform(0, 3), 500, vectorized=True, rng=seed)
    check(result, (1 - np.exp(-3)) / 3)
