"""Turn what a caller passes into checked numbers, or say what is wrong with it."""

import inspect
import numbers
import os
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from mcbook._core import _labels
from mcbook._core._distributions import frozen, log_density_of
from mcbook._core._numbers import Array, real, slack, whole

Seed: TypeAlias = int | np.random.Generator | np.random.SeedSequence | None


def show(point: ArrayLike) -> str:
    """A point, short enough for an error message."""
    text = np.array2string(np.asarray(point), precision=6, threshold=12, separator=", ")
    return text.rstrip(".")


def read_only(array: Array) -> Array:
    """A view that a caller's function cannot write into."""
    view = array.view()
    view.setflags(False)  # type: ignore[call-arg]  # by name, write= is slower
    return view


def count(value: Any, name: str = "n", minimum: int = 1) -> int:
    """A whole number. A float such as 1e5 is welcome."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a whole number, not {value!r}.")
    if not float(value).is_integer() or float(value) < minimum:
        raise ValueError(
            f"{name} must be a whole number, at least {minimum}, not {value}."
        )
    return int(float(value))


def finite(values: ArrayLike, name: str) -> Array:
    """An array of floats, none of them NaN or infinite."""
    array = real(values, name)
    if not np.isfinite(array).all():
        bad = np.argwhere(~np.isfinite(array))
        where = f" at index {', '.join(map(str, bad[0]))}" if array.ndim else ""
        raise ValueError(
            f"{name} must be finite, but is {array[tuple(bad[0])]}{where} "
            f"({len(bad)} of {array.size} values are not finite)."
        )
    return array


def number(value: Any, name: str, *, positive: bool = False) -> float:
    """One finite float."""
    array = finite(value, name)
    if array.ndim:
        raise ValueError(f"{name} must be one number, not of shape {array.shape}.")
    if positive and array <= 0:
        raise ValueError(f"{name} must be positive, not {value}.")
    return float(array)


def fraction(value: Any, name: str) -> float:
    """One float strictly between 0 and 1."""
    share = number(value, name)
    if not 0 < share < 1:
        raise ValueError(f"{name} must be between 0 and 1, not {value}.")
    return share


def increasing(values: ArrayLike, name: str) -> Array:
    """A grid: two or more finite numbers in increasing order."""
    grid = finite(values, name)
    if grid.ndim != 1 or grid.size < 2 or (np.diff(grid) <= 0).any():
        raise ValueError(
            f"{name} must be a strictly increasing sequence of two or more numbers."
        )
    return grid


def probabilities(values: ArrayLike, name: str) -> Array:
    """Probabilities that sum to one along the last axis."""
    p = finite(values, name)
    if p.ndim == 0 or p.size == 0 or (p < 0).any():
        raise ValueError(f"{name} must be a sequence of numbers, none negative.")
    total = p.sum(axis=-1, keepdims=True)
    if np.abs(total - 1).max() > slack(1e-7, p):
        worst = total.flat[np.abs(total - 1).argmax()]
        raise ValueError(
            f"{name} must sum to 1, not {worst:.8g}. Divide them by their sum."
        )
    return p / total


def one_of(value: str, name: str, *options: str) -> str:
    """One of a few named options."""
    if value not in options:
        raise ValueError(
            f"{name} must be {' or '.join(map(repr, options))}, not {value!r}."
        )
    return value


def has_methods(obj: Any, name: str, *methods: str) -> None:
    """Insist on an object that behaves like a frozen SciPy distribution."""
    dist = frozen(obj)
    missing = [
        method
        for method in methods
        if not (log_density_of(dist) if method == "logpdf" else hasattr(dist, method))
    ]
    if missing:
        raise TypeError(
            f"{name} needs the methods {', '.join(methods)}, as scipy.stats.norm(0, 1) "
            f"has them. A {type(obj).__name__} has no {missing[0]}."
        )


def univariate(obj: Any, name: str, *methods: str) -> Any:
    """A distribution of one variable, with these methods of a frozen SciPy one."""
    has_methods(obj, name, *methods)
    dist = frozen(obj)
    if hasattr(dist, "support") and np.size(dist.support()[0]) > 1:
        raise ValueError(
            f"{name} must be one distribution, but its parameters are arrays. Take them "
            "one at a time."
        )
    return dist


def fits_in_memory(*shape: int) -> None:
    """Refuse at once an array of floats that the machine could not hold."""
    needed = 8 * np.prod(shape, dtype=float)
    try:
        memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    except (AttributeError, ValueError):  # Windows has no sysconf
        memory = 2**38
    if needed > memory:
        raise ValueError(
            f"An array of shape {shape} needs {needed / 1e9:,.0f} GB, more than this "
            "machine's memory. Ask for fewer draws at a time."
        )


def draws_from(source: Any, n: int, rng: np.random.Generator, name: str) -> Array:
    """n draws along the first axis, from an object with rvs or a function (n, rng)."""
    source, each = frozen(source), f"Every draw from {name}"
    if hasattr(source, "rvs"):
        # SciPy's multivariate distributions drop the first axis of a single draw.
        draws = whole(source.rvs(size=max(n, 2), random_state=rng), each)
        draws = draws[:1] if n == 1 and draws.ndim else draws
    elif callable(source):
        draws = whole(rng_last(source)(n, rng), each)
    else:
        raise TypeError(
            f"{name} must be a function of (n, rng), or have an rvs method like a "
            f"frozen SciPy distribution. Got a {type(source).__name__}."
        )
    if draws.shape[:1] != (n,):
        raise ValueError(
            f"{name} was asked for {n} draws and returned shape {draws.shape}. "
            "It must return exactly that many, one per row."
        )
    if draws.dtype.kind in "mM":  # a model may well take times
        return draws
    checked = finite(draws, each)
    return checked if draws.dtype.kind == "c" else draws


def rng_last(function: Any) -> Any:
    """A function that takes its generator last, even if it has it as the keyword rng."""
    parameter = inspect.signature(function).parameters.get("rng")
    if parameter is None or parameter.kind is parameter.POSITIONAL_ONLY:
        return function
    return lambda *args: function(*args[:-1], rng=args[-1])


def states(values: ArrayLike, dtype: type, name: str) -> Array:
    """States of a Markov chain: finite floats, or whole numbers if dtype is int."""
    if dtype is int and type(values) is np.ndarray and values.dtype.kind == "i":
        return values.astype(int, copy=False)
    x = finite(values, name)
    if dtype is int and (x != np.round(x)).any():
        raise ValueError(
            f"{name} must hold whole numbers, as the states are discrete, "
            f"not {x[x != np.round(x)][0]}."
        )
    return x.astype(dtype, copy=False)


def chains(draws: ArrayLike) -> Array:
    """Draws with axes (chain, draw, ...). A bare sequence is one chain."""
    if hasattr(draws, "draws"):
        raise TypeError("Pass the array of draws, such as chains.draws.")
    x = finite(draws, "draws")
    if x.ndim == 0 or x.size == 0:
        raise ValueError(f"draws must have axes (chain, draw), not shape {x.shape}.")
    return np.atleast_2d(x)


def covariance(values: ArrayLike, name: str) -> Array:
    """A symmetric, positive semidefinite matrix."""
    cov = np.atleast_2d(finite(_labels.square(values, name), name))
    if cov.ndim != 2 or cov.shape[0] != cov.shape[1] or cov.size == 0:
        raise ValueError(f"{name} must be a square matrix, not of shape {cov.shape}.")
    if (np.diag(cov) < 0).any():
        raise ValueError(
            f"{name} is not positive semidefinite: it has a negative variance."
        )
    # Judge the correlations, so that the units of the variables do not matter.
    _, correlation = standardize(cov)
    asymmetry = np.abs(correlation - correlation.T)
    if asymmetry.max() > slack(1e-8, cov):
        i, j = np.unravel_index(asymmetry.argmax(), cov.shape)
        raise ValueError(
            f"{name} must be symmetric, but entry ({i}, {j}) is {cov[i, j]:.8g} and "
            f"entry ({j}, {i}) is {cov[j, i]:.8g}."
        )
    eigenvalues = np.linalg.eigvalsh(correlation)
    if eigenvalues[0] < -slack(1e-10, cov) * eigenvalues[-1]:
        raise ValueError(
            f"{name} is not positive semidefinite: scaled to a unit diagonal, it has "
            f"the eigenvalue {eigenvalues[0]:.3g}. No random vector has such a matrix."
        )
    return (cov + cov.T) / 2


def mean_and_cov(mean: ArrayLike, cov: ArrayLike) -> tuple[Array, Array]:
    """A mean of shape (d,), which may be given as one number, and its covariance."""
    cov = _labels.square(cov, "cov", _labels.of(mean), "mean")
    mean, cov = finite(mean, "mean"), covariance(cov, "cov")
    d = len(cov)
    if mean.shape not in ((), (d,)):
        raise ValueError(f"cov is {d} by {d}, but mean has shape {mean.shape}.")
    return np.full(d, mean), cov


def standardize(cov: Array) -> tuple[Array, Array]:
    """Standard deviations and correlations. A constant variable gets a row of zeros."""
    sd = np.sqrt(np.diag(cov))
    divisor = np.where(sd > 0, sd, 1.0)
    return sd, cov / np.outer(divisor, divisor)


def cholesky(cov: Array, d: int, name: str) -> Array:
    """The lower triangular factor of a covariance that must be d by d and nonsingular."""
    if len(cov) != d:
        raise ValueError(
            f"{name} has {len(cov)} rows, but a point has {d} coordinates."
        )
    try:
        return np.linalg.cholesky(cov)
    except np.linalg.LinAlgError:
        raise ValueError(f"{name} is singular. It must be positive definite.") from None
