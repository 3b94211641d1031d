"""Delayed rejection: after a rejection, try again before the chain repeats its state."""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from mcbook._core import _inputs
from mcbook._core._density import LogDensity
from mcbook._core._inputs import Array
from mcbook.mcmc._adaptive import AdaptiveSteps
from mcbook.mcmc._kernel import Kernel, Step
from mcbook.mcmc._metropolis import TunedSteps


def log_acceptance(path: Array, log_p: Array, sizes: Array) -> Array:
    """The log chance of accepting a path's last point, having rejected those between.

    ``path``, of shape (points, chains, d), is the current state and then the candidates.
    Stage k proposes ``N(state, sizes[k - 1]**2 I)``.
    """

    @cache
    def log_alpha(i: int, j: int) -> Array:
        # The last proposal is symmetric, so it cancels. fmin turns 0 / 0 into 1.
        return np.fmin(log_flow(j, i) - log_flow(i, j), 0)

    def log_flow(i: int, j: int) -> Array:
        """Be at point i, then propose and reject each point on the way to j."""
        total = log_p[i]
        between = range(i + 1, j) if i < j else range(i - 1, j, -1)
        for size, k in zip(sizes, between, strict=False):
            log_q = -np.sum((path[k] - path[i]) ** 2, axis=-1) / (2 * size**2)
            total = total + log_q + np.log(-np.expm1(log_alpha(i, k)))
        return total

    return log_alpha(0, len(path) - 1)


class Stages(Kernel):
    """The stages, for a kernel that also inherits a kind of Gaussian step."""

    factors: Array
    _move: Callable[[Array], Array]

    def step(
        self, x: Array, log_p: Array, log_density: LogDensity, rng: Generator
    ) -> Step:
        """Go through the stages, each with the chains that have not yet accepted."""
        sizes = np.r_[1.0, self.factors]
        # The path is kept in units of the first proposal, with the state at the origin.
        path = np.zeros((len(sizes) + 1, len(x), x[0].size))
        log_path = np.tile(log_p, (len(path), 1))
        x, log_p, waiting = x.copy(), log_p.copy(), np.arange(len(x))
        tried, accepted = np.zeros(len(x)), np.zeros(len(x), dtype=bool)

        for k, size in enumerate(sizes, start=1):
            z = size * rng.standard_normal(x[waiting].shape)
            y = x[waiting] + self._move(z)
            path[k, waiting] = z.reshape(len(z), -1)
            log_path[k, waiting] = log_density(y)
            so_far = np.s_[: k + 1, waiting]
            log_alpha = log_acceptance(path[so_far], log_path[so_far], sizes)
            accept = rng.random(len(y)) < np.exp(log_alpha)

            done = waiting[accept]
            x[done], log_p[done], accepted[done] = y[accept], log_path[k, done], True
            tried[waiting], waiting = k, waiting[~accept]
            if not len(waiting):
                break
        self.stats, self._first_accepted = {"stages": tried}, accepted & (tried == 1)
        return x, log_p, accepted

    def tune(self, x: Array, log_p: Array, accepted: Array, progress: float) -> None:
        """Tune the first stage by its own acceptance rate."""
        super().tune(x, log_p, self._first_accepted, progress)


class DelayedRejection(Stages, TunedSteps):
    """A random walk that follows a rejected candidate with another, from the same state.

    A run's ``stats["stages"]`` counts the candidates tried, each of which costs one
    evaluation of the density.

    Parameters
    ----------
    scale, cov
        The first stage's proposal, as for `RandomWalk`, and tuned in the same way.
    factors : sequence of float
        For each further stage, the length of its step relative to the first stage's.

    Examples
    --------
    A second, shorter step rescues a first that is far too long.

    >>> from mcbook import mcmc
    >>> kernel = DelayedRejection(200, factors=[0.01])
    >>> mcmc.sample(lambda x: -x * x / 2, 0, 5000, kernel=kernel, rng=1)
    Chains(DelayedRejection, shape=(1, 5000), acceptance rate 0.5...)
    """

    def __init__(
        self,
        scale: ArrayLike | None = None,
        cov: ArrayLike | None = None,
        *,
        factors: ArrayLike = (0.25,),
    ) -> None:
        super().__init__(scale, cov)
        self.factors = _factors(factors)


class DRAM(Stages, AdaptiveSteps):
    """Delayed rejection whose first stage is `AdaptiveMetropolis`.

    Parameters
    ----------
    scale, freeze
        As for `AdaptiveMetropolis`.
    factors
        As for `DelayedRejection`.

    Examples
    --------
    >>> from mcbook import mcmc, targets
    >>> chains = mcmc.sample(targets.Banana(), np.zeros((4, 2)), 500, kernel=DRAM(), rng=1)
    >>> np.unique(chains.stats["stages"])
    array([1., 2.])
    """

    def __init__(
        self,
        scale: ArrayLike | None = None,
        *,
        factors: ArrayLike = (0.25,),
        freeze: bool = True,
    ) -> None:
        super().__init__(scale, freeze)
        self.factors = _factors(factors)

    def step(
        self, x: Array, log_p: Array, log_density: LogDensity, rng: Generator
    ) -> Step:
        """A step of delayed rejection, which is learnt from if adaptation is to go on."""
        step = super().step(x, log_p, log_density, rng)
        self._after_step(step[0])
        return step


def _factors(values: ArrayLike) -> Array:
    factors = np.atleast_1d(_inputs.finite(values, "factors")).copy()
    if factors.ndim != 1 or (factors <= 0).any():
        raise ValueError("factors must hold a positive number for each later stage.")
    return factors
