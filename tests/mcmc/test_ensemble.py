import numpy as np
import pytest
from scipy import stats

from mcbook import check, check_sampler, estimate, mcmc, targets
from mcbook.mcmc._ensemble import _distinct
from tests.mcmc import harness

each_kind = pytest.mark.parametrize(
    "kind", [mcmc.Stretch, mcmc.DifferentialEvolution, mcmc.DREAM]
)


@pytest.mark.parametrize(
    "kernel", [mcmc.Stretch(), mcmc.DifferentialEvolution(noise=0)]
)
def test_affine_invariance_path_by_path(kernel, rng):
    target, a, b = targets.Banana(), np.array([[30, 1], [29, 1.1]]), [5, -7]
    x, options = target.rvs(9, rng), {"kernel": kernel, "warmup": 10, "rng": 1}
    plain = mcmc.sample(target, x, 30, **options)
    skewed = mcmc.sample(
        lambda y: target.logpdf(np.linalg.solve(a, y - b)), x @ a.T + b, 30, **options
    )
    assert skewed.draws == pytest.approx(plain.draws @ a.T + b, abs=1e-6)


@each_kind
def test_the_smallest_ensembles_keep_the_target(kind, rng):
    """Large ensembles hide mistakes in the choice of partners."""
    target, options = targets.Gamma([2, 3]), {"kernel": kind(), "warmup": 0, "rng": rng}
    ends = [
        mcmc.sample(target, target.rvs(5, rng), 4, **options).draws[:, -1]
        for _ in range(1000)
    ]
    check_sampler(np.concatenate(ends), target, rng=rng)


def test_error_bars_allow_for_walkers_that_move_together(rng):
    class Together(mcmc.Kernel):
        interacting = True

        def step(self, x, log_p, log_density, rng):
            x = np.full(len(x), rng.standard_normal())
            return x, log_density(x), np.ones(len(x))

    chains = mcmc.sample(
        stats.norm(), np.zeros(25), 4000, kernel=Together(), warmup=0, rng=rng
    )
    assert chains.estimate().stderr == pytest.approx(4000**-0.5, rel=0.1)
    assert chains.summary().ess_bulk == pytest.approx(4000, rel=0.2)


def test_the_error_bar_of_a_stretch_run_matches_the_spread(rng):
    target, options = (
        targets.Gaussian(0, 1),
        {"kernel": mcmc.Stretch(), "warmup": 0, "rng": rng},
    )
    runs = [
        mcmc.sample(target, target.rvs(6, rng), 1500, **options).estimate()[0]
        for _ in range(100)
    ]
    check(estimate([(run.value / run.stderr) ** 2 for run in runs]), 1)


def test_dream_needs_fewer_walkers_than_dimensions(rng):
    target = targets.Gaussian(0, np.diag(np.linspace(1, 4, 12)))
    chains = mcmc.sample(target, target.rvs(8, rng), 6000, kernel=mcmc.DREAM(), rng=rng)
    check(chains.estimate(np.square, vectorized=True), np.diag(target.cov))


def test_differential_evolution_jumps_between_modes(rng):
    target = targets.Mixture([0.25, 0.75], [[-10, 0], [10, 0]])
    starts = targets.Mixture([0.5, 0.5], [[-10, 0], [10, 0]]).rvs(60, rng)
    chains = mcmc.sample(
        target, starts, 2000, kernel=mcmc.DifferentialEvolution(), rng=rng
    )
    check(chains.estimate(lambda x: x[:, 0] > 0, vectorized=True), 0.75)


def test_parents_are_distinct_and_equally_likely(rng):
    rows, counts = np.unique(_distinct(4, 3, 24_000, rng), axis=0, return_counts=True)
    assert all(len(set(row)) == 3 for row in rows) and len(rows) == 24
    assert stats.chisquare(counts).pvalue > 1e-4


@each_kind
@pytest.mark.parametrize(
    ("starts", "message"),
    [
        (np.eye(3), "at least"),
        (np.ones((10, 3)), "identical"),
        (np.outer(np.arange(10), [1, 2, 3]) + 0.1, "line or plane"),
        (np.eye(4, 3).repeat(3, axis=0), "identical"),
    ],
)
def test_bad_starts(kind, starts, message):
    with pytest.raises(ValueError, match=message):
        mcmc.sample(harness.TARGETS["gaussian"], starts, 1, kernel=kind())


def test_four_walkers_in_the_plane_would_keep_their_area():
    with pytest.raises(ValueError, match="at least 5 walkers"):
        mcmc.sample(
            targets.Banana(),
            targets.Banana().rvs(4),
            1,
            kernel=mcmc.DifferentialEvolution(),
        )


@pytest.mark.parametrize("kind", [mcmc.DifferentialEvolution, mcmc.DREAM])
def test_walkers_listed_mode_by_mode_cross(kind, rng):
    target = targets.Mixture([0.7, 0.3], [[-8], [8]])
    starts = np.repeat([[-8.0], [8.0]], 25, axis=0) + rng.normal(size=(50, 1))
    chains = mcmc.sample(target, starts, 3000, kernel=kind(), rng=rng)
    check(chains.estimate(), -3.2)
    assert chains.estimate().stderr < 0.3


def test_each_walker_keeps_its_own_row(rng):
    target = targets.Gaussian(0, np.eye(2))
    chains = mcmc.sample(
        target, target.rvs(9, rng), 50, kernel=mcmc.Stretch(), warmup=0, rng=rng
    )
    moved = np.diff(chains.draws, axis=1).any(axis=2)
    assert np.array_equal(moved, chains.stats["accepted"][:, 1:])
    assert chains.stats["log_density"] == pytest.approx(target.logpdf(chains.draws))


@each_kind
def test_a_good_run_of_many_short_walks_is_not_condemned(kind, rng):
    target = targets.Gamma([3, 5, 9])
    chains = mcmc.sample(target, target.rvs(100, rng), 1500, kernel=kind(), rng=rng)
    assert not chains.summary().problems


def test_walkers_that_never_meet_are_reported(rng):
    target = targets.Mixture([0.2, 0.8], [[-30, 0], [30, 0]])
    starts = np.tile([[-30.0, 0], [30, 0]], (300, 1)) + rng.normal(size=(600, 2))
    chains = mcmc.sample(target, starts, 500, kernel=mcmc.Stretch(), warmup=0, rng=rng)
    assert "keep to different values of x[0]" in " ".join(chains.summary().problems)
    assert chains.estimate().stderr[0] > 1


def test_an_ensemble_that_is_still_drifting_is_reported(rng):
    target, starts = targets.Gaussian(0, np.eye(5)), rng.normal(20, 1, (40, 5))
    chains = mcmc.sample(target, starts, 400, kernel=mcmc.Stretch(), warmup=0, rng=rng)
    assert "R-hat is" in " ".join(chains.summary().problems)


def test_one_stray_walker_is_named(rng):
    target, starts = (
        targets.Mixture([1, 1e-13], [[0, 0], [40, 0]]),
        rng.normal(size=(100, 2)),
    )
    starts[7, 0] += 40
    chains = mcmc.sample(target, starts, 1500, kernel=mcmc.Stretch(), warmup=0, rng=rng)
    assert "Walker 7 never joins" in " ".join(chains.summary().problems)
