"""A Monte Carlo estimate with its error bar."""

import math
import re
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from mcbook._core import _doubts, _inputs, _labels
from mcbook._core._inputs import Array

__all__ = ["Estimate", "estimate"]

# A format's alignment, its flags, its width, and what is left to apply to each number.
_FORMAT = re.compile(r"(.?[<>^])?([-+ ]?z?#?)(\d*)(.*)", re.DOTALL)
_Result = TypeVar("_Result", bound="Estimate")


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
    dof : float or ndarray
        Degrees of freedom of the standard error, or of each. Infinite, the default,
        treats the standard error as known.

    Examples
    --------
    >>> print(Estimate(3.47491, 0.01213, 1000))
    3.475 ± 0.012
    >>> print(Estimate(2.7536e-89, 4.3e-91, 100_000))
    (2.754 ± 0.043)e-89
    >>> f"{Estimate(0.04312, 0.00064, 100_000):.2%}"
    '4.31% ± 0.06%'
    """

    value: Any
    stderr: Any
    n: int
    dof: Any = field(default=math.inf, kw_only=True)

    # A slot and not a field, so that vars, asdict and replace know nothing of it.
    __slots__ = ("_worth", "__dict__", "__weakref__")

    @property
    def _trials(self) -> Any:
        """For a probability, how many independent trials it is worth; otherwise NaN.

        Infinity stands for the usual interval, cut off at 0 and 1.
        """
        return getattr(self, "_worth", math.nan)

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_worth": self._trials}

    def __setstate__(self, state: dict[str, Any]) -> None:
        for name, value in state.items():
            object.__setattr__(self, name, value)

    def __post_init__(self) -> None:
        matched = _labels.together(value=self.value, stderr=self.stderr)
        for name, numbers in zip(("value", "stderr"), matched, strict=True):
            array = _inputs.real(numbers, name)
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

        An average of zeros and ones is a probability, and has Clopper and Pearson's
        interval instead. That stays within [0, 1], and holds however few the events.

        Examples
        --------
        >>> low, high = Estimate(10.0, 1.0, 1000).interval()
        >>> round(low, 2), round(high, 2)
        (8.04, 11.96)
        >>> low, high = estimate([False] * 1000).interval()
        >>> low, round(high, 4)
        (0.0, 0.0037)
        """
        if not 0 < level < 1:
            raise ValueError(f"level must be between 0 and 1, like 0.95, not {level}.")
        half_width = special.stdtrit(self.dof, (1 + level) / 2) * self.stderr
        low, high = self.value - half_width, self.value + half_width
        if not (plain := np.isnan(self._trials)).all():
            counted = np.isfinite(self._trials)
            trials = np.where(counted, self._trials, 1)
            exact = _clopper_pearson(self.value, trials, level)
            ends = np.where(counted, exact, np.clip((low, high), 0, 1))
            low, high = np.where(plain, (low, high), ends)
        return (low, high) if np.ndim(low) else (float(low), float(high))

    def __getitem__(self, index: Any) -> "Estimate":
        """Some of the quantities in an array of estimates."""
        if not np.ndim(self.value):
            raise TypeError("This Estimate holds one number. Use .value and .stderr.")
        dof = self.dof[index] if np.ndim(self.dof) else self.dof
        part = Estimate(self.value[index], self.stderr[index], self.n, dof=dof)
        trials = np.broadcast_to(self._trials, self.value.shape)[index]
        object.__setattr__(part, "_worth", trials)
        return part

    def __format__(self, spec: str) -> str:
        match = _FORMAT.fullmatch(spec)
        assert match  # every part is optional
        align, flags, width, digits = match.groups("")
        if np.ndim(self.value):
            shown = range(min(len(self.value), 8))
            parts = [format(self[i], flags + digits) for i in shown]
            text = f"[{', '.join(parts)}{', ...' if len(self.value) > 8 else ''}]"
        elif not self.stderr > 0 and self._trials > 0:  # "0 ± 0" would claim too much
            ends = (_near_one(x, digits) for x in (self.value, *self.interval()))
            text = "{} (95%: {} to {})".format(*ends)
        elif digits:
            text = f"{self.value:{flags}{digits}} ± {self.stderr:{digits}}"
        else:
            text = _plus_minus(self.value, self.stderr)
        return format(text, (align or ">") + width)

    def __str__(self) -> str:
        return format(self)

    def __repr__(self) -> str:
        return f"Estimate({self}, n={self.n})"


def _clopper_pearson(p: Any, trials: Any, level: float) -> tuple[Array, Array]:
    """The probabilities at which as many events, or as few, would just be a surprise."""
    p, tail = np.clip(p, 0, 1), (1 - level) / 2
    events, others = p * trials, (1 - p) * trials
    low = np.where(events > 0, special.betaincinv(events, others + 1, tail), 0)
    high = np.where(others > 0, special.betaincinv(events + 1, others, 1 - tail), 1)
    return low, high


def _near_one(p: float, digits: str) -> str:
    """A probability, with enough digits to tell it from 0 and from 1."""
    nines = -math.floor(math.log10(1 - p)) if 0.5 < p < 1 else 0
    return format(p, digits or f".{max(2, nines + 1)}g")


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
        One draw per row. Booleans, or zeros and ones, estimate a probability.

    Returns
    -------
    Estimate
        The average over the first axis, with standard error ``s / sqrt(n)``.

    Warns
    -----
    UserWarning
        If the error bar cannot be trusted, because the values have a heavy tail, are all
        or nearly all the same, or repeat as if from one seed. Silence proves nothing: a
        small sample of skewed values can look harmless.

    Examples
    --------
    >>> estimate([1.0, 2.0, 3.0, 4.0])
    Estimate(2.50 ± 0.65, n=4)
    """
    y = _inputs.finite(values, "values")
    result = _average(y)
    # Booleans are a probability for certain, whose interval allows for having no spread.
    is_event = np.asarray(values).dtype == bool
    _doubts.warn(
        (_doubts.repeated if is_event else _doubts.of_draws)(y.reshape(len(y), -1))
    )
    return _as_probability(result, _doubts.is_indicator(y), len(y), exactly=True)


def _average(y: Array) -> Estimate:
    """The mean of checked, independent draws and its error, with no questions asked."""
    if y.ndim == 0 or len(y) < 2:
        raise ValueError(
            "A standard error needs at least 2 draws along the first axis, "
            f"but the values have shape {y.shape}."
        )
    n, exponent = len(y), _doubts.exponent(y)
    y = np.ldexp(y, -exponent)
    mean = y.mean(axis=0)
    stderr = y.std(axis=0, ddof=1) / np.sqrt(n)
    return Estimate(np.ldexp(mean, exponent), np.ldexp(stderr, exponent), n, dof=n - 1)


def _as_probability(
    result: _Result, where: Any, trials: Any, *, exactly: bool = False
) -> _Result:
    """Mark a new result, or some of its quantities, as a probability.

    Unless it is ``exactly`` the share of that many independent trials, it is worth as many
    as would give its error bar (Korn and Graubard 1998). The number given then serves only
    where no variation was seen.
    """
    if not exactly:
        p, stderr = np.asarray(result.value), np.asarray(result.stderr)
        stderr = stderr * special.stdtrit(result.dof, 0.975) / special.ndtri(0.975)
        with np.errstate(all="ignore"):
            # Some estimators can come closer to 0 or 1 than their error, or go beyond.
            events, others = np.maximum(p / stderr, 1), np.maximum((1 - p) / stderr, 1)
            varies = stderr > 1e-13 * np.abs(p)
            trials = np.where(varies, events * others, trials)
            # With a million events, and as many others, the two intervals are one.
            trials = np.where(
                varies & (np.minimum(events, others) > 1e3), np.inf, trials
            )
    object.__setattr__(result, "_worth", np.where(where, trials, np.nan))
    return result
