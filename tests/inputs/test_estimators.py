"""Labels, single precision and mixed batches, in the estimators and the samplers."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from mcbook import Estimate, importance, mcmc, variance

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
