"""check_sampler on steps as a reader would write them."""

import numpy as np
import pytest
from scipy import stats

from mcbook import check_sampler, targets

GAMMA = stats.gamma(2)


def log_p(x):
    return np.log(x) - x if x > 0 else -np.inf


def accepts(x, y, rng, correction=0):
    return np.log(rng.random()) < log_p(y) - log_p(x) + correction


def right(x, rng):
    y = x * np.exp(rng.normal())
    return y if accepts(x, y, rng, np.log(y / x)) else x


def no_hastings_term(x, rng):
    y = x * np.exp(rng.normal())
    return y if accepts(x, y, rng) else x


def drops_rejections(x, rng):
    while not accepts(x, y := x + rng.normal(), rng):
        pass
    return y


def returns_nothing_on_rejection(x, rng):
    if accepts(x, y := x + rng.normal(), rng):
        return y


def redraws_until_inside(x, rng):
    while (y := x + rng.normal()) <= 0:
        pass
    return y if accepts(x, y, rng) else x


def compares_a_log_with_u(x, rng):
    y = x + rng.normal()
    return y if rng.random() < log_p(y) - log_p(x) else x


def test_a_right_step_passes(rng, capsys):
    check_sampler(right, GAMMA, kind="step", rng=rng)
    assert "still consistent" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("step", "words"),
    [
        (no_hastings_term, "too small.*Hastings term"),
        (drops_rejections, "rejected states dropped"),
        (returns_nothing_on_rejection, "rejected states are not dropped"),
        (redraws_until_inside, "too large.*redrawn"),
        (compares_a_log_with_u, "huddle.*compared with u"),
        (lambda x, rng: x, "ever moved"),
        (lambda x, rng: x + rng.normal(), "outside the target's support"),
    ],
)
def test_the_usual_mistakes_are_described(step, words, rng):
    with pytest.raises((AssertionError, TypeError), match=f"(?s){words}"):
        check_sampler(step, GAMMA, kind="step", rng=rng)


@pytest.mark.parametrize(
    "target", [stats.cauchy(), stats.poisson(2), stats.multivariate_t([0, 0], df=1)]
)
@pytest.mark.parametrize("chance", [0.01, 1])
def test_slow_and_fast_steps_raise_no_false_alarm(target, chance, rng):
    def step(x, rng):
        fresh = target.rvs(size=len(x), random_state=rng)
        return np.where(rng.random(len(x)) < chance, fresh.T, x.T).T

    for _ in range(5):
        check_sampler(step, target, kind="step", n=500, vectorized=True, rng=rng)


def test_gibbs_updates_from_stale_values_are_caught(rng):
    def stale(x, rng):  # keeps both marginals, and loses the correlation
        return rng.normal(0.6 * x[:, ::-1], 0.8)

    target = targets.Gaussian.correlated(2, 0.6)
    with pytest.raises(AssertionError, match="dependence"):
        check_sampler(stale, target, kind="step", vectorized=True, rng=rng)


def test_a_forgotten_coordinate_is_named(rng):
    def step(x, rng):
        x[:, 0] = rng.standard_normal(len(x))
        return x

    target = targets.Gaussian(0, np.eye(2))
    with pytest.raises(AssertionError, match="Coordinate 1 never changed"):
        check_sampler(step, target, kind="step", vectorized=True, rng=rng)
