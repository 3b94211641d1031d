"""Importance sampling: draw from the wrong distribution, and correct with weights."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from mcbook._core import _doubts, _inputs, _labels
from mcbook._core._density import LogDensity, apply
from mcbook._core._inputs import Array, Seed
from mcbook._core._numbers import warn_if_boolean, whole
from mcbook.estimation import Estimate, _as_probability, _average

__all__ = ["WeightedSample", "sample"]

_CURE = "Use a better proposal, or more draws."


def sample(
    log_density: Any,
    proposal: Any,
    n: int,
    *,
    vectorized: bool = False,
    rng: Seed = None,
) -> "WeightedSample":
    """Draw from a proposal q, and give each point the weight ``p / q``.

    Parameters
    ----------
    log_density : callable or distribution
        The log of the target p. Only plain estimates need it to be normalised.
    proposal : distribution
        Anything with ``rvs`` and ``logpdf``. It must cover every region that matters.
    n : int
        The number of draws.
    vectorized : bool
        Whether ``log_density`` takes a batch of points along the first axis.
    rng : int, Generator or None
        The source of randomness.

    Returns
    -------
    WeightedSample

    Examples
    --------
    >>> from scipy import stats
    >>> draws = sample(stats.norm(), stats.norm(20), 100_000, rng=1)
    >>> tail = draws.estimate(lambda x: x >= 20, self_normalized=False)
    >>> print(f"{tail.value:.0e}")
    3e-89
    """
    n, log_p = _inputs.count(n, minimum=2), LogDensity(log_density, vectorized)
    _inputs.has_methods(proposal, "proposal", "rvs")
    _inputs.fits_in_memory(4, n)
    x = _inputs.draws_from(proposal, n, np.random.default_rng(rng), "proposal")
    log_q = LogDensity(proposal, name="proposal.logpdf")(x)
    if np.isinf(log_q).any():
        raise ValueError(
            f"The proposal drew {_inputs.show(x[log_q.argmin()])}, where its own density "
            "is zero. Its rvs and logpdf must describe the same distribution."
        )
    with np.errstate(all="ignore"):  # a NaN gets an error of its own
        log_p.unchecked.probe(x[:3])
        return WeightedSample(x, log_p(x) - log_q)


@dataclass(frozen=True, repr=False, eq=False)
class WeightedSample:
    """Independent draws from a proposal, with the logs of their weights.

    Attributes
    ----------
    points : ndarray, shape (n, ...)
    log_weights : ndarray, shape (n,)
        ``log p - log q`` at each point, or ``-inf`` for a weight of zero.

    Examples
    --------
    >>> WeightedSample([0, 1], [-1000, -1001]).weights.round(4)
    array([0.7311, 0.2689])
    """

    points: Array
    log_weights: Array

    def __post_init__(self) -> None:
        x, log_w = _labels.together(points=self.points, log_weights=self.log_weights)
        x, log_w = np.array(whole(x, "points")), _inputs.real(log_w, "log_weights")
        warn_if_boolean(self.log_weights, "log_weights")
        if x.dtype.kind not in "iub":
            x = _inputs.finite(x, "points")
        if log_w.ndim != 1 or x.shape[:1] != log_w.shape or not len(x):
            raise ValueError(
                f"points has shape {x.shape} and log_weights {log_w.shape}. Give one "
                "point per row, and one log weight for each."
            )
        if not log_w.max() < np.inf:
            i = log_w.argmax()
            raise ValueError(
                f"Log weight {i} is {log_w[i]}, at x = {_inputs.show(x[i])}. It must be "
                "finite, or -inf for a weight of zero."
            )
        if log_w.max() == -np.inf:
            raise ValueError(
                "Every weight is zero: no draw fell where the target is positive. Move "
                "or widen the proposal, and add log densities instead of multiplying."
            )
        object.__setattr__(self, "points", _inputs.read_only(x))
        object.__setattr__(self, "log_weights", _inputs.read_only(log_w.copy()))

    @property
    def weights(self) -> Array:
        """The weights, normalised to sum to one."""
        return special.softmax(self.log_weights)

    @property
    def ess(self) -> float:
        """Kish's effective sample size, ``1 / sum(weights**2)``."""
        return float(1 / np.sum(self.weights**2))

    @property
    def pareto_k(self) -> float:
        """The Pareto k-hat of the largest weights. Above 0.5 their variance seems infinite.

        It is itself noisy, by about 0.1 for 10,000 draws. It is NaN if too few weights
        differ to fit a tail. For a rare event it may be large and harmless, since the
        largest weights fall where h is zero: `estimate` judges the terms themselves.
        """
        w = np.sort(self.weights)
        tail = w[-1 - int(np.ceil(min(len(w) / 5, 3 * len(w) ** 0.5))) :]
        excess = tail[tail > tail[0] * (1 + 1e-12)] - tail[0]
        return _doubts.pareto_shape(excess) if len(excess) >= 5 else np.nan

    @property
    def log_evidence(self) -> float:
        """The log of the average weight, which estimates the integral of the target."""
        return float(special.logsumexp(self.log_weights) - np.log(len(self.points)))

    def estimate_log_evidence(self) -> Estimate:
        """`log_evidence` with its standard error: the relative error of the average."""
        _doubts.warn(self._doubt())
        average = _average(self.weights)
        error = average.stderr / average.value
        return Estimate(self.log_evidence, error, average.n, dof=average.dof)

    def estimate(
        self,
        h: Callable[..., Any] | None = None,
        self_normalized: bool = True,
        *,
        vectorized: bool = False,
    ) -> Estimate:
        """Estimate the mean of ``h(X)`` under the target.

        It warns if a few draws carry the result, or if its terms have a heavy tail.
        Silence does not prove that all is well: the weights say nothing of a region that
        no draw reached.

        Parameters
        ----------
        h : callable, optional
            A function of one point, which returns a number or an array. It is not called
            where the weight is zero. The default is the point itself.
        self_normalized : bool
            If true, divide by the sum of the weights, so that the target need not be
            normalised; the standard error is the delta method's. If false, average
            ``w * h``, which is unbiased, and the right choice for a rare event.
        vectorized : bool
            Whether ``h`` takes a batch of points along the first axis, which is faster.

        Returns
        -------
        Estimate
        """
        n, w = len(self.points), self.weights
        used = w > 0 if self_normalized else self.log_weights > -np.inf
        values = apply(h, self.points[used], vectorized)
        y = np.zeros((n, values[0].size))
        y[used] = values.reshape(len(values), -1)

        indicator = _doubts.is_indicator(y)
        if self_normalized:
            terms = w[:, None] * y
            value = terms.sum(axis=0)
            errors = n * w[:, None] * (y - value)
            error = _average(errors).stderr
            others = (w[:, None] - terms)[:, indicator & (y[used] == 0).any(axis=0)]
            varies = np.ptp(y[used], axis=0) > 0
            doubt = (
                _few(np.column_stack([w, terms, others]))
                or _doubts.all_equal(y[used])
                or _heavy(np.column_stack([w, errors[:, varies]]))
            )
        else:
            terms = _products(self.log_weights, y)
            average = _average(terms)
            value, error = average.value, average.stderr
            doubt = _few(terms) or _heavy(terms)
            indicator &= value < 0.5  # this average is not bound to stay below 1
        _doubts.warn(doubt)
        shape = values.shape[1:]
        result = Estimate(value.reshape(shape), error.reshape(shape), n, dof=n - 1)
        return _as_probability(result, indicator.reshape(shape), self.ess)

    def _doubt(self) -> str | None:
        w = self.weights[:, None]
        return _few(w) or _heavy(w)

    def resample(
        self, n: int, *, method: str = "multinomial", rng: Seed = None
    ) -> Array:
        """Pick n of the points, with replacement, each with the chance of its weight.

        The picks repeat one another, so they are not independent draws of the target:
        take error bars from `estimate`.

        Parameters
        ----------
        n : int
            The number of picks.
        method : {"multinomial", "systematic"}
            Independent picks, or evenly spaced ones, which give each point its expected
            number of copies to within one. Either way they come in random order.
        rng : int, Generator or None
            The source of randomness.

        Returns
        -------
        ndarray, shape (n, ...)
        """
        n, rng = _inputs.count(n), np.random.default_rng(rng)
        _inputs.one_of(method, "method", "multinomial", "systematic")
        _inputs.fits_in_memory(n, self.points[0].size + 2)
        if method == "multinomial":
            u = rng.random(n)
        else:
            u = (rng.permutation(n) + rng.random()) / n
        _doubts.warn(self._doubt())
        cdf = np.cumsum(self.weights)
        return self.points[np.searchsorted(cdf, (1 - u) * cdf[-1])]

    def __repr__(self) -> str:
        n = len(self.points)
        remark = ": a few weights carry it" if self._doubt() else ""
        return f"WeightedSample(n={n}, ess={self.ess:.1f}{remark})"


def _products(log_weights: Array, y: Array) -> Array:
    """The products w * y, even where a weight alone is too large or small to hold."""
    with np.errstate(divide="ignore"):
        logs = log_weights[:, None] + np.log(np.abs(y))
    largest = logs.max(axis=0)
    if (lost := (np.abs(largest) > 700) & (largest > -np.inf)).any():
        raise ValueError(
            f"The estimate is near exp({largest[lost][0]:.0f}), beyond the range of "
            "floating-point numbers. If the target is not normalised, pass "
            "self_normalized=True; for the log of an integral, use log_evidence."
        )
    return np.sign(y) * np.exp(logs)


def _few(terms: Array) -> str | None:
    """Whether the sum of any column is mostly the work of a few rows."""
    size, n = np.abs(terms), len(terms)
    if not size.max(axis=0).all():
        return (
            f"No draw with any weight has a nonzero h: there is no error bar. {_CURE}"
        )
    size /= size.max(axis=0)
    ess = np.min(size.sum(axis=0) ** 2 / np.sum(size**2, axis=0))
    if ess >= min(_doubts.FEW, n / 4):
        return None
    return (
        f"A few weights carry this result: about {ess:.0f} of the {n:,} draws. It "
        f"cannot be trusted, nor can its error bar. {_CURE}"
    )


def _heavy(terms: Array) -> str | None:
    doubt = _doubts.of_tails(terms)
    return doubt and f"{doubt} Try a proposal with heavier tails."
