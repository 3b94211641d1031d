import warnings

import numpy as np
import pytest
from scipy import integrate, stats

from mcbook import check, estimate
from mcbook.rare import subset_simulation


def plane(p):
    beta = stats.norm.isf(p)
    return lambda z: beta - z.sum(axis=-1) / np.sqrt(z.shape[-1])


def test_one_in_a_million_in_100_dimensions(rng):
    result = subset_simulation(plane(1e-6), 100, vectorized=True, rng=rng)
    check(result, 1e-6)
    assert result.n <= 1e5 and result.stderr < 0.2e-6
    assert (plane(1e-6)(result.failures) <= 0).all()
    exact = stats.norm.sf(stats.norm.isf(1e-6) - result.thresholds)
    assert result.probabilities == pytest.approx(exact, rel=0.5)


def test_the_reported_error_matches_the_spread(rng):
    runs = [
        subset_simulation(plane(2e-4), 10, 2000, vectorized=True, rng=rng)
        for _ in range(1000)
    ]
    values, errors = np.array([(run.value, run.stderr) for run in runs]).T / 2e-4
    assert values.mean() == pytest.approx(1, abs=0.03)  # it is biased, by order 1 / n
    assert np.sqrt(np.mean(errors**2)) == pytest.approx(values.std(), rel=0.12)


def normal_mean(f):
    return integrate.quad(lambda x: stats.norm.pdf(x) * f(x), -6.6, 9, epsabs=0)[0]


HARD = {
    # Problem RP28 of the TNO reliability challenge, with two design points on one curve.
    "product": (
        lambda z: (78064 + 11710 * z[:, 0]) * (0.0104 + 0.00156 * z[:, 1]) - 146.14,
        2,
        normal_mean(
            lambda x: stats.norm(0.0104, 0.00156).cdf(146.14 / (78064 + 11710 * x))
        ),
    ),
    "series": (lambda z: 4.5 - z.max(axis=1), 3, 1 - stats.norm.cdf(4.5) ** 3),
}


@pytest.mark.parametrize(("problem", "n"), [("product", 2000), ("series", 800)])
def test_intervals_cover_on_hard_problems_without_a_warning(problem, n, rng):
    margin, d, exact = HARD[problem]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        runs = [
            subset_simulation(margin, d, n, vectorized=True, rng=rng)
            for _ in range(2000)
        ]
    low, high = np.transpose([run.interval() for run in runs])
    assert 0.93 < np.mean((low <= exact) & (exact <= high)) < 0.97
    assert low.min() > 0 and len(caught) < 20


@pytest.mark.parametrize(
    "options", [{}, {"scale": 0.01}, {"scale": 30}, {"fraction": 0.5}]
)
def test_the_chains_mix_at_deep_levels(options, rng):
    margin, d, exact = HARD["product"]
    values = [
        subset_simulation(margin, d, 2000, vectorized=True, rng=rng, **options).value
        for _ in range(200)
    ]
    # Modified Metropolis alone, with a scale of 1, scatters by 0.66.
    assert np.log(values).std() < (0.25 if "fraction" in options else 0.52)
    assert np.mean(values) == pytest.approx(exact, rel=0.15)


def test_few_families_give_a_warning_and_an_interval_within_bounds(rng):
    with pytest.warns(UserWarning, match="descend from only [123] of"):
        result = subset_simulation(plane(1e-12), 2, 100, vectorized=True, rng=rng)
    low, high = result.interval(1 - 1e-12)
    assert 0 <= low < result.value < high <= 1


@pytest.mark.parametrize("vectorized", [False, True])
@pytest.mark.parametrize(
    "failed",
    [
        lambda z: z[..., 0] > 2,
        lambda z: z[..., 0] > 9,
        lambda z: np.where(z[..., 0] > 2, 1, 0),
        lambda z: 100.0 * (z[..., 0] > 2),
    ],
)
def test_true_for_failed_is_not_taken_silently(failed, vectorized):
    with pytest.warns(UserWarning, match="probability of surviving"):
        subset_simulation(failed, 2, 1000, vectorized=vectorized, rng=1)


def test_true_for_safe_still_gives_the_probability_of_failure(rng):
    with pytest.warns(UserWarning, match="true or false"):
        result = subset_simulation(lambda z: bool(z[0] < 2), 2, rng=rng)
    check(result, stats.norm.sf(2))


def test_a_margin_cut_off_at_zero_is_no_boolean(rng):
    result = subset_simulation(lambda z: max(2 - z[0], 0), 2, rng=rng)
    check(result, stats.norm.sf(2))


def test_a_margin_that_mixes_the_batch_is_noticed():
    with pytest.warns(UserWarning, match="other points in the batch"):
        subset_simulation(lambda z: 2 - z[:, 0] / z.std(), 2, vectorized=True, rng=1)


def test_certain_failure_has_the_binomial_interval():
    result = subset_simulation(lambda z: z[0] - 9, 1, 1000, rng=1)
    assert result.interval() == pytest.approx((0.025 ** (1 / 1000), 1))
    check(result, stats.norm.cdf(9))


def test_a_likely_failure_needs_one_level(rng):
    result = subset_simulation(plane(0.3), 2, 1000, rng=rng)
    assert result.n == 1000 and result.thresholds.tolist() == [0]
    assert result.stderr == pytest.approx(
        np.sqrt(result.value * (1 - result.value) / 1000)
    )


def test_a_limit_state_with_steps_and_a_fraction_that_does_not_divide(rng):
    def stairs(z):
        return np.ceil(np.minimum(3.5 - z[:, 0], 2))

    options = {"fraction": 0.15, "vectorized": True, "rng": rng}
    values = [subset_simulation(stairs, 1, 3001, **options).value for _ in range(100)]
    check(estimate(values), stats.norm.sf(3.5))


@pytest.mark.parametrize(
    ("limit_state", "options", "message"),
    [
        (lambda z: 1.0, {}, "margin of safety"),
        (lambda z: 1 + z[0] ** 2, {}, "no lower than 1"),
        (lambda z: np.nan if z[0] > 2 else 5 - z[0], {}, r"NaN at z = \[ ?[2-9]"),
        (lambda z: z, {}, "shape"),
        (plane(0.1), {"fraction": 0.9}, "at most 0.5"),
    ],
)
def test_bad_input(limit_state, options, message):
    with pytest.raises(ValueError, match=message):
        subset_simulation(limit_state, 2, 200, rng=1, **options)
