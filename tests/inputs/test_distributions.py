"""SciPy's new, multivariate and oddly placed distributions, wherever a frozen one works."""

import pickle

import numpy as np
import pytest
from scipy import stats

from mcbook import check, check_sampler, estimate, importance, mcmc, smc, variates
from mcbook.propagation import propagate

GAMMA = stats.make_distribution(stats.gamma)(a=2.0)
CONTINUOUS = {  # each with its frozen twin
    "Normal": (stats.Normal(mu=1, sigma=2), stats.norm(1, 2)),
    "Uniform": (stats.Uniform(a=0, b=3), stats.uniform(0, 3)),
    "Mixture": (stats.Mixture([stats.Normal(), stats.Normal()]), stats.norm()),
    "made, shifted and scaled": (2 * GAMMA + 1, stats.gamma(2, 1, 2)),
    "truncated": (stats.truncate(stats.Normal(), 0, 3), stats.truncnorm(0, 3)),
}
DISCRETE = {
    "Binomial": (stats.Binomial(n=5, p=0.3), stats.binom(5, 0.3)),
    "made": (stats.make_distribution(stats.poisson)(mu=3.0), stats.poisson(3)),
}
SCALE = np.array([[2, 0.5], [0.5, 1]])
DATA = np.random.default_rng(0).normal(size=(2, 30))
JOINT = {  # each with its mean
    "dirichlet": (stats.dirichlet([1, 2, 5]), np.array([1, 2, 5]) / 8),
    "wishart": (stats.wishart(5, SCALE), 5 * SCALE),
    "scalar wishart": (stats.wishart(5, 2), 10),
    "invwishart": (stats.invwishart(23, SCALE), SCALE / 20),
    "matrix_normal": (stats.matrix_normal(DATA[:, :3]), DATA[:, :3]),
    "multinomial": (stats.multinomial(10, [0.2, 0.3, 0.5]), [2, 3, 5]),
    "hypergeometric": (stats.multivariate_hypergeom([4, 8, 12], 6), [1, 2, 3]),
    "random_table": (stats.random_table([4, 4], [2, 6]), [[1, 3], [1, 3]]),
    "multivariate_t": (stats.multivariate_t([1, 2], SCALE, df=20), [1, 2]),
    "vonmises_fisher": (
        stats.vonmises_fisher([0, 0, 1], 2),
        [0, 0, 1 / np.tanh(2) - 1 / 2],
    ),
    "normal_inverse_gamma": (stats.normal_inverse_gamma(1, 1, 21, 10), [1, 0.5]),
    "kde": (stats.gaussian_kde(DATA), DATA.mean(axis=1)),
    "scalar kde": (stats.gaussian_kde(DATA[0]), DATA[0].mean()),
    "Normal with arrays": (stats.Normal(mu=[0, 5]), [0, 5]),
}


def each(table):
    return pytest.mark.parametrize(("dist", "known"), table.values(), ids=table)


@each(CONTINUOUS | DISCRETE)
def test_new_style_does_what_its_frozen_twin_does(dist, known, rng):
    for use in (
        lambda d: variates.inverse_transform(d, 50, rng=1),
        lambda d: variates.truncated(d, 1.5, np.inf, 50, rng=1),
        lambda d: variates.translate([-2, 0.1, 3], d),
        lambda d: importance.sample(d, known, 50, rng=1).log_weights,
    ):
        assert use(dist) == pytest.approx(use(known), abs=1e-7)
    check_sampler(dist, known, n=2000, rng=rng)
    check_sampler(known, dist, n=2000, rng=rng)
    check_sampler(mcmc.Independence(dist), dist, n=500, steps=2, rng=rng)
    check_sampler(
        variates.rejection(known, dist, 0.1, 500, rng=rng).draws, known, rng=rng
    )
    check_sampler(variates.composition([1], [dist], 500, rng=rng), known, rng=rng)
    with pytest.raises(AssertionError, match="too large"):
        check_sampler(known.rvs(2000, rng) + 1, dist, rng=rng)


@each(CONTINUOUS)
def test_new_style_marginals(dist, known):
    assert variates.correlation_bounds(dist, stats.expon()) == pytest.approx(
        variates.correlation_bounds(known, stats.expon())
    )


def test_new_style_far_tail_and_smc(rng):
    x = variates.truncated(stats.Normal(), 40, 41, 2000, rng=rng)
    check_sampler(x, stats.truncnorm(40, 41), rng=rng)
    result = smc.sample(stats.Normal(mu=1), stats.Normal(sigma=3), 200, rng=rng)
    check(result.estimate(), 1)


@each(JOINT)
def test_joint_distributions_as_inputs_proposals_and_targets(dist, known, rng):
    check(propagate(lambda x: x, dist, 401, rng=rng), known)
    weighted = importance.sample(dist, dist, 400, rng=rng)
    check(weighted.estimate(), known)
    for chains in (
        1,
        2,
        3,
    ):  # as many as a point has coordinates, where axes get confused
        starts, kernel = weighted.points[:chains], mcmc.Independence(dist)
        run = mcmc.sample(dist, starts, 3, kernel=kernel, warmup=0, rng=rng)
        assert (pickle.loads(pickle.dumps(run)).extend(2).acceptance_rate == 1).all()


@pytest.mark.parametrize(
    ("target", "proposal", "mean"),
    [
        (stats.dirichlet([2, 3, 5]), stats.dirichlet([1, 1, 1]), [0.2, 0.3, 0.5]),
        (stats.wishart(5, SCALE), stats.wishart(4, 2 * SCALE), 5 * SCALE),
        (stats.multinomial(5, [0.4, 0.6]), stats.multinomial(5, [0.5, 0.5]), [2, 3]),
    ],
)
def test_weights_correct_a_joint_proposal(target, proposal, mean, rng):
    check(importance.sample(target, proposal, 2000, rng=rng).estimate(), mean)


def test_a_walk_on_a_dirichlet_leaves_out_the_last_share(rng):
    target = stats.dirichlet([2, 3, 5])
    chains = mcmc.sample(target, np.full((16, 2), 0.3), 500, warmup=300, rng=rng)
    check(chains.estimate(), [0.2, 0.3])
    with pytest.raises(ValueError, match="leave out the last"):
        mcmc.sample(target, np.full((4, 3), 1 / 3), 10, rng=rng)


def test_a_wishart_is_not_read_by_one_triangle(rng):
    with pytest.raises(ValueError, match="symmetric"):
        mcmc.sample(stats.wishart(5, SCALE), [SCALE], 10, rng=rng)


def test_random_correlation_matrices_as_inputs(rng):
    matrices = variates.convolution([stats.random_correlation([0.5, 1.5])], 3, rng=rng)
    assert np.abs(matrices[:, 0, 1]) == pytest.approx([0.5] * 3)


@pytest.mark.parametrize(
    "target",
    [
        stats.multivariate_normal([0, 5]),
        stats.multivariate_normal([0, 5]).logpdf,
        stats.multivariate_t([0, 5]),
        stats.multivariate_t([0, 5]).logpdf,
        stats.Normal(mu=[0, 5]),
        stats.gaussian_kde(DATA),
    ],
)
def test_points_of_the_wrong_dimension_do_not_broadcast(target):
    for starts in (0, [0, 1], np.zeros((4, 1)), np.zeros((4, 1, 2))):
        with pytest.raises(ValueError, match=r"points have shape \(2,\)"):
            mcmc.sample(target, starts, 10)
    with pytest.raises(ValueError, match=r"points have shape \(2,\)"):
        importance.sample(target, stats.norm(), 10)


def test_an_array_of_distributions_is_not_one_marginal():
    with pytest.raises(ValueError, match="parameters are arrays"):
        variates.translate([[-1, 1], [1, -1]], stats.norm([0, 5]))


DIE = stats.rv_discrete(values=([0.1, 0.5, 1, 2.5], [0.1, 0.2, 0.3, 0.4]))


@pytest.mark.parametrize(
    ("dist", "atoms", "weights"),
    [
        (DIE, [0.5, 1, 2.5], [2, 3, 4]),
        (DIE(loc=0.2), [0.3, 0.7], [1, 2]),
        (stats.binom(3, 0.5, loc=0.1), [1.1, 2.1, 3.1], [3, 3, 1]),
        (stats.poisson(2, -0.5), [-0.5, 0.5], [1, 2]),
    ],
)
def test_atoms_need_not_be_integers(dist, atoms, weights, rng):
    for margin in (0, 0.05):
        x = variates.truncated(
            dist, atoms[0] - margin, atoms[-1] + margin, 4000, rng=rng
        )
        assert np.unique(x) == pytest.approx(atoms)
        check(estimate(x), np.average(atoms, weights=weights))
    check(propagate(lambda x: x, dist, 2000, vectorized=True, rng=rng), dist.mean())
    draws = variates.inverse_transform(dist, 2000, rng=1)
    check_sampler(draws, dist, rng=1)  # the same seed, as a reader might well use
    check_sampler(draws.astype(np.float32), dist, rng=rng)
    with pytest.raises(AssertionError, match="outside the target's support"):
        check_sampler(np.round(draws), dist, rng=rng)
    with pytest.raises(ValueError, match="no probability"):
        variates.truncated(dist, atoms[0] + 0.01, atoms[0] + 0.02, 5)
