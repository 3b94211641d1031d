import numpy as np
import pytest
from scipy import stats

from mcbook import check, estimate, targets

TARGETS = [
    targets.Gaussian([1, -2], [[1, 1.2], [1.2, 4]]),
    targets.Banana(0.7, 0.8),
    targets.Mixture([0.3, 0.7], [[-2, 0], [1, 1]], [0.7, 1.2]),
    targets.Gamma([3, 6], [1, 4]),
    targets.Beta([3, 4], [5, 3]),
]
each_target = pytest.mark.parametrize("target", TARGETS, ids=repr)


@each_target
def test_draws_have_the_stated_moments(target, rng):
    x = target.rvs(100_000, rng) - target.mean
    check(estimate(x), 0)
    check(estimate(x[:, :, None] * x[:, None]), target.cov)


@each_target
def test_the_density_is_normalised_and_has_the_stated_moments(target, rng):
    wide = stats.multivariate_t(target.mean, 2 * target.cov, df=3)
    x = wide.rvs(100_000, random_state=rng)
    weights = np.exp(target.logpdf(x) - wide.logpdf(x))
    check(estimate(weights), 1)
    check(estimate(weights[:, None] * (x - target.mean) ** 2), np.diag(target.cov))


@each_target
def test_gradients(target, rng):
    x, steps = target.rvs(5, rng), 1e-6 * np.eye(len(target.mean))
    slopes = (
        target.logpdf(x[:, None] + steps) - target.logpdf(x[:, None] - steps)
    ) / 2e-6
    assert target.grad(x) == pytest.approx(slopes, abs=1e-5)
    assert target.grad(x[0]) == pytest.approx(slopes[0], abs=1e-5)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: targets.Banana().logpdf([1, 2, 3]), "shape"),
        (lambda: targets.Gaussian([0, 0, 0], np.eye(2)), "mean has shape"),
        (lambda: targets.Gaussian.correlated(2, 1), "singular"),
        (lambda: targets.Mixture([0.5, 0.5], [0, 1]), "means of shape"),
        (lambda: targets.Gamma([1, -1]), "positive"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
