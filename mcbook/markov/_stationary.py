"""Solve for the stationary distribution of a chain, small or large and sparse.

Grassmann, Taksar and Heyman's elimination removes a state by rerouting what flows through
it. It never subtracts, so that even tiny probabilities keep their digits.
"""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from mcbook._core._inputs import Array

MOST_DENSE = 2000  # states of a sparse chain that may be written out as a full matrix
_MOST_FILL = 4_000_000  # entries that elimination may add
_MOST_WORK = 200_000_000  # entries that a method may visit: some seconds


def closed_classes(a: sparse.csr_array) -> list[Array]:
    """The states of a class that the chain cannot leave, and of a second if it has one."""
    labels = csgraph.connected_components(a, connection="strong")[1]
    i, j = a.nonzero()
    closed = np.setdiff1d(labels, labels[i[labels[i] != labels[j]]])
    return [np.flatnonzero(labels == label) for label in closed[:2]]


def of_dense(matrix: Array) -> Array:
    """Eliminate the states of an irreducible chain one by one, from the last."""
    a = matrix.copy()
    for k in range(len(a) - 1, 0, -1):
        a[k, :k] += a[k, k + 1 :] @ a[k + 1 :, :k]  # the routes through those removed
        a[:k, k] += a[:k, k + 1 :] @ a[k + 1 :, k]
        a[:k, k] /= a[k, :k].sum()
    p = np.ones(len(a))
    for k in range(1, len(a)):
        p[k] = p[:k] @ a[:k, k]
        p[: k + 1] /= p[: k + 1].sum()
    return p


def of_sparse(a: sparse.csr_array) -> Array:
    """The same for a sparse chain, or else an error, in bounded time and memory."""
    with np.errstate(all="ignore"):
        for method in (_by_elimination, _by_iteration):
            if (p := method(a)) is not None and np.isfinite(p).all():
                return p
    raise ValueError(
        f"This chain of {a.shape[0]:,} states is too entangled to solve exactly, and "
        "mixes too slowly to solve by iteration. Lump some states together, or simulate."
    )


def _by_elimination(a: sparse.csr_array) -> Array | None:
    """Remove many states at a time, no two of them neighbours, until few are left."""
    rounds, work, room = [], 0, a.nnz + _MOST_FILL
    while (k := a.shape[0]) > 200 and (k > MOST_DENSE or a.nnz < k * k / 20):
        a = a - sparse.diags_array(a.diagonal())
        leaving = a.sum(axis=1)
        fill = np.diff(a.indptr) * np.bincount(a.indices, minlength=k)
        # Take each state that makes fewer new routes than any of its neighbours does.
        cost = np.where(leaving > 1e-290, fill, np.inf)
        cost += np.random.default_rng(0).random(k)  # breaks ties
        i, j = a.nonzero()
        gone = cost <= 2 * np.median(cost)
        gone[np.where(cost[i] > cost[j], i, j)] = False
        gone &= cost < np.inf
        work += 10 * a.nnz
        if (
            not gone.any()
            or a.nnz + fill[gone].sum() > 2 * room
            or work > 3 * _MOST_WORK
        ):
            return None
        kept = a[~gone]
        onward = sparse.diags_array(1 / leaving[gone]) @ a[gone][:, ~gone]
        rounds.append((gone, kept[:, gone], leaving[gone]))
        a = kept[:, ~gone] + kept[:, gone] @ onward

    # Routes against a strong drift underflow to zero, and leave states behind.
    a.eliminate_zeros()
    closed, *others = closed_classes(a)
    if others:
        return None
    p = np.zeros(k)
    p[closed] = of_dense(a[closed][:, closed].toarray())
    for gone, inward, leaving in reversed(rounds):
        known, p = p, np.empty(len(gone))
        p[~gone], p[gone] = known, known @ inward / leaving
        p /= p.sum()
    return p


def _by_iteration(a: sparse.csr_array) -> Array | None:
    """Step from unlike starts until they agree, which a slow chain cannot fake."""
    p, step = np.random.default_rng(0).random((a.shape[0], 3)), a.T.tocsr()
    for _ in range(min(2 * _MOST_WORK // a.nnz // 10, 2000)):
        for _ in range(10):
            p = 0.1 * p + 0.9 * (step @ p)  # a chance of staying put ends any period
        p /= p.sum(axis=0)
        if (np.ptp(p, axis=1) <= 1e-11 * p[:, 0]).all() and np.allclose(
            step @ p, p, rtol=1e-10, atol=0
        ):
            return p[:, 0]
    return None
