import math
import warnings

import numpy as np
import pytest
from scipy import special, stats

from mcbook import check, estimate, mcmc, targets

BANANA = targets.Banana()
each_kind = pytest.mark.parametrize("kind", [mcmc.MALA, mcmc.HMC, mcmc.NUTS])


def coast(point, step, steps, mass=((2, 0.5), (0.5, 1))):
    kernel = mcmc.HMC(BANANA.grad, 0.1, mass=mass)
    kernel = mcmc.sample(BANANA, [[0, 0]], 1, kernel=kernel, warmup=0).kernel
    if isinstance(point, np.random.Generator):
        x = BANANA.rvs(20, point)
        point = kernel._kick_off(x, BANANA.logpdf(x), point)
    for _ in range(steps):
        point = kernel._leapfrog(point, step)
    return point


def test_leapfrog_is_reversible(rng):
    start = coast(rng, 0, 0)
    end = coast(start, 0.1, 30)
    back = coast(end._replace(v=-end.v), 0.1, 30)
    assert np.abs(end.x - start.x).max() > 1
    assert back.x == pytest.approx(start.x) and back.v == pytest.approx(-start.v)


def test_leapfrog_is_of_second_order(rng):
    start = coast(rng, 0, 0)
    coarse, fine = (coast(start, 1 / n, n).energy() - start.energy() for n in (50, 100))
    assert np.linalg.norm(coarse) / np.linalg.norm(fine) == pytest.approx(4, rel=0.01)


def test_mala_is_one_leapfrog_step():
    hmc, mala = (
        mcmc.HMC(BANANA.grad, 0.6, steps=1, jitter=False),
        mcmc.MALA(BANANA.grad, 0.6**2 / 2),
    )
    a, b = (
        mcmc.sample(BANANA, np.zeros((3, 2)), 30, kernel=k, warmup=0, rng=1)
        for k in (hmc, mala)
    )
    assert a.draws == pytest.approx(b.draws)


def test_unadjusted_langevin_has_its_exact_bias_and_says_so(rng):
    kernel = mcmc.UnadjustedLangevin(lambda x: -x, 0.5)
    chains = mcmc.sample(
        stats.norm(), np.zeros(100), 1000, kernel=kernel, warmup=50, rng=rng
    )
    check(chains.estimate(np.square, vectorized=True), 1 / (1 - 0.25))
    assert "is biased" in str(chains.summary())
    with pytest.raises(ValueError, match="lower step_size"):
        mcmc.sample(
            stats.norm(), 0, 10, kernel=mcmc.UnadjustedLangevin(lambda x: -x, 5)
        )


@pytest.mark.parametrize(
    ("kind", "goal"), [(mcmc.MALA, 0.574), (mcmc.HMC, 0.8), (mcmc.NUTS, 0.8)]
)
@pytest.mark.parametrize("mass", ["diagonal", "dense"])
def test_tuning(kind, goal, mass, rng):
    target = targets.Gaussian(0, [[1, 80], [80, 1e4]])
    kernel = kind(target.grad, mass=mass)
    chains = mcmc.sample(
        target, np.zeros((32, 2)), 100, kernel=kernel, warmup=400, rng=rng
    )
    assert chains.acceptance_rate.mean() == pytest.approx(goal, abs=0.05)
    best = np.linalg.inv(target.cov) if mass == "dense" else 1 / np.diag(target.cov)
    assert chains.kernel.mass == pytest.approx(best, rel=0.3)
    assert chains.extend(5).kernel.step_size == chains.kernel.step_size


@each_kind
def test_a_given_step_is_used_and_a_run_can_be_continued(kind):
    kernel = kind(BANANA.grad, 0.2)
    short, whole = (
        mcmc.sample(BANANA, np.zeros((2, 2)), n, kernel=kernel, warmup=20, rng=1)
        for n in (10, 20)
    )
    assert np.array_equal(short.extend(10).draws, whole.draws)
    assert whole.kernel.step_size == 0.2 and whole.kernel.mass == 1


@each_kind
@pytest.mark.parametrize("shape", [(), (2, 3)])
def test_points_of_any_shape(kind, shape, rng):
    starts = rng.standard_normal((300, *shape))
    chains = mcmc.sample(
        lambda x: -np.sum(x**2) / 2,
        starts,
        3,
        kernel=kind(lambda x: -x),
        warmup=0,
        rng=rng,
    )
    check(estimate(chains.draws[:, -1] ** 2), 1)


@each_kind
def test_the_gradient_is_not_called_outside_the_support(kind, rng):
    def grad(x):
        assert x > 0
        return -1.0

    chains = mcmc.sample(
        lambda x: -x if x > 0 else -np.inf,
        [1] * 4,
        100,
        kernel=kind(grad, 0.3),
        warmup=0,
        rng=rng,
    )
    assert chains.draws.min() > 0 and not np.any(chains.stats.get("diverging", 0))


@pytest.mark.parametrize("kind", [mcmc.HMC, mcmc.NUTS])
@pytest.mark.parametrize(
    ("log_density", "grad"),
    [
        (lambda x: np.log(x) - x, lambda x: 1 / x - 1),
        (lambda x: -math.exp(x * x), lambda x: -2 * x * math.exp(x * x)),
        (lambda x: -x * x if x < 2 else np.inf, lambda x: -2 * x),
    ],
    ids=["nan", "overflow", "inf"],
)
def test_trouble_inside_a_trajectory_is_a_divergence(kind, log_density, grad, rng):
    chains = mcmc.sample(
        log_density, [1, 1], 200, kernel=kind(grad, 1.5), warmup=0, rng=rng
    )
    assert np.isfinite(chains.stats["log_density"]).all()
    assert "divergences" in " ".join(chains.summary().problems)


@each_kind
@pytest.mark.parametrize(
    ("grad", "message"),
    [
        (lambda x: x, "check its sign"),
        (lambda x: -x * [1, 1.1], "entry 1"),
        (lambda x: -x.sum(), "shape"),
        (lambda x: x * np.nan, "not finite"),
        (None, "must be a function"),
    ],
)
def test_a_wrong_gradient_is_caught_even_at_the_mode(kind, grad, message):
    with pytest.raises((ValueError, TypeError), match=message):
        mcmc.sample(lambda x: -np.sum(x**2) / 2, [[0, 0]], 1, kernel=kind(grad))


@pytest.mark.parametrize(
    ("log_density", "grad", "start"),
    [
        (lambda x: -abs(x), lambda x: -np.sign(x), 0),
        (lambda x: -x * x / 2 - 1e10, lambda x: -x, 1),
        (lambda x: -(((x - 1e9) / 1e-2) ** 2) / 2, lambda x: (1e9 - x) / 1e-4, 1e9),
    ],
    ids=["a kink", "a large constant", "a large mean"],
)
def test_a_right_gradient_raises_no_false_alarm(log_density, grad, start):
    assert (
        mcmc.sample(log_density, start, 5, kernel=mcmc.MALA(grad), warmup=0).draws.size
        == 5
    )


@pytest.mark.parametrize("single", ["answer", "gradient", "both", "both, and a prior"])
def test_single_precision_passes_unless_the_gradient_is_wrong(single, rng):
    data = rng.normal(100, 1, 5000)

    def log_density(x):
        kind = np.float32 if "both" in single else float
        value = -np.sum((data.astype(kind) - kind(x)) ** 2) / 2
        return (
            np.float32(value)
            if single == "answer"
            else float(value) - 0.1 * ("prior" in single)
        )

    def start(factor):
        kind = float if single == "answer" else np.float32
        kernel = mcmc.MALA(lambda x: factor * np.sum(data.astype(kind) - kind(x)))
        starts = rng.normal(100, 0.02, 8)
        return mcmc.sample(log_density, starts, 1, kernel=kernel, warmup=0, rng=rng)

    assert all(start(1).draws.size == 8 for _ in range(5))
    with pytest.raises(ValueError, match="does not match"):
        start(1.2)


@pytest.mark.parametrize("kind", [mcmc.HMC, mcmc.NUTS])
def test_the_energy_is_that_of_the_draw(kind, rng):
    target = targets.Gaussian.correlated(3, 0.5)
    chains = mcmc.sample(
        target,
        target.rvs(4000, rng),
        1,
        kernel=kind(target.grad, 0.9),
        warmup=0,
        rng=rng,
    )
    kinetic = (chains.stats["energy"] + chains.stats["log_density"])[:, 0]
    assert kinetic.min() > 0
    check(estimate(kinetic), 3 / 2)


def test_thinning_totals_the_counts_alone_and_arviz_reads_the_rest():
    kernel = mcmc.NUTS(BANANA.grad, 0.3)
    whole, thinned = (
        mcmc.sample(BANANA, np.zeros((2, 2)), n, kernel=kernel, warmup=0, thin=k, rng=1)
        for n, k in [(120, 1), (40, 3)]
    )
    steps, depth = whole.stats["n_steps"], whole.stats["tree_depth"]
    assert np.all((2 ** (depth - 1) <= steps) & (steps < 2**depth))
    assert np.array_equal(thinned.stats["n_steps"], steps.reshape(2, 40, 3).sum(axis=2))
    for name in ("energy", "tree_depth", "step_size"):
        assert np.array_equal(thinned.stats[name], whole.stats[name][:, 2::3])
    with warnings.catch_warnings(action="ignore", category=FutureWarning):
        import arviz
    assert np.all(arviz.bfmi(thinned.to_arviz()) > 0.3)


def test_each_step_counted_by_nuts_is_one_evaluation(rng):
    calls = []

    def grad(x):
        calls.append(x)
        return -x

    kernel = mcmc.NUTS(grad, 0.2)
    first = mcmc.sample(
        lambda x: -x * x / 2, [0, 1], 1, kernel=kernel, warmup=0, rng=rng
    )
    calls.clear()
    steps = first.extend(50).stats["n_steps"][:, 1:]
    assert steps.sum() <= len(calls) <= steps.sum() + 2  # and one each to resume


def test_a_step_size_search_that_cannot_end_says_why():
    with pytest.raises(ValueError, match="infinite integral"):
        mcmc.sample(lambda x: 0.0, 0, 1, kernel=mcmc.MALA(lambda x: 0.0), rng=1)
    with pytest.raises(ValueError, match="ever shorter"):
        mcmc.sample(
            lambda x: 0 if x == 0 else -np.inf,
            0,
            1,
            kernel=mcmc.HMC(lambda x: 0.0),
            rng=1,
        )


EFFECT = np.array([28, 8, -3, 7, -1, 1, 18, 12])
VARIANCE = np.array([15, 10, 16, 11, 9, 11, 10, 18]) ** 2


def schools(x, centred):
    """The log density and gradient of (mu, log tau, eight effects or their z-scores)."""
    mu, s, rest = x[:, :1], x[:, 1:2], x[:, 2:]
    tau = np.exp(s)
    z, theta = ((rest - mu) / tau, rest) if centred else (rest, mu + tau * rest)
    pull = (EFFECT - theta) / VARIANCE
    log_p = -(mu**2) / 50 + s - np.logaddexp(0, 2 * s - np.log(25)) - 8 * s * centred
    log_p = log_p[:, 0] - np.sum(z**2 + pull**2 * VARIANCE, axis=1) / 2
    parts = (
        (z / tau, z**2 - 1, pull - z / tau)
        if centred
        else (pull, pull * tau * z, pull * tau - z)
    )
    d_mu = parts[0].sum(axis=1, keepdims=True) - mu / 25
    d_s = (
        parts[1].sum(axis=1, keepdims=True) + 1 - 2 * special.expit(2 * s - np.log(25))
    )
    return log_p, np.hstack([d_mu, d_s, parts[2]])


def run_schools(centred, chains, n, rng):
    return mcmc.sample(
        lambda x: schools(x, centred)[0],
        rng.standard_normal((chains, 10)),
        n,
        kernel=mcmc.NUTS(lambda x: schools(x, centred)[1]),
        warmup=300,
        vectorized=True,
        rng=rng,
    )


def test_eight_schools_non_centred(rng):
    def deviations(x):
        offsets = np.column_stack([x[:, 0], np.exp(x[:, 1])]) - [4.397, 3.598]
        return np.hstack([offsets, offsets**2])

    result = run_schools(False, 32, 500, rng).estimate(deviations, vectorized=True)
    check(result, [0, 0, 3.318**2, 3.220**2])
    assert result.stderr[:2].max() < 0.06


def test_eight_schools_centred_diverges(rng):
    assert "divergences" in " ".join(run_schools(True, 8, 300, rng).summary().problems)
