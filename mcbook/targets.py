"""Test distributions whose moments, draws and gradients are all known exactly."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike
from scipy import linalg, special

from mcbook._core import _inputs, _labels
from mcbook._core._inputs import Array, Seed

__all__ = ["Banana", "Beta", "Gamma", "Gaussian", "Mixture", "Target"]

_LOG_2PI = np.log(2 * np.pi)


class Target(ABC):
    """A distribution on vectors of length d, to pass wherever a log density is wanted.

    Attributes
    ----------
    mean : ndarray, shape (d,)
    cov : ndarray, shape (d, d)
    """

    mean: Array
    cov: Array

    def logpdf(self, x: ArrayLike) -> Any:
        """The normalised log density at points of shape (..., d)."""
        return self._logpdf(self._points(x))

    def grad(self, x: ArrayLike) -> Array:
        """The gradient of the log density at points of shape (..., d)."""
        return self._grad(self._points(x))

    def rvs(self, size: int = 1, random_state: Seed = None) -> Array:
        """Independent draws, of shape (size, d). The argument names are SciPy's."""
        size = _inputs.count(size, "size")
        _inputs.fits_in_memory(size, len(self.mean))
        return self._draw(size, np.random.default_rng(random_state))

    def _points(self, x: ArrayLike) -> Array:
        x = _inputs.real(x, "x")
        if x.shape[-1:] != self.mean.shape:
            raise ValueError(
                f"{self} needs points of shape (..., {len(self.mean)}), not {x.shape}."
            )
        return x

    def __repr__(self) -> str:
        return f"{type(self).__name__}(d={len(self.mean)})"

    @abstractmethod
    def _logpdf(self, x: Array) -> Any: ...

    @abstractmethod
    def _grad(self, x: Array) -> Array: ...

    @abstractmethod
    def _draw(self, n: int, rng: Generator) -> Array: ...


class Gaussian(Target):
    """The normal distribution with a given mean, of shape (d,), and covariance.

    Examples
    --------
    >>> Gaussian([1, 2], np.eye(2)).grad([0, 0])
    array([1., 2.])
    """

    def __init__(self, mean: ArrayLike, cov: ArrayLike) -> None:
        self.mean, self.cov = _inputs.mean_and_cov(mean, cov)
        d = len(self.cov)
        self._factor = _inputs.cholesky(self.cov, d, "cov")
        self._whiten = linalg.solve_triangular(self._factor, np.eye(d), lower=True).T
        self._precision = self._whiten @ self._whiten.T
        self._log_peak = -np.log(np.diag(self._factor)).sum() - d * _LOG_2PI / 2

    @classmethod
    def correlated(cls, d: int, rho: float) -> "Gaussian":
        """Zero means, unit variances, and correlation ``rho ** abs(i - j)``."""
        return cls(
            0,
            linalg.toeplitz(
                _inputs.number(rho, "rho") ** np.arange(_inputs.count(d, "d"))
            ),
        )

    def _logpdf(self, x: Array) -> Any:
        z = (x - self.mean) @ self._whiten
        return self._log_peak - np.vecdot(z, z) / 2

    def _grad(self, x: Array) -> Array:
        return (self.mean - x) @ self._precision

    def _draw(self, n: int, rng: Generator) -> Array:
        return self.mean + rng.standard_normal((n, len(self.mean))) @ self._factor.T


class Banana(Target):
    """A curved ridge: ``x0 ~ N(0, 1)`` and ``x1 ~ N(bend * (x0**2 - 1), width**2)``.

    Examples
    --------
    >>> Banana(bend=1, width=0.5).cov.diagonal()
    array([1.  , 2.25])
    """

    def __init__(self, bend: float = 0.5, width: float = 0.5) -> None:
        self._bend = _inputs.number(bend, "bend")
        self._width = _inputs.number(width, "width", positive=True)
        self.mean, self.cov = np.zeros(2), np.diag([1.0, 2 * bend**2 + width**2])

    def _across(self, x: Array) -> Array:
        return (x[..., 1] - self._bend * (x[..., 0] ** 2 - 1)) / self._width

    def _logpdf(self, x: Array) -> Any:
        return -(x[..., 0] ** 2 + self._across(x) ** 2) / 2 - np.log(
            2 * np.pi * self._width
        )

    def _grad(self, x: Array) -> Array:
        pull = self._across(x) / self._width
        return np.stack([x[..., 0] * (2 * self._bend * pull - 1), -pull], axis=-1)

    def _draw(self, n: int, rng: Generator) -> Array:
        z0, z1 = rng.standard_normal((2, n))
        return np.column_stack([z0, self._bend * (z0**2 - 1) + self._width * z1])


class Mixture(Target):
    """A mixture of k round Gaussians.

    Parameters
    ----------
    weights : array_like, shape (k,)
    means : array_like, shape (k, d)
    sd : float or array_like, shape (k,)
        The standard deviation of every coordinate of each component.

    Examples
    --------
    >>> Mixture([0.25, 0.75], [[-4, 0], [4, 0]], 1).mean
    array([2., 0.])
    """

    def __init__(
        self, weights: ArrayLike, means: ArrayLike, sd: ArrayLike = 1.0
    ) -> None:
        weights, means, sd = _labels.together(weights=weights, means=means, sd=sd)
        w, m = _inputs.probabilities(weights, "weights"), _inputs.finite(means, "means")
        sd = _inputs.real(sd, "sd")
        if m.ndim != 2 or w.shape != m.shape[:1] or sd.shape not in ((), w.shape):
            raise ValueError("Give k weights, means of shape (k, d), and one or k sd.")
        w, s = _positive(weights=w, sd=sd)
        self._weights, self._means, self._sd = w, m.copy(), s
        self._log_peaks = np.log(w) - m.shape[1] * (np.log(s) + _LOG_2PI / 2)
        self.mean = w @ m
        offsets = m - self.mean
        self.cov = (w * offsets.T) @ offsets + (w @ s**2) * np.eye(m.shape[1])

    def _parts(self, x: Array) -> tuple[Array, Array]:
        z = (x[..., None, :] - self._means) / self._sd[:, None]
        return z, self._log_peaks - np.vecdot(z, z) / 2

    def _logpdf(self, x: Array) -> Any:
        return np.logaddexp.reduce(self._parts(x)[1], axis=-1)

    def _grad(self, x: Array) -> Array:
        z, logs = self._parts(x)
        return -((special.softmax(logs, axis=-1) / self._sd)[..., None] * z).sum(
            axis=-2
        )

    def _draw(self, n: int, rng: Generator) -> Array:
        j = rng.choice(len(self._weights), n, p=self._weights)
        return self._means[j] + self._sd[j, None] * rng.standard_normal(
            (n, len(self.mean))
        )


class Gamma(Target):
    """Independent gamma coordinates, with shapes and rates of shape (d,): a skewed target.

    Examples
    --------
    >>> Gamma([2, 6], 2).mean
    array([1., 3.])
    """

    def __init__(self, shape: ArrayLike, rate: ArrayLike = 1.0) -> None:
        self._a, self._b = a, b = _positive(shape=shape, rate=rate)
        self.mean, self.cov = a / b, np.diag(a / b**2)
        self._constant = np.sum(a * np.log(b) - special.gammaln(a))

    def _logpdf(self, x: Array) -> Any:
        terms = np.where(x > 0, special.xlogy(self._a - 1, x) - self._b * x, -np.inf)
        return terms.sum(axis=-1) + self._constant

    def _grad(self, x: Array) -> Array:
        return (self._a - 1) / x - self._b

    def _draw(self, n: int, rng: Generator) -> Array:
        return rng.gamma(self._a, 1 / self._b, (n, len(self.mean)))


class Beta(Target):
    """Independent beta coordinates, with a and b of shape (d,): a bounded target.

    Examples
    --------
    >>> print(Beta([2, 2], [5, 5]).logpdf([0.5, 1.5]))
    -inf
    """

    def __init__(self, a: ArrayLike, b: ArrayLike) -> None:
        self._a, self._b = _positive(a=a, b=b)
        total = self._a + self._b
        self.mean = self._a / total
        self.cov = np.diag(self.mean * (1 - self.mean) / (total + 1))
        self._constant = -special.betaln(self._a, self._b).sum()

    def _logpdf(self, x: Array) -> Any:
        terms = special.xlogy(self._a - 1, x) + special.xlog1py(self._b - 1, -x)
        return np.where((x > 0) & (x < 1), terms, -np.inf).sum(axis=-1) + self._constant

    def _grad(self, x: Array) -> Array:
        return (self._a - 1) / x - (self._b - 1) / (1 - x)

    def _draw(self, n: int, rng: Generator) -> Array:
        return rng.beta(self._a, self._b, (n, len(self.mean)))


def _positive(**parameters: ArrayLike) -> list[Array]:
    """Positive parameters, as vectors of one length."""
    matched = zip(_labels.together(**parameters), parameters, strict=True)
    arrays = [np.atleast_1d(_inputs.finite(*pair)) for pair in matched]
    for name, array in zip(parameters, arrays, strict=True):
        if array.ndim > 1 or (array <= 0).any():
            raise ValueError(
                f"{name} must be a positive number, or a sequence of them."
            )
    return [array.copy() for array in np.broadcast_arrays(*arrays)]
