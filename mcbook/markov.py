"""Markov chains on the states 0, 1, ..., k - 1, where everything can be computed exactly.

In a transition matrix, ``matrix[i, j]`` is the probability of moving from i to j, so rows
sum to one and a distribution ``p`` becomes ``p @ matrix``.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csgraph

from mcbook._core import _inputs
from mcbook._core._inputs import Array, Seed

__all__ = [
    "is_irreducible",
    "is_reversible",
    "metropolis_matrix",
    "mixing_time",
    "period",
    "simulate",
    "stationary",
    "total_variation",
]


def simulate(
    matrix: ArrayLike, starts: ArrayLike, steps: int, *, rng: Seed = None
) -> Array:
    """Simulate a chain, or several.

    Parameters
    ----------
    matrix : array_like, shape (k, k)
        The transition matrix.
    starts : int or array_like of int, shape (chains,)
        The first state of each chain.
    steps : int
        The number of transitions.
    rng : int, Generator or None
        The source of randomness.

    Returns
    -------
    ndarray of int, shape (steps + 1,) or (chains, steps + 1)
        The states, beginning with the start.

    Examples
    --------
    >>> simulate([[0, 1], [1, 0]], 0, 4)
    array([0, 1, 0, 1, 0])
    """
    cdf = np.cumsum(_transition(matrix), axis=1)
    cdf /= cdf[:, -1:]
    x, steps = _inputs.states(starts, int, "starts"), _inputs.count(steps, "steps", 0)
    if ((x < 0) | (x >= len(cdf))).any():
        raise ValueError(
            f"starts must be states from 0 to {len(cdf) - 1}, not {starts!r}."
        )
    _inputs.fits_in_memory(2, steps + 1, x.size)
    u = np.random.default_rng(rng).random((steps, *x.shape, 1))
    path = np.empty((steps + 1, *x.shape), dtype=int)
    path[0] = x
    for t in range(steps):
        path[t + 1] = (u[t] < cdf[path[t]]).argmax(axis=-1)  # the inverse transform
    return np.moveaxis(path, 0, -1)


def stationary(matrix: ArrayLike) -> Array:
    """The distribution p, of shape (k,), with ``p @ matrix == p``.

    Raises
    ------
    ValueError
        If there is more than one.

    Examples
    --------
    >>> stationary([[0.7, 0.3], [0.1, 0.9]])
    array([0.25, 0.75])
    """
    full = _transition(matrix)
    recurrent = _closed_class(full)
    # Grassmann, Taksar and Heyman's elimination never subtracts, so that even tiny
    # probabilities keep their digits.
    a = full[np.ix_(recurrent, recurrent)]
    for k in range(len(a) - 1, 0, -1):
        a[:k, k] /= a[k, :k].sum()
        a[:k, :k] += np.outer(a[:k, k], a[k, :k])
    weights = np.ones(len(a))
    for k in range(1, len(a)):
        weights[k] = weights[:k] @ a[:k, k]
        weights[: k + 1] /= weights[: k + 1].sum()
    p = np.zeros(len(full))
    p[recurrent] = weights
    return p


def is_irreducible(matrix: ArrayLike) -> bool:
    """Whether every state can be reached from every other, in some number of steps.

    Examples
    --------
    >>> is_irreducible([[0, 1], [1, 0]]), is_irreducible([[1, 0], [0.5, 0.5]])
    (True, False)
    """
    return bool(_classes(_transition(matrix)).max() == 0)


def period(matrix: ArrayLike) -> int:
    """The greatest common divisor of an irreducible chain's possible return times.

    Examples
    --------
    >>> period([[0, 1], [1, 0]]), period([[0.5, 0.5], [1, 0]])
    (2, 1)
    """
    if not is_irreducible(matrix):
        raise ValueError(
            "The chain is reducible, so its states need not share a period."
        )
    edges = _transition(matrix) > 0
    distance = csgraph.shortest_path(edges, unweighted=True, indices=0).astype(int)
    i, j = np.nonzero(edges)
    return int(np.gcd.reduce(distance[i] + 1 - distance[j]))


def is_reversible(matrix: ArrayLike, p: ArrayLike | None = None) -> bool:
    """Whether detailed balance holds: ``p[i] * matrix[i, j] == p[j] * matrix[j, i]``.

    Parameters
    ----------
    matrix : array_like, shape (k, k)
        The transition matrix.
    p : array_like, shape (k,), optional
        The distribution to test. The default is the stationary one.

    Examples
    --------
    >>> is_reversible([[0, 1, 0], [0, 0, 1], [1, 0, 0]])
    False
    """
    matrix = _transition(matrix)
    p = stationary(matrix) if p is None else _inputs.probabilities(p, "p")
    if p.shape != (len(matrix),):
        raise ValueError(f"p must have one entry for each of the {len(matrix)} states.")
    flow = p[:, None] * matrix
    return bool(np.allclose(flow, flow.T, rtol=1e-9, atol=1e-300))


def total_variation(p: ArrayLike, q: ArrayLike) -> Any:
    """The largest difference between the probabilities that p and q give to any event.

    The states run along the last axis, and the other axes broadcast.

    Examples
    --------
    >>> print(total_variation([1, 0], [0.25, 0.75]))
    0.75
    """
    p, q = _inputs.probabilities(p, "p"), _inputs.probabilities(q, "q")
    if p.shape[-1] != q.shape[-1]:
        raise ValueError(f"p has {p.shape[-1]} states but q has {q.shape[-1]}.")
    return np.abs(p - q).sum(axis=-1) / 2


def mixing_time(matrix: ArrayLike, epsilon: float = 0.25) -> int:
    """The fewest steps that bring every start within ``epsilon`` of stationarity.

    Distance is total variation.

    Raises
    ------
    ValueError
        If the chain never mixes, because it is periodic or has several closed classes.

    Examples
    --------
    >>> mixing_time([[0.9, 0.1], [0.1, 0.9]], 0.01)
    18
    """
    if not 1e-12 <= epsilon < 1:
        raise ValueError(f"epsilon must be between 1e-12 and 1, not {epsilon}.")
    matrix = _transition(matrix)
    p, recurrent = stationary(matrix), _closed_class(matrix)
    if (cycle := period(matrix[np.ix_(recurrent, recurrent)])) > 1:
        raise ValueError(f"The chain has period {cycle}, so it never mixes.")

    def mixed(power: Array) -> bool:
        return total_variation(power, p).max() <= epsilon

    # The distance never rises, so square until mixed and then search by halves.
    powers = [matrix]
    while not mixed(powers[-1]):
        if len(powers) > 60:
            raise ValueError("The chain has not mixed after 2**60 steps.")
        powers.append(_transition(powers[-1] @ powers[-1]))
    steps, power = 0, np.eye(len(p))
    if mixed(power):
        return 0
    for k in reversed(range(len(powers))):
        if not mixed(longer := power @ powers[k]):
            steps, power = steps + 2**k, longer
    return steps + 1


def metropolis_matrix(log_density: ArrayLike, proposal: ArrayLike) -> Array:
    """The transition matrix of the Metropolis-Hastings algorithm.

    Parameters
    ----------
    log_density : array_like, shape (k,)
        The log of each state's probability, which need not be normalised.
    proposal : array_like, shape (k, k)
        The transition matrix of the proposal.

    Returns
    -------
    ndarray, shape (k, k)

    Examples
    --------
    >>> metropolis_matrix(np.log([1, 4]), [[0, 1], [1, 0]])
    array([[0.  , 1.  ],
           [0.25, 0.75]])
    """
    q = _transition(proposal, "proposal")
    log_p = _inputs.real(log_density, "log_density")
    if log_p.shape != (len(q),) or not np.isfinite(log_p.max()):
        raise ValueError(
            f"log_density must hold {len(q)} numbers, each finite or -inf, not all -inf."
        )
    with np.errstate(divide="ignore", invalid="ignore"):
        log_flow = log_p[:, None] + np.log(q)
        # fmin accepts the 0 / 0 of a move out of a state that has probability zero.
        matrix = q * np.exp(np.fmin(log_flow.T - log_flow, 0))
    matrix[:, np.isinf(log_p)] = 0
    return matrix + np.diag((q - matrix).sum(axis=1))


def _transition(matrix: ArrayLike, name: str = "matrix") -> Array:
    a = _inputs.finite(matrix, name)
    if a.ndim != 2 or a.shape[0] != a.shape[1]:
        raise ValueError(f"{name} must be square, not of shape {a.shape}.")
    if not np.allclose(a.sum(axis=1), 1) and np.allclose(a.sum(axis=0), 1):
        raise ValueError(
            f"The columns of {name} sum to 1, but its rows must. Transpose it."
        )
    return _inputs.probabilities(a, f"The entries in each row of {name}")


def _classes(matrix: Array) -> Array:
    """A label for each state, shared by those that can reach each other."""
    return csgraph.connected_components(matrix > 0, connection="strong")[1]


def _closed_class(matrix: Array) -> Array:
    """The states of the only class that the chain cannot leave."""
    labels = _classes(matrix)
    i, j = np.nonzero(matrix)
    closed = np.setdiff1d(labels, labels[i[labels[i] != labels[j]]])
    if len(closed) > 1:
        a, b = (np.argmax(labels == label) for label in closed[:2])
        raise ValueError(
            f"The chain has many stationary distributions, because states {min(a, b)} and "
            f"{max(a, b)} lie in separate sets that it can never leave."
        )
    return np.flatnonzero(labels == closed[0])
