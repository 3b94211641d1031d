"""Results that the first release pickled still open, and carry on. See write.py."""

import pickle
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from mcbook import check, mcmc, targets
from mcbook.propagation import propagate

STORED = pickle.loads(Path(__file__).with_name("results.pickle").read_bytes())
PLANE = targets.Gaussian.correlated(2, 0.5)


@pytest.mark.parametrize("name", ["scalar", "stopped"])
def test_a_propagation_resumes_on_its_own_streams(name):
    resumed = propagate(abs, stats.norm(), 2000, resume=STORED[name])
    whole = STORED["whole"]
    assert STORED[name].n < resumed.n == whole.n
    assert (resumed.value, resumed.stderr) == pytest.approx((whole.value, whole.stderr))
    assert resumed.interval() == pytest.approx(whole.interval())


def test_a_propagation_of_vectors_resumes():
    resumed = propagate(np.square, PLANE, 4000, resume=STORED["vector"])
    check(resumed, 1)
    assert resumed[0].n == 4000


@pytest.mark.parametrize("name", ["estimate", "subset", "multilevel", "vector"])
def test_an_estimate_has_its_interval(name):
    low, high = STORED[name].interval()
    assert np.all((low < STORED[name].value) & (STORED[name].value < high))


@pytest.mark.parametrize("name", ["weighted", "populations"])
def test_a_sample_gives_estimates(name):
    check(STORED[name].estimate(), 0)
    check(STORED[name].estimate_log_evidence(), 0)


@pytest.mark.parametrize(
    "name", [name for name, run in STORED.items() if isinstance(run, mcmc.Chains)]
)
def test_chains_extend(name):
    longer = STORED[name].extend(1500)
    assert np.array_equal(longer.draws[:, :20], STORED[name].draws)
    assert {stat.shape for stat in longer.stats.values()} == {(7, 1520)}
    check(longer.estimate(np.square, vectorized=True), 1)
