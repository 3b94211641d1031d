import warnings

import numpy as np
import pytest
from scipy import special, stats

from mcbook import check, estimate, smc, targets

MODES = targets.Mixture([0.25, 0.75], [[-5] * 4, [5] * 4], [0.7, 1])


def heavier(x):
    return x[:, 0] > 0


def test_smc_finds_the_weights_and_the_evidence(rng):
    wide = targets.Gaussian(0, 50 * np.eye(4))
    result = smc.sample(
        lambda x: MODES.logpdf(x) - 1e4,
        wide,
        1000,
        replicates=30,
        vectorized=True,
        rng=rng,
    )
    weight, evidence = (
        result.estimate(heavier, vectorized=True),
        result.estimate_log_evidence(),
    )
    check(weight, 0.75)
    check(evidence, -1e4)
    assert weight.stderr < 0.01 and evidence.stderr < 0.03
    assert evidence.value == result.log_evidence
    assert all(
        b[0] == 0 and b[-1] == 1 and (np.diff(b) > 0).all() for b in result.betas
    )


def test_smc_with_a_bounded_prior_and_a_likelihood_that_is_often_zero(rng):
    def log_density(x):
        assert ((x > 0) & (x < 1)).all()
        return np.where(x < 0.2, 3 * np.log(x) + 30 * np.log(1 - x / 0.2), -np.inf)

    result = smc.sample(
        log_density, stats.uniform(), 1000, replicates=30, vectorized=True, rng=rng
    )
    check(result.estimate(), 0.2 * 4 / 35)
    check(result.estimate_log_evidence(), special.betaln(4, 31) + 4 * np.log(0.2))


class Normal:
    """Independent normal coordinates, with none of the checks that cost time."""

    def __init__(self, d, sd):
        self.d, self.sd = d, sd

    def rvs(self, size, random_state):
        return random_state.normal(0, self.sd, (size, self.d))

    def logpdf(self, x):
        variance = self.sd**2
        return -(np.vecdot(x, x) / variance + self.d * np.log(2 * np.pi * variance)) / 2


def test_the_evidence_is_unbiased_with_few_particles(rng):
    # Runs that tune themselves are too high here by over a third.
    result = smc.sample(
        Normal(10, 1), Normal(10, 4), 50, replicates=200, steps=20, rng=rng
    )
    evidence = estimate(np.exp(result.log_evidences))
    check(evidence, 1)
    assert evidence.stderr < 0.06


def test_particles_jump_between_modes(rng):
    # Resampling alone would scatter the share by more than twice as much as 50 draws do.
    wide = targets.Gaussian(0, 50 * np.eye(4))
    result = smc.sample(MODES, wide, 50, replicates=40, rng=rng)
    assert (result.points[..., 0] > 0).mean(axis=1).std() < 2 * np.sqrt(
        0.75 * 0.25 / 50
    )


def test_intervals_cover_with_ten_runs(rng):
    tails = np.array([0.3, 0.02])
    edges = stats.norm.isf(tails)
    many = smc.sample(Normal(1, 1), Normal(1, 4), 60, replicates=4000, steps=3, rng=rng)
    covered = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for tens in np.split(np.arange(4000), 400):
            ten = smc.Populations(many.points[tens], many.log_evidences[tens], ())
            results = [
                (ten.estimate_log_evidence(), 0),
                (ten.estimate(), 0),
                (ten.estimate(lambda x: x > edges, vectorized=True), tails),
            ]
            ends = [(*result.interval(), exact) for result, exact in results]
            covered.append(np.hstack([(a <= x) & (x <= b) for a, b, x in ends]))
    assert np.mean(covered, axis=0) == pytest.approx(
        0.955, abs=0.035
    )  # three standard errors
    assert len(caught) < 12


def test_a_probability_that_no_particle_hit(rng):
    result = smc.sample(Normal(1, 1), Normal(1, 3), 100, rng=rng)
    with pytest.warns(UserWarning, match="are the same"):
        low, high = result.estimate(lambda x: x[0] > 7).interval()
    assert low == 0 and 3 / 1000 < high < 0.01
    low, high = result.estimate(lambda x: x[0] < 7).interval()
    assert 0.99 < low < 1 - 3 / 1000 and high == 1
    top = result.points.max()
    assert result.estimate(lambda x: x[0] >= top).interval()[0] >= 0


def test_a_few_runs_that_carry_the_evidence_are_noticed(rng):
    result = smc.sample(Normal(20, 1), Normal(20, 10), 100, steps=1, rng=rng)
    for ask in (
        result.estimate,
        result.estimate_log_evidence,
        lambda: result.log_evidence,
    ):
        with pytest.warns(UserWarning, match="of the 10 runs carry"):
            ask()


def test_a_proposal_with_thin_tails_is_noticed(rng):
    with pytest.warns(UserWarning, match="heavier tails"):
        smc.sample(stats.cauchy(), stats.norm(0, 5), 2000, steps=5, rng=rng)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"n": 5}, "at least 50"),
        ({"ess_fraction": 1}, "between 0 and 1"),
        ({"log_density": np.log}, "nan at x"),
    ],
)
def test_bad_smc_input(options, message):
    with pytest.raises(ValueError, match=message):
        smc.sample(
            **{"log_density": stats.norm(), "proposal": stats.norm(0, 3), "n": 100}
            | options
        )
