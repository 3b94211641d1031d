"""Every estimator of a probability, with no events, few, many and nothing else."""

import pickle
import warnings
from dataclasses import asdict, replace

import numpy as np
import pytest
from scipy import stats

from mcbook import Estimate, check, diagnostics, estimate, importance, mcmc, variance
from mcbook.propagation import propagate
from tests.replicates import ar1, judge

N = 2000


def plain(p, rng):
    return estimate((rng.random(N) < p).astype(float))


def propagated(p, rng):
    return propagate(
        lambda u: u < p, lambda n, rng: rng.random(n), N, vectorized=True, rng=rng
    )


def antithetic(p, rng):
    u = rng.random(N // 2)
    return variance.antithetic(u < p, 1 - u < p)


def controlled(p, rng):
    u = rng.random(N)
    return variance.control_variates(u < p, u, 0.5)


def multifidelity(p, rng):
    u = rng.random(3 * N)
    return variance.multifidelity(u[:N] < p, u[:N], u[N:])


def multilevel(p, rng):
    def correction(level, n, rng):
        u = rng.random(n)
        return (u < p / 2) if level == 0 else 1.0 * (u < p) - (u < p / 2)

    return variance.multilevel(correction, [1, 2], 1, pilot=N, rng=rng)


def stratified(p, rng):
    return variance.stratified([rng.random(N // 4) < p for _ in range(4)], [0.25] * 4)


def latin_hypercube(p, rng):
    def h(u):
        return u.sum(axis=1) % 1 < p

    return variance.latin_hypercube(
        h, 2, N // 5, replicates=5, vectorized=True, rng=rng
    )


def weighted(p, rng, self_normalized=True):
    u = rng.random(N) ** (1 / 1.2)
    sample = importance.WeightedSample(u, -np.log(1.2 * u**0.2))
    return sample.estimate(lambda u: 1 - u < p, self_normalized, vectorized=True)


def unnormalised(p, rng):
    return weighted(p, rng, self_normalized=False)


def chains(p, rng):
    return diagnostics.chain_mean(ar1(0.5, (4, N // 2), rng) < stats.norm.ppf(p))


BOUNDED = [
    plain,
    propagated,
    antithetic,
    controlled,
    multifidelity,
    multilevel,
    stratified,
    latin_hypercube,
    weighted,
    chains,
]


@pytest.mark.parametrize("method", [*BOUNDED, unnormalised])
@pytest.mark.parametrize("events", [0.3, 2, 6])
def test_few_events_are_covered_or_reported(method, events, rng):
    found = judge(lambda: method(events / N, rng), events / N, runs=200)
    assert found.right_or_told > 0.92 and found.low.min() >= 0


@pytest.mark.parametrize("method", BOUNDED)
@pytest.mark.parametrize("p", [1e-9, 1 - 1e-9])
def test_no_variation_still_gives_an_interval(method, p, rng):
    with warnings.catch_warnings(action="ignore"):
        low, high = method(p, rng).interval()
    assert 0 <= low < p < high <= 1 and high - low > 1 / N


@pytest.mark.parametrize("method", [*BOUNDED, unnormalised])
def test_many_events_are_covered_in_silence(method, rng):
    found = judge(lambda: method(0.1, rng), 0.1, runs=1000)
    assert 0.93 < found.covered < 0.975 and found.warned == 0


@pytest.mark.parametrize("events", [0, 1, 7, 25, 50])
@pytest.mark.parametrize("level", [0.9, 0.99])
def test_a_share_of_trials_has_scipys_exact_interval(events, level):
    exact = stats.binomtest(events, 50).proportion_ci(level)
    assert estimate(np.arange(50) < events).interval(level) == pytest.approx(exact)


def test_each_quantity_has_its_own_kind_of_interval(rng):
    x = rng.normal(size=1000)
    both = estimate(np.c_[x, x > 9])
    assert both[0].interval() == pytest.approx(estimate(x).interval())
    assert both[1].interval() == estimate(x > 9).interval()
    assert np.transpose(both.interval())[1] == pytest.approx(both[1].interval())


def test_no_spread_prints_as_an_interval():
    assert str(estimate([False] * 1000)) == "0 (95%: 0 to 0.0037)"
    assert str(estimate([True] * 1000)) == "1 (95%: 0.9963 to 1)"


def test_a_rescaled_probability_is_no_longer_one():
    share = estimate(np.arange(100) < 60)
    area = replace(share, value=4 * share.value, stderr=4 * share.stderr)
    assert area.interval() == Estimate(2.4, area.stderr, 100, dof=99).interval()


def test_a_probability_has_the_fields_of_any_estimate_and_is_pickled_whole():
    share = estimate(np.arange(100) < 2)
    assert list(asdict(share)) == list(vars(share)) == ["value", "stderr", "n", "dof"]
    assert pickle.loads(pickle.dumps(share)).interval() == share.interval()


def test_a_large_stratum_with_no_event_is_reported(rng):
    def run():
        values = [rng.random(200) < 0.001, rng.random(800) < 0.3]
        return variance.stratified(values, [0.99, 0.01])

    assert judge(run, 0.00399, runs=300).right_or_told > 0.95


def test_a_check_allows_for_the_events_that_were_to_be_expected():
    check(estimate([False] * 1000), 0.002)
    with pytest.raises(AssertionError, match="too far"):
        check(estimate([False] * 1000), 0.02)


def test_a_tiny_probability_keeps_its_relative_accuracy(rng):
    sample = importance.sample(stats.norm(), stats.norm(20), 20_000, rng=rng)
    tail = sample.estimate(lambda x: x > 20, False, vectorized=True)
    usual = Estimate(tail.value, tail.stderr, tail.n).interval()
    assert np.divide(tail.interval(), usual) == pytest.approx(1, rel=0.01)


def test_an_event_that_a_run_never_saw_is_bounded_by_its_effective_size(rng):
    run = mcmc.sample(lambda x: -x * x / 2, [0, 1], 2000, vectorized=True, rng=rng)
    with pytest.warns(UserWarning, match="in no draw"):
        low, high = run.estimate(lambda x: x > 9).interval()
    assert (low, high) == pytest.approx((0, 3.7 / run.summary().ess_tail[0]), rel=0.02)
