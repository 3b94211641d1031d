"""Labels, single precision and mixed batches, in the estimators and the samplers."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from mcbook import Estimate, importance, markov, mcmc, variance, variates
from mcbook.propagation import propagate

Z = pd.DataFrame(np.random.default_rng(0).random((300, 2)), range(5, 305), ["u", "v"])
Y, MEANS = Z.u + np.exp(Z.v), pd.Series({"u": 0.5, "v": 0.49})
P = pd.Series({"low": 0.2, "high": 0.8})
CASES = {
    "control_variates": (variance.control_variates, Y, Z, MEANS),
    "antithetic": (variance.antithetic, Z, 1 - Z**2),
    "multifidelity": (lambda y, z: variance.multifidelity(y, z, Z.u), Y, Z.v),
    "stratified": (lambda p: variance.stratified({"low": Z.u, "high": Y}, p), P),
    "allocate": (
        lambda *a: Estimate(variance.allocate(99, *a), [0, 0], 1),
        P,
        1 / P**2,
    ),
    "WeightedSample": (lambda *a: importance.WeightedSample(*a).estimate(), Y, Z.u),
    "Estimate": (lambda error: Estimate(MEANS, error, 9), MEANS),
}


@pytest.mark.parametrize("name", CASES)
def test_matched_by_label(name):
    function, *args = CASES[name]
    expected = function(*args)
    for i in range(len(args) > 1, len(args)):
        result = function(*args[:i], args[i].iloc[::-1], *args[i + 1 :])
        assert result.value == pytest.approx(expected.value)
        assert result.stderr == pytest.approx(expected.stderr)


def test_a_redundant_control_in_single_precision():
    z = Z.to_numpy(np.float32)
    more = np.column_stack([z, z @ np.float32([0.3, 0.9])])
    result = variance.control_variates(Y, more, np.float32([0.5, 0.5, 0.6]))
    expected = variance.control_variates(Y, z, 0.5)
    assert (result.value, result.stderr) == pytest.approx(
        (expected.value, expected.stderr), rel=1e-4
    )


@pytest.mark.parametrize(
    ("propose", "words"),
    [
        (lambda x, rng: x + rng.normal(), "same random numbers"),
        (lambda x, rng: x.max() + rng.normal(size=x.shape), "depends on the others"),
    ],
)
def test_a_proposal_written_for_one_state(propose, words):
    kernel = mcmc.MetropolisHastings(propose, vectorized=True)
    with pytest.warns(UserWarning, match=words):
        mcmc.sample(stats.norm(), [-1, 0, 2], 9, kernel=kernel, warmup=0, rng=1)


def test_a_masked_proposal_density():
    kernel = mcmc.MetropolisHastings(
        lambda x, rng: x + rng.normal(size=2),
        lambda y, x: np.ma.log(y),
        vectorized=True,
    )
    with pytest.raises(TypeError, match="masked"):
        mcmc.sample(stats.norm(), [-1, 0], 9, kernel=kernel, rng=1)


def test_a_density_that_mixes_chains_which_started_together():
    def log_density(x):
        return -np.sum(x**2 + (x - x.mean()) ** 2, axis=-1)

    with pytest.warns(UserWarning, match="depends on the other"):
        mcmc.sample(
            log_density, np.zeros((4, 3)), 5, warmup=100, vectorized=True, rng=1
        )


@pytest.mark.parametrize("seed", range(5))
def test_an_event_that_mixes_the_batch(seed):
    plane = stats.multivariate_normal([0, 0])

    def fails(x):
        return x[:, 0] * np.linalg.norm(x) > 10

    with pytest.warns(UserWarning, match="depends on the other"):
        propagate(fails, plane, 1000, vectorized=True, rng=seed)
    with pytest.warns(UserWarning, match="depends on the other"):
        importance.sample(plane, plane, 1000, rng=seed).estimate(fails, vectorized=True)


@pytest.mark.parametrize(
    "call",
    [
        lambda: importance.sample(lambda x: x > 0, stats.norm(), 50, rng=1),
        lambda: variates.rejection(lambda x: x > 0, stats.uniform(-1, 2), 2, 9, rng=1),
        lambda: importance.WeightedSample([1, 2], [True, False]),
    ],
)
def test_an_indicator_is_not_a_log_density(call):
    with pytest.warns(UserWarning, match="true or false"):
        call()


def test_frequencies_that_lack_a_state():
    seen = pd.Series(list("aab")).value_counts(normalize=True)
    exact = pd.Series({"c": 0.5, "b": 0.25, "a": 0.25})
    assert markov.total_variation(seen, exact) == pytest.approx(0.5)
    with pytest.warns(UserWarning, match="different states"):
        p, q = pd.Series({0: 0.5, 1: 0.5}), pd.Series({0: 0.5, 2: 0.5})
        assert markov.total_variation(p, q) == 0.5


def test_frequencies_in_order_of_size():
    shares = pd.Series([1, 1, 1, 2, 3, 3]).value_counts(normalize=True)
    with pytest.warns(UserWarning, match="another order"):
        variates.discrete(shares, 5, rng=1)
