"""Simulated annealing: a Metropolis chain whose target sharpens as it runs."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mcbook._core import _inputs
from mcbook._core._density import Batched, LogDensity
from mcbook._core._inputs import Array, Seed
from mcbook._core._progress import progress
from mcbook.mcmc._chains import require_memory
from mcbook.mcmc._coordinates import for_any_temperature
from mcbook.mcmc._kernel import Kernel
from mcbook.mcmc._run import Run


@dataclass(frozen=True, repr=False, eq=False)
class Annealing:
    """The result of `anneal`.

    Attributes
    ----------
    best : ndarray, shape (chain, ...)
        The state of lowest energy that each chain visited.
    best_energy : ndarray, shape (chain,)
        Its energy.
    path : ndarray, shape (chain, kept, ...)
        The state after every ``thin`` steps.
    energies : ndarray, shape (chain, kept)
        The energies along the path.
    """

    best: Array
    best_energy: Array
    path: Array
    energies: Array

    def __repr__(self) -> str:
        lowest = self.best_energy.min()
        return f"Annealing({len(self.best)} chains, lowest energy {lowest:.6g})"


def anneal(
    energy: Callable[..., Any],
    starts: ArrayLike,
    temperatures: ArrayLike,
    *,
    kernel: Kernel | None = None,
    thin: int = 1,
    vectorized: bool = False,
    rng: Seed = None,
) -> Annealing:
    """Look for the minimum of a function by sampling ``exp(-energy / T)`` as T falls.

    Parameters
    ----------
    energy : callable
        The function to minimise, ``+inf`` where a state is not allowed. To find the mode
        of a density, use minus its logarithm.
    starts : array_like
        One point per chain, as for `sample`.
    temperatures : array_like, shape (steps,)
        The temperature of each step.
    kernel : Metropolis or ComponentWise, optional
        How to take a step. The default is ``RandomWalk()``. A scale left as None is tuned
        throughout, so that the steps shrink as the chains cool.
    thin : int
        Keep one state in this many. The best state is looked for among all of them.
    vectorized : bool
        Whether ``energy`` takes a batch of points along the first axis.
    rng : int, Generator or None
        The source of randomness.

    Returns
    -------
    Annealing

    Examples
    --------
    >>> result = anneal(lambda x: (x - 2) ** 2, 0, np.geomspace(1, 1e-6, 1000), rng=1)
    >>> result.best.round(2)
    array([2.])
    """
    schedule = _inputs.finite(temperatures, "temperatures")
    thin = _inputs.count(thin, "thin")
    if schedule.ndim != 1 or schedule.size == 0 or (schedule <= 0).any():
        raise ValueError(
            "temperatures must be a sequence of positive numbers, one a step."
        )
    kernel = for_any_temperature(kernel)
    require_memory(_inputs.real(starts, "starts"), len(schedule) // thin)
    energies_of, temperature = Batched(energy, vectorized, "energy"), schedule[0]
    log_density = LogDensity(lambda x: -energies_of(x) / temperature, True, "-energy")
    run = Run(log_density, starts, kernel, rng)

    now = -run.log_p * temperature
    best, lowest = run.x.copy(), now.copy()
    path = np.empty((len(best), len(schedule) // thin, *best.shape[1:]), best.dtype)
    energies, kept = np.empty(path.shape[:2]), 0
    try:
        with np.errstate(all="ignore"):
            for i in progress(len(schedule), "annealing"):
                temperature = schedule[i]
                run.log_p = -now / temperature
                accepted = run.step()
                run.kernel.tune(run.x, run.log_p, accepted, (i + 1) / len(schedule))
                now = -run.log_p * temperature
                better = now < lowest
                best[better], lowest[better] = run.x[better], now[better]
                if (i + 1) % thin == 0:
                    path[:, kept], energies[:, kept] = run.x, now
                    kept += 1
    except KeyboardInterrupt:
        warnings.warn("Interrupted: keeping the best states so far.", stacklevel=2)
    return Annealing(best, energies_of(best), path[:, :kept], energies[:, :kept])
