"""A sample reduced to a few numbers, which can be merged with those of another."""

from typing import Any, NamedTuple

import numpy as np

from mcbook._core import _doubts
from mcbook._core._inputs import Array

_MOST_KEPT = 50_000  # extremes at each end, over all the entries of an output
_HEAD, _HEAD_COLUMNS, _MOST_HEADS = 20, 16, 1000


class Moments(NamedTuple):
    """The last two serve only to raise doubts. Results stored in format 1 lack them."""

    n: int = 0
    mean: Any = 0.0
    spread: Any = 0.0  # the root of the sum of squared deviations
    ends: Array | None = None  # the least and the greatest values
    heads: Array | None = None  # the first rows of the first batches

    @classmethod
    def of(cls, y: Array, x: Array | None = None) -> "Moments":
        """Those of outputs y. Given their random inputs x, it can see batches repeat."""
        mean, heads = y.mean(axis=0), None
        if x is not None:
            firsts = (a[:_HEAD].reshape(min(len(a), _HEAD), -1) for a in (x, y))
            heads = np.hstack([a[:, :_HEAD_COLUMNS].astype(float) for a in firsts])
        spread = np.hypot.reduce(y - mean, axis=0)
        return cls(len(y), mean, spread, _ends(y.reshape(len(y), -1)), heads)

    def merged(self, other: "Moments") -> "Moments":
        """Those of the two samples together, as in Chan, Golub and LeVeque (1983)."""
        if not self.n:
            return other
        if np.shape(other.mean) != np.shape(self.mean):
            raise ValueError("The model's outputs do not all have the same shape.")
        n, gap = self.n + other.n, other.mean - self.mean
        between = gap * np.sqrt(self.n * other.n / n)
        spread = np.hypot(np.hypot(self.spread, other.spread), between)
        ends, heads = _stacked(self.ends, other.ends), self.heads
        if heads is None or len(heads) < _MOST_HEADS:
            heads = _stacked(heads, other.heads)
        mean = self.mean + gap * other.n / n
        return Moments(n, mean, spread, None if ends is None else _ends(ends), heads)

    def is_indicator(self) -> Any:
        """Which entries were only ever 0 or 1: no others in [0, 1] vary so much."""
        p = np.clip(self.mean, 0, 1)
        most = np.sqrt(self.n * p * (1 - p))
        found = (p == self.mean) & np.isclose(self.spread, most, rtol=1e-9, atol=0)
        if self.ends is None:
            return found
        return found & _doubts.is_indicator(self.ends).reshape(np.shape(p))

    def doubt(self) -> str | None:
        """As `_doubts.of_draws`."""
        if self.ends is None:
            return None
        judged, columns = ~np.ravel(self.is_indicator()), self.ends.shape[1]
        mean, spread = np.ravel(self.mean)[judged], np.ravel(self.spread)[judged]
        return (
            (None if self.heads is None else _doubts.repeated(self.heads))
            or (None if np.any(self.spread) else _doubts.all_equal(self.ends, self.n))
            or _doubts.of_extremes(self.ends[:, judged], self.n, mean, spread, columns)
        )


def _ends(y: Array) -> Array:
    count = min(_doubts.MOST_EXTREMES, _MOST_KEPT // max(y.shape[1], 1))
    return _doubts.extremes(y, count + 1)


def _stacked(first: Array | None, second: Array | None) -> Array | None:
    if first is None or second is None or first.shape[1] != second.shape[1]:
        return second if first is None else first
    return np.concatenate([first, second])
