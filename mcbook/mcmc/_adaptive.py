"""Adaptive Metropolis: a random walk that takes its covariance from its own past."""

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from mcbook._core import _inputs
from mcbook._core._density import LogDensity
from mcbook._core._inputs import Array
from mcbook.mcmc import _tuning
from mcbook.mcmc._kernel import Kernel, Metropolis, Step, per_coordinate, positive_scale

_OPENING = 0.5  # the part of the warm-up that finds the target and a first covariance
_EPSILON = 1e-10


class AdaptiveSteps(Kernel):
    """Gaussian steps whose covariance follows that of the states so far."""

    def __init__(self, scale: ArrayLike | None, freeze: bool) -> None:
        self.scale, self.freeze = positive_scale(scale, "scale"), freeze

    def start(self, x: Array, log_density: LogDensity, rng: Generator) -> None:
        """Make a first guess at the covariance."""
        d = x[0].size
        self._best = 2.38 / d**0.5
        self._shape = _tuning.Shape(x, log_density, worth=1.5 / d)
        self._size = _tuning.Size(self._best, _tuning.best_acceptance(d))
        if self.scale is not None:
            given = per_coordinate(self.scale, x, "scale")
            self._shape.factor = np.diag(given / self._best)
        self._warming = False
        self._begin(x, self._best * self._shape.factor)

    def _begin(self, x: Array, factor: Array) -> None:
        """Forget the past, and take steps of this factor until more is known."""
        self._factor, self._safe = factor, 0.1 * factor
        self.cov = factor @ factor.T / self._best**2
        self._means, self._count = x.reshape(len(x), -1).copy(), 1
        # The first covariance counts as much as a few d independent draws would.
        self._weight = 10.0 * len(factor) ** 2

    def _learn(self, x: Array) -> None:
        """Update the means and the covariance with one new state of each chain."""
        self._count += 1
        self._weight += len(x)
        offsets = x.reshape(len(x), -1) - self._means
        self._means += offsets / self._count
        scatter = offsets.T @ offsets * (1 - 1 / self._count)
        self.cov = self.cov + (scatter - len(x) * self.cov) / self._weight
        # Haario's epsilon keeps it from being singular, here in each coordinate's units.
        repaired = self.cov + _EPSILON * np.diag(self.cov.diagonal())
        self._factor = self._best * np.linalg.cholesky(repaired)

    def tune(self, x: Array, log_p: Array, accepted: Array, progress: float) -> None:
        """Open like a tuned random walk, and then learn from every state."""
        self._warming = progress < 1
        if progress > _OPENING:
            self._learn(x)
        else:
            self._shape.update(x, log_p, accepted, progress, self._size)
            size = self._size.update(accepted.mean(), progress)
            self._begin(x, size * self._shape.factor)

    def _move(self, z: Array) -> Array:
        return _tuning.transform(self._factor, z)

    def _after_step(self, x: Array) -> None:
        if not (self.freeze or self._warming):
            self._learn(x)


class AdaptiveMetropolis(AdaptiveSteps, Metropolis):
    """Propose ``N(x, 2.38**2 / d * cov)``, where cov is that of the states so far.

    The method needs a start in the right place with a usable proposal, so the first half
    of the warm-up is that of `RandomWalk`. The states from then on update the covariance
    at every step. The chains share it, each contributing its spread about its own mean.

    Parameters
    ----------
    scale : float or array_like, optional
        The size of the first steps: one number, or one per coordinate.
    beta : float
        The chance of a small step of fixed covariance instead, as in Roberts and
        Rosenthal's mixture proposal. Zero gives the method of Haario and others.
    freeze : bool
        Whether adaptation stops with the warm-up. If not it goes on, ever more slowly.

    Attributes
    ----------
    cov : ndarray, shape (d, d)
        A run's estimate of the target's covariance.

    Examples
    --------
    >>> from mcbook import mcmc, targets
    >>> target, kernel = targets.Gaussian(0, [[1, 2], [2, 5]]), AdaptiveMetropolis()
    >>> mcmc.sample(target, np.zeros((64, 2)), 1, kernel=kernel, rng=1).kernel.cov.round()
    array([[1., 2.],
           [2., 5.]])
    """

    def __init__(
        self, scale: ArrayLike | None = None, *, beta: float = 0.0, freeze: bool = True
    ) -> None:
        super().__init__(scale, freeze)
        self.beta = _inputs.number(beta, "beta")
        if not 0 <= self.beta < 1:
            raise ValueError(f"beta must be at least 0 and below 1, not {beta}.")

    def propose(self, x: Array, rng: Generator) -> tuple[Array, float]:
        """A Gaussian step, or a mixture of two: symmetric either way."""
        z = rng.standard_normal(x.shape)
        move = self._move(z)
        if self.beta:
            safe = rng.random(len(x)) < self.beta
            move[safe] = _tuning.transform(self._safe, z)[safe]
        return x + move, 0.0

    def step(
        self, x: Array, log_p: Array, log_density: LogDensity, rng: Generator
    ) -> Step:
        """A Metropolis step, which is learnt from if adaptation is to go on."""
        step = super().step(x, log_p, log_density, rng)
        self._after_step(step[0])
        return step
