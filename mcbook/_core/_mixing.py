"""Notice a function of a batch whose answer for one row depends on the other rows.

That is nearly always a function written for one point, whose norm, mean or sum takes in the
whole batch. It can be meant, as in a mean-field model, so it earns a warning, not an error.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import stats

from mcbook._core._numbers import Array, real, warn

_ADVICE = (
    "If it was written for one point, make each sum, mean or norm run over that point's "
    "own coordinates, with axis=-1."
)
_TRIALS = 60
PROBE_STEP = 5  # by which chains that started together have parted


def _attempt(function: Callable[..., Any], *args: Any) -> Array | None:
    """The answer to a call that the caller never asked for, so that it may not fail."""
    try:
        with np.errstate(all="ignore"):
            return real(function(*args), "The answer").copy()
    except Exception:
        return None


def _differs(again: Array | None, expected: Array, among: Array) -> bool:
    """Whether by more than rounding or an adaptive solver would explain."""
    if again is None or again.shape != expected.shape or not np.isfinite(among).all():
        return False
    allowed = 0.02 * np.ptp(among, axis=0) + 1e-5 * np.abs(among).max()
    return not (np.abs(again - expected) <= allowed).all()


def repeatable(call: Callable[[], Any]) -> Array | None:
    """A call's answer, or None if it has noise of its own and so cannot be compared."""
    first, second = _attempt(call), _attempt(call)
    return first if np.array_equal(np.asarray(first), np.asarray(second)) else None


def in_rows(function: Callable[[Array], Any], x: Array, values: Array) -> bool:
    """Whether a row's value changes when copies of that row replace the others.

    The batch keeps its size and the row its place, so rounding stays as it was, and so
    does any parameter that the function keeps for each row.
    """
    if (x == x[0]).all():
        return False
    for i in {0, len(x) // 2, len(x) - 1}:
        again = _attempt(function, np.repeat(x[i : i + 1], len(x), axis=0))
        if again is not None and again.shape == values.shape:
            again = again[i]
        if _differs(again, values[i], values):
            return True
    return False


def in_part(call: Callable[[], Any], expected: Array, among: Array) -> bool:
    """Whether a call on part of a batch fails to give that part of the batch's values."""
    return _differs(_attempt(call), expected, among)


def report(name: str, advice: str = _ADVICE) -> None:
    warn(
        f"The value of {name} at a point depends on the other points in the batch. "
        f"{advice}"
    )


def probe_random(function: Callable[..., Any], x: Array, name: str) -> None:
    """Warn unless ``function(x, rng)`` moves each row of x on its own.

    It uses generators of its own, so that the run's draws are not disturbed.
    """

    def moves(states: Array, trials: int) -> Any:
        """The answers on several seeds, with axes (trial, row, coordinate), or None."""
        seeds = map(np.random.default_rng, range(trials))
        y = _attempt(lambda: [np.array(function(states.copy(), rng)) for rng in seeds])
        return None if y is None or y.size % len(x) else y.reshape(trials, len(x), -1)

    for i in (0, -1) if len(x) > 1 else ():
        alike = np.repeat(x[None, i], len(x), axis=0)
        for trials in (3, _TRIALS):  # the first few clear most functions
            y, y_alike = moves(x, trials), moves(alike, trials)
            if y is None or y_alike is None:
                return
            shared = (y_alike == y_alike[:, :1]).all()
            if not shared and np.array_equal(y[:, i], y_alike[:, i]):
                break
        else:
            if shared and np.mean((y_alike != y_alike[0]).any(axis=(1, 2))) > 0.2:
                return warn(
                    f"{name} gives every chain the same random numbers, so the chains are "
                    "not independent. Draw with size=, or pass vectorized=False."
                )
            if _unlike(y[:, i], y_alike[:, i]):
                return warn(
                    f"{name} moves a chain in a way that depends on the others. {_ADVICE}"
                )


def _unlike(first: Array, second: Array) -> bool:
    """Whether paired draws differ in centre or spread, by 4.5 standard errors.

    Other rows may change which random numbers a row gets, but not its distribution.
    """
    pairs = np.concatenate([first, second])
    for measure in (pairs, np.abs(pairs - np.median(pairs, axis=0))):
        change = np.subtract(*np.split(stats.rankdata(measure, axis=0), 2))
        if (change.sum(axis=0) ** 2 > 4.5**2 * (change**2).sum(axis=0)).any():
            return True
    return False
