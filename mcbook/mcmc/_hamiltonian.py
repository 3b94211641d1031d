"""Hamiltonian Monte Carlo: give each chain a random momentum, and let it coast."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from mcbook._core import _inputs
from mcbook._core._density import LogDensity
from mcbook._core._inputs import Array
from mcbook.mcmc._gradient import GradientKernel, all_finite
from mcbook.mcmc._kernel import Step, accept_or_stay

DIVERGENCE = 1000  # a rise in energy that no working integrator makes


class Phase(NamedTuple):
    """Each chain's position and momentum, with the log density and the force there."""

    x: Array
    v: Array
    log_p: Array
    force: Array

    def energy(self) -> Array:
        return np.vecdot(self.v, self.v) / 2 - self.log_p

    def diverged(self, first_energy: Array) -> Array:
        """Whether the energy has blown up. Leaving the support does not count."""
        return ~(self.energy() - first_energy < DIVERGENCE) & (self.log_p != -np.inf)


class Hamiltonian(GradientKernel):
    """The dynamics that HMC and NUTS share."""

    _worth = 0.5
    _not_totalled = "energy", "step_size", "tree_depth"

    def _kick_off(self, x: Array, log_p: Array, rng: Generator) -> Phase:
        force = self._force_at_state(x, log_p)
        return Phase(x, rng.standard_normal(force.shape), log_p, force)

    def _leapfrog(self, point: Phase, step: Array) -> Phase:
        """Half a kick, a drift, and half a kick."""
        half = step / 2
        v = point.v + half * point.force
        x = self._displaced(point.x, step * v)
        log_p = self._log_density_on_path(x)
        if all_finite(log_p):
            force = self._force_inside(x)
        else:
            log_p[log_p == np.inf] = np.nan
            force = self._force(x, log_p)
        return Phase(x, v + half * force, log_p, force)

    def _log_density_on_path(self, x: Array) -> Array:
        """NaN, and no error, for a trajectory that has blown up."""
        try:
            if all_finite(x):
                return self._log_density.unchecked(x)
        except OverflowError:  # as math.exp raises
            pass
        if len(x) == 1:
            return np.array([np.nan])
        halves = np.array_split(x, 2)
        return np.concatenate([self._log_density_on_path(half) for half in halves])

    def _record(self, steps: Array, diverged: Array, energy: Array) -> None:
        """Keep the statistics of a step, under the names that ArviZ knows them by."""
        self.stats = {
            "n_steps": steps,
            "diverging": diverged,
            "energy": energy,
            "step_size": self._step_sizes[:, 0],
        }


class HMC(Hamiltonian):
    """Hamiltonian Monte Carlo, with leapfrog steps and a Metropolis correction.

    A run's ``stats`` has ``"n_steps"``, each of which evaluates the density and its
    gradient once, and ``"diverging"``, for trajectories whose energy blew up or was NaN.
    It also has the ``"energy"`` of each draw, momentum included, and the ``"step_size"``.
    Thinning takes those two from the last step, and makes ArviZ's BFMI look better.

    Parameters
    ----------
    grad : callable
        The gradient of the log density, called in the same way as it. It is compared with
        finite differences at the start, and is not called outside the support.
    step_size : float, optional
        The length of a leapfrog step. If None it is tuned in warm-up.
    steps : int
        The number of leapfrog steps in a trajectory, on average.
    jitter : bool
        Whether each trajectory's number is drawn from 1 to ``2 * steps - 1``, the same for
        all chains. A fixed duration can match a period of the motion, and go nowhere.
    mass : {"diagonal", "dense"} or array_like, optional
        The kind of mass matrix to learn in warm-up, as the inverse of the target's
        covariance; or the matrix itself, or its diagonal. The default is "dense" in up
        to 30 dimensions and "diagonal" beyond, or the identity if ``step_size`` is given.
    target_acceptance : float
        The acceptance rate that the step size is tuned towards.

    Examples
    --------
    >>> from mcbook import mcmc, targets
    >>> target = targets.Gaussian.correlated(5, 0.9)
    >>> kernel = HMC(target.grad)
    >>> chains = mcmc.sample(target, np.zeros((8, 5)), 500, kernel=kernel, rng=1)
    >>> print(f"{chains.acceptance_rate.mean():.1f}")
    0.8
    """

    def __init__(
        self,
        grad: Callable[..., Any],
        step_size: float | None = None,
        *,
        steps: int = 8,
        jitter: bool = True,
        mass: str | ArrayLike | None = None,
        target_acceptance: float = 0.8,
    ) -> None:
        super().__init__(grad, step_size, mass)
        self.steps, self.jitter = _inputs.count(steps, "steps"), jitter
        self._goal = _inputs.fraction(target_acceptance, "target_acceptance")

    def step(
        self, x: Array, log_p: Array, log_density: LogDensity, rng: Generator
    ) -> Step:
        """Follow a trajectory, and accept its end or stay."""
        steps = rng.integers(1, 2 * self.steps) if self.jitter else self.steps
        start = end = self._kick_off(x, log_p, rng)
        for _ in range(steps):
            end = self._leapfrog(end, self._step_sizes)

        energy = start.energy()
        change = np.nan_to_num(end.energy() - energy, nan=np.inf)
        kinetic_lost = log_p - end.log_p - change  # so that the log ratio is -change
        x, log_p, accepted = accept_or_stay(
            x, log_p, end.x, end.log_p, kinetic_lost, rng
        )
        self._remember(x, np.where(accepted[:, None], end.force, start.force))
        self._chance = np.exp(np.minimum(-change, 0))
        kept = np.where(accepted, energy + change, energy)
        self._record(np.full(len(x), steps), end.diverged(energy), kept)
        return x, log_p, accepted
