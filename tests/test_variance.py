"""A variance from 2,000 runs has a relative error of 3.2%. The tests allow four."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mcbook import check, estimate, variance
from tests.replicates import replicate

# Y = exp(U)
MEAN, VAR, COV = np.e - 1, (np.e**2 - 1) / 2 - (np.e - 1) ** 2, (3 - np.e) / 2


def near(value):
    return pytest.approx(value, rel=0.13)


def test_one_control(rng):
    def run():
        u = rng.random(300)
        return variance.control_variates(np.exp(u), u, 0.5)

    assert replicate(run, MEAN) == near((VAR - 12 * COV**2) / 300)


def test_many_controls_and_few_draws(rng):
    def run():
        z = rng.standard_normal((30, 10))
        return variance.control_variates(z.sum(axis=1) + rng.standard_normal(30), z, 0)

    assert replicate(run, 0) == near((30 - 2) / (30 - 10 - 2) / 30)


def test_redundant_controls_and_units_change_nothing(rng):
    u = rng.random(100)
    y, one = np.exp(u), variance.control_variates(np.exp(u), u, 0.5)
    z = np.column_stack([1e-9 * u, 1e9 * (1 - u), np.full(100, 0.1)])
    many = variance.control_variates(y, z, [0.5e-9, 0.5e9, 0.1])
    assert (many.value, many.stderr, many.dof) == pytest.approx(
        (one.value, one.stderr, 98)
    )
    with pytest.raises(ValueError, match="same combination"):
        variance.control_variates(y, z, [0.5e-9, 0.6e9, 0.1])
    constant = variance.control_variates(y, np.ones(100), 1)
    assert constant.stderr == pytest.approx(estimate(y).stderr)


def test_coefficients_are_those_of_least_squares(rng):
    y, z = rng.random(50), rng.random((50, 3)) * [1, 10, 100]
    exact = np.linalg.lstsq(np.column_stack([z, np.ones(50)]), y)[0][:3]
    assert variance.control_coefficients(y, z) == pytest.approx(exact)


def test_antithetic_pairs(rng):
    def run():
        u = rng.random(200)
        return variance.antithetic(np.exp(u), np.exp(1 - u))

    assert replicate(run, MEAN) == near((1 - 0.9677) * VAR / 400)


@pytest.mark.parametrize("optimal", [False, True])
def test_strata(optimal, rng):
    p, means, sd = np.array([[0.7, 0.25, 0.05], [0, 5, -40], [1, 2, 20]])
    counts = variance.allocate(200, p, sd if optimal else None)

    def run():
        return variance.stratified(list(map(rng.normal, means, sd, counts)), p)

    theory = (p @ sd) ** 2 if optimal else p @ sd**2
    assert replicate(run, p @ means) == near(theory / 200)


@given(st.integers(1, 9), st.integers(2, 4), st.integers(0, 60), st.integers(0, 10**6))
def test_an_allocation_adds_up(k, minimum, spare, seed):
    rng, n = np.random.default_rng(seed), k * minimum + spare
    p, sd = rng.dirichlet(np.ones(k)), rng.integers(3, size=k) * rng.lognormal(0, 3, k)
    counts = variance.allocate(n, p, sd, minimum=minimum)
    assert counts.sum() == n and counts.min() >= minimum
    assert (
        np.diff(counts[np.argsort(p * sd, kind="stable")])[np.diff(np.sort(p * sd)) > 0]
        >= 0
    ).all()


def test_latin_hypercubes_leave_only_the_interaction(rng):
    def run():
        return variance.latin_hypercube(
            lambda u: u.prod(axis=1), 2, 100, replicates=4, vectorized=True, rng=rng
        )

    assert replicate(run, 0.25) == near(1 / 144 / 400)


def test_multifidelity(rng):
    def run():
        u = rng.random(1000)
        return variance.multifidelity(np.exp(u[:50]), u[:50], u[50:])

    explained = 12 * COV**2
    assert replicate(run, MEAN) == near((VAR - explained) / 50 + explained / 1000)


def correction(level, n, *, rng):
    return rng.normal(1, 1, n) / 2**level


def test_multilevel_reaches_its_goal(rng):
    def run():
        return variance.multilevel(correction, [1, 2, 4], 0.03, rng=rng)

    assert replicate(run, 1.75) == near(0.03**2)


def test_multilevel_spends_close_to_the_least_possible(rng):
    costs, sd = 2.0 ** np.arange(5), 0.5 ** np.arange(5)
    result = variance.multilevel(correction, costs, 0.004, rng=rng)
    check(result, sd.sum())
    assert result.stderr <= 0.004 and result.n == result.counts.sum()
    assert result.cost == pytest.approx((sd @ costs**0.5 / 0.004) ** 2, rel=0.05)
    assert result.variances == pytest.approx(sd**2, rel=0.15)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda: variance.control_variates([1, 2, 4], [[1, 2, 3]], 0),
            "one row for each",
        ),
        (lambda: variance.control_variates([1, 2, 4], [1, 2, 3], [0, 0]), "z_mean has"),
        (lambda: variance.control_variates([1, 2], [1, 3], 0), "too few"),
        (lambda: variance.control_variates([1, np.nan, 4], [1, 2, 3], 0), "finite"),
        (lambda: variance.antithetic([1, 2, 3], [1, 2]), "pair up"),
        (lambda: variance.allocate(3, [0.5, 0.5]), "at least 4 draws"),
        (lambda: variance.allocate(9, [0.5, 0.5], [1, -1]), "negative"),
        (lambda: variance.allocate(9, [1, 0]), "positive"),
        (lambda: variance.stratified([[1, 2], [3]], [0.5, 0.5]), "Stratum 1"),
        (lambda: variance.stratified([[1, 2]], [0.5, 0.5]), "1 groups"),
        (lambda: variance.stratified([[1, 2], [3, 4]], [1, 1]), "sum to 1"),
        (lambda: variance.latin_hypercube(sum, 2, 9, replicates=1), "at least 2"),
        (
            lambda: variance.latin_hypercube(sum, 2, 9, vectorized=True),
            "vectorized=False",
        ),
        (lambda: variance.multilevel(correction, [1, 0], 0.1), "positive"),
        (lambda: variance.multilevel(correction, [1], 1e-9), "memory"),
        (lambda: variance.multilevel(lambda level, n, rng: [1], [1], 0.1), "level 0"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_quasi_monte_carlo_covers(rng):
    def run():
        return variance.quasi_monte_carlo(
            lambda u: u.sum(axis=1) < 1, 3, 64, replicates=8, vectorized=True, rng=rng
        )

    assert replicate(run, 1 / 6, runs=1000) < (5 / 36) / 512 / 2


@pytest.mark.parametrize(
    ("h", "exact", "rate"),
    [
        (lambda u: np.exp(u.sum(axis=1)), MEAN**2, 1.4),
        (lambda u: np.hypot(*u.T) < 1, np.pi / 4, 0.75),
    ],
    ids=["smooth", "discontinuous"],
)
def test_quasi_monte_carlo_rates(h, exact, rate, rng):
    """Theory gives 1.5 less a logarithm for the first, and 0.75 for the second."""
    sizes = 2 ** np.arange(5, 14, 2)
    results = [
        variance.quasi_monte_carlo(h, 2, n, replicates=200, vectorized=True, rng=rng)
        for n in sizes
    ]
    check(results[-1], exact)
    slope = np.polyfit(np.log(sizes), np.log([r.stderr for r in results]), 1)[0]
    assert -slope == pytest.approx(rate, abs=0.15)


def test_sobol_sizes_are_powers_of_two():
    with pytest.raises(ValueError, match="512 or 1024"):
        variance.quasi_monte_carlo(sum, 2, 1000)


def test_every_level_that_showed_no_spread_is_reported(rng):
    def odd_levels_constant(level, n, rng):
        return rng.random(n) < 0.5 - level % 2

    with pytest.warns(UserWarning, match="were equal") as caught:
        variance.multilevel(odd_levels_constant, [1, 2, 4, 8], tolerance=0.1, rng=rng)
    first, second = (str(warning.message) for warning in caught)
    assert "at level 1" in first and "at level 3" in second


@pytest.mark.parametrize("bias", [0, 0.1])
def test_measured_gain_counts_bias_and_has_an_honest_error_bar(bias, rng):
    def run():
        return variance.measured_gain(rng.normal(bias, 0.1, 20_000), 0.5)

    replicate(run, 0.5 / (0.1**2 + bias**2))


@pytest.mark.parametrize(
    "errors, plain_variance, words",
    [
        ([0, 0], 1, "Every error is zero"),
        ([0.1], 1, "at least 2"),
        ([0.1, np.nan], 1, "errors must be finite"),
        ([0.1, 0.2], 0, "plain_variance must be positive"),
        (1, [0.1, 0.2], "plain_variance must be one number"),
    ],
)
def test_measured_gain_refuses_bad_input(errors, plain_variance, words):
    with pytest.raises(ValueError, match=words):
        variance.measured_gain(errors, plain_variance)
