"""Small failure probabilities, by subset simulation."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator

from mcbook._core import _inputs
from mcbook._core._density import Batched
from mcbook._core._inputs import Array, Seed
from mcbook.estimation import Estimate
from mcbook.mcmc._kernel import accept_or_stay

__all__ = ["SubsetEstimate", "subset_simulation"]

_SMALLEST = 1e-30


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
    it allows for dependence within and between levels. It is too small when only a few
    families are left, and says nothing of a way to fail that no chain found.

    Parameters
    ----------
    limit_state : callable
        A function of a point of shape (d,), which falls as failure comes nearer. For other
        inputs than standard normal ones, let it transform them first.
    d : int
        The number of inputs.
    n : int
        The number of points at each level.
    fraction : float
        The share of them that seed the next level.
    scale : float
        The standard deviation of each coordinate's proposed move.
    vectorized : bool
        Whether ``limit_state`` takes a batch of points along the first axis.
    rng : int, Generator or None
        The source of randomness.

    Returns
    -------
    SubsetEstimate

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

    z, family = rng.standard_normal((n, d)), np.arange(n)
    values, p, levels = g(z), 1.0, []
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
        z, values, chain = _grow(g, z[seeds], values[seeds], threshold, n, scale, rng)
        family = family[seeds][chain]

    shares = np.bincount(family[seeds], minlength=n) / len(seeds)
    stderr = p * np.linalg.norm(shares - 1 / n)
    dof = max(1 / float(shares @ shares) - 1, 1)
    thresholds, probabilities = np.array(levels).T
    families = int(np.count_nonzero(shares))
    return SubsetEstimate(
        p, stderr, runs, thresholds, probabilities, z[seeds], families, dof=dof
    )


def _grow(
    g: Callable[[Array], Array],
    z: Array,
    values: Array,
    threshold: float,
    n: int,
    scale: float,
    rng: Generator,
) -> tuple[Array, Array, Array]:
    """Run a chain from each seed, to n states in all: their values, and their chains."""
    states = [(z, values, np.arange(len(z)))]
    for left in range(n - len(z), 0, -len(z)):
        z, values = z[:left], values[:left]
        # The coordinates are independent, so each takes its own Metropolis step at once.
        x = z.ravel()
        y = x + scale * rng.standard_normal(x.shape)
        moved = accept_or_stay(x, -(x**2) / 2, y, -(y**2) / 2, 0.0, rng)[0].reshape(
            z.shape
        )
        # Then one run of the model decides whether the whole move stands.
        new = g(moved)
        stands = new <= threshold
        z, values = np.where(stands[:, None], moved, z), np.where(stands, new, values)
        states.append((z, values, np.arange(len(z))))
    points, outputs, chains = map(np.concatenate, zip(*states, strict=True))
    return points, outputs, chains
