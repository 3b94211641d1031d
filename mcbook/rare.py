"""Small failure probabilities, by subset simulation."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator

from mcbook._core import _doubts, _inputs, _mixing
from mcbook._core._density import Batched
from mcbook._core._inputs import Array, Seed
from mcbook.estimation import Estimate, _as_probability
from mcbook.mcmc._kernel import accept_or_stay

__all__ = ["SubsetEstimate", "subset_simulation"]

_SMALLEST = 1e-30
_FEWEST_FAMILIES = 4
_ACCEPTANCE = 0.44  # of the autoregressive move (Papaioannou and others 2015)


@dataclass(frozen=True, repr=False, eq=False)
class SubsetEstimate(Estimate):
    """The `Estimate` that `subset_simulation` returns. Its ``n`` counts the model runs.

    Attributes
    ----------
    thresholds, probabilities : ndarray, shape (levels,)
        Falling values of the limit state, ending in 0, and the estimated probability of
        being at or below each.
    failures : ndarray, shape (k, d)
        The failed inputs of the last level. They are not independent.
    families : int
        How many of the first level's draws they descend from.
    """

    thresholds: Array
    probabilities: Array
    failures: Array
    families: int

    def interval(self, level: float = 0.95) -> tuple[Any, Any]:
        """The confidence interval ``(low, high)``, which stays within [0, 1].

        The estimate is a product, so the interval is Student's for its logarithm. With
        only one level it is a plain proportion, and has the binomial interval.
        """
        if len(self.thresholds) == 1:
            return super().interval(level)
        relative = Estimate(0, self.stderr / self.value, self.n, dof=self.dof)
        low, high = relative.interval(level)
        return self.value * math.exp(low), min(self.value * math.exp(min(high, 99)), 1)


def subset_simulation(
    limit_state: Callable[..., Any],
    d: int,
    n: int = 10_000,
    *,
    fraction: float = 0.1,
    scale: float = 1.0,
    vectorized: bool = False,
    rng: Seed = None,
) -> SubsetEstimate:
    """Estimate ``P(limit_state(Z) <= 0)`` for standard normal Z, as Au and Beck (2001) do.

    The standard error treats all the descendants of one first-level draw as a family, so
    it allows for dependence within and between levels. It says nothing of a way to fail
    that no chain found.

    Parameters
    ----------
    limit_state : callable
        A function of a point of shape (d,), which falls as failure comes nearer: a margin,
        not true or false. For other inputs than standard normal ones, let it transform
        them first.
    d : int
        The number of inputs.
    n : int
        The number of points at each level.
    fraction : float
        The share of them that seed the next level. Above a fifth the chains are so
        short that each new point takes two to four moves, and as many model runs.
    scale : float
        The standard deviation of each coordinate's proposed move in the modified
        Metropolis step. Every fourth step is of that kind. The others are autoregressive,
        and tune their own size.
    vectorized : bool
        Whether ``limit_state`` takes a batch of points along the first axis.
    rng : int, Generator or None
        The source of randomness.

    Returns
    -------
    SubsetEstimate

    Warns
    -----
    UserWarning
        If the failures descend from only a few families, or the limit state gives only
        two answers.

    Examples
    --------
    >>> result = subset_simulation(lambda z: 3.09 - z[0], 2, rng=1)
    >>> print(f"{result.value:.3f}")
    0.001
    """
    d, n, rng = _inputs.count(d, "d"), _inputs.count(n), np.random.default_rng(rng)
    scale = _inputs.number(scale, "scale", positive=True)
    if not 0 < _inputs.number(fraction, "fraction") <= 0.5 or n * fraction < 2:
        raise ValueError("fraction must be at most 0.5, and n * fraction at least 2.")
    _inputs.fits_in_memory(3, n, d)
    model, runs = Batched(limit_state, vectorized, "limit_state"), 0

    def g(z: Array) -> Array:
        nonlocal runs
        runs += len(z)
        values = model(z)
        if np.isnan(values).any():
            raise ValueError(
                f"limit_state is NaN at z = {_inputs.show(z[values.argmax()])}."
            )
        return values

    # Moves for each new point, so that no chain makes fewer than four.
    moves = math.ceil(4 * fraction / (1 - fraction))
    z, family = rng.standard_normal((n, d)), np.arange(n)
    values, p, levels, propose = g(z), 1.0, [], _Proposal(scale)
    if vectorized and _mixing.in_part(lambda: g(z[:1]), values[:1], values):
        _mixing.report("limit_state")
    if values.min() == 0 and np.isin(values, (0, values.max())).all():
        _doubts.warn(
            "limit_state seems to return true or false. Failure is a value at or below 0, "
            "so this is the probability of False, or 0. If True means failed, it is the "
            "probability of surviving. Return a margin of safety, such as 3 - z[0]."
        )
    while True:
        threshold = max(np.sort(values)[round(n * fraction) - 1], 0.0)
        if threshold > 0 and threshold == values.max():  # a plateau: go just below it
            threshold = max(values[values < threshold].max(initial=-np.inf), 0.0)
        seeds = np.flatnonzero(values <= threshold)
        p *= len(seeds) / n
        if p < _SMALLEST:
            raise ValueError(
                f"limit_state fell no lower than {values.min():.6g}. Failure must be at or "
                f"below 0, have a probability above {_SMALLEST:g}, and be approached "
                "gradually: return a margin of safety, not true or false."
            )
        levels.append((threshold, p))
        if threshold == 0:
            break
        seeds = rng.permutation(seeds)
        z, values, chain = _grow(
            g, z[seeds], values[seeds], threshold, n, moves, propose, rng
        )
        family = family[seeds][chain]

    shares = np.bincount(family[seeds], minlength=n) / len(seeds)
    families = int(np.count_nonzero(shares))
    variance = float(np.sum((shares - 1 / n) ** 2))  # relative to p**2
    if len(levels) > 1:
        # That sum cannot pass 1, however few families are left. This one, for log p, can.
        variance = -math.log1p(-variance)
        if families < _FEWEST_FAMILIES:
            _doubts.warn(
                f"The failures descend from only {families} of the first {n:,} draws. That "
                "is too few to trust the estimate or its error bar: raise n."
            )
    thresholds, probabilities = np.array(levels).T
    dof = 2 / float(shares @ shares)  # two for each effective family, found by trial
    result = SubsetEstimate(
        p,
        p * variance**0.5,
        runs,
        thresholds,
        probabilities,
        z[seeds],
        families,
        dof=dof,
    )
    return _as_probability(result, True, n, exactly=len(levels) == 1)


@dataclass
class _Proposal:
    """Two moves, both reversible for the standard normal density."""

    scale: float
    sigma: float = 0.8
    steps: int = 0

    def __call__(self, z: Array, rng: Generator) -> Array:
        self.steps += 1
        noise = rng.standard_normal(z.shape)
        if self.steps % 4:
            return math.sqrt(1 - self.sigma**2) * z + self.sigma * noise
        # The coordinates are independent, so each takes its own Metropolis step at once.
        x, y = z.ravel(), (z + self.scale * noise).ravel()
        moved, _, _ = accept_or_stay(x, -(x**2) / 2, y, -(y**2) / 2, 0.0, rng)
        return moved.reshape(z.shape)

    def tune(self, stands: Array, chains: int) -> None:
        """Shorten the autoregressive move as the subsets narrow."""
        if self.steps % 4:
            surplus = np.sum(stands - _ACCEPTANCE) / chains
            self.sigma = min(self.sigma * math.exp(surplus), 1)


def _grow(
    g: Callable[[Array], Array],
    z: Array,
    values: Array,
    threshold: float,
    n: int,
    moves: int,
    propose: _Proposal,
    rng: Generator,
) -> tuple[Array, Array, Array]:
    """Run a chain from each seed, to n states in all: their values, and their chains."""
    states = [(z, values, np.arange(len(z)))]
    chains = len(z)
    for left in range(n - chains, 0, -chains):
        z, values = z[:left], values[:left]
        for _ in range(moves):
            moved = propose(z, rng)
            new = g(moved)  # one run of the model decides whether the whole move stands
            stands = new <= threshold
            propose.tune(stands, chains)
            z = np.where(stands[:, None], moved, z)
            values = np.where(stands, new, values)
        states.append((z, values, np.arange(len(z))))
    points, outputs, chain = map(np.concatenate, zip(*states, strict=True))
    return points, outputs, chain
