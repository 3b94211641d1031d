"""Give every SciPy distribution the manners of a frozen one like ``stats.norm(0, 1)``.

That is: ``rvs(size, random_state)``, batches along the first axis, one log density, and
``-inf`` outside the support. Pickled runs name the classes here, so keep their names.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from scipy import stats

from mcbook._core._numbers import Array, is_single

_NEW_NAMES = {
    "ppf": "icdf",
    "sf": "ccdf",
    "logsf": "logccdf",
    "var": "variance",
    "std": "standard_deviation",
}


def frozen(dist: Any) -> Any:
    """The distribution, wrapped if it needs to be. Anything else is left as it is."""
    if isinstance(dist, stats.gaussian_kde):
        return KernelDensity(dist)
    if kind := _JOINT.get(type(dist).__name__):
        return kind(dist)
    if hasattr(dist, "iccdf") and not hasattr(dist, "rvs"):
        if isinstance(dist, type):
            raise TypeError(f"Give {dist.__name__} its parameters, in parentheses.")
        return NewStyle(dist)
    family = getattr(dist, "dist", dist)
    if isinstance(family, stats.rv_discrete):
        shift = _split(dist)[2]
        if not np.ndim(shift) and np.any((getattr(family, "xk", 0) + shift) % 1):
            return Atoms(dist)
    return dist


def is_discrete(dist: Any) -> bool:
    """Whether what `frozen` returned has probabilities and not a density."""
    return hasattr(getattr(dist, "dist", dist), "pmf")


def log_density_of(dist: Any) -> Callable[[Array], Any] | None:
    """A distribution's logpdf or logpmf, as a function of a batch. Otherwise None."""
    dist = frozen(dist)
    for method in ("logpdf", "logpmf"):
        # A frozen discrete distribution may have a logpdf that cannot be called.
        if hasattr(getattr(dist, "dist", dist), method):
            return getattr(dist, method)
    return None


def _require_shape(x: Array, shape: tuple[int, ...]) -> None:
    """SciPy would stretch a point that is too short, and answer for another one."""
    if x.shape[1:] != shape and not np.prod(x.shape[1:]) == np.prod(shape) == 1:
        raise ValueError(
            f"The distribution's points have shape {shape}, but it was given points of "
            f"shape {x.shape[1:]}. Starts and proposals must have its dimension."
        )


class NewStyle:
    """``stats.Normal`` and its kin. Arrays of parameters are independent coordinates."""

    def __init__(self, new: Any) -> None:
        self.new, self.shape = new, np.shape(new.support()[0])
        # Each has both a pdf and a pmf, and the base class that tells is private.
        self.discrete = "DiscreteDistribution" in [c.__name__ for c in type(new).mro()]

    def __getattr__(self, name: str) -> Callable[..., Any]:
        if name[0] == "_" or name.endswith("pdf" if self.discrete else "pmf"):
            raise AttributeError(name)
        if name in ("logpdf", "logpmf"):
            return self.log_density
        method = getattr(self.new, _NEW_NAMES.get(name, name))
        if self.discrete and name.endswith(("cdf", "sf")):
            return lambda x: method(np.floor(x))  # Binomial's slopes between integers
        return np.errstate(all="ignore")(method)

    def log_density(self, x: Array) -> Array:
        method = self.new.logpmf if self.discrete else self.new.logpdf
        if not self.shape:
            return method(x)
        _require_shape(x, self.shape)
        return method(x).reshape(len(x), -1).sum(axis=1)

    def rvs(self, size: int, random_state: Any) -> Array:
        x = self.new.sample(size, rng=random_state)
        return x.astype(int) if self.discrete and np.isfinite(x).all() else x

    def isf(self, q: Array) -> Array:
        try:
            return self.new.iccdf(q)
        except TypeError:  # SciPy 1.17 fails thus in a far tail that has no formula
            return self.new.icdf(1 - q)


def _split(dist: Any) -> tuple[tuple[Any, ...], dict[str, Any], Any]:
    """A discrete distribution's shape parameters, by position and name, and its loc."""
    args, named = getattr(dist, "args", ()), dict(getattr(dist, "kwds", {}))
    shapes = getattr(dist, "dist", dist).numargs
    shift = named.pop("loc", args[shapes] if len(args) > shapes else 0)
    return args[:shapes], named, shift


class Atoms:
    """A discrete distribution off the integers, as a relabelling of one on them.

    SciPy rounds the draws of ``poisson(3, loc=0.5)``, and misses an atom by a last digit.
    """

    def __init__(self, original: Any) -> None:
        self.original, self.family = original, getattr(original, "dist", original)
        self.args, self.named, self.shift = _split(original)
        self.table = getattr(self.family, "xk", None)

    @cached_property
    def integers(self) -> Any:
        """The distribution of the atom's number."""
        if self.table is None:
            return self.family(*self.args, **self.named)
        return stats.rv_discrete(values=(range(len(self.table)), self.family.pk))

    def atom(self, k: Any) -> Array:
        """The atom with each number."""
        return self.shift + (k if self.table is None else self.table[k])

    def number(self, x: Any) -> Array:
        """The number of the atom at x, to within rounding; a fraction between atoms."""
        x = np.asarray(x, dtype=float)
        k = x - self.shift
        if self.table is None:
            nearest = np.round(k)
        else:
            last = len(self.table) - 1
            k = np.interp(k, self.table, range(last + 1), -0.25, last + 0.25)
            nearest = np.round(k).astype(int)
        digits = 2e-7 if is_single(x) else 1e-15
        with np.errstate(invalid="ignore"):
            miss = np.abs(self.atom(nearest) - x) - digits * (abs(x) + abs(self.shift))
        return np.where(miss <= 0, nearest, k)

    def rvs(self, size: int, random_state: Any) -> Array:
        source = self.integers if self.table is None else self.original
        x = source.rvs(size=size, random_state=random_state)
        return self.atom(x) if self.table is None else x

    def logpmf(self, x: Array) -> Array:
        with np.errstate(divide="ignore"):
            return self.integers.logpmf(self.number(x))

    def pmf(self, x: Array) -> Array:
        return np.exp(self.logpmf(x))

    def cdf(self, x: Array) -> Array:
        return self.integers.cdf(np.floor(self.number(x)))

    def __getattr__(self, name: str) -> Any:
        if name not in ("ppf", "isf", "logcdf", "logsf", "support", "var"):
            raise AttributeError(name)
        return getattr(self.original, name)


class Joint:
    """A distribution of vectors or matrices. Subclasses mend the habits of some."""

    def __init__(self, joint: Any) -> None:
        self.joint = joint

    def shape(self) -> tuple[int, ...]:
        """That of one point."""
        return getattr(self.joint, "dims", None) or (self.joint.dim,)

    def rvs(self, size: int, random_state: Any) -> Array:
        return self.joint.rvs(size=size, random_state=random_state)

    def logpdf(self, x: Array) -> Array:
        _require_shape(x, self.shape())
        return self._logpdf(x)

    def _logpdf(self, x: Array) -> Array:
        return self.joint.logpdf(x)


class Counts(Joint):
    def shape(self) -> tuple[int, ...]:
        return np.shape(self.joint.mean())

    def _logpdf(self, x: Array) -> Array:
        inside = ((x >= 0) & (x % 1 == 0)).reshape(len(x), -1).all(axis=1)
        return _where(inside, lambda x: self.joint.logpmf(x.astype(int)), x)


class KernelDensity(Joint):
    def shape(self) -> tuple[int, ...]:
        return (self.joint.d,)

    def rvs(self, size: int, random_state: Any) -> Array:
        x = self.joint.resample(size, random_state).T
        return x[:, 0] if self.joint.d == 1 else x

    def _logpdf(self, x: Array) -> Array:
        return self.joint.logpdf(x.T)


class Dirichlet(Joint):
    def logpdf(self, x: Array) -> Array:
        k = len(self.joint.alpha)
        if x.ndim <= 2 and x[0].size == k - 1:  # the last share may be left out
            x = np.column_stack([x, 1 - x.reshape(len(x), -1).sum(axis=1)])
        _require_shape(x, (k,))
        total = x.sum(axis=1, keepdims=True)
        if np.abs(total - 1).max() > 1e-5:
            raise ValueError(
                "A Dirichlet's points must sum to 1. To move them freely, as a random "
                f"walk does, leave out the last of the {k} coordinates."
            )
        inside = ((x > 0) | ((x == 0) & (self.joint.alpha >= 1))).all(axis=1)
        return _where(inside, lambda x: self.joint.logpdf(x.T), x / total)


class Wishart(Joint):
    def shape(self) -> tuple[int, ...]:
        return self.joint.dim, self.joint.dim

    def _logpdf(self, x: Array) -> Array:
        x = x.reshape(len(x), *self.shape())
        size = np.abs(x).max(axis=(1, 2), keepdims=True)
        if (np.abs(x - x.mT) > 1e-5 * size).any():  # SciPy would read one triangle
            raise ValueError(
                "A Wishart's points must be symmetric matrices. Use a proposal that "
                "keeps them so, or move the entries of a Cholesky factor."
            )
        inside = np.linalg.eigvalsh(x)[:, 0] > 0
        return _where(inside, lambda x: self.joint.logpdf(np.moveaxis(x, 0, -1)), x)


class NormalInverseGamma(Joint):
    def shape(self) -> tuple[int, ...]:
        return (2,)

    def rvs(self, size: int, random_state: Any) -> Array:
        return np.column_stack(self.joint.rvs(size, random_state))

    def _logpdf(self, x: Array) -> Array:
        return self.joint.logpdf(*x.T)


class Correlations:
    """``stats.random_correlation``, which draws one matrix at a time."""

    def __init__(self, joint: Any) -> None:
        self.joint = joint

    def rvs(self, size: int, random_state: Any) -> Array:
        return np.array([self.joint.rvs(random_state) for _ in range(size)])


def _where(inside: Array, logpdf: Callable[[Array], Any], x: Array) -> Array:
    """A log density that SciPy would refuse to compute outside the support."""
    values = np.full(len(x), -np.inf)
    if inside.any():
        values[inside] = logpdf(x[inside])
    return values


# By name, since the classes are private.
_JOINT: dict[str, Callable[[Any], Any]] = {
    "multivariate_normal_frozen": Joint,
    "multivariate_t_frozen": Joint,
    "matrix_normal_frozen": Joint,
    "matrix_t_frozen": Joint,
    "vonmises_fisher_frozen": Joint,
    "multinomial_frozen": Counts,
    "multivariate_hypergeom_frozen": Counts,
    "random_table_frozen": Counts,
    "dirichlet_frozen": Dirichlet,
    "wishart_frozen": Wishart,
    "invwishart_frozen": Wishart,
    "normal_inverse_gamma_frozen": NormalInverseGamma,
    "random_correlation_frozen": Correlations,
}
