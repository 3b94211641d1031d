"""The single-degree-of-freedom oscillator, ``m x'' + c x' + k x = f(t)``."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg

from mcbook._core import _inputs, _labels
from mcbook._core._inputs import Array

__all__ = ["Response", "response"]


@dataclass(frozen=True, repr=False, eq=False)
class Response:
    """The motion of oscillators, with time along the last axis.

    Attributes
    ----------
    displacement, velocity, acceleration : ndarray, shape (..., steps)
    """

    displacement: Array
    velocity: Array
    acceleration: Array

    def __repr__(self) -> str:
        return f"Response(shape={self.displacement.shape})"


def response(
    force: ArrayLike,
    dt: float,
    mass: ArrayLike,
    damping: ArrayLike,
    stiffness: ArrayLike,
) -> Response:
    """Solve the equation of motion from rest, for many oscillators at once.

    The solution is exact for a force that is linear between its samples, at any damping
    and either sign of stiffness. An unstable oscillator that outgrows floating-point
    numbers is reported as ``inf`` from then on.

    Parameters
    ----------
    force : array_like, shape (..., steps)
        The force at the times ``0, dt, 2 dt, ...``.
    dt : float
        The time step.
    mass, damping, stiffness : float or array_like
        They broadcast against each other and the leading axes of ``force``.

    Returns
    -------
    Response

    Examples
    --------
    A unit force on an undamped unit oscillator gives ``1 - cos(t)``.

    >>> response(np.ones(3), np.pi / 2, 1, 0, 1).displacement.round(6)
    array([0., 1., 2.])
    """
    # The rows of a table of forces are oscillators; those of a Series are times.
    rows = force if getattr(force, "ndim", 0) == 2 else None
    _, mass, damping, stiffness = _labels.together(
        force=rows, mass=mass, damping=damping, stiffness=stiffness
    )
    f = _inputs.finite(force, "force")
    dt = _inputs.number(dt, "dt", positive=True)
    m = _inputs.finite(mass, "mass")
    c = _inputs.finite(damping, "damping")
    k = _inputs.finite(stiffness, "stiffness")
    if f.ndim == 0 or f.shape[-1] == 0:
        raise ValueError("force must be a record, with time along its last axis.")
    if (m <= 0).any():
        raise ValueError(f"mass must be positive, but one is {m.min():.6g}.")
    try:
        shape = np.broadcast_shapes(f.shape[:-1], m.shape, c.shape, k.shape)
    except ValueError:
        raise ValueError(
            f"mass, damping and stiffness have shapes {m.shape}, {c.shape} and "
            f"{k.shape}, which do not broadcast against force's {f.shape[:-1]}. "
            "Time must be the last axis of force."
        ) from None
    steps = f.shape[-1]
    _inputs.fits_in_memory(4, *shape, steps)

    # Time goes first while stepping, so that each step reads adjacent memory.
    f = np.moveaxis(np.broadcast_to(f, (*shape, steps)), -1, 0)
    push = np.divide(f, m, order="C")
    x, v = np.zeros((2, steps, *shape))
    with np.errstate(over="ignore", invalid="ignore"):
        (xx, xv, x0, x1), (vx, vv, v0, v1) = _one_step(dt, c / m, k / m)
        for i in range(steps - 1):
            x[i + 1] = xx * x[i] + xv * v[i] + x0 * push[i] + x1 * push[i + 1]
            v[i + 1] = vx * x[i] + vv * v[i] + v0 * push[i] + v1 * push[i + 1]
        a = push - c / m * v - k / m * x
    if not np.isfinite(a).all():
        lost = ~np.isfinite(a)
        x[lost] = v[lost] = a[lost] = np.inf
    return Response(*(np.moveaxis(part, 0, -1) for part in (x, v, a)))


def _one_step(dt: float, c: Array, k: Array) -> Array:
    """The next (x, v) of a unit mass, per unit of x, v, this force and the next.

    A linear force obeys f'' = 0, so (x, v, f, f') solves a linear system with no input,
    and one matrix exponential advances it. Time is counted in steps to keep the matrix
    well scaled.
    """
    system = np.zeros((*np.broadcast_shapes(c.shape, k.shape), 4, 4))
    system[..., 0, 1] = system[..., 1, 2] = system[..., 2, 3] = 1
    system[..., 1, 0], system[..., 1, 1] = -k * dt**2, -c * dt
    step = linalg.expm(system)[..., :2, :]
    step[..., 2] -= step[..., 3]  # f' is the next force minus this one
    step = step * np.outer([1, 1 / dt], [1, dt, dt**2, dt**2])
    return np.ascontiguousarray(np.moveaxis(step, (-2, -1), (0, 1)))
