"""Compare a sampler with its target."""

from typing import Any

import numpy as np

from mcbook._core import _inputs
from mcbook._core._distributions import frozen
from mcbook._core._inputs import Array, Seed
from mcbook.checks import _step_symptoms, _symptoms
from mcbook.mcmc import Kernel


def check_sampler(
    sampler: Any,
    target: Any,
    *,
    kind: str = "draws",
    n: int | None = None,
    steps: int = 25,
    vectorized: bool = False,
    rng: Seed = None,
) -> None:
    """Test whether a sampler has the right distribution, and say what is wrong if not.

    Independent draws are tested for their support, centre, spread, shape, tails and
    independence, and those of a vector for the dependence between coordinates.

    A Markov step is tested by starting many chains from exact draws and stepping them:
    their distribution must not move. That shows the target to be stationary. It does not
    show that a chain started elsewhere would find it.

    A correct sampler fails at most about once in 10,000 calls.

    Parameters
    ----------
    sampler : callable, array_like or Kernel
        A function ``sampler(n, rng)`` that returns ``n`` independent draws, of shape
        (n,) or (n, d); or the draws themselves; or a function ``step(x, rng)`` that
        returns the next state; or a kernel from `mcbook.mcmc`.
    target : distribution or callable
        A SciPy distribution, or any object with an ``rvs`` method. For draws, the
        cumulative distribution function of a continuous variable will also do.
    kind : {"draws", "step"}
        Which kind of function ``sampler`` is. A kernel is always a step.
    n : int, optional
        How many draws to ask for (20,000 by default) or chains to run (4,000). More
        expose smaller mistakes.
    steps : int
        How many steps each chain takes.
    vectorized : bool
        Whether ``step`` takes the states of all chains at once.
    rng : int, Generator or None
        The source of randomness.

    Raises
    ------
    AssertionError
        With a description of what was seen, if the sampler does not fit.

    Examples
    --------
    >>> from scipy import stats
    >>> def exponential(n, rng):
    ...     return -np.log(1 - rng.random(n))
    >>> check_sampler(exponential, stats.expon(), rng=1)
    20,000 draws are consistent with the target.
    >>> def step(x, rng):
    ...     return 0.6 * x + 0.8 * rng.standard_normal()
    >>> check_sampler(step, stats.norm(), kind="step", rng=1)
    4,000 chains are still consistent with the target after 25 steps.
    """
    rng = np.random.default_rng(rng)
    _inputs.one_of(kind, "kind", "draws", "step")
    if kind == "step" or isinstance(sampler, Kernel):
        n = _inputs.count(4000 if n is None else n, minimum=500)
        steps = _inputs.count(steps, "steps")
        seen = _step_symptoms.of_step(sampler, target, n, steps, vectorized, rng)
        failure = "The step does not sample the target."
        success = (
            f"{n:,} chains are still consistent with the target after {steps} steps."
        )
    else:
        draws = _draws(sampler, 20_000 if n is None else n, rng)
        seen = _symptoms.of_draws(_inputs.real(draws, "Every draw"), target, rng)
        failure = "The draws do not follow the target."
        success = f"{len(draws):,} draws are consistent with the target."
    if seen:
        raise AssertionError("\n- ".join([failure, *seen]))
    print(success)


def _draws(sampler: Any, n: int, rng: np.random.Generator) -> Array:
    if callable(sampler) or hasattr(frozen(sampler), "rvs"):
        try:
            return _inputs.draws_from(
                sampler, _inputs.count(n, minimum=100), rng, "the sampler"
            )
        except ValueError as error:
            error.add_note(
                'If the sampler is one step of a Markov chain, pass kind="step".'
            )
            raise
    draws = _inputs.finite(sampler, "Every draw")
    if draws.ndim == 0 or len(draws) < 100:
        raise ValueError(
            f"The test needs 100 or more draws, one per row, not shape {draws.shape}."
        )
    return draws
