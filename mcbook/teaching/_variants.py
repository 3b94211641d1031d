"""Homework data that differ from student to student.

The same key and ID must give the same data in every release. So the random numbers come
from a hash, not from NumPy's generators, whose streams may change, and the recipes below
must never be altered.
"""

import hashlib
import unicodedata
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import integrate, signal, special

from mcbook._core import _inputs
from mcbook._core._inputs import Array
from mcbook._core._quadrature import gauss_hermite
from mcbook.models import ar1, sdof, stiffness


@dataclass(frozen=True, repr=False, eq=False)
class Variant:
    """One student's synthetic data for a homework, as returned by `variant`.

    Attributes
    ----------
    homework : str
    data : dict
        For "hw1", the "force_sd", and the (mean, sd) of the "mass", "damping" and
        "stiffness". For "hw2", the "force", the measured "acceleration" and "dt". For
        "hw3", the "series".
    """

    homework: str
    data: dict[str, Any]

    @cached_property
    def exact(self) -> dict[str, float]:
        """The answers by quadrature.

        For "hw2" and "hw3" they are the posterior "mean" and "sd", and for "hw2" also the
        posterior mean of the "peak_displacement". For "hw1" the "mean" peak is Šidák's
        upper bound, which is within 0.2% of it.
        """
        return _HOMEWORK[self.homework][1](**self.data)

    def __repr__(self) -> str:
        return f"Variant({self.homework}, with {', '.join(self.data)})"


def variant(homework: str, course_key: str, student_id: str | int) -> Variant:
    """A student's own data for a homework. They are the same in every release.

    Parameters
    ----------
    homework : {"hw1", "hw2", "hw3"}
    course_key, student_id : str
        Any text. Spaces and letter case are ignored; leading zeros are not.

    Returns
    -------
    Variant

    Examples
    --------
    >>> mine = variant("hw3", "spring term", "ab 123")
    >>> mine.data["series"].shape
    (200,)
    >>> mine.exact == variant("hw3", "spring term", "AB123").exact
    True
    """
    _inputs.one_of(homework, "homework", *_HOMEWORK)
    u = uniforms(
        2001, homework, _tidy(course_key, "course key"), _tidy(student_id, "student ID")
    )
    return Variant(homework, _HOMEWORK[homework][0](u))


def uniforms(n: int, *words: str) -> Array:
    """Numbers in (0, 1) that depend on the words alone."""
    digest = hashlib.shake_256("\n".join(words).encode()).digest(4 * n)
    return (np.frombuffer(digest, "<u4") + 0.5) / 2**32


def _tidy(text: str | int, name: str) -> str:
    if isinstance(text, bool) or not isinstance(text, str | int | np.integer):
        raise TypeError(f"The {name} must be text, in quotes, not {text!r}.")
    plain = unicodedata.normalize("NFKC", str(text)).casefold()
    # Pasted text may also carry invisible marks, such as a zero-width space.
    tidy = "".join(
        c for c in plain if not c.isspace() and unicodedata.category(c) != "Cf"
    )
    if not tidy:
        raise ValueError(f"The {name} is empty. Fill it in, between the quotes.")
    return tidy


def _hw1_data(u: Array) -> dict[str, Any]:
    low, high = [0.8, 0.8, 0.03, 0.08, 0.8], [1.5, 1.25, 0.07, 0.12, 1.2]
    force, m, spread, c, k = (low + np.subtract(high, low) * u[:5]).round(3).tolist()
    return {
        "force_sd": force,
        "mass": (m, spread),
        "damping": (c, 0.03),
        "stiffness": (k, 0.1),
    }


def _hw1_exact(force_sd: float, **parameters: tuple[float, float]) -> dict[str, float]:
    z, w = gauss_hermite(3, 3)
    mean, sd = np.array(list(parameters.values())).T
    # The response to any pulse after the first is a delayed copy of that to the second.
    pulses = np.eye(2, 1000)[:, None]
    first, second = sdof.response(pulses, 0.01, *(mean + sd * z).T).acceleration
    y, sds = np.linspace(0, 12, 61), np.sqrt(first**2 + np.cumsum(second**2, axis=-1))
    below = np.prod(special.erf(y[:, None] / sds[:, None] / np.sqrt(2)), axis=-1)
    return {"mean": force_sd * float(w @ integrate.trapezoid(1 - below, y))}


def _hw2_data(u: Array) -> dict[str, Any]:
    force, noise = special.ndtri(u[1:]).reshape(2, 1000)
    force = (2.1 * force).round(6)
    exact = sdof.response(force, 0.1, 1, 0.1, 0.72 + 0.16 * u[0]).acceleration
    return {"force": force, "acceleration": (exact + noise).round(6), "dt": 0.1}


def _hw2_exact(force: Array, acceleration: Array, dt: float) -> dict[str, float]:
    def peak(k: Array) -> Array:
        return np.abs(sdof.response(force, dt, 1, 0.1, k).displacement).max(axis=-1)

    posterior = stiffness.posterior(force, acceleration, dt)
    return {
        "mean": posterior.mean,
        "sd": posterior.sd,
        "peak_displacement": posterior.expect(peak),
    }


def _hw3_data(u: Array) -> dict[str, Any]:
    series = signal.lfilter([1], [1, -(0.25 + 0.5 * u[0])], special.ndtri(u[1:202]))
    return {"series": series[1:].round(6)}


def _hw3_exact(series: Array) -> dict[str, float]:
    posterior = ar1.posterior(series)
    return {"mean": posterior.mean, "sd": posterior.sd}


_HOMEWORK: dict[str, tuple[Any, Any]] = {
    "hw1": (_hw1_data, _hw1_exact),
    "hw2": (_hw2_data, _hw2_exact),
    "hw3": (_hw3_data, _hw3_exact),
}
