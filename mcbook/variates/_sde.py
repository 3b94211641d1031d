"""Brownian motion, and differential equations driven by it."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from mcbook._core import _inputs, _mixing
from mcbook._core._inputs import Array, Seed


def brownian(t: ArrayLike, n: int, *, rng: Seed = None) -> Array:
    """Draw paths of standard Brownian motion, which is zero at time zero.

    Parameters
    ----------
    t : array_like, shape (m,)
        Increasing times, none negative.
    n : int
        The number of paths.
    rng : int, Generator or None
        The source of randomness.

    Returns
    -------
    ndarray, shape (n, m)

    Examples
    --------
    >>> print(brownian([0, 1, 4], 100_000, rng=1).std(axis=0).round(1))
    [0. 1. 2.]
    """
    t, n = _inputs.increasing(t, "t"), _inputs.count(n)
    if t[0] < 0:
        raise ValueError(f"Brownian motion starts at time 0, but t starts at {t[0]}.")
    _inputs.fits_in_memory(n, len(t))
    z = np.random.default_rng(rng).standard_normal((n, len(t)))
    return np.cumsum(np.sqrt(np.diff(t, prepend=0)) * z, axis=-1)


def euler_maruyama(
    drift: Callable[[Array, float], ArrayLike],
    diffusion: Callable[[Array, float], ArrayLike],
    start: ArrayLike,
    t: ArrayLike,
    n: int,
    *,
    noise: ArrayLike | None = None,
    rng: Seed = None,
) -> Array:
    """Solve the Itô equation ``dX = drift(X, t) dt + diffusion(X, t) dW``.

    Each coordinate of a vector state has a Brownian motion of its own.

    Parameters
    ----------
    drift, diffusion : callable
        Functions of the states of all paths, of shape (n,) or (n, d), and the time.
        They return that shape, or the shape of one state, or a number. There is a
        warning if the value for one path depends on the others.
    start : float or array_like, shape (d,)
        The state at ``t[0]``, the same for all paths.
    t : array_like, shape (m,)
        Increasing times. One step is taken between each and the next.
    n : int
        The number of paths.
    noise : array_like, shape (n, m) or (n, d, m), optional
        The Brownian paths W at the times ``t``, in order to compare two solutions
        driven by the same noise. By default new ones are drawn.
    rng : int, Generator or None
        The source of randomness.

    Returns
    -------
    ndarray, shape (n, m) or (n, d, m)

    Examples
    --------
    >>> t = np.linspace(0, 5, 501)
    >>> x = euler_maruyama(lambda x, t: -x, lambda x, t: 2**0.5, 3.0, t, 10_000, rng=1)
    >>> print(f"{x[:, -1].std():.1f}")
    1.0
    """
    rng, n = np.random.default_rng(rng), _inputs.count(n)
    t, start = _inputs.increasing(t, "t"), _inputs.finite(start, "start")
    shape = (n, *start.shape)
    _inputs.fits_in_memory(*shape, len(t))
    w = None if noise is None else _inputs.finite(noise, "noise")
    if w is not None and w.shape != (*shape, len(t)):
        raise ValueError(f"noise must have shape {(*shape, len(t))}, not {w.shape}.")

    def term(function: Callable[..., ArrayLike], name: str, i: int) -> Array:
        value = _inputs.real(function(x[i].copy(), t[i]), f"The value of {name}")
        if value.shape not in ((), start.shape, shape):
            raise ValueError(
                f"{name} returned shape {value.shape} for states of shape {shape}. "
                "It must return one value for each."
            )
        return value

    x = np.empty((len(t), *shape))
    x[0] = start
    for i, dt in enumerate(np.diff(t)):
        if w is None:
            dw = np.sqrt(dt) * rng.standard_normal(shape)
        else:
            dw = w[..., i + 1] - w[..., i]
        with np.errstate(over="ignore", invalid="ignore"):
            x[i + 1] = x[i] + term(drift, "drift", i) * dt
            x[i + 1] += term(diffusion, "diffusion", i) * dw
        if not np.isfinite(x[i + 1]).all():
            path = np.argwhere(~np.isfinite(x[i + 1]))[0, 0]
            raise ValueError(
                f"Path {path} stops being finite after x = {_inputs.show(x[i, path])} "
                f"at t = {t[i]:.6g}. Take smaller steps, or make drift and diffusion "
                "defined for every state that a step can reach."
            )
    steps = {0, (len(t) - 1) // 2, len(t) - 2}
    for function, name in ((drift, "drift"), (diffusion, "diffusion")):
        if n > 1 and any(_mixes_paths(function, x[i], t[i]) for i in steps):
            _mixing.report(name)
    return np.moveaxis(x, 0, -1)


def _mixes_paths(function: Callable[..., ArrayLike], x: Array, t: float) -> bool:
    """Whether a term, for the states x, differs from what each path would get alone."""

    def at(states: Array) -> Array:
        return np.broadcast_to(function(states.copy(), t), states.shape)

    if (values := _mixing.repeatable(lambda: at(x))) is None:
        return False
    # Paths may hardly differ, and then only the size of the batch can show it.
    alone = _mixing.in_part(lambda: at(x[:1])[0], values[0], values)
    return alone or _mixing.in_rows(at, x, values)
