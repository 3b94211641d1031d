"""Gaussian processes and fields, as sums of fixed shapes with random amplitudes."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from mcbook._core import _inputs, _labels, _mixing
from mcbook._core._inputs import Array, Seed
from mcbook._core._numbers import warn

_FINE = 2**17  # frequencies at which a spectrum is searched for what its bands miss


def karhunen_loeve_modes(
    covariance: Callable[[Array, Array], ArrayLike],
    points: ArrayLike,
    *,
    weights: ArrayLike | None = None,
) -> tuple[Array, Array]:
    """The eigenvalues and eigenfunctions of a covariance function, by quadrature.

    It warns if the points are too far apart to resolve the covariance.

    Parameters
    ----------
    covariance : callable
        ``covariance(s, t)``. It is called on arrays of shape (m, 1) and (1, m),
        or (m, 1, k) and (1, m, k) for a field, and returns shape (m, m).
    points : array_like, shape (m,) or (m, k)
        Increasing times, or places in k dimensions.
    weights : array_like, shape (m,), optional
        The length, area or volume that each point stands for. The default is the
        trapezoid rule for times, and 1 / m each for places.

    Returns
    -------
    eigenvalues : ndarray, shape (m,)
        Largest first.
    modes : ndarray, shape (m, m)
        One eigenfunction per row, with ``sum(weights * mode**2) == 1``.

    Examples
    --------
    Brownian motion on [0, 1] has eigenvalues ``1 / ((k - 1/2) pi)**2``.

    >>> eigenvalues, modes = karhunen_loeve_modes(np.minimum, np.linspace(0, 1, 201))
    >>> eigenvalues[:3].round(3)
    array([0.405, 0.045, 0.016])
    """
    return _modes(covariance, points, weights, resolve=True)


def _modes(
    covariance: Callable[[Array, Array], ArrayLike],
    points: ArrayLike,
    weights: ArrayLike | None,
    resolve: bool,
) -> tuple[Array, Array]:
    points, weights = _labels.together(points=points, weights=weights)
    t = _inputs.finite(points, "points")
    if t.ndim == 2:
        w = np.full(len(t), 1 / len(t))
    else:
        dt = np.diff(_inputs.increasing(t, "points"))
        w = (np.r_[0, dt] + np.r_[dt, 0]) / 2
    m = len(t)
    if weights is not None:
        w = _inputs.finite(weights, "weights")
        if w.shape != (m,) or (w <= 0).any():
            raise ValueError(f"weights must be {m} positive numbers, one per point.")
    _inputs.fits_in_memory(4, m, m)
    t = _inputs.read_only(t)
    matrix = _inputs.real(covariance(t[:, None], t[None, :]), "covariance(s, t)")
    if matrix.shape != (m, m):
        raise ValueError(
            f"covariance(s, t) must broadcast its arguments to shape {(m, m)}, not "
            f"{matrix.shape}. For a field, take distances with axis=-1."
        )
    matrix = _inputs.covariance(matrix, "The matrix of covariance(s, t)")
    # With the ends among them, since a kernel may take the domain's size from its points.
    few = np.unique(np.r_[t.argmin(axis=0), t.argmax(axis=0), m // 2])
    part = matrix[np.ix_(few, few)].ravel()
    if _mixing.in_part(
        lambda: np.ravel(covariance(t[few, None], t[None, few])), part, part
    ):
        _mixing.report("covariance")
    if resolve and m > 1:
        _warn_if_coarse(matrix)

    root = np.sqrt(w)  # keeps the eigenproblem symmetric
    eigenvalues, vectors = np.linalg.eigh(root[:, None] * matrix * root)
    modes = vectors.T[::-1] / root
    # An eigenvector's sign is arbitrary: let each start out upwards.
    first = (np.abs(modes) > 0.1 * np.abs(modes).max(axis=1, keepdims=True)).argmax(1)
    modes *= np.sign(modes[np.arange(m), first])[:, None]
    return np.maximum(eigenvalues[::-1], 0), modes


def _warn_if_coarse(matrix: Array) -> None:
    """Quadrature sees a covariance narrower than its grid as one as wide as the grid."""
    sd, correlation = _inputs.standardize(matrix)
    np.fill_diagonal(correlation, 0)
    nearest = np.abs(correlation).max(axis=1)
    if sd.any() and (typical := np.average(nearest, weights=sd**2)) < 0.5:
        warn(
            "The points are too far apart for this covariance: neighbours have a "
            f"correlation of only about {typical:.2f}. So the eigenvalues and modes are "
            "those of the grid, not of the process. Use more points."
        )


def karhunen_loeve(
    covariance: Callable[[Array, Array], ArrayLike],
    points: ArrayLike,
    n: int,
    *,
    terms: int | None = None,
    weights: ArrayLike | None = None,
    rng: Seed = None,
) -> Array:
    """Draw a zero-mean Gaussian process or field from its Karhunen-Loève expansion.

    Parameters
    ----------
    covariance, points, weights
        As for `karhunen_loeve_modes`.
    n : int
        The number of paths.
    terms : int, optional
        How many modes to keep. With all of them, the default, the covariance at the
        points is exact; with fewer, the variance falls short.
    rng : int, Generator or None
        The source of randomness.

    Returns
    -------
    ndarray, shape (n, m)

    Examples
    --------
    >>> karhunen_loeve(np.minimum, np.linspace(0, 1, 50), 3, terms=10, rng=1).shape
    (3, 50)
    """
    n = _inputs.count(n)
    terms = None if terms is None else _inputs.count(terms, "terms")
    # With every mode the draws are exact at the points, however few those are.
    cut = terms is not None and terms < len(np.atleast_1d(points))
    eigenvalues, modes = _modes(covariance, points, weights, resolve=cut)
    m = len(modes)
    terms = terms or m
    if terms > m:
        raise ValueError(f"{m} points have only {m} modes, but terms is {terms}.")
    _inputs.fits_in_memory(n, m)
    z = np.random.default_rng(rng).standard_normal((n, terms))
    return (z * np.sqrt(eigenvalues[:terms])) @ modes[:terms]


def spectral(
    spectrum: Callable[[Array], ArrayLike],
    t: ArrayLike,
    n: int,
    *,
    cutoff: float,
    terms: int = 512,
    rng: Seed = None,
) -> Array:
    """Draw a zero-mean stationary Gaussian process as a sum of sines and cosines.

    The frequencies are the midpoints of ``terms`` equal bands of ``(0, cutoff)``, and
    the amplitudes are independent normal numbers. It warns if the bands are too wide
    for the spectrum, as judged on a grid of 131,072 frequencies or more.

    Parameters
    ----------
    spectrum : callable
        The two-sided power spectral density at an array of angular frequencies: the
        variance of the process is its integral over the whole real line.
    t : array_like, shape (m,)
        Increasing times. The sum mirrors itself, so they may span at most
        ``pi * terms / cutoff``.
    n : int
        The number of paths.
    cutoff : float
        The highest angular frequency. Variance beyond it is lost.
    terms : int
        The number of frequencies.
    rng : int, Generator or None
        The source of randomness.

    Returns
    -------
    ndarray, shape (n, m)

    Examples
    --------
    >>> x = spectral(lambda w: np.full_like(w, 0.5), [0, 1], 20_000, cutoff=4, rng=1)
    >>> print(f"{x.std():.1f}")
    2.0
    """
    rng, n = np.random.default_rng(rng), _inputs.count(n)
    t, terms = _inputs.increasing(t, "t"), _inputs.count(terms, "terms")
    band = _inputs.number(cutoff, "cutoff", positive=True) / terms
    if (t[-1] - t[0]) * band > np.pi:
        raise ValueError(
            f"With {terms} terms the covariance is right only up to lag "
            f"{np.pi / band:.4g}, but t spans {t[-1] - t[0]:.4g}. Use at least "
            f"terms={int(np.ceil((t[-1] - t[0]) * cutoff / np.pi))}."
        )
    _inputs.fits_in_memory(n + terms, len(t) + terms)
    omega = (np.arange(terms) + 0.5) * band
    power = _inputs.finite(spectrum(_inputs.read_only(omega)), "spectrum")
    if power.shape not in ((), omega.shape) or (power < 0).any():
        raise ValueError("spectrum must return one value per frequency, none negative.")
    _warn_if_unresolved(spectrum, band * terms, terms, t[-1] - t[0])
    a, b = np.sqrt(2 * power * band) * rng.standard_normal((2, n, terms))
    phase = np.outer(omega, t)
    return a @ np.cos(phase) + b @ np.sin(phase)


def _warn_if_unresolved(
    spectrum: Callable[[Array], ArrayLike], cutoff: float, terms: int, span: float
) -> None:
    """Compare the covariance that the bands give with that from far narrower ones."""

    def covariances(bands: int) -> Array:
        omega = (np.arange(bands) + 0.5) * cutoff / bands
        with np.errstate(all="ignore"):
            power = _inputs.real(spectrum(omega.copy()), "spectrum")
            lags = span * np.array([0, 0.1, 0.37, 1])
            return 2 * cutoff * (power * np.cos(np.outer(lags, omega))).mean(axis=1)

    def error(bands: int) -> float:
        return np.abs(covariances(bands) - fine).max() / fine[0]

    finest = max(_FINE, 8 * terms)
    try:
        fine = covariances(finest)
    except (ValueError, IndexError):  # a table, which has values only at the bands
        return
    if not (0 < fine[0] < np.inf and (missed := error(terms)) > 0.02):
        return
    enough = 2 * terms
    while enough < finest and max(error(enough), error(enough + 1)) > 0.005:
        enough *= 2
    warn(
        f"The spectrum has detail that {terms} bands, each {cutoff / terms:.3g} wide, "
        f"cannot resolve: the covariance is wrong by {missed:.0%} of the variance. Use "
        f"at least terms={enough}, or a lower cutoff."
    )
