import re

import numpy as np
import pytest
from scipy import stats

from mcbook import check, check_sampler, estimate, variates


def check_covariance(paths, exact):
    check(estimate(paths[:, :, None] * paths[:, None, :]), exact)


def test_brownian_modes_are_sines():
    t, k = np.linspace(0, 1, 401), np.arange(4) + 0.5
    eigenvalues, modes = variates.karhunen_loeve_modes(np.minimum, t)
    assert eigenvalues[:4] == pytest.approx(1 / (k * np.pi) ** 2, rel=1e-3)
    assert modes[:4] == pytest.approx(
        np.sqrt(2) * np.sin(np.outer(k * np.pi, t)), abs=1e-3
    )


def test_full_expansion_is_exact_on_an_uneven_grid(rng):
    t = np.array([0.1, 0.2, 1, 3])
    exact = np.minimum.outer(t, t)
    check_covariance(variates.karhunen_loeve(np.minimum, t, 50_000, rng=rng), exact)
    check_covariance(variates.brownian(t, 50_000, rng=rng), exact)


def test_truncated_field(rng):
    def covariance(s, t):
        return np.exp(-np.linalg.norm(s - t, axis=-1))

    places = rng.random((30, 2))
    eigenvalues, _ = variates.karhunen_loeve_modes(covariance, places)
    x = variates.karhunen_loeve(covariance, places, 20_000, terms=3, rng=rng)
    assert eigenvalues.sum() == pytest.approx(1) and np.linalg.matrix_rank(x) == 3
    check(estimate((x**2).mean(axis=1)), eigenvalues[:3].sum())


def test_spectral_has_the_fourier_transform_as_covariance(rng):
    t = np.array([0, 0.5, 1.5, 10])
    x = variates.spectral(stats.norm.pdf, t, 40_000, cutoff=6, terms=32, rng=rng)
    check_covariance(x, np.exp(-(np.subtract.outer(t, t) ** 2) / 2))
    check_sampler(x[:, 2], stats.norm(), rng=rng)


def test_euler_maruyama_has_the_law_of_its_recursion(rng):
    dt, steps = 0.25, 8
    t = dt * np.arange(steps + 1)
    x = variates.euler_maruyama(lambda x, t: -x, lambda x, t: 2, 3, t, 20_000, rng=rng)
    variance = 4 * dt * np.sum((1 - dt) ** (2 * np.arange(steps)))
    check_sampler(x[:, -1], stats.norm(3 * (1 - dt) ** steps, variance**0.5), rng=rng)


def test_euler_maruyama_has_strong_order_one_half(rng):
    t = np.linspace(0, 1, 513)
    w = variates.brownian(t, 2000, rng=rng)

    def error(k):
        x = variates.euler_maruyama(
            lambda x, t: 0, lambda x, t: x, 1, t[::k], len(w), noise=w[:, ::k]
        )
        return np.abs(x[:, -1] - np.exp(w[:, -1] - 0.5)).mean()

    assert np.log(error(16) / error(1)) / np.log(16) == pytest.approx(0.5, abs=0.08)


def test_vector_states_and_a_drift_that_writes_into_its_argument(rng):
    def drift(x, t):
        x *= 0
        return x + [t, 0]

    x = variates.euler_maruyama(
        drift, lambda x, t: [0, 1], [5, 0], [1, 2, 4], 3, rng=rng
    )
    assert x.shape == (3, 2, 3) and (x[:, 0] == [5, 6, 10]).all()


def solve(drift, **options):
    return variates.euler_maruyama(
        drift, lambda x, t: 1, 5, range(20), 3, rng=0, **options
    )


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: solve(lambda x, t: x**3), "stops being finite"),
        (lambda: solve(lambda x, t: x[:2]), "drift returned shape"),
        (
            lambda: solve(lambda x, t: x, noise=np.zeros((3, 19))),
            "noise must have shape",
        ),
        (lambda: variates.brownian([0, 2, 1], 3), "increasing"),
        (lambda: variates.brownian([-1, 1], 3), "starts at time 0"),
        (lambda: variates.karhunen_loeve(np.maximum, [1, 2], 3), "semidefinite"),
        (
            lambda: variates.karhunen_loeve(np.minimum, [1, 2], 3, terms=5),
            "only 2 modes",
        ),
        (lambda: variates.karhunen_loeve(lambda s, t: 1, [1, 2], 3), "broadcast"),
        (lambda: variates.spectral(np.exp, [0, 99], 3, cutoff=5, terms=8), "terms=158"),
        (lambda: variates.spectral(np.negative, [0, 1], 3, cutoff=5), "negative"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises(ValueError, match=words):
        call()


def oscillator(zeta):
    return lambda w: 1 / ((1 - w**2) ** 2 + (2 * zeta * w) ** 2)


@pytest.mark.parametrize(
    ("spectrum", "variance"),
    [
        (oscillator(0.01), np.pi / 0.02),
        (stats.norm(3, 0.002).pdf, 2),
        (lambda w: 0.025 + stats.norm.pdf(w, scale=0.003), 2),
    ],
)
def test_a_narrow_peak_is_noticed_and_the_advice_mends_it(spectrum, variance, rng):
    with pytest.warns(UserWarning, match="cannot resolve") as caught:
        variates.spectral(spectrum, [0, 1], 1, cutoff=20)
    terms = int(re.search(r"terms=(\d+)", str(caught[0].message))[1])
    x = variates.spectral(spectrum, [0, 1], 300, cutoff=20, terms=terms, rng=rng)
    check(estimate(x[:, 0] ** 2), variance)


def test_resolved_spectra_raise_no_alarm(rng):
    table = np.ones(512)
    for spectrum in (oscillator(0.05), lambda w: w < 7.3, lambda w: 1, lambda w: table):
        assert variates.spectral(spectrum, [0, 9], 2, cutoff=20, rng=rng).all()


def test_modes_on_a_grid_that_is_too_coarse():
    def covariance(s, t):
        return np.exp(-abs(s - t) / 0.01)

    t = np.linspace(0, 1, 21)
    with pytest.warns(UserWarning, match="too far apart"):
        variates.karhunen_loeve_modes(covariance, t)
    with pytest.warns(UserWarning, match="too far apart"):
        variates.karhunen_loeve(covariance, t, 3, terms=5)
    assert variates.karhunen_loeve(covariance, t, 3).shape == (3, 21)  # which is exact
