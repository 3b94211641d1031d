"""Read a caller's array as real numbers, without losing what it says."""

import inspect
import warnings
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

Array: TypeAlias = NDArray[Any]

FLOAT = np.dtype(float)
PLAIN = frozenset({float, int, bool, np.float64, np.int64, np.bool_, np.ndarray})
_MOST_DENSE = 25_000_000  # entries of a sparse matrix that may be written out: 200 MB


def warn(message: str) -> None:
    """A warning that points at the caller's own line, however deep it was found."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("mcbook."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


def warn_if_boolean(logs: Any, name: str) -> None:
    """An indicator is a density, and read as a log density it is 1 or e."""
    if np.asarray(logs).dtype == bool:
        warn(
            f"{name} gives true or false, which are read as the logarithms 1 and 0. For a "
            "region, write np.where(inside, 0, -np.inf)."
        )


def whole(values: Any, name: str) -> Array:
    """An array of its own type, none of whose entries is masked or NaT."""
    if sparse.issparse(values):
        if np.prod(values.shape, dtype=float) > _MOST_DENSE:
            raise ValueError(
                f"{name} is sparse, but is needed in full, and shape {values.shape} is "
                "too large for that."
            )
        return values.toarray()
    if _has_mask(values):
        raise TypeError(
            f"{name} must hold real numbers, but has masked entries. What lies under a "
            "mask is not data: drop those entries, or say what they are with .filled()."
        )
    if hasattr(getattr(values, "dtype", None), "tz"):
        values = np.asarray(values, f"M8[{values.dtype.unit}]")  # not as objects
    array = np.asarray(values)
    if array.dtype.kind in "mM" and np.isnat(array).any():
        raise ValueError(f"{name} has a missing time (NaT). Drop it, or fill it in.")
    return array


def _has_mask(values: Any) -> bool:
    """NumPy drops the masks of arrays inside a list, so look there too."""
    if isinstance(values, np.ma.MaskedArray):
        return bool(np.ma.is_masked(values))
    if not isinstance(values, list | tuple) or PLAIN.issuperset(map(type, values)):
        return False
    return any(map(_has_mask, values))


def real(values: ArrayLike, name: str) -> Array:
    """An array of floats."""
    if type(values) is np.ndarray and values.dtype is FLOAT:
        return values
    try:
        array = whole(values, name)
    except ValueError as error:
        if "sequence" not in str(error):
            raise
        raise TypeError(f"{name} must hold real numbers: {error}") from None
    if array.dtype.kind == "O" and array.ndim:  # let NumPy see what the objects are
        array = whole(array.tolist(), name)

    if array.dtype.kind == "c":
        # An inverse Fourier transform or an eigenvector may be complex in name only.
        noise = 100 * np.finfo(array.dtype).eps * np.abs(array.real)
        noise = noise.max(initial=0, where=np.isfinite(noise))
        if not (np.abs(array.imag) <= noise).all():
            raise TypeError(
                f"{name} must hold real numbers, not complex ones. Take the modulus, or "
                "give the real and imaginary parts as separate numbers."
            )
        array = array.real
    elif array.dtype.kind in "mM":
        unit = np.datetime_data(array.dtype)[0]
        warn(
            f"{name} holds times, which are read as numbers of the unit '{unit}'"
            f"{' since 1970' * (array.dtype.kind == 'M')}. Choose the unit yourself, by "
            "dividing durations by one such as np.timedelta64(1, 's')."
        )
    try:
        if array.dtype.kind == "O" and any(
            isinstance(
                entry, np.timedelta64 | np.datetime64 | np.complexfloating | np.ndarray
            )
            for entry in array.flat
        ):
            raise TypeError("it has times, complex numbers or arrays among them")
        return np.asarray(array, dtype=float)
    except (TypeError, ValueError) as error:
        raise TypeError(
            f"{name} must hold real numbers, with none missing: {error}."
        ) from None


def is_single(values: ArrayLike) -> bool:
    """Whether numbers were rounded to single precision, whatever holds them now.

    Such numbers have 24 binary digits. Those with far fewer, like 0.25 or 1000, are exact.
    """
    x = np.asarray(values, dtype=float)
    digits = np.frexp(x[np.isfinite(x)])[0]
    return bool(not (digits * 2**24 % 1).any() and (digits * 2**16 % 1).any())


def slack(double: float, *arrays: ArrayLike) -> float:
    """A relative allowance for rounding: that given, or more for single precision."""
    return max(double, 1e-5) if any(map(is_single, arrays)) else double
