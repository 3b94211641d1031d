"""The posterior of one parameter, by quadrature."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import integrate, special

from mcbook._core import _inputs
from mcbook._core._density import LogDensity
from mcbook._core._inputs import Array, Seed
from mcbook.variates import tabulated

_POINTS = 2001


class Posterior:
    """The posterior of one parameter, normalised by quadrature: an exact answer.

    The grid closes in on the region where the density is within ``exp(-40)`` of its peak.

    Parameters
    ----------
    log_joint : callable
        The log of prior times likelihood, at an array of parameter values.
    low, high : float
        An interval that holds all of the posterior.

    Attributes
    ----------
    mean, sd : float
        The posterior mean and standard deviation.
    log_evidence : float
        The log of the integral of ``exp(log_joint)``.

    Examples
    --------
    >>> Posterior(lambda x: -((x - 3) ** 2) / 8, -100, 100)
    Posterior(mean=3, sd=2)
    """

    def __init__(
        self, log_joint: Callable[[Array], Any], low: float, high: float
    ) -> None:
        self._log_joint = log_joint
        for zoom in range(10):
            grid, step = np.linspace(low, high, _POINTS, retstep=True)
            log_p = LogDensity(log_joint, True, "log_joint")(grid)
            inside = np.flatnonzero(log_p > log_p.max() - 40)
            if not len(inside) or (
                zoom == 0 and max(log_p[[0, -1]]) > log_p.max() - 20
            ):
                raise ValueError(
                    f"The posterior does not lie within [{low:g}, {high:g}]. If the data "
                    "are in other units than the prior assumes, rescale them."
                )
            if len(inside) > _POINTS / 4:
                break
            low = grid[max(inside[0] - 1, 0)]
            high = grid[min(inside[-1] + 1, _POINTS - 1)]
        self._grid, self._weights = grid, special.softmax(log_p)
        self.log_evidence = float(special.logsumexp(log_p) + np.log(step))
        self.mean = self.expect(lambda x: x)
        self.sd = self.expect(lambda x: (x - self.mean) ** 2) ** 0.5

    def expect(self, h: Callable[[Array], Any]) -> float:
        """The posterior mean of a smooth function, which takes an array of values."""
        matters = self._weights > 0
        return float(self._weights[matters] @ h(self._grid[matters]))

    def logpdf(self, x: ArrayLike) -> Any:
        """The normalised log density."""
        return self._log_joint(np.asarray(x, dtype=float)) - self.log_evidence

    def pdf(self, x: ArrayLike) -> Any:
        """The normalised density."""
        return np.exp(self.logpdf(x))

    def cdf(self, x: ArrayLike) -> Any:
        """The distribution function."""
        table = integrate.cumulative_trapezoid(self._weights, initial=0)
        return np.interp(np.asarray(x, dtype=float), self._grid, table / table[-1])

    def rvs(self, size: int = 1, random_state: Seed = None) -> Array:
        """Independent draws, of shape (size,). The argument names are SciPy's."""
        return tabulated(self._grid, self.cdf(self._grid), size, rng=random_state)

    def __repr__(self) -> str:
        return f"Posterior(mean={self.mean:.5g}, sd={self.sd:.3g})"


def normal_logpdf(x: Any, mean: Any, sd: Any) -> Any:
    """SciPy's is many times slower on the small arrays that a chain passes."""
    return -(((x - mean) / sd) ** 2 + np.log(2 * np.pi * sd**2)) / 2


def under_normal_prior(
    log_likelihood: Callable[[Array], Any], mean: float, sd: float
) -> Posterior:
    mean = _inputs.number(mean, "prior_mean")
    sd = _inputs.number(sd, "prior_sd", positive=True)
    return Posterior(
        lambda x: log_likelihood(x) + normal_logpdf(x, mean, sd),
        mean - 15 * sd,
        mean + 15 * sd,
    )
