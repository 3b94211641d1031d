import numpy as np
import pytest
from scipy import special, stats

from mcbook import check, smc, targets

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
