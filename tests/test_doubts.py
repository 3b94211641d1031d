"""Heavy tails, repeated batches and constant values are noticed, and sound runs are not."""

import warnings

import numpy as np
import pytest
from scipy import special, stats

from mcbook import diagnostics, estimate, importance, variance
from mcbook.propagation import propagate
from tests.replicates import ar1, judge

N = 8192


def uniform(n, rng):
    return rng.random(n)


def weighted(h, rng):
    u = rng.random(N)
    return importance.WeightedSample(u, np.log(h(u))).estimate(
        np.ones_like, self_normalized=False, vectorized=True
    )


# Each estimates the mean of h(U).
METHODS = {
    "plain": lambda h, rng: estimate(h(rng.random(N))),
    "negated": lambda h, rng: estimate(-1e-200 * h(rng.random(N))),
    "propagated": lambda h, rng: propagate(h, uniform, N, vectorized=True, rng=rng),
    "weighted": weighted,
    "antithetic": lambda h, rng: variance.antithetic(h(u := rng.random(N)), h(1 - u)),
    "controlled": lambda h, rng: variance.control_variates(
        h(u := rng.random(N)), u, 0.5
    ),
    "stratified": lambda h, rng: variance.stratified(
        [h((j + rng.random(N)) / 2) for j in range(2)], [0.5, 0.5]
    ),
    "finely stratified": lambda h, rng: variance.stratified(
        h((np.arange(64)[:, None] + rng.random((64, 128))) / 64), [1 / 64] * 64
    ),
    "multilevel": lambda h, rng: variance.multilevel(
        lambda level, n, rng: h(rng.random(n)), [1], 1e9, pilot=N, rng=rng
    ),
    "Latin": lambda h, rng: variance.latin_hypercube(
        lambda u: h(u[:, 0]), 1, N // 4, replicates=4, vectorized=True, rng=rng
    ),
    "chains": lambda h, rng: diagnostics.chain_mean(
        h(special.ndtr(ar1(0.5, (4, N // 2), rng)))
    ),
}


@pytest.mark.parametrize("method", METHODS)
def test_an_infinite_variance_is_reported(method, rng):
    found = judge(lambda: METHODS[method](lambda u: u**-0.8, rng), 5, runs=60)
    assert found.warned > 0.9


@pytest.mark.parametrize("method", METHODS)
def test_a_lognormal_is_not(method, rng):
    def h(u):
        return np.exp(special.ndtri(u))

    assert judge(lambda: METHODS[method](h, rng), 0, runs=200).warned <= 0.01


@pytest.mark.parametrize(
    "dist",
    [
        stats.norm(1e9),
        stats.uniform(),
        stats.expon(),
        stats.chi2(1),
        stats.t(5),
        stats.lognorm(1),
        stats.beta(0.1, 0.1),
        stats.poisson(2),
        stats.poisson(0.5),
        stats.bernoulli(0.4),
        stats.geom(0.3),
        stats.randint(1, 7),
    ],
    ids=lambda dist: dist.dist.name,
)
@pytest.mark.parametrize("n", [12, 100, 1000])
def test_ordinary_samples_raise_no_alarm(dist, n, rng):
    samples = iter(dist.rvs((500, n), random_state=rng))
    assert judge(lambda: estimate(next(samples)), dist.mean(), 500).warned <= 0.01


def test_values_in_clusters_do_not_pass_for_a_heavy_tail(rng):
    def run():
        return estimate(rng.poisson(10, 300) + 0.01 * rng.standard_normal(300))

    assert judge(run, 10, runs=500).warned <= 0.01


def test_a_pile_of_values_below_a_light_tail_does_not_either(rng):
    def run():
        spike = 1e-3 * rng.standard_normal(10_000)
        return estimate(
            spike + (rng.random(10_000) < 0.02) * rng.exponential(size=10_000)
        )

    found = judge(run, 0.02, runs=500)
    assert found.warned <= 0.02


def test_many_quantities_raise_no_more_alarms_than_one(rng):
    def run():
        return estimate(rng.lognormal(size=(300, 50)))[0]

    assert judge(run, 0, runs=200).warned <= 0.01


@pytest.mark.parametrize("s", [0.4, 0.6])
def test_a_proposal_with_light_tails_is_reported(s, rng):
    def run():
        x = s * rng.standard_normal(20_000)
        sample = importance.WeightedSample(x, x**2 * (s**-2 - 1) / 2)
        return sample.estimate(np.square, vectorized=True)

    assert judge(run, 1, runs=100).right_or_told > 0.92


@pytest.mark.parametrize("s", [0.9, 1.5, 20])
def test_a_sound_proposal_is_not(s, rng):
    def run():
        x = s * rng.standard_normal(2000)
        return importance.WeightedSample(x, x**2 * (s**-2 - 1) / 2).estimate()

    found = judge(run, 0, runs=1000)
    assert 0.93 < found.covered < 0.97 and found.warned <= 0.01


@pytest.mark.parametrize("s", [0.4, 0.8, 2])
def test_pareto_k_is_that_of_arviz(s, rng):
    with warnings.catch_warnings(action="ignore"):
        import arviz
    sample = importance.sample(stats.norm(), stats.norm(0, s), 5000, rng=rng)
    _, k = arviz.psislw(sample.log_weights.copy())
    assert sample.pareto_k == pytest.approx(float(k), abs=1e-6)


def test_equal_weights_have_no_tail(rng):
    assert np.isnan(
        importance.sample(stats.norm(), stats.norm(), 500, rng=rng).pareto_k
    )


def test_a_payoff_that_is_seldom_paid_is_reported(rng):
    def run():
        return estimate(np.maximum(rng.standard_normal(1000) - 2.7, 0))

    assert judge(run, 0, runs=100).warned == 1


@pytest.mark.parametrize("method", ["plain", "propagated", "antithetic", "Latin"])
@pytest.mark.parametrize("value", [0, 4])
def test_values_that_never_vary_are_reported(method, value, rng):
    with pytest.warns(UserWarning, match="are the same") as caught:
        METHODS[method](lambda u: np.full_like(u, value), rng)
    assert [w.filename for w in caught] == [__file__]


def test_a_method_may_remove_all_the_variance(rng):
    for method in ("antithetic", "controlled"):
        assert METHODS[method](lambda u: 3 * u - 1.5, rng).stderr < 1e-15


def own_seed(n, rng):
    return np.random.default_rng(7).normal(size=n)


@pytest.mark.parametrize("batch_size", [2, 5, 20, 500])
@pytest.mark.parametrize(
    "inputs",
    [
        own_seed,
        lambda n, rng: np.c_[rng.random(n), own_seed(n, rng)],
        lambda n, rng: np.random.default_rng(1).integers(6, size=n),
    ],
    ids=["all", "one input", "dice"],
)
def test_inputs_that_seed_themselves_are_reported(inputs, batch_size):
    with pytest.warns(UserWarning, match="repeat themselves"):
        propagate(lambda x: np.sum(x) > 0.5, inputs, 1000, batch_size=batch_size, rng=1)


def test_other_repeated_batches_are_reported():
    with pytest.warns(UserWarning, match="repeat themselves"):
        estimate(np.concatenate([own_seed(50, None) for _ in range(2)]))
    for p in (0.03, 0.5, 0.97):
        with pytest.warns(UserWarning, match="repeat themselves"):
            estimate(np.tile(np.random.default_rng(0).random(1000) < p, 3))
    with pytest.warns(UserWarning, match="repeat themselves"):
        variance.stratified([own_seed(50, None)] * 4, [0.25] * 4)
    with pytest.warns(UserWarning, match="level 0: The draws repeat"):
        variance.multilevel(lambda level, n, rng: own_seed(n, rng), [1], 0.03)


@pytest.mark.parametrize("batch_size", [1, 3, 20])
def test_discrete_and_fixed_inputs_do_not_pass_for_repeats(batch_size, rng):
    def inputs(n, rng):
        return np.c_[rng.choice([0.5, 2], n, p=[0.8, 0.2]), np.full(n, 0.3)]

    def run():
        options = {"batch_size": batch_size, "vectorized": True, "rng": rng}
        return propagate(lambda x: x.sum(axis=1), inputs, 300, **options)

    assert judge(run, 1.1, runs=30).warned == 0
