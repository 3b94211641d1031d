"""Adaptive rejection sampling (Gilks and Wild, 1992)."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from mcbook._core import _inputs
from mcbook._core._density import Batched, LogDensity
from mcbook._core._inputs import Array, Seed
from mcbook._core._numbers import is_single
from mcbook.variates._inversion import open_uniform
from mcbook.variates._rejection import RejectionSample

_MOST_TANGENTS = 2000  # a million draws of a smooth density need a few hundred


def adaptive_rejection(
    log_density: Any,
    grad: Callable[..., Any],
    points: ArrayLike,
    n: int,
    *,
    support: tuple[float, float] = (-np.inf, np.inf),
    vectorized: bool = False,
    rng: Seed = None,
) -> RejectionSample:
    """Draw from a log-concave density of one variable, learning the envelope as it goes.

    Parameters
    ----------
    log_density : callable or distribution
        The log of the density, concave and not necessarily normalised.
    grad : callable
        Its derivative.
    points : array_like, shape (k,)
        Where to put the first tangents. If the support is unbounded on one side, a
        point must lie on that side of the mode.
    n : int
        The number of draws.
    support : (float, float)
        The interval on which the density is positive.
    vectorized : bool
        Whether ``log_density`` and ``grad`` take arrays of points.
    rng : int, Generator or None
        The source of randomness.

    Returns
    -------
    RejectionSample

    Examples
    --------
    >>> log_density, grad = lambda x: -x * x / 2, lambda x: -x
    >>> result = adaptive_rejection(log_density, grad, [-1, 1], 5000, rng=1)
    >>> result.acceptance_rate > 0.98 and result.evaluations < 200
    True
    """
    rng, n = np.random.default_rng(rng), _inputs.count(n)
    _inputs.fits_in_memory(n)
    hull = _Hull(LogDensity(log_density, vectorized), grad, points, support)
    draws, proposals = _draw(hull, n, rng)
    return RejectionSample(draws, proposals, hull.evaluations)


def _draw(hull: "_Hull", n: int, rng: np.random.Generator) -> tuple[Array, int]:
    """Candidates come in blocks, each cut short at the first that needs the density."""
    draws: list[float] = []
    proposals = 0
    while len(draws) < n:
        size = min(n - len(draws), 10 + len(draws) // 10)
        y, upper = hull.sample(size, rng)
        height = upper + np.log(open_uniform(size, rng))
        in_doubt = np.flatnonzero(height > hull.lower(y))
        k = in_doubt[0] if len(in_doubt) else size
        draws.extend(y[:k])  # under the chords, so under the density
        proposals += min(k + 1, size)
        if k < size and height[k] <= hull.add(y[k : k + 1])[0]:
            draws.append(y[k])
    return np.array(draws), int(proposals)


class _Hull:
    """Tangents above a concave log density, and chords below it."""

    def __init__(
        self,
        log_p: LogDensity,
        grad: Callable[..., Any],
        points: ArrayLike,
        support: tuple[float, float],
    ) -> None:
        self.log_p, self.grad = log_p, Batched(grad, log_p.vectorized, "grad")
        self.low, self.high = _inputs.real(support, "support")
        self.x = self.value = self.slope = np.empty(0)
        self.evaluations = 0
        start = np.unique(_inputs.finite(points, "points"))
        if not (start.size and self.low < start[0] and start[-1] < self.high):
            raise ValueError(f"points must lie strictly inside the support {support}.")
        log_p.unchecked.probe(start[:3])
        self.add(start)

    def add(self, x: Array) -> Array:
        """Put tangents at x, and return the log density there."""
        value = self.log_p(x)
        if np.isinf(value).any():
            raise ValueError(
                f"log_density is -inf at x = {x[np.isinf(value)][0]:.6g}. Pass the "
                "interval on which it is finite as support=(low, high)."
            )
        slope = _inputs.finite(self.grad(x), f"grad at x = {_inputs.show(x)}")
        self.evaluations += len(x)
        self.x, order = np.unique(np.r_[self.x, x], return_index=True)
        self.value = np.r_[self.value, value][order]
        self.slope = np.r_[self.slope, slope][order]
        self._require_concave()
        self._find_pieces()
        return value

    def _require_concave(self) -> None:
        dx, rise = np.diff(self.x), np.diff(self.value)
        size = np.abs(self.value[1:]) + np.abs(self.value[:-1])
        slack = 1e-9 + 1e-12 * size
        if is_single(self.value) or is_single(self.slope):  # and x may be rounded too
            lever = np.abs(self.slope * self.x)
            slack = 1e-6 * (1 + size + lever[1:] + lever[:-1])
        bent = (rise > self.slope[:-1] * dx + slack) | (
            rise < self.slope[1:] * dx - slack
        )
        if bent.any():
            i = bent.argmax()
            raise ValueError(
                f"The log density rises above a tangent between x = {self.x[i]:.6g} and "
                f"{self.x[i + 1]:.6g}: it is not concave, or grad is not its derivative."
            )
        for end, slope, side in (
            (self.low, self.slope[0], "left"),
            (self.high, -self.slope[-1], "right"),
        ):
            if np.isinf(end) and slope <= 0:
                raise ValueError(
                    f"The envelope has infinite area. Add a point to the {side} of the "
                    "mode, or give a finite support; and check the sign of grad."
                )
        if self.evaluations > _MOST_TANGENTS:
            raise ValueError(
                f"{_MOST_TANGENTS} tangents have not closed in on the density. "
                "Start from points nearer its mode, and check grad."
            )

    def _find_pieces(self) -> None:
        """Where neighbouring tangents cross, and the area under each piece."""
        x, value, slope = self.x, self.value, self.slope
        dx, turn = np.diff(x), -np.diff(slope)
        gap = np.diff(value) - slope[1:] * dx
        offset = np.divide(gap, turn, out=dx / 2, where=turn > 0)
        edges = np.r_[self.low, x[:-1] + np.clip(offset, 0, dx), self.high]
        # Each piece is an exponential that decays from its higher end.
        self.width = np.diff(edges)
        self.peak = np.where(slope > 0, edges[1:], edges[:-1])
        self.rate = np.maximum(np.abs(slope), 1e-200)
        self.top = value + slope * (self.peak - x)
        with np.errstate(divide="ignore"):
            log_area = self.top + np.log(-np.expm1(-self.rate * self.width) / self.rate)
        self.cdf = np.cumsum(special.softmax(log_area))

    def sample(self, n: int, rng: np.random.Generator) -> tuple[Array, Array]:
        """Draws from the envelope, by composition, and its log height at each."""
        j = np.searchsorted(self.cdf, self.cdf[-1] * open_uniform(n, rng))
        drop = -np.log1p(open_uniform(n, rng) * np.expm1(-self.rate[j] * self.width[j]))
        direction = np.where(self.slope[j] > 0, -1, 1)
        return self.peak[j] + direction * drop / self.rate[j], self.top[j] - drop

    def lower(self, y: Array) -> Array:
        """The squeeze: the chords between the points seen so far."""
        return np.interp(y, self.x, self.value, left=-np.inf, right=-np.inf)
