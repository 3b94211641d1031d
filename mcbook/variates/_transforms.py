"""Draws built from other draws: by a change of variables, a mixture or a sum."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mcbook._core import _inputs, _labels
from mcbook._core._inputs import Array, Seed
from mcbook.variates._inversion import discrete, open_uniform


def box_muller(n: int, *, rng: Seed = None) -> Array:
    """Draw standard normal numbers, two from each pair of uniform ones.

    Parameters
    ----------
    n : int
        The number of draws. Draws ``2 i`` and ``2 i + 1`` are a pair.
    rng : int, Generator or None
        The source of randomness.

    Returns
    -------
    ndarray, shape (n,)

    Examples
    --------
    >>> print(f"{box_muller(100_000, rng=1).std():.1f}")
    1.0
    """
    n = _inputs.count(n)
    u1, u2 = open_uniform(n + n % 2, rng).reshape(2, -1)
    radius = np.sqrt(-2 * np.log(u1))
    angle = 2 * np.pi * u2
    return np.column_stack([radius * np.cos(angle), radius * np.sin(angle)]).ravel()[:n]


def composition(
    weights: ArrayLike, components: Sequence[Any], n: int, *, rng: Seed = None
) -> Array:
    """Draw from a mixture: choose a component, then draw from it.

    Parameters
    ----------
    weights : array_like, shape (k,)
        The probability of each component.
    components : sequence of k samplers
        SciPy distributions, or functions of ``(n, rng)``.
    n : int
        The number of draws.
    rng : int, Generator or None
        The source of randomness.

    Returns
    -------
    ndarray, shape (n,) or (n, d)

    Examples
    --------
    >>> from scipy import stats
    >>> x = composition([0.9, 0.1], [stats.norm(0), stats.norm(10)], 100_000, rng=1)
    >>> print(f"{x.mean():.1f}")
    1.0
    """
    rng = np.random.default_rng(rng)
    order = (
        range(len(components)) if _labels.of(weights) is None else _labels.of(weights)
    )
    components = list(_labels.match(components, "components", order, "weights"))
    if _inputs.probabilities(weights, "weights").shape != (len(components),):
        raise ValueError(
            f"Give one weight for each of the {len(components)} components."
        )
    chosen = discrete(_inputs.real(weights, "weights"), n, rng=rng)
    parts = [
        _inputs.draws_from(components[j], int(size), rng, f"component {j}")
        for j, size in enumerate(np.bincount(chosen))
        if size
    ]
    _same_shape(parts)
    grouped = np.concatenate(parts)
    draws = np.empty_like(grouped)
    draws[np.argsort(chosen, kind="stable")] = grouped
    return draws


def convolution(components: Sequence[Any], n: int, *, rng: Seed = None) -> Array:
    """Draw a sum of independent random variables.

    Parameters
    ----------
    components : sequence of samplers
        The terms of the sum: SciPy distributions, or functions of ``(n, rng)``.
    n : int
        The number of draws.
    rng : int, Generator or None
        The source of randomness.

    Returns
    -------
    ndarray, shape (n,) or (n, d)

    Examples
    --------
    >>> from scipy import stats
    >>> erlang = convolution([stats.expon()] * 3, 100_000, rng=1)
    >>> print(f"{erlang.mean():.1f}")
    3.0
    """
    rng, n = np.random.default_rng(rng), _inputs.count(n)
    components = list(*_labels.together(components=components))
    if not components:
        raise ValueError("components is empty. Give at least one term of the sum.")
    _inputs.fits_in_memory(n)
    total = 0 + _inputs.draws_from(components[0], n, rng, "component 0")
    for j, component in enumerate(components[1:], start=1):
        term = _inputs.draws_from(component, n, rng, f"component {j}")
        _same_shape([total, term])
        total = total + term
    return total


def _same_shape(parts: list[Array]) -> None:
    shapes = sorted({part.shape[1:] for part in parts})
    if len(shapes) > 1:
        raise ValueError(f"The components' draws must have one shape, not {shapes}.")
