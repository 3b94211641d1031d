"""One problem on which to compare estimators: an uncertain oscillator near resonance.

Its mass, damping and stiffness are independent normals, with means 1, 0.1 and 1 and
standard deviations 0.05, 0.03 and 0.1. It starts from rest and is driven by the force
``sin(0.8 t)`` for 20 seconds. The output is its root-mean-square displacement.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy import integrate

from mcbook._core import _inputs
from mcbook._core._inputs import Array
from mcbook._core._quadrature import gauss_hermite
from mcbook.models import sdof
from mcbook.models._memory import batches

__all__ = ["moments", "rms_displacement"]

_MEAN, _SD = np.array([1, 0.1, 1]), np.array([0.05, 0.03, 0.1])
_FREQUENCY, _DURATION = 0.8, 20


def rms_displacement(z: ArrayLike, steps: int = 200) -> Array:
    """The output, as a function of three standard normal inputs.

    Parameters
    ----------
    z : array_like, shape (..., 3)
        The mass, damping and stiffness, in standard deviations from their means.
    steps : int
        The number of time steps. Fewer give a cheaper and cruder model.

    Returns
    -------
    ndarray, shape (...)

    Examples
    --------
    >>> rms_displacement([[0, 0, 0], [0, 0, -1]]).round(1)
    array([2.1, 2.6])
    """
    z, steps = _inputs.finite(z, "z"), _inputs.count(steps, "steps")
    if z.shape[-1:] != (3,):
        raise ValueError(f"z must have shape (..., 3), not {z.shape}.")
    t, dt = np.linspace(0, _DURATION, steps + 1, retstep=True)
    parameters, squares = _MEAN + _SD * z.reshape(-1, 3), []
    for batch in batches(parameters, steps):
        x = sdof.response(np.sin(_FREQUENCY * t), float(dt), *batch.T).displacement
        squares.append(integrate.trapezoid(x**2) / steps)
    return np.sqrt(np.concatenate(squares)).reshape(z.shape[:-1])


def moments(steps: int = 200) -> tuple[float, float]:
    """The mean and variance of the output, by Gauss-Hermite quadrature.

    Examples
    --------
    >>> np.round(moments(), 2)
    array([2.15, 0.24])
    """
    z, w = gauss_hermite(20, 3)
    y = rms_displacement(z, steps)
    mean = float(w @ y)
    return mean, float(w @ (y - mean) ** 2)
