"""Correlated random vectors, Gaussian and otherwise."""

import warnings
from collections.abc import Callable, Sequence
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from mcbook._core import _inputs, _labels
from mcbook._core._distributions import is_discrete
from mcbook._core._inputs import Array, Seed
from mcbook._core._numbers import slack

_HERMITE_TERMS = 200


def gaussian(
    mean: ArrayLike,
    cov: ArrayLike,
    n: int,
    *,
    method: str = "cholesky",
    rng: Seed = None,
) -> Array:
    """Draw Gaussian vectors as ``mean + A z``, where ``A @ A.T`` is the covariance.

    Parameters
    ----------
    mean : float or array_like, shape (d,)
        The mean.
    cov : array_like, shape (d, d)
        The covariance matrix. If it and the mean have labels, they are matched, and the
        draws follow the order of the mean.
    n : int
        The number of draws.
    method : {"cholesky", "eigen"}
        How to find ``A``. Only "eigen" accepts a singular covariance.
    rng : int, Generator or None
        The source of randomness.

    Returns
    -------
    ndarray, shape (n, d)

    Examples
    --------
    >>> x = gaussian([0, 0], [[1, 0.8], [0.8, 1]], 100_000, rng=1)
    >>> print(f"{np.corrcoef(x.T)[0, 1]:.1f}")
    0.8
    """
    _inputs.one_of(method, "method", "cholesky", "eigen")
    mean, cov = _inputs.mean_and_cov(mean, cov)
    n, d = _inputs.count(n), len(cov)
    _inputs.fits_in_memory(n, d)
    if method == "cholesky":
        try:
            factor = np.linalg.cholesky(cov)
        except np.linalg.LinAlgError:
            raise ValueError(
                'cov is singular, so it has no Cholesky factor. Use method="eigen".'
            ) from None
    else:
        # Factor the correlations, so that a variable in small units keeps its digits.
        sd, correlation = _inputs.standardize(cov)
        eigenvalues, vectors = np.linalg.eigh(correlation)
        eigenvalues[eigenvalues < 1e-15 * d * eigenvalues[-1]] = 0
        # The last factor makes A the same whichever eigenvectors the library picks.
        factor = sd[:, None] * (vectors * np.sqrt(eigenvalues)) @ vectors.T
    return mean + np.random.default_rng(rng).standard_normal((n, d)) @ factor.T


def translate(z: ArrayLike, marginal: Any) -> Array:
    """Map standard normal values to another distribution, quantile for quantile.

    Parameters
    ----------
    z : array_like
        Standard normal values, of any shape.
    marginal : distribution
        A SciPy distribution of one variable.

    Returns
    -------
    ndarray
        ``marginal.ppf(norm.cdf(z))``, but accurate in the upper tail too.

    Examples
    --------
    >>> from scipy import stats
    >>> translate([0, 10], stats.norm(5, 2))
    array([ 5., 25.])
    """
    marginal = _inputs.univariate(marginal, "A marginal", "ppf", "isf")
    z = _inputs.finite(z, "z")
    tail, x = special.ndtr(-np.abs(z)), np.empty(z.shape)
    x[z <= 0], x[z > 0] = marginal.ppf(tail[z <= 0]), marginal.isf(tail[z > 0])
    return _inputs.finite(x, "Every quantile of the marginal")


def nataf(
    marginals: Sequence[Any], correlation: ArrayLike, n: int, *, rng: Seed = None
) -> Array:
    """Draw vectors with given marginal distributions and Pearson correlations.

    Parameters
    ----------
    marginals : sequence of d distributions
        Continuous SciPy distributions with finite variances.
    correlation : array_like, shape (d, d)
        The correlation matrix that the draws should have. Its labels, if any, are matched
        with those of a dict or Series of marginals, whose order the draws follow.
    n : int
        The number of draws.
    rng : int, Generator or None
        The source of randomness.

    Returns
    -------
    ndarray, shape (n, d)

    Examples
    --------
    >>> from scipy import stats
    >>> x = nataf([stats.expon(), stats.uniform()], [[1, 0.6], [0.6, 1]], 10**5, rng=1)
    >>> print(f"{np.corrcoef(x.T)[0, 1]:.1f}")
    0.6
    """
    z = gaussian(
        0, nataf_correlation(marginals, correlation), n, method="eigen", rng=rng
    )
    (marginals,) = _labels.together(marginals=marginals)
    return np.column_stack([translate(z[:, i], m) for i, m in enumerate(marginals)])


def nataf_correlation(marginals: Sequence[Any], correlation: ArrayLike) -> Array:
    """The correlations that Gaussians need in order to have given ones once translated.

    Parameters
    ----------
    marginals : sequence of d distributions
        Continuous SciPy distributions with finite variances.
    correlation : array_like, shape (d, d)
        The Pearson correlations wanted after translation.

    Returns
    -------
    ndarray, shape (d, d)

    Raises
    ------
    ValueError
        If the marginals cannot have these correlations under a Gaussian copula.

    Examples
    --------
    >>> from scipy import stats
    >>> nataf_correlation([stats.lognorm(1)] * 2, [[1, 0.5], [0.5, 1]]).round(3)
    array([[1.  , 0.62],
           [0.62, 1.  ]])
    """
    table = _labels.square(
        correlation, "correlation", _labels.of(marginals), "marginals"
    )
    (marginals,) = _labels.together(marginals=marginals)
    wanted, d = _inputs.covariance(table, "correlation"), len(marginals)
    if len(wanted) != d or not np.allclose(np.diag(wanted), 1):
        raise ValueError(
            f"For {d} marginals, correlation must be a {d} by {d} matrix with ones on "
            "its diagonal."
        )
    series = [_hermite_series(m, f"marginal {i}") for i, m in enumerate(marginals)]
    result = np.eye(d)
    for i, j in combinations(range(d), 2):
        curve = _translated_correlation(series[i], series[j])
        low, high = curve(-1), curve(1)
        if not low - 1e-6 <= wanted[i, j] <= high + 1e-6:
            raise ValueError(
                f"Marginals {i} and {j} cannot have correlation {wanted[i, j]:.6g}. "
                f"Their correlation must lie between {low:.4f} and {high:.4f}."
            )
        result[i, j] = result[j, i] = _solve(curve, np.clip(wanted[i, j], low, high))
    smallest = np.linalg.eigvalsh(result)[0]
    if smallest < -slack(1e-10, table):
        raise ValueError(
            "Each pair of marginals can have its correlation, but no Gaussian copula "
            "gives all of them at once: the Gaussian correlation matrix would have the "
            f"eigenvalue {smallest:.3g}. Weaken the correlations."
        )
    if smallest < -1e-10:  # a singular matrix, rounded to single precision
        result = (result - smallest * np.eye(d)) / (1 - smallest)
    return result


def correlation_bounds(first: Any, second: Any) -> tuple[float, float]:
    """The lowest and highest Pearson correlation that two marginals can have.

    Parameters
    ----------
    first, second : distribution
        Continuous SciPy distributions with finite variances.

    Returns
    -------
    (float, float)

    Examples
    --------
    >>> from scipy import stats
    >>> np.round(correlation_bounds(stats.expon(), stats.expon()), 3)
    array([-0.645,  1.   ])
    """
    curve = _translated_correlation(
        _hermite_series(first, "first"), _hermite_series(second, "second")
    )
    return curve(-1), curve(1)


def _solve(curve: Callable[[float], float], goal: float) -> float:
    return optimize.brentq(lambda rho: curve(rho) - goal, -1, 1)


def _translated_correlation(a: Array, b: Array) -> Callable[[float], float]:
    """Mehler's formula: translation turns a correlation rho into sum(a_k b_k rho^k)."""
    return lambda rho: float(np.polynomial.polynomial.polyval(rho, a * b))


def _hermite_series(marginal: Any, name: str) -> Array:
    """A standardised translation as a series of orthonormal Hermite polynomials."""
    marginal = _inputs.univariate(marginal, name, "ppf", "isf", "var")
    if is_discrete(marginal):
        raise ValueError(f"{name} is discrete. The Nataf model needs continuous ones.")
    variance = marginal.var()
    if not 0 < variance < np.inf:
        raise ValueError(f"{name} has no finite variance, so it has no correlation.")
    # The trapezoid rule, as far out as most distributions' quantiles can be trusted.
    z, dz = np.linspace(-8, 8, 1601, retstep=True)
    weight = np.exp(-(z**2) / 2) * dz / np.sqrt(2 * np.pi)
    with warnings.catch_warnings():  # about far quantiles, which the test below covers
        warnings.simplefilter("ignore", RuntimeWarning)
        x = translate(z, marginal)
    x = (x - weight @ x) * weight
    series, previous, polynomial = np.zeros(_HERMITE_TERMS), np.ones_like(z), z
    for k in range(1, _HERMITE_TERMS):
        series[k] = x @ polynomial
        following = (z * polynomial - np.sqrt(k) * previous) / np.sqrt(k + 1)
        previous, polynomial = polynomial, following
    if abs(series @ series / variance - 1) > 2e-3:
        raise ValueError(
            f"{name} is too heavy-tailed or too irregular for its correlations to be "
            "computed. Choose the Gaussian correlation yourself and use translate."
        )
    return series / np.linalg.norm(series)
