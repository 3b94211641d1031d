import warnings

import numpy as np
import pytest

from mcbook import check, estimate
from mcbook.diagnostics import (
    autocorrelation,
    autocorrelation_time,
    chain_mean,
    ess,
    mcse,
    rhat,
)
from tests.replicates import ar1

with warnings.catch_warnings(action="ignore"):
    import arviz


CASES = {
    "sticky": lambda rng: ar1(0.95, (4, 1000), rng),
    "antithetic": lambda rng: ar1(-0.5, (4, 500), rng),
    "odd length": lambda rng: ar1(0.5, (3, 101), rng),
    "short": lambda rng: ar1(0.9, (2, 12), rng),
    "heavy tails": lambda rng: ar1(0.7, (4, 500), rng) / ar1(0.7, (4, 500), rng),
    "ties": lambda rng: ar1(0.7, (4, 500), rng).round(),
    "shifted": lambda rng: ar1(0.5, (4, 500), rng) + np.arange(4)[:, None],
    "unequal spreads": lambda rng: ar1(0.5, (2, 500), rng) * [[1], [5]],
}


@pytest.mark.parametrize("case", CASES)
def test_against_arviz(case, rng):
    x = CASES[case](rng)
    for method in ("bulk", "tail", "mean"):
        assert ess(x, method) == pytest.approx(arviz.ess(x, method=method), rel=1e-6)
    assert mcse(x) == pytest.approx(arviz.mcse(x), rel=1e-6)
    assert rhat(x) == pytest.approx(arviz.rhat(x), rel=1e-6)
    assert rhat(x, "classic") == pytest.approx(
        arviz.rhat(x, method="identity"), rel=1e-6
    )


@pytest.mark.parametrize("a", [-0.3, 0, 0.5, 0.9])
def test_against_the_exact_values_for_an_ar1_chain(a, rng):
    x, tau = ar1(a, (4, 200_000), rng), (1 + a) / (1 - a)
    assert ess(x, "mean") == pytest.approx(x.size / tau, rel=0.05)
    assert ess(x) == pytest.approx(x.size / tau, rel=0.05)
    assert mcse(x) == pytest.approx(np.sqrt(tau / x.size), rel=0.03)
    lags = [autocorrelation(chain, 4)[1:] for chain in x.reshape(40, -1)]
    check(estimate(lags), a ** np.arange(1, 5))


def test_the_mean_and_the_time_of_each_coordinate(rng):
    a, tau = [0, 0.8], np.array([1, 9])
    x = np.stack([ar1(each, (4, 50_000), rng) for each in a], axis=-1) + [3, 5]
    result = chain_mean(x)
    check(result, [3, 5])
    assert result.n == 200_000
    assert result.stderr == pytest.approx(np.sqrt(tau / result.n), rel=0.05)
    assert autocorrelation_time(x) == pytest.approx(tau, rel=0.1)


def test_autocorrelation_is_the_direct_sum(rng):
    x = rng.random(37)
    direct = np.correlate(x - x.mean(), x - x.mean(), "full")[36:]
    assert autocorrelation(x) == pytest.approx(direct / direct[0])


@pytest.mark.parametrize("function", [ess, rhat, mcse, autocorrelation])
def test_each_coordinate_gets_its_own_answer(function, rng):
    x = rng.standard_normal((2, 50, 3))
    assert function(x)[..., 1] == pytest.approx(function(x[..., 1]))
    assert function(x[0, :, 0].tolist()) == pytest.approx(function(x[:1, :, 0]))


@pytest.mark.parametrize("unit", [1e-200, 1e200])
def test_units_do_not_matter(unit, rng):
    x = ar1(0.5, (2, 200), rng)
    assert ess(x * unit, "mean") == pytest.approx(ess(x, "mean"))
    assert mcse(x * unit) / unit == pytest.approx(mcse(x))
    assert rhat(x * unit, "classic") == pytest.approx(rhat(x, "classic"))


@pytest.mark.parametrize("function", [ess, rhat, mcse, autocorrelation])
@pytest.mark.parametrize(
    "draws",
    [np.ones((4, 100)), np.ones((4, 100, 3)), np.ones((2, 50)) * [[1], [2]], [1, 2, 4]],
    ids=["constant", "constant vectors", "stuck apart", "short"],
)
def test_nothing_to_judge_by_gives_nan_and_one_warning(function, draws):
    with pytest.warns(UserWarning, match="NaN") as caught:
        assert np.isnan(function(draws)).all()
    assert len(caught) == 1


@pytest.mark.parametrize("method", ["bulk", "tail", "mean"])
def test_an_alternating_chain_is_capped(method):
    assert ess([0, 1] * 500, method) == pytest.approx(1000 * np.log10(1000))


def test_splitting_exposes_a_drift(rng):
    x = rng.standard_normal((4, 1000)) + np.linspace(0, 3, 1000)
    assert rhat(x, "classic") < 1.01 and rhat(x) > 1.2


def test_swapped_axes_warn(rng):
    with pytest.warns(UserWarning, match="swapped"):
        ess(rng.random((1000, 12)))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ess([1, np.nan] * 10), "finite"),
        (lambda: ess([]), "axes"),
        (lambda: ess(range(20), "median"), "'bulk' or"),
        (lambda: rhat(range(20), "classic"), "two or more chains"),
        (lambda: autocorrelation(range(20), 20), "no lag 20"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
