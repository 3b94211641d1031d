"""The error bar of an average over chains, on the chains that are hardest for it."""

import numpy as np
import pytest

from mcbook import diagnostics
from mcbook.diagnostics import _averages, chain_mean
from tests.replicates import ar1, judge

CIRCLING = 0.98 * np.exp(0.3j)
CASES = {  # each has mean zero
    "independent": lambda rng: ar1(0, (1, 200), rng),
    "one short chain": lambda rng: ar1(0.9, (1, 2000), rng),
    "many short chains": lambda rng: ar1(0.97, (60, 60), rng),
    "alternating": lambda rng: ar1(-0.8, (4, 500), rng),
    "circling": lambda rng: ar1(CIRCLING, (4, 2000), rng),
    "circling, squared": lambda rng: ar1(CIRCLING, (4, 2000), rng) ** 2 - 1,
    "a slow part under noise": lambda rng: (
        ar1(0, (4, 4000), rng) + 0.2 * ar1(0.98, (4, 4000), rng)
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_intervals_cover_in_silence(case, rng):
    found = judge(lambda: chain_mean(CASES[case](rng)), 0, runs=2000)
    assert 0.93 < found.covered < 0.97 and found.warned <= 0.01


def test_a_run_that_is_too_short_says_so(rng):
    found = judge(lambda: chain_mean(ar1(0.99, (2, 150), rng)), 0, runs=300)
    assert found.right_or_told > 0.93


def test_chains_that_disagree_widen_the_error_bar(rng):
    x = rng.standard_normal((4, 2000)) + [[-0.15], [-0.05], [0.05], [0.15]]
    assert chain_mean(x).stderr > 0.7 * x.mean(axis=1).std(ddof=1) / 2


def test_an_ensemble_is_never_given_a_far_too_wide_error_bar(rng):
    def run():
        return _averages.average(ar1(0.95, (10, 1000), rng), interacting=True)[0]

    found = judge(run, 0, runs=2000)
    assert 0.93 < found.covered < 0.97
    assert np.quantile(found.errors, 0.999) < 2.5 * found.values.std()


EVERY = [chain_mean, diagnostics.ess, diagnostics.mcse, diagnostics.rhat]


@pytest.mark.parametrize("function", EVERY)
@pytest.mark.parametrize("stuck", [np.s_[2], np.s_[2, 450:], np.s_[2, :990]])
def test_a_stuck_chain_is_named(function, stuck, rng):
    x = rng.standard_normal((4, 1000, 2))
    x[..., 1][stuck] = 0.25
    with pytest.warns(UserWarning, match="Chain 2 is stuck at 0.25") as caught:
        function(x)
    assert len(caught) == 1


@pytest.mark.parametrize("function", EVERY)
def test_chains_from_one_seed_are_named(function, rng):
    with pytest.warns(UserWarning, match="Chains 0 and 2 are identical"):
        function(rng.standard_normal((2, 500))[[0, 1, 0]])


def test_a_chain_may_miss_an_event_that_others_see(rng):
    x = rng.random((4, 5000)) < 0.02
    x[0, :2500] = False
    assert diagnostics.ess(x) > 0


@pytest.mark.parametrize("unit", [1e-200, 1e200])
def test_units_do_not_matter(unit, rng):
    x = ar1(0.5, (2, 500), rng)
    assert chain_mean(x * unit).stderr / unit == pytest.approx(chain_mean(x).stderr)
