import numpy as np
import pytest
from scipy import stats

from mcbook import check, check_sampler, estimate, markov, mcmc, targets


@pytest.mark.parametrize("scale", [0.3, 2.4, 10])
def test_acceptance_rate_of_a_given_scale(scale, rng):
    kernel = mcmc.RandomWalk(scale)
    chains = mcmc.sample(stats.norm(), np.zeros(200), 200, kernel=kernel, rng=rng)
    assert chains.kernel.scale == scale
    check(estimate(chains.acceptance_rate), 2 / np.pi * np.arctan(2 / scale))


def test_steps_have_the_given_shape(rng):
    cov, scale = np.array([[1, 0.8], [0.8, 4]]), np.array([2, 0.5])
    kernel, starts = mcmc.RandomWalk(scale, cov), np.zeros((20_000, 2))
    z = mcmc.sample(lambda x: 0, starts, 1, kernel=kernel, warmup=0, rng=rng).draws[
        :, 0
    ]
    check(estimate(z[:, :, None] * z[:, None]), cov * np.outer(scale, scale))


@pytest.mark.parametrize(("d", "best"), [(1, 0.44), (20, 0.234)])
def test_tuning_finds_the_best_rate_and_then_stops(d, best, rng):
    target = targets.Gaussian(0, 1e4 * np.eye(d))
    chains = mcmc.sample(target, np.zeros((16, d)), 1000, rng=rng)
    assert chains.acceptance_rate.mean() == pytest.approx(best, abs=0.04)
    longer = chains.extend(100).kernel
    assert longer.scale == chains.kernel.scale
    assert np.array_equal(longer.cov, chains.kernel.cov)


def test_numbers_drawn_ahead_belong_to_one_run():
    def run(n, kernel=None):
        return mcmc.sample(stats.norm(), [0, 1], n, kernel=kernel, warmup=30, rng=1)

    short = run(10)
    assert np.array_equal(short.extend(150).draws, run(160).draws)
    reused, fresh = short.kernel, mcmc.RandomWalk(short.kernel.scale, short.kernel.cov)
    assert np.array_equal(run(10, reused).draws, run(10, fresh).draws)


def test_a_subclass_of_the_walk_keeps_its_own_proposal():
    class Upwards(mcmc.RandomWalk):
        def propose(self, x, rng):
            return x + np.abs(super().propose(x, rng)[0] - x), 0.0

    chains = mcmc.sample(lambda x: 0, 0, 50, kernel=Upwards(1), warmup=0)
    assert np.all(np.diff(chains.draws) > 0)


def test_an_improper_density_is_named():
    with pytest.raises(ValueError, match="infinite integral"):
        mcmc.sample(lambda x: 0.0, 0, 10, rng=1)


def test_a_discrete_chain_follows_the_exact_matrix(rng):
    q = np.array([[0, 0.9, 0.1], [0.3, 0.2, 0.5], [0.5, 0.5, 0]])
    log_p = np.log([1, 2, 5])
    kernel = mcmc.MetropolisHastings(
        lambda x, rng: rng.choice(3, p=q[x]),
        lambda y, x: np.log(q[x, y]),
        discrete=True,
    )
    starts = np.tile([0, 1, 2], 3000)
    chains = mcmc.sample(
        lambda x: log_p[x], starts, 1, kernel=kernel, warmup=0, rng=rng
    )
    assert chains.draws.dtype.kind == "i"
    seen = chains.draws.reshape(-1, 3, 1) == np.arange(3)
    check(estimate(seen), markov.metropolis_matrix(log_p, q))


def test_a_proposal_may_change_its_argument(rng):
    def propose(x, rng):
        x += rng.standard_normal(x.shape)
        return x

    kernel = mcmc.MetropolisHastings(propose, vectorized=True)
    check_sampler(kernel, targets.Banana(), rng=rng)


def step(x, rng):
    return x + rng.standard_normal()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: mcmc.RandomWalk(0), "positive"),
        (lambda: mcmc.RandomWalk([1, 2, 3]), "one for each coordinate"),
        (lambda: mcmc.RandomWalk(cov=[[1, 2], [2, 1]]), "positive semidefinite"),
        (lambda: mcmc.RandomWalk(cov=[[1, 0], [0.5, 1]]), "symmetric"),
        (lambda: mcmc.RandomWalk(cov=np.ones((2, 2))), "singular"),
        (lambda: mcmc.RandomWalk(cov=np.eye(3)), "3 rows"),
        (lambda: mcmc.Independence(targets.Gamma([2, 2])), "never move"),
        (lambda: mcmc.Independence(lambda x: x), "rvs"),
        (lambda: mcmc.MetropolisHastings(stats.norm()), "Independence"),
        (lambda: mcmc.MetropolisHastings(lambda x, rng: None), "returned None"),
        (lambda: mcmc.MetropolisHastings(lambda x, rng: x[0]), "shape"),
        (lambda: mcmc.MetropolisHastings(step, discrete=True), "whole numbers"),
        (lambda: mcmc.MetropolisHastings(step, lambda y, x: -np.inf), "same proposal"),
        (lambda: mcmc.MetropolisHastings(step, lambda y, x: y - x), "one number"),
    ],
)
def test_bad_kernels(make, message):
    with pytest.raises((ValueError, TypeError), match=message):
        mcmc.sample(targets.Banana(), [[-1, 0]], 10, kernel=make(), rng=1)
