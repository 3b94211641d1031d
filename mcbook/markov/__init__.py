"""Markov chains on the states 0, 1, ..., k - 1, where everything can be computed exactly.

In a transition matrix, ``matrix[i, j]`` is the probability of moving from i to j, so rows
sum to one and a distribution ``p`` becomes ``p @ matrix``. It may be a SciPy sparse matrix.
Labelled tables are matched by label, and the states numbered in the order of the rows.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.sparse import csgraph

from mcbook._core import _inputs, _labels
from mcbook._core._inputs import Array, Seed
from mcbook._core._numbers import is_single, slack
from mcbook.markov import _stationary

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
    a = _transition(matrix)
    _labels.warn_if_renumbered(matrix, "matrix")
    x, steps = _inputs.states(starts, int, "starts"), _inputs.count(steps, "steps", 0)
    if ((x < 0) | (x >= a.shape[0])).any():
        raise ValueError(
            f"starts must be states from 0 to {a.shape[0] - 1}, not {starts!r}."
        )
    _inputs.fits_in_memory(2, steps + 1, x.size)
    u = np.random.default_rng(rng).random((steps, *x.shape))
    path = np.empty((steps + 1, *x.shape), dtype=int)
    path[0] = x
    # The inverse transform, with the rows' distribution functions laid end to end.
    cdf, last = np.cumsum(a.data), a.indptr[1:] - 1
    before = np.r_[0, cdf[last[:-1]]]
    for t in range(steps):
        entry = cdf.searchsorted(before[path[t]] + u[t], side="right")
        path[t + 1] = a.indices[np.minimum(entry, last[path[t]])]
    return np.moveaxis(path, 0, -1)


def stationary(matrix: ArrayLike) -> Array:
    """The distribution p, of shape (k,), with ``p @ matrix == p``.

    Raises
    ------
    ValueError
        If there is more than one, or a large sparse chain defeats both elimination and
        iteration.

    Examples
    --------
    >>> stationary([[0.7, 0.3], [0.1, 0.9]])
    array([0.25, 0.75])
    """
    a = _transition(matrix)
    recurrent, p = _closed_class(a), np.zeros(a.shape[0])
    a = a[recurrent][:, recurrent]
    p[recurrent] = _stationary.solve(a, dense=not sparse.issparse(matrix))
    return p


def is_irreducible(matrix: ArrayLike) -> bool:
    """Whether every state can be reached from every other, in some number of steps.

    Examples
    --------
    >>> is_irreducible([[0, 1], [1, 0]]), is_irreducible([[1, 0], [0.5, 0.5]])
    (True, False)
    """
    return bool(
        csgraph.connected_components(_transition(matrix), connection="strong")[0] == 1
    )


def period(matrix: ArrayLike) -> int:
    """The greatest common divisor of an irreducible chain's possible return times.

    Examples
    --------
    >>> period([[0, 1], [1, 0]]), period([[0.5, 0.5], [1, 0]])
    (2, 1)
    """
    a = _transition(matrix)
    if not is_irreducible(a):
        raise ValueError(
            "The chain is reducible, so its states need not share a period."
        )
    distance = csgraph.dijkstra(a, unweighted=True, indices=0).astype(int)
    i, j = a.nonzero()
    return int(np.gcd.reduce(distance[i] + 1 - distance[j]))


def is_reversible(matrix: Any, p: ArrayLike | None = None) -> bool:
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
    a = _transition(matrix)
    single = is_single(
        np.real(matrix.tocsr().data if sparse.issparse(matrix) else matrix)
    )
    if p is None:
        p = stationary(matrix)
    else:
        p = _per_state(p, "p", matrix, "matrix")
        p, single = _inputs.probabilities(p, "p"), single or is_single(p)
    if p.shape != a.shape[:1]:
        raise ValueError(f"p must have one entry for each of the {a.shape[0]} states.")
    flow = sparse.diags_array(p) @ a
    excess = abs(flow - flow.T) - (1e-4 if single else 1e-9) * flow
    return bool(excess.max() <= 1e-300)


def total_variation(p: ArrayLike, q: ArrayLike) -> Any:
    """The largest difference between the probabilities that p and q give to any event.

    The states run along the last axis, and the other axes broadcast.

    Examples
    --------
    >>> print(total_variation([1, 0], [0.25, 0.75]))
    0.75
    """
    p, q = _labels.completed(p, q)
    if _labels.of(p, -1) is None:
        _labels.warn_if_renumbered(q, "q", -1)
    elif _labels.of(q, -1) is None:
        _labels.warn_if_renumbered(p, "p", -1)
    q = _labels.match(q, "q", _labels.of(p, -1), "p", -1)
    if getattr(p, "ndim", 0) == getattr(q, "ndim", 0) == 2:
        p, q = _labels.together(p=p, q=q)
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
        If the chain never mixes, because it is periodic or has several closed classes;
        or if it is sparse, with more than 2,000 states.

    Examples
    --------
    >>> mixing_time([[0.9, 0.1], [0.1, 0.9]], 0.01)
    18
    """
    if not 1e-12 <= epsilon < 1:
        raise ValueError(f"epsilon must be between 1e-12 and 1, not {epsilon}.")
    a = _transition(matrix)
    if sparse.issparse(matrix) and a.shape[0] > _stationary.MOST_DENSE:
        raise ValueError(
            "The powers of a sparse matrix are dense, so mixing_time takes one of up to "
            f"{_stationary.MOST_DENSE:,} states, not {a.shape[0]:,}. Follow a single start "
            "with p = p @ matrix and total_variation."
        )
    p, recurrent = stationary(a.toarray()), _closed_class(a)
    if (cycle := period(a[recurrent][:, recurrent])) > 1:
        raise ValueError(f"The chain has period {cycle}, so it never mixes.")

    def mixed(power: Array) -> bool:
        return total_variation(power, p).max() <= epsilon

    # The distance never rises, so square until mixed and then search by halves.
    powers = [a.toarray()]
    while not mixed(powers[-1]):
        if len(powers) > 60:
            raise ValueError("The chain has not mixed after 2**60 steps.")
        square = powers[-1] @ powers[-1]
        powers.append(square / square.sum(axis=1, keepdims=True))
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
        Sparse if the proposal is, and with the states in the order of its rows.

    Examples
    --------
    >>> metropolis_matrix(np.log([1, 4]), [[0, 1], [1, 0]])
    array([[0.  , 1.  ],
           [0.25, 0.75]])
    """
    q = _transition(proposal, "proposal")
    log_p = _per_state(log_density, "log_density", proposal, "proposal")
    if log_p.shape != q.shape[:1] or not np.isfinite(log_p.max()):
        raise ValueError(
            f"log_density must hold {q.shape[0]} numbers, each finite or -inf, not all "
            "-inf."
        )
    i, j = q.nonzero()
    with np.errstate(divide="ignore", invalid="ignore"):
        log_ratio = (log_p[j] + np.log(q[j, i])) - (log_p[i] + np.log(q.data))
    matrix = q.copy()
    # fmin accepts the 0 / 0 of a move out of a state that has probability zero.
    matrix.data *= np.exp(np.fmin(log_ratio, 0)) * np.isfinite(log_p[j])
    matrix = matrix + sparse.diags_array((q - matrix).sum(axis=1))
    return matrix if sparse.issparse(proposal) else matrix.toarray()


def _transition(matrix: Any, name: str = "matrix") -> sparse.csr_array:
    """A checked copy that holds only the possible moves, in order."""
    if not sparse.issparse(matrix):
        matrix = _inputs.finite(_labels.square(matrix, name), name)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or not matrix.shape[0]:
        raise ValueError(f"{name} must be square, not of shape {matrix.shape}.")
    a = sparse.csr_array(matrix, copy=True)
    a.data = _inputs.finite(a.data, f"The entries of {name}")
    a.sum_duplicates()
    a.eliminate_zeros()
    if (a.data < 0).any():
        raise ValueError(f"{name} must hold probabilities, none negative.")
    total = a.sum(axis=1)
    worst = total[np.abs(total - 1).argmax()]
    if abs(worst - 1) > slack(1e-7, a.data):
        if not np.allclose(total, 1) and np.allclose(a.sum(axis=0), 1):
            raise ValueError(
                f"The columns of {name} sum to 1, but its rows must. Transpose it."
            )
        raise ValueError(
            f"The entries in each row of {name} must sum to 1, not {worst:.8g}. "
            "Divide them by their sum."
        )
    a.data /= np.repeat(total, np.diff(a.indptr))
    return a


def _per_state(values: ArrayLike, name: str, matrix: Any, owner: str) -> Array:
    """One number for each state, in the order of the matrix's rows."""
    if _labels.of(matrix) is None:
        _labels.warn_if_renumbered(values, name)
    return _inputs.real(_labels.match(values, name, _labels.of(matrix), owner), name)


def _closed_class(a: sparse.csr_array) -> Array:
    """The states of the only class that the chain cannot leave."""
    closed = _stationary.closed_classes(a)
    if len(closed) > 1:
        first, second = sorted(states[0] for states in closed)
        raise ValueError(
            f"The chain has many stationary distributions, because states {first} and "
            f"{second} lie in separate sets that it can never leave."
        )
    return closed[0]
