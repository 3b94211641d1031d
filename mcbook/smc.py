"""Sequential Monte Carlo: carry a population from a proposal to the target in stages."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import optimize, special

from mcbook import importance
from mcbook._core import _doubts, _inputs
from mcbook._core._density import LogDensity, apply
from mcbook._core._inputs import Array, Seed
from mcbook._core._progress import progress
from mcbook.estimation import Estimate, _as_probability, _average
from mcbook.importance import WeightedSample
from mcbook.mcmc._kernel import accept_or_stay

__all__ = ["Populations", "sample"]

_MOST_STAGES = 1000
_JUMP_CHANCE = 0.1  # of a whole difference, which can lead from one mode to another


@dataclass(frozen=True, repr=False, eq=False)
class Populations:
    """Independent runs of the SMC sampler, as returned by `sample`.

    The particles of one run are dependent, so error bars come from comparing the runs.

    Attributes
    ----------
    points : ndarray, shape (replicates, n, ...)
        Each run's final particles, which have equal weights.
    log_evidences : ndarray, shape (replicates,)
        Each run's estimate of the log of the target's integral.
    betas : tuple of ndarray
        Each run's inverse temperatures, from 0 to 1, as the pilot chose them.
    """

    points: Array
    log_evidences: Array
    betas: tuple[Array, ...]

    @property
    def log_evidence(self) -> float:
        """The log of the average of the runs' evidences."""
        return float(self.estimate_log_evidence().value)

    def estimate_log_evidence(self) -> Estimate:
        """`log_evidence` with its standard error. It warns if a few runs carry it."""
        logs, runs = self.log_evidences, len(self.points)
        _doubts.warn(self._doubt())
        # The evidences are skewed, so their scatter is least when their average is low.
        # Their logs are nearly normal, and predict the scatter without that fault.
        seen = runs * special.softmax(logs).var(ddof=1)
        variance = max(seen, self._log_variance())
        value = special.logsumexp(logs) - np.log(runs)
        return self._of_all(value, np.sqrt(variance))

    def estimate(
        self, h: Callable[..., Any] | None = None, *, vectorized: bool = False
    ) -> Estimate:
        """Estimate the mean of ``h(X)``, weighting each run by its evidence.

        The arguments are as for `mcbook.mcmc.Chains.estimate`. It warns if a few runs, or
        a few particles, carry the result.
        """
        values = np.array([apply(h, x, vectorized) for x in self.points])
        runs, n, *shape = values.shape
        means, y = values.mean(axis=1), values.reshape(runs * n, -1)
        w = special.softmax(self.log_evidences)
        # The jackknife: how much does the answer change when one run is left out?
        without = [
            np.average(means[kept], 0, special.softmax(self.log_evidences[kept]))
            for kept in (np.arange(runs) != i for i in range(runs))
        ]
        stderr = _average(np.array(without)).stderr * (runs - 1)
        _doubts.warn(self._doubt() or _doubts.all_equal(y) or _doubts.of_tails(y))
        result = self._of_all(np.average(means, 0, w), stderr)
        # Where h never varied, the copies that resampling made are no new trials.
        distinct = [len(np.unique(x.reshape(n, -1).sum(axis=1))) for x in self.points]
        trials = 1 / np.sum(w**2 / distinct)
        return _as_probability(result, _doubts.is_indicator(y).reshape(shape), trials)

    def _of_all(self, value: Any, stderr: Any) -> Estimate:
        runs, n = self.points.shape[:2]
        return Estimate(value, stderr, runs * n, dof=runs - 1)

    def _log_variance(self) -> float:
        """The variance of the log of the average evidence, if evidences are lognormal."""
        runs, variance = len(self.points), np.var(self.log_evidences, ddof=1)
        return float(np.logaddexp(variance, np.log(runs - 1)) - np.log(runs))

    def _doubt(self) -> str | None:
        scatter = np.std(self.log_evidences, ddof=1)
        if scatter < 0.8 or self._log_variance() < 0.25**2:
            return None
        return (
            f"A few of the {len(self.points)} runs carry this result: their log evidences "
            f"have a standard deviation of {scatter:.1f}, which should be well below 1. "
            "It cannot be trusted, nor can its error bar. Raise steps or n."
        )

    def __repr__(self) -> str:
        stages = np.median([len(betas) - 1 for betas in self.betas])
        return f"Populations(shape={self.points.shape}, about {stages:.0f} stages)"


def sample(
    log_density: Any,
    proposal: Any,
    n: int,
    *,
    replicates: int = 10,
    steps: int | None = None,
    ess_fraction: float = 0.5,
    vectorized: bool = False,
    rng: Seed = None,
) -> Populations:
    """Sample ``q ** (1 - beta) * p ** beta`` as beta rises from 0 to 1.

    Each stage reweights the particles, resamples them, and moves them by differential
    evolution. A pilot run, which is then discarded, chooses the betas and supplies the
    differences. No run that counts tunes itself, so its evidence is unbiased for any ``n``.

    Parameters
    ----------
    log_density : callable or distribution
        The log of the target p, which need not be normalised. For a posterior, add the log
        prior and the log likelihood, and let the proposal be the prior.
    proposal : distribution
        The first distribution q, with ``rvs`` and ``logpdf``. It must cover every mode.
    n : int
        The number of particles in a run.
    replicates : int
        The number of independent runs, besides the pilot.
    steps : int, optional
        The number of moves at each stage. The default is ``10 + 4 * d``.
    ess_fraction : float
        Each beta is as large as leaves the weights this fraction of their effective size.
    vectorized : bool
        Whether ``log_density`` takes a batch of points along the first axis.
    rng : int, Generator or None
        The source of randomness.

    Returns
    -------
    Populations

    Warns
    -----
    UserWarning
        If the last weights have a heavy tail, as when q has thinner tails than p.

    Examples
    --------
    >>> from scipy import stats
    >>> result = sample(lambda x: -abs(x), stats.norm(0, 30), 2000, vectorized=True, rng=1)
    >>> print(f"{np.exp(result.log_evidence):.0f}")
    2
    """
    n, rng = _inputs.count(n, minimum=50), np.random.default_rng(rng)
    replicates = _inputs.count(replicates, "replicates", minimum=2)
    steps = None if steps is None else _inputs.count(steps, "steps")
    ess_fraction = _inputs.fraction(ess_fraction, "ess_fraction")
    _inputs.fits_in_memory(replicates, n)
    log_p = LogDensity(log_density, vectorized)
    _inputs.has_methods(proposal, "proposal", "rvs")
    bridge = _Bridge(log_p, LogDensity(proposal, name="proposal.logpdf"))

    def draw(size: int) -> WeightedSample:
        return importance.sample(
            log_density, proposal, size, vectorized=vectorized, rng=rng
        )

    with np.errstate(all="ignore"):  # a NaN gets an error of its own
        first = draw(n)
        d = first.points[0].size
        if n < 20 * d:  # too few to show the shape of the target to every run
            first = draw(20 * d)
        steps = steps or 10 + 4 * d
        stages = _pilot(first, bridge, steps, ess_fraction, rng)
        runs = [
            _run(draw(n), bridge, stages, steps, rng)
            for _ in progress(replicates, "populations")
        ]
    points, log_evidences, log_w = map(np.array, zip(*runs, strict=True))
    # The runs can agree with each other and all miss a tail that q makes too thin.
    if doubt := _doubts.of_tails(special.softmax(log_w, axis=1).reshape(-1, 1)):
        _doubts.warn(f"{doubt} Try a proposal with heavier tails.")
    betas = _inputs.read_only(np.array([0.0] + [beta for beta, _ in stages]))
    return Populations(points, log_evidences, (betas,) * replicates)


@dataclass(frozen=True)
class _Bridge:
    """The densities from q to p. The target is not called where q is zero."""

    log_p: LogDensity
    log_q: LogDensity

    def at(self, beta: float) -> LogDensity:
        def log_density(x: Array) -> Array:
            values = self.log_q(x)
            if (inside := values > -np.inf).any():
                values[inside] += beta * (self.log_p(x[inside]) - values[inside])
            return values

        return LogDensity(log_density, vectorized=True)


def _pilot(
    first: WeightedSample,
    bridge: _Bridge,
    steps: int,
    ess_fraction: float,
    rng: Generator,
) -> list[tuple[float, Array]]:
    """A run that tunes itself: its beta and its particles at the end of each stage."""
    x, log_ratio = first.points.astype(float), first.log_weights
    beta, stages = 0.0, []
    for _ in range(_MOST_STAGES):
        rise = _next_rise(log_ratio, 1 - beta, ess_fraction)
        beta = 1.0 if rise == 1 - beta else beta + rise
        x = _resample(x, rise * log_ratio, rng)
        x = _move(x, None, bridge.at(beta), steps, rng)
        stages.append((beta, x))
        if beta == 1:
            return stages
        log_ratio = bridge.log_p(x) - bridge.log_q(x)
    raise ValueError(
        f"beta is only {beta:.3g} after {_MOST_STAGES} stages. Does the "
        "target have a finite integral? If so, lower ess_fraction."
    )


def _run(
    first: WeightedSample,
    bridge: _Bridge,
    stages: list[tuple[float, Array]],
    steps: int,
    rng: Generator,
) -> tuple[Array, float, Array]:
    """A run through the pilot's stages: its particles, log evidence and last weights."""
    x, log_ratio = first.points.astype(float), first.log_weights
    previous, log_evidence = 0.0, 0.0
    for beta, guides in stages:
        log_w = (beta - previous) * log_ratio
        log_evidence += special.logsumexp(log_w) - np.log(len(x))
        x = _resample(x, log_w, rng)
        x = _move(x, guides, bridge.at(beta), steps, rng)
        previous, log_ratio = beta, bridge.log_p(x) - bridge.log_q(x)
    return x, log_evidence, log_w


def _resample(x: Array, log_w: Array, rng: Generator) -> Array:
    """Systematic resampling. Uneven weights are judged by the scatter of the runs."""
    cdf = np.cumsum(special.softmax(log_w))
    u = (np.arange(1, len(x) + 1) - rng.random()) / len(x)
    return x[rng.permutation(np.searchsorted(cdf, u * cdf[-1]))]


def _move(
    x: Array, guides: Array | None, density: LogDensity, steps: int, rng: Generator
) -> Array:
    """Metropolis steps along the differences between guides, or else between particles."""
    n, log_p = len(x), density(x)
    for _ in range(steps):
        source = x if guides is None else guides
        a, b = rng.integers(len(source), size=(2, n))
        jumps = rng.random(n) < _JUMP_CHANCE
        gamma = np.where(jumps, 1, 2.38 / np.sqrt(2 * x[0].size))
        y = x + (gamma * (source[a] - source[b]).T).T
        x, log_p, _ = accept_or_stay(x, log_p, y, density(y), 0.0, rng)
    return x


def _next_rise(log_ratio: Array, most: float, ess_fraction: float) -> float:
    """The rise in beta whose weights keep that fraction of their effective size."""
    alive = log_ratio[log_ratio > -np.inf]  # the others are lost at any rise

    def surplus(log_rise: float) -> float:
        w = special.softmax(np.exp(log_rise) * alive)
        return 1 / (w @ w) - ess_fraction * len(alive)

    if surplus(np.log(most)) >= 0:
        return most
    return float(np.exp(optimize.brentq(surplus, -700, np.log(most), xtol=1e-3)))
