"""Learn the size and shape of a proposal during warm-up."""

from typing import Any

import numpy as np

from mcbook._core._density import LogDensity
from mcbook._core._inputs import Array

SHAPE_PHASE = 0.75  # the rest of the warm-up tunes the size alone
_CHAINS_WATCHED = 64
FEW_DIMENSIONS = 30  # measuring d coordinates in pairs costs d**2 evaluations
IMPROPER = (
    "The density seems to have an infinite integral: check the sign of the log density, "
    "and that every parameter has a prior."
)


def best_acceptance(d: int) -> float:
    """Near the best rate for a random walk: 0.44 in one dimension, falling to 0.234."""
    return 0.234 + 0.206 / d


def local_scales(x: Array, log_density: LogDensity) -> Array:
    """For each coordinate, a distance over which the log density bends by about one.

    For a Gaussian this is the conditional standard deviation, wherever x is. It lets
    tuning begin in the right units, whatever those are.
    """
    each = widths(x, log_density, np.ones((len(x), x[0].size)))
    return np.exp(np.median(np.log(each), axis=0))


def widths(x: Array, log_density: LogDensity, guesses: Array) -> Array:
    """The same distances for each chain apart, shape (chains, d)."""
    log_p, found = log_density.unchecked(x), []
    for j, h in enumerate(guesses.T):
        axis, factor = np.eye(1, x[0].size, j), np.full(len(x), 8.0)
        was_short = np.zeros(len(x), dtype=bool)
        for attempt in range(45):
            rise = rises(x, log_p, log_density, h[:, None] * axis)
            # Beside a boundary, only the side within the support can be judged.
            bend = np.abs(rise.sum(axis=0))
            short = np.where(np.isfinite(bend), bend, np.fmin(*np.abs(rise))) < 1
            if attempt:
                bracketed = (short != was_short) | (factor < 8)
                factor = np.where(bracketed, factor**0.5, factor)
            h, was_short = np.where(short, h * factor, h / factor), short
            if factor.max() < 1.5:
                break
        found.append(h)
    return np.array(found).T


def _local_factor(x: Array, log_density: LogDensity, diagonal: bool) -> Array:
    """A factor of the covariance of a Gaussian that bends as the density does at x."""
    scales, log_p = local_scales(x, log_density), log_density(x)
    if diagonal:
        return scales
    d, steps = len(scales), np.diag(scales)
    if d > FEW_DIMENSIONS:
        return steps
    bends = np.empty((d, d))
    for i, j in zip(*np.triu_indices(d), strict=True):
        rise = rises(x, log_p, log_density, (steps[i] + steps[j]) / 2)
        bends[i, j] = bends[j, i] = -np.median(rise.sum(axis=0))
    curvature = 2 * bends - (bends.diagonal() + bends.diagonal()[:, None]) / 2
    if not np.isfinite(curvature).all():
        return steps
    values, directions = np.linalg.eigh(curvature)
    return steps @ directions / np.sqrt(values) if values[0] > 1e-6 else steps


def rises(x: Array, log_p: Array, log_density: LogDensity, step: Array) -> Array:
    """The change in log density a step ahead and a step behind, shape (2, chains)."""
    step = step.reshape(-1, *x.shape[1:])
    return np.array([log_density.unchecked(y) - log_p for y in (x + step, x - step)])


def transform(factor: Array, z: Array) -> Array:
    """Multiply each point in a batch by a matrix, which if diagonal may be a vector."""
    if z.ndim != 2:
        return transform(factor, z.reshape(len(z), -1)).reshape(z.shape)
    return z.dot(factor.T) if factor.ndim == 2 else z * factor


def refuse_endless(step: Array) -> None:
    if np.abs(step).max() > 1e60:
        raise ValueError(f"The steps grew ever longer during warm-up. {IMPROPER}")


class Size:
    """Steer a step size, or an array of them, towards an acceptance rate."""

    def __init__(self, value: Any, goal: float, gain: float = 0.4) -> None:
        self.first = self.log = np.log(value)
        self.goal, self.gain = goal, gain
        self.late_steps, self.total, self.count = 0, 0.0, 0

    def update(self, rate: Any, progress: float) -> Any:
        """The size for the next step: at the end, the average of the last few."""
        # Bold at first, to recover from a poor start; then ever finer (Robbins-Monro).
        self.late_steps += progress > SHAPE_PHASE
        gain = self.gain / (1 + self.late_steps / 10) ** 0.6
        goal = self.goal if progress > 0.3 else 0.7 * self.goal
        self.log = self.log + gain * (rate - goal)
        refuse_endless(np.exp(self.log))
        if progress > 0.85:
            self.total, self.count = self.total + self.log, self.count + 1
        return np.exp(self.total / self.count if progress == 1 else self.log)


class Shape:
    """A matrix ``factor`` that turns round steps into steps shaped like the target.

    If ``diagonal``, it is held as a vector. ``worth`` is how many independent draws an
    accepted move is worth.
    """

    def __init__(
        self, x: Array, log_density: LogDensity, worth: float, diagonal: bool = False
    ) -> None:
        self.log_density, self.worth, self.diagonal = log_density, worth, diagonal
        scales = local_scales(x, log_density)
        self.factor = self.local = scales if diagonal else np.diag(scales)
        self.level, self.history = log_density(x), _History()
        self.looks = [0.04, 0.08, 0.16, 0.24, 0.32]

    def update(
        self, x: Array, log_p: Array, accepted: Array, progress: float, size: Size
    ) -> bool:
        """Learn from a step, keep the size in line, and say if the factor changed."""
        if self.looks and progress > self.looks[0] and self._has_left(x, log_p):
            self.factor, self.history = self.local, _History()
            size.log = size.first
            return True
        seen = self.history.add(x, log_p, accepted, progress)
        if seen is None:
            return False
        deviations, moves = seen
        # Each chain spends one of its independent draws on finding its own mean.
        ess = np.maximum(self.worth * moves - 1, 0).sum()
        if ess < 3:
            return False
        self.factor, longer = _reshaped(self.factor, deviations, ess)
        refuse_endless(self.factor)
        size.log = size.log + np.log(longer)
        return True

    def _has_left(self, x: Array, log_p: Array) -> bool:
        """Whether the chains have climbed to a region of quite a different shape."""
        del self.looks[0]
        if np.median(log_p - self.level) < 5 + x[0].size:
            return False
        local = _local_factor(x, self.log_density, self.diagonal)
        if self.diagonal:
            ratios = local / self.local
        else:
            ratios = np.linalg.svdvals(np.linalg.solve(self.local, local))
        self.level = log_p.copy()
        if np.abs(np.log(ratios)).max() < 1:
            return False
        self.local = local
        return True


class _History:
    """The later half of the warm-up so far, offered at ever longer intervals."""

    def __init__(self) -> None:
        self.points: list[Array] = []
        self.log_p: list[Array] = []
        self.accepted: list[Array] = []
        self.next = 10

    def add(self, x: Array, log_p: Array, accepted: Array, progress: float) -> Any:
        """None, or when an update is due: deviations (m, d) and each chain's moves."""
        if progress > SHAPE_PHASE:
            self.points, self.log_p, self.accepted = [], [], []
            return None
        x = x[:_CHAINS_WATCHED]
        self.points.append(x.reshape(len(x), -1).copy())
        self.log_p.append(log_p[: len(x)].copy())
        self.accepted.append(accepted[: len(x)])
        steps = len(self.points)
        if steps < self.next:
            return None
        self.next = int(1.15 * steps) + 5
        points, log_p, moved = (
            np.array(part[steps // 2 :])
            for part in (self.points, self.log_p, self.accepted)
        )
        # The climb from a poor start says nothing about the target's shape.
        keep = log_p > log_p[-1] - 10 - 2 * points.shape[-1]
        # Each chain about its own mean, in case they sit in different modes.
        means = (points * keep[..., None]).sum(axis=0) / keep.sum(axis=0)[:, None]
        return (points - means)[keep], (moved * keep).sum(axis=0)


def _reshaped(factor: Array, deviations: Array, ess: float) -> tuple[Array, float]:
    """Correct a covariance ``factor @ factor.T`` where draws clearly contradict it.

    Also returns how much longer a step may be once it has the corrected shape. With a
    few draws in many dimensions, the sample covariance itself would be mostly noise.
    """
    if factor.ndim == 1:
        ratios = _beyond(np.mean((deviations / factor) ** 2, axis=0), np.sqrt(1 / ess))
        factor = factor * np.sqrt(ratios)
    else:
        white = np.linalg.solve(factor, deviations.T)
        ratios, directions = np.linalg.eigh(white @ white.T / len(deviations))
        ratios = _beyond(ratios, np.sqrt(len(factor) / ess))  # Marchenko and Pastur
        factor = factor @ (directions * np.sqrt(ratios)) @ directions.T
    return factor, float(np.sqrt(np.mean(1 / ratios)))


def _beyond(ratios: Array, noise: float) -> Array:
    """Ratios of variances, or 1 where noise in the standard deviations explains them."""
    clear = (ratios > (1 + noise) ** 2) | ((ratios < (1 - noise) ** 2) & (noise < 0.7))
    return np.where(clear, np.maximum(ratios, 1e-4), 1.0)
