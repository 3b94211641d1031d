"""Parallel tempering, on modes that a random walk cannot cross between."""

import numpy as np
import pytest
from scipy import stats

from mcbook import check, mcmc, targets
from tests.mcmc import harness

MODES = targets.Mixture([0.25, 0.75], [[-5] * 4, [5] * 4], [0.7, 1])
LADDER = np.geomspace(1, 60, 7)


def heavier(x):
    return x[:, 0] > 0


def from_the_lighter_mode(kernel, rng):
    return mcmc.sample(
        MODES, np.full((200, 4), -5), 2000, kernel=kernel, warmup=2000, rng=rng
    )


def test_parallel_tempering_finds_the_weights_where_a_walk_does_not(rng):
    assert (from_the_lighter_mode(None, rng).draws[..., 0] < 0).all()
    chains = from_the_lighter_mode(mcmc.ParallelTempering(LADDER), rng)
    weight = chains.estimate(heavier, vectorized=True)
    check(weight, 0.75)
    assert weight.stderr < 0.01


@pytest.mark.parametrize("shape", harness.TARGETS)
def test_parallel_tempering_passes_the_harness(shape, rng):
    kernel, target = mcmc.ParallelTempering([1, 2, 4]), harness.TARGETS[shape]
    harness.keeps_the_target(kernel, target, rng)
    harness.has_the_right_moments(kernel, target, rng)


def test_swaps_that_are_always_accepted_fail_it(rng):
    class AlwaysSwaps(mcmc.ParallelTempering):
        def step(self, *state):
            super().step(*state)
            return self._x[1].copy(), self._log_p[1].copy(), self._accepted[0]

    with pytest.raises(AssertionError, match="does not sample"):
        harness.keeps_the_target(AlwaysSwaps([1, 2]), harness.TARGETS["gaussian"], rng)


def test_the_swap_rate_of_a_gaussian_and_continuing_a_run(rng):
    kernel = mcmc.ParallelTempering([1, 3, 9])
    short, whole = (
        mcmc.sample(stats.norm(), np.zeros(200), n, kernel=kernel, warmup=100, rng=1)
        for n in (100, 500)
    )
    assert whole.kernel.swap_rates == pytest.approx(
        4 / np.pi * np.arctan(3**-0.5), abs=0.015
    )
    assert np.array_equal(short.extend(400).draws, whole.draws)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([2, 4],), "begin at 1"),
        (([1, 0.5],), "increasing"),
        (([1, 2], mcmc.MALA(abs)), "only through"),
    ],
)
def test_bad_ladders(arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        mcmc.ParallelTempering(*arguments)


def test_a_temperature_that_is_too_hot_for_the_tails_is_named(rng):
    kernel = mcmc.ParallelTempering([1, 2, 8])
    with pytest.warns(UserWarning, match="At temperature 8") as caught:
        mcmc.sample(stats.t(5), [0, 1], 10, kernel=kernel, warmup=200, rng=rng)
    assert len(caught) == 1
