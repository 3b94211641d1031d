"""A Monte Carlo estimate with its error bar."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from mcbook._core import _inputs

__all__ = ["Estimate", "estimate"]


@dataclass(frozen=True, repr=False)
class Estimate:
    """An estimate and its standard error.

    Attributes
    ----------
    value : float or ndarray
        The estimate. An array holds several quantities estimated together.
    stderr : float or ndarray
        Its standard error, of the same shape.
    n : int
        The number of draws behind it.
    dof : float
        Degrees of freedom of the standard error. Infinite, the default, treats the
        standard error as known.

    Examples
    --------
    >>> print(Estimate(3.47491, 0.01213, 1000))
    3.475 ± 0.012
    >>> print(Estimate(2.7536e-89, 4.3e-91, 100_000))
    (2.754 ± 0.043)e-89
    """

    value: Any
    stderr: Any
    n: int
    dof: float = field(default=math.inf, kw_only=True)

    def __post_init__(self) -> None:
        for name in ("value", "stderr"):
            array = _inputs.real(getattr(self, name), name)
            held = _inputs.read_only(array.copy()) if array.ndim else float(array)
            object.__setattr__(self, name, held)
        if np.shape(self.value) != np.shape(self.stderr):
            raise ValueError(
                f"value has shape {np.shape(self.value)} and stderr has shape "
                f"{np.shape(self.stderr)}. Give one standard error for each value."
            )
        if np.any(self.stderr < 0):
            raise ValueError(f"stderr cannot be negative: {self.stderr}.")

    def interval(self, level: float = 0.95) -> tuple[Any, Any]:
        """The confidence interval ``(low, high)``, from Student's t distribution.

        Examples
        --------
        >>> low, high = Estimate(10.0, 1.0, 1000).interval()
        >>> round(low, 2), round(high, 2)
        (8.04, 11.96)
        """
        if not 0 < level < 1:
            raise ValueError(f"level must be between 0 and 1, like 0.95, not {level}.")
        half_width = float(special.stdtrit(self.dof, (1 + level) / 2)) * self.stderr
        return self.value - half_width, self.value + half_width

    def __getitem__(self, index: Any) -> "Estimate":
        """Some of the quantities in an array of estimates."""
        if not np.ndim(self.value):
            raise TypeError("This Estimate holds one number. Use .value and .stderr.")
        return Estimate(self.value[index], self.stderr[index], self.n, dof=self.dof)

    def __str__(self) -> str:
        if not np.ndim(self.value):
            return _plus_minus(self.value, self.stderr)
        parts = [str(self[i]) for i in range(min(len(self.value), 8))]
        return f"[{', '.join(parts)}{', ...' if len(self.value) > 8 else ''}]"

    def __repr__(self) -> str:
        return f"Estimate({self}, n={self.n})"


def _plus_minus(value: float, stderr: float) -> str:
    """Two digits of the error, and the value to the same decimal place."""
    if not (math.isfinite(value) and 0 < stderr < math.inf):
        return f"{value:.6g} ± {stderr:.2g}"
    size = math.floor(math.log10(max(abs(value), stderr)))
    last = max(int(f"{stderr:.1e}".split("e")[1]) - 1, size - 14)
    if size >= -4 and last <= 2:
        places = max(-last, 0)
        return f"{round(value, -last):z.{places}f} ± {round(stderr, -last):.{places}f}"
    unit, places = 10.0 ** max(size, -307), max(size, -307) - last
    return (
        f"({value / unit:z.{places}f} ± {stderr / unit:.{places}f})e{max(size, -307)}"
    )


def estimate(values: ArrayLike) -> Estimate:
    """Estimate a mean from independent draws.

    Parameters
    ----------
    values : array_like, shape (n,) or (n, ...)
        One draw per row. Booleans estimate a probability.

    Returns
    -------
    Estimate
        The average over the first axis, with standard error ``s / sqrt(n)``.

    Examples
    --------
    >>> estimate([1.0, 2.0, 3.0, 4.0])
    Estimate(2.50 ± 0.65, n=4)
    """
    y = _inputs.finite(values, "values")
    if y.ndim == 0 or len(y) < 2:
        raise ValueError(
            "A standard error needs at least 2 draws along the first axis, "
            f"but values has shape {y.shape}."
        )
    n = len(y)
    # Rescale by a power of two, which is exact, so that squaring cannot underflow.
    _, exponent = np.frexp(np.abs(y).max(axis=0))
    y = np.ldexp(y, -exponent)
    mean = y.mean(axis=0)
    stderr = y.std(axis=0, ddof=1) / np.sqrt(n)
    return Estimate(np.ldexp(mean, exponent), np.ldexp(stderr, exponent), n, dof=n - 1)
