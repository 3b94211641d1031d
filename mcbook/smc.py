"""Sequential Monte Carlo: carry a population from a proposal to the target in stages."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import optimize, special

from mcbook import importance
from mcbook._core import _inputs
from mcbook._core._density import LogDensity, apply
from mcbook._core._inputs import Array, Seed
from mcbook._core._progress import progress
from mcbook.estimation import Estimate
from mcbook.importance import WeightedSample
from mcbook.mcmc import DifferentialEvolution

__all__ = ["Populations", "sample"]

_MOST_STAGES = 1000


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
        Each run's inverse temperatures, from 0 to 1.
    """

    points: Array
    log_evidences: Array
    betas: tuple[Array, ...]

    @property
    def log_evidence(self) -> float:
        """The log of the average of the runs' evidences."""
        return WeightedSample(self.log_evidences, self.log_evidences).log_evidence

    def estimate_log_evidence(self) -> Estimate:
        """`log_evidence` with its standard error."""
        runs = WeightedSample(self.log_evidences, self.log_evidences)
        return self._of_all(runs.estimate_log_evidence())

    def estimate(
        self, h: Callable[..., Any] | None = None, *, vectorized: bool = False
    ) -> Estimate:
        """Estimate the mean of ``h(X)``, weighting each run by its evidence.

        The arguments are as for `mcbook.mcmc.Chains.estimate`.
        """
        means = np.array([apply(h, x, vectorized).mean(axis=0) for x in self.points])
        return self._of_all(WeightedSample(means, self.log_evidences).estimate())

    def _of_all(self, runs: Estimate) -> Estimate:
        replicates, n = self.points.shape[:2]
        return Estimate(runs.value, runs.stderr, replicates * n, dof=runs.dof)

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
    evolution, which takes the size of its steps from the population. Choosing beta and the
    steps from the particles biases the results a little, which the error bars do not show.
    Raise ``n`` and ``steps`` to see whether it matters.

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
        The number of independent runs.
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
    bridge, runs = _Bridge(log_p, LogDensity(proposal, name="proposal.logpdf")), []
    with np.errstate(all="ignore"):  # a NaN gets an error of its own
        for _ in progress(replicates, "populations"):
            first = importance.sample(
                log_density, proposal, n, vectorized=vectorized, rng=rng
            )
            runs.append(_run(first, bridge, steps, ess_fraction, rng))
    points, log_evidences, betas = zip(*runs, strict=True)
    return Populations(np.array(points), np.array(log_evidences), betas)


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


def _run(
    first: WeightedSample,
    bridge: _Bridge,
    steps: int | None,
    ess_fraction: float,
    rng: Generator,
) -> tuple[Array, float, Array]:
    x, log_ratio = first.points.astype(float), first.log_weights
    kernel = DifferentialEvolution(noise=0)
    kernel.start(x, bridge.log_q, rng)
    beta, betas, log_evidence = 0.0, [0.0], 0.0
    while beta < 1:
        if len(betas) > _MOST_STAGES:
            raise ValueError(
                f"beta is only {beta:.3g} after {_MOST_STAGES} stages. Does the "
                "target have a finite integral? If so, lower ess_fraction."
            )
        rise = _next_rise(log_ratio, 1 - beta, ess_fraction)
        beta = 1.0 if rise == 1 - beta else beta + rise
        betas.append(beta)

        weighted = WeightedSample(x, rise * log_ratio)
        log_evidence += weighted.log_evidence
        x = weighted.resample(len(x), method="systematic", rng=rng)

        density = bridge.at(beta)
        log_p = density(x)
        for _ in range(steps or 10 + 4 * x[0].size):
            x, log_p, _ = kernel.step(x, log_p, density, rng)
        log_ratio = bridge.log_p(x) - bridge.log_q(x)
    return x, log_evidence, np.array(betas)


def _next_rise(log_ratio: Array, most: float, ess_fraction: float) -> float:
    """The rise in beta whose weights keep that fraction of their effective size."""
    alive = log_ratio[log_ratio > -np.inf]  # the others are lost at any rise

    def surplus(log_rise: float) -> float:
        w = special.softmax(np.exp(log_rise) * alive)
        return 1 / (w @ w) - ess_fraction * len(alive)

    if surplus(np.log(most)) >= 0:
        return most
    return float(np.exp(optimize.brentq(surplus, -700, np.log(most), xtol=1e-3)))
