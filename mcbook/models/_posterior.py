"""The posterior of one parameter, by quadrature."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import integrate, special

from mcbook._core import _inputs, _mixing
from mcbook._core._density import LogDensity
from mcbook._core._inputs import Array, Seed
from mcbook._core._numbers import warn
from mcbook.variates import tabulated

_POINTS, _FINE_POINTS = 2001, 16_001
_AGREE = (
    1e-3  # how closely two grids must agree, in evidence and in standard deviations
)


class Posterior:
    """The posterior of one parameter, normalised by quadrature: an exact answer.

    The grid closes in on the region where the density is within ``exp(-40)`` of its peak.
    A finer one then searches the whole interval for other peaks, spikes and edges, and
    takes over if it finds any. A spike far narrower than 1 / 16,000 of the interval can
    still go unseen.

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
        self._log_joint, density = log_joint, LogDensity(log_joint, True, "log_joint")
        low, high = _inputs.increasing([low, high], "[low, high]").tolist()
        search = np.linspace(low, high, _FINE_POINTS)
        for zoom in range(10):
            grid, step = np.linspace(low, high, _POINTS, retstep=True)
            log_p = density(grid)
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
        self._integrate(grid, log_p, step)
        self._look_closer(density, search)

    def _look_closer(self, density: LogDensity, search: Array) -> None:
        """Change to an adaptive grid if it disagrees with the even one."""
        even, low, high = vars(self).copy(), self._grid[0], self._grid[-1]
        within = np.linspace(low, high, len(search))
        search = np.r_[search[search < low], within, search[search > high]]
        grid, log_p = _refined(density, np.unique(search))
        self._integrate(grid, log_p + np.log(np.gradient(grid)), 1)
        units = {"log_evidence": 1, "mean": self.sd, "sd": self.sd}
        if all(abs(vars(self)[k] - even[k]) <= _AGREE * units[k] for k in units):
            vars(self).update(even)  # on a smooth density it is the more accurate

    def _integrate(self, grid: Array, log_p: Array, step: float) -> None:
        self._grid, self._weights = grid, special.softmax(log_p)
        self.log_evidence = float(special.logsumexp(log_p) + np.log(step))
        self.mean = self.expect(lambda x: x)
        self.sd = self.expect(lambda x: (x - self.mean) ** 2) ** 0.5

    def expect(self, h: Callable[[Array], Any]) -> float:
        """The posterior mean of a smooth function, which takes an array of values."""
        x, weights = self._grid[self._weights > 0], self._weights[self._weights > 0]
        values = np.array(_inputs.real(h(x.copy()), "h(x)"))
        mean, few = float(weights @ values), np.array([0, 1, 2]) * len(x) // 5
        if _mixing.in_part(lambda: h(x[few]), values[few], values):
            _mixing.report("h", "A mean over the grid is not the posterior mean.")
        return mean

    def logpdf(self, x: ArrayLike) -> Any:
        """The normalised log density."""
        return self._log_joint(_inputs.real(x, "x")) - self.log_evidence

    def pdf(self, x: ArrayLike) -> Any:
        """The normalised density."""
        return np.exp(self.logpdf(x))

    def cdf(self, x: ArrayLike) -> Any:
        """The distribution function."""
        table = integrate.cumulative_trapezoid(self._weights, initial=0)
        return np.interp(_inputs.real(x, "x"), self._grid, table / table[-1])

    def rvs(self, size: int = 1, random_state: Seed = None) -> Array:
        """Independent draws, of shape (size,). The argument names are SciPy's."""
        return tabulated(self._grid, self.cdf(self._grid), size, rng=random_state)

    def __repr__(self) -> str:
        return f"Posterior(mean={self.mean:.5g}, sd={self.sd:.3g})"


class _Smooth(Posterior):
    """That of one of the book's models, whose likelihoods are costly but have one peak."""

    def _look_closer(self, density: LogDensity, search: Array) -> None:
        return


def _refined(density: LogDensity, grid: Array) -> tuple[Array, Array]:
    """A grid, and the log density on it, with points added wherever it is too coarse."""
    log_p = density(grid)
    for _ in range(12):
        p, width = np.exp(log_p - log_p.max()), np.diff(grid)
        with np.errstate(invalid="ignore"):
            rise = np.nan_to_num(np.diff(log_p))
        # The mass that a steep interval leaves in doubt, as a share of it all.
        doubt = np.abs(np.diff(p)) * width * np.abs(rise).clip(max=1) / (p[1:] @ width)
        steep = np.argsort(-doubt)[: min(500, np.sum(doubt > 3e-5))]
        # However low a sharp peak looks, its top may lie between the points.
        up, down = rise[:-1], -rise[1:]
        peaks = np.flatnonzero((up >= 0) & (down >= 0) & (np.maximum(up, down) > 0.25))
        peaks = peaks[np.argsort(-log_p[peaks + 1])[:20]]
        split = np.unique(np.r_[steep, peaks, peaks + 1])
        if not len(split):
            break
        new = (grid[split, None] + width[split, None] * np.arange(1, 8) / 8).ravel()
        grid, order = np.unique(np.r_[grid, new], return_index=True)
        log_p = np.r_[log_p, density(new)][order]
    if doubt.sum() > 0.01:
        warn(
            f"log_joint is too rough near {grid[log_p.argmax()]:.6g} for the quadrature "
            "to be trusted. If the density is infinite there, transform the parameter."
        )
    return grid, log_p


def normal_logpdf(x: Any, mean: Any, sd: Any) -> Any:
    """SciPy's is many times slower on the small arrays that a chain passes."""
    return -(((x - mean) / sd) ** 2 + np.log(2 * np.pi * sd**2)) / 2


def under_normal_prior(
    log_likelihood: Callable[[Array], Any], mean: float, sd: float
) -> Posterior:
    mean = _inputs.number(mean, "prior_mean")
    sd = _inputs.number(sd, "prior_sd", positive=True)
    return _Smooth(
        lambda x: log_likelihood(x) + normal_logpdf(x, mean, sd),
        mean - 15 * sd,
        mean + 15 * sd,
    )
