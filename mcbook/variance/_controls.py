"""Cancel noise with something correlated: control variates and antithetic pairs."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mcbook._core import _inputs, _labels
from mcbook._core._inputs import Array
from mcbook._core._numbers import slack
from mcbook.estimation import Estimate, _average
from mcbook.variance._combine import outputs, vetted

_REDUNDANT = 1e-9  # a combination of standardised controls that varies less is constant


def control_variates(y: ArrayLike, z: ArrayLike, z_mean: ArrayLike) -> Estimate:
    """Estimate the mean of Y by the average of ``y - (z - z_mean) @ c``.

    The coefficients c are fitted to the same draws, by least squares, and the standard
    error allows for that. A control that is a combination of the others does no harm.

    Like any fit, it needs many draws for each control. With too few, and above all with
    heavy-tailed controls such as high powers, the error bar is too small.

    Parameters
    ----------
    y : array_like, shape (n,)
        Independent draws of the output.
    z : array_like, shape (n,) or (n, m)
        The controls, from the same draws.
    z_mean : float or array_like, shape (m,)
        Their exact means.

    Returns
    -------
    Estimate

    Examples
    --------
    >>> u = np.linspace(0, 1, 50) ** 2
    >>> print(f"{control_variates(3 * u + 1, u, 0.5).value:.4f}")
    2.5000
    """
    fit = Regression(y, z)
    controls = _labels.of(z, 1) if np.ndim(z) == 2 else None
    mean = _inputs.finite(_labels.match(z_mean, "z_mean", controls, "z"), "z_mean")
    if mean.shape not in ((), fit.z_average.shape):
        raise ValueError(
            f"There are {len(fit.z_average)} controls, but z_mean has shape {mean.shape}."
        )
    return fit.vetted(fit.at(mean, exact=True))


def control_coefficients(y: ArrayLike, z: ArrayLike) -> Any:
    """The coefficients that `control_variates` uses: ``Cov(Y, Z) / Var(Z)`` for one.

    Returns
    -------
    float or ndarray, shape (m,)

    Examples
    --------
    >>> print(f"{control_coefficients([1, 4, 7], [0, 1, 2]):.4f}")
    3.0000
    """
    coefficients = Regression(y, z).coefficients
    return coefficients if np.ndim(z) == 2 else float(coefficients[0])


class Regression:
    """The least-squares plane through outputs and controls."""

    def __init__(self, y: ArrayLike, z: ArrayLike) -> None:
        y, z = _labels.together(y=y, z=z)
        y, z = outputs(y, "y"), _inputs.finite(z, "z")
        if z.ndim not in (1, 2) or len(z) != len(y) or z.size == 0:
            raise ValueError(
                f"z must have one row for each of the {len(y)} values of y, not shape "
                f"{z.shape}."
            )
        z = z.reshape(len(y), -1)
        self.z_average, reach = z.mean(axis=0), np.ptp(z, axis=0)
        # Each control in its own units. One that varies only by rounding is constant.
        varies = reach > 1e-13 * np.abs(self.z_average)
        self.units = np.where(varies, reach, np.inf)
        centred = z - self.z_average
        left, sizes, right = np.linalg.svd(centred / self.units, full_matrices=False)
        rank = np.sum(sizes > slack(_REDUNDANT, z) * sizes[0])
        self.rounding = 10 * slack(1e-7, z)
        self.n, self.dof = len(y), len(y) - 1 - int(rank)
        if self.dof < 1:
            raise ValueError(
                f"{len(y)} draws are too few to fit {z.shape[1]} control(s) and leave "
                "anything for an error bar. Use many more draws than controls."
            )
        self.sizes, self.directions = sizes[:rank], right[:rank]
        along = left[:, :rank].T @ (y - y.mean()) / self.sizes
        self.coefficients = along @ self.directions / self.units
        self.y, self.adjusted = y, y - centred @ self.coefficients
        self.residual = _average(self.adjusted)

    def vetted(self, result: Estimate) -> Estimate:
        return vetted(result, self.y, self.adjusted, self.n)

    def at(self, z: Array, exact: bool = False) -> Estimate:
        """The height of the plane, whose error grows away from the controls' average."""
        gap = z - self.z_average
        along = self.directions @ (gap / self.units)
        if (
            exact
            and np.abs(gap / self.units - along @ self.directions).max() > self.rounding
        ):
            raise ValueError(
                "One control is a combination of the others, but its entry in z_mean is "
                "not the same combination of theirs. Check z_mean."
            )
        leverage = 1 + self.n * np.sum((along / self.sizes) ** 2)
        stderr = self.residual.stderr * np.sqrt(leverage * (self.n - 1) / self.dof)
        value = self.residual.value + gap @ self.coefficients
        return Estimate(value, stderr, self.n, dof=self.dof)


def antithetic(y: ArrayLike, y_mirror: ArrayLike) -> Estimate:
    """Estimate a mean from pairs of draws, such as ``h(u)`` and ``h(1 - u)``.

    The pairs are independent, but their members are not, so the standard error comes
    from the averages of the pairs. The result's ``n`` counts both members.

    Parameters
    ----------
    y, y_mirror : array_like, shape (pairs,) or (pairs, ...)
        The two members of each pair, which must have the same distribution.

    Returns
    -------
    Estimate

    Examples
    --------
    >>> antithetic([1, 2, 4], [5, 3, 0])
    Estimate(2.50 ± 0.29, n=6)
    """
    y, y_mirror = _labels.together(y=y, y_mirror=y_mirror)
    if getattr(y, "ndim", 0) == getattr(y_mirror, "ndim", 0) == 2:
        y_mirror = _labels.match(y_mirror, "y_mirror", _labels.of(y, 1), "y", axis=1)
    y, mirror = _inputs.finite(y, "y"), _inputs.finite(y_mirror, "y_mirror")
    if y.shape != mirror.shape:
        raise ValueError(
            f"y has shape {y.shape} and y_mirror {mirror.shape}. They must pair up."
        )
    pairs = (y + mirror) / 2
    result = replace(_average(pairs), n=2 * len(y))
    # Pair by pair, since two members that are equal must not pass for a repeated batch.
    members = np.stack([y, mirror], axis=1).reshape(-1, *y.shape[1:])
    return vetted(result, members, pairs, len(y))
