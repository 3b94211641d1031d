"""Propagate uncertainty through a costly model, in batches, on any number of workers."""

import itertools
import uuid
import warnings
from collections import deque
from collections.abc import Callable, Generator
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from mcbook._core import _doubts, _inputs
from mcbook._core._inputs import Array, Seed
from mcbook._core._moments import Moments
from mcbook.estimation import Estimate, _as_probability
from mcbook.propagation import _batches
from mcbook.propagation._batches import Failure

__all__ = ["ModelError", "Propagation", "propagate"]

_FEWEST = 100  # runs, before a standard error is trusted to stop on


@dataclass
class _State:
    """All that is needed to carry on. Its size does not grow with the number of runs."""

    entropy: list[int]
    batch_size: int
    batches: int = 0  # how many have been merged, always in order
    total: Moments = Moments()
    spare: dict[int, Moments] = field(default_factory=dict)  # finished out of turn


@dataclass(frozen=True, repr=False, eq=False)
class Propagation(Estimate):
    """The `Estimate` that `propagate` returns, which can be passed back as ``resume``.

    Attributes
    ----------
    sd : float or ndarray
        The standard deviation of the model's output.
    """

    sd: Any
    _state: _State


class ModelError(RuntimeError):
    """A run of the model failed, or the executor did.

    Attributes
    ----------
    input : ndarray or None
        The input at fault, if the model was.
    finished : Propagation
        The batches before that one, and those after it that had finished, held for
        ``resume``. Its value leaves out whatever made the model fail.
    """

    input: Array | None
    finished: Propagation


def propagate(
    model: Callable[..., Any],
    inputs: Any,
    n: int,
    *,
    tolerance: float | None = None,
    executor: Executor | None = None,
    batch_size: int | None = None,
    ahead: int = 32,
    vectorized: bool = False,
    resume: Propagation | None = None,
    rng: Seed = None,
) -> Propagation:
    """Estimate the mean of ``model(X)``, in memory that does not grow with n.

    Each batch draws its inputs from its own stream, and batches are merged in order. So for
    one ``rng`` and ``batch_size`` the result is the same on any executor, with any number
    of workers, provided that the model gives the same output on each. Put any randomness
    that it needs among its inputs. A long run shows a progress bar, and an interrupt
    returns the result so far.

    Parameters
    ----------
    model : callable
        A function of one input, which returns a number or an array.
    inputs : distribution or callable
        Anything with ``rvs``, or a function ``inputs(n, rng)`` with one draw per row.
    n : int
        The number of model runs, or with a tolerance the most.
    tolerance : float, optional
        Stop after the first batch that brings every standard error down to this, and not
        before 100 runs.
    executor : concurrent.futures.Executor, optional
        Where to run the batches: a pool of processes or threads, or a Dask client's
        ``get_executor()``. The default is here, one after another.
    batch_size : int, optional
        The runs in a batch. The default is 20, or 1,000 if ``vectorized``.
    ahead : int
        The most batches to have waiting or running. Keep it above the number of workers.
        After an early stop, a cluster still finishes those that it was given.
    vectorized : bool
        Whether ``model`` takes a batch of inputs along the first axis.
    resume : Propagation, optional
        An earlier result to carry on from, to n runs in all, with its own streams.
    rng : int, Generator, SeedSequence or None
        The source of randomness.

    Returns
    -------
    Propagation

    Raises
    ------
    ModelError
        If the model raises an error or returns NaN or an infinity, or the executor fails.

    Warns
    -----
    UserWarning
        As `mcbook.estimate` does, and if batches repeat because a function seeds itself.

    Examples
    --------
    >>> from scipy import stats
    >>> result = propagate(abs, stats.norm(), 10**6, tolerance=0.01, rng=1)
    >>> print(f"{result.value:.1f}", result.n < 5000)
    0.8 True
    """
    n, ahead = _inputs.count(n, minimum=2), _inputs.count(ahead, "ahead")
    if tolerance is not None:
        tolerance = _inputs.number(tolerance, "tolerance", positive=True)
    if not callable(model) or not (executor is None or hasattr(executor, "submit")):
        raise TypeError(
            "model must be a function, and executor must have a submit method."
        )
    state = _first_state(resume, batch_size, vectorized, rng)
    # Bad inputs should fail here, not on a worker.
    _inputs.draws_from(inputs, 2, np.random.default_rng(0), "inputs")
    work = partial(_batches.run, model, inputs, vectorized=vectorized)

    def precise() -> bool:
        if tolerance is None or state.total.n < _FEWEST:
            return False
        # No spread at all may only mean that a rare event has not been seen yet.
        return bool(0 < np.max(_result(state).stderr) <= tolerance)

    from tqdm import tqdm

    bar = tqdm(desc="model runs", total=n, initial=state.total.n, delay=2, leave=False)
    failure = None
    try:
        with bar, closing(_in_order(work, state, n, executor, ahead)) as batches:
            while not precise() and (batch := next(batches, None)) is not None:
                if isinstance(batch, Failure):
                    failure = batch
                    break
                merged = state.total.merged(batch)
                state.total, state.batches = merged, state.batches + 1
                bar.update(batch.n)
    except KeyboardInterrupt:
        warnings.warn(f"Interrupted: keeping {state.total.n:,} runs.", stacklevel=2)
        return _result(state)
    except Exception as error:
        hint = " A process pool needs functions that can be imported." * (
            "pickle" in str(error)
        )
        raise _stopped(f"The run stopped: {error!r}.{hint}", None, state) from error

    if failure:
        words = f"At the input {_inputs.show(failure.point)} the model {failure.reason}"
        raise _stopped(words, failure.point, state)
    if tolerance is not None and not precise():
        warnings.warn(f"The tolerance was not met in {n:,} runs.", stacklevel=2)
    _doubts.warn(state.total.doubt())
    return _result(state)


def _first_state(
    resume: Propagation | None, batch_size: int | None, vectorized: bool, rng: Seed
) -> _State:
    if resume is None:
        size = (1000 if vectorized else 20) if batch_size is None else batch_size
        size = _inputs.count(size, "batch_size")
        _inputs.fits_in_memory(3, size)
        return _State(np.random.default_rng(rng).integers(2**63, size=4).tolist(), size)
    if not isinstance(resume, Propagation):
        raise TypeError(
            "resume must be a result of propagate, or a ModelError's finished."
        )
    if batch_size not in (None, resume._state.batch_size):
        raise ValueError(
            f"That run has batch_size={resume._state.batch_size}. Keep it."
        )
    return replace(resume._state, spare=dict(resume._state.spare))


def _in_order(
    work: Callable[..., Any],
    state: _State,
    n: int,
    executor: Executor | None,
    ahead: int,
) -> Generator[Moments | Failure, None, None]:
    """The remaining batches' results, in order, with a few always submitted in advance."""
    streams = np.random.SeedSequence(state.entropy, n_children_spawned=state.batches)
    starts = iter(range(state.total.n, n, state.batch_size))
    waiting: deque[tuple[int, Any, Callable[..., Any]]] = deque()

    def submit(task: Callable[..., Any]) -> Any:
        return (
            executor.submit(partial(task, attempt=uuid.uuid4().hex))
            if executor
            else task()
        )

    try:
        while True:
            for start in itertools.islice(
                starts, (ahead if executor else 1) - len(waiting)
            ):
                index = streams.n_children_spawned
                size = min(state.batch_size, n - start)
                (seed,), spare = streams.spawn(1), state.spare.pop(index, Moments())
                task = partial(work, size, seed=seed)
                waiting.append(
                    (index, spare if spare.n == size else submit(task), task)
                )
            if not waiting:
                return
            _, job, again = waiting[0]
            if executor and not isinstance(job, Moments):
                # A result can be lost with its worker. The same task gives it again.
                job = (submit(again) if job.exception() else job).result()
            yield job
            waiting.popleft()
    finally:
        for index, job, _ in waiting:
            if not isinstance(job, tuple):
                if job.done() and not job.cancelled():
                    job = job.exception() or job.result()
                # Dask prints a traceback for each batch that ends as it is cancelled.
                elif isinstance(executor, ProcessPoolExecutor | ThreadPoolExecutor):
                    job.cancel()
            if isinstance(job, Moments) and index >= state.batches:
                state.spare[index] = job


def _result(state: _State) -> Propagation:
    n, mean, spread = state.total[:3]
    if n < 2:
        return Propagation(np.nan, np.nan, n, np.nan, state)
    sd = spread / np.sqrt(n - 1)
    state = replace(
        state, total=state.total._replace(heads=None)
    )  # bulky, and done with
    result = Propagation(mean, sd / np.sqrt(n), n, sd, state, dof=n - 1)
    return _as_probability(result, state.total.is_indicator(), n, exactly=True)


def _stopped(words: str, point: Array | None, state: _State) -> ModelError:
    error = ModelError(
        f"{words.rstrip()}\nThe finished runs are kept: once the cause is mended, pass "
        "this error's .finished as resume=."
    )
    error.input, error.finished = point, _result(state)
    return error
