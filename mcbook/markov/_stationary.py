"""Solve for the stationary distribution of a chain, small or large and sparse.

Grassmann, Taksar and Heyman's elimination removes a state by rerouting what flows through
it. It never subtracts, so that even tiny probabilities keep their digits. They are held as
logs, since beyond a valley that underflows there may be another peak.
"""

import numpy as np
from scipy import sparse, special
from scipy.sparse import csgraph, linalg

from mcbook._core._inputs import Array

MOST_DENSE = 2000  # states of a sparse chain that may be written out as a full matrix
_MOST_FILL = 4_000_000  # entries that elimination may add
_MOST_WORK = 200_000_000  # entries that a method may visit: a second or two


def closed_classes(a: sparse.csr_array) -> list[Array]:
    """The states of a class that the chain cannot leave, and of a second if it has one."""
    labels = csgraph.connected_components(a, connection="strong")[1]
    i, j = a.nonzero()
    closed = np.setdiff1d(labels, labels[i[labels[i] != labels[j]]])
    return [np.flatnonzero(labels == label) for label in closed[:2]]


def solve(a: sparse.csr_array, dense: bool) -> Array:
    """That of an irreducible chain. If not ``dense``, in bounded time and memory."""
    methods = [_by_elimination, _by_factoring, _by_iteration]
    with np.errstate(all="ignore"):
        for method in [lambda a: _one_by_one(a.toarray())] * dense + methods:
            if (log_p := method(a)) is not None and np.isfinite(log_p.max()):
                return special.softmax(log_p)
    raise ValueError(
        f"This chain of {a.shape[0]:,} states mixes too slowly to solve by iteration, and "
        "is beyond the reach of elimination. Lump some states together, or simulate it."
    )


def _one_by_one(a: Array) -> Array:
    """Eliminate the states from the last to the second, overwriting the matrix."""
    for k in range(len(a) - 1, 0, -1):
        a[k, :k] += a[k, k + 1 :] @ a[k + 1 :, :k]  # the routes through those removed
        a[:k, k] += a[:k, k + 1 :] @ a[k + 1 :, k]
        a[:k, k] /= a[k, :k].sum()
    log_p = np.zeros(len(a))
    for k in range(1, len(a)):
        log_p[k] = np.logaddexp.reduce(log_p[:k] + np.log(a[:k, k]))
    return log_p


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
        work += 5 * a.nnz
        if not gone.any() or a.nnz + fill[gone].sum() > 2 * room or work > _MOST_WORK:
            return None
        kept = a[~gone]
        onward = sparse.diags_array(1 / leaving[gone]) @ a[gone][:, ~gone]
        rounds.append((gone, kept[:, gone].tocoo(), leaving[gone]))
        a = kept[:, ~gone] + kept[:, gone] @ onward

    # Routes against a strong drift underflow to zero, and leave states behind.
    a.eliminate_zeros()
    closed, *others = closed_classes(a)
    if others:
        return None
    log_p = np.full(k, -np.inf)
    log_p[closed] = _one_by_one(a[closed][:, closed].toarray())
    if len(closed) < k:  # which is harmless, unless the least inflow would fill them
        other = special.softmax(_one_by_one(a.toarray() + 1e-300))
        if not np.abs(other - special.softmax(log_p)).sum() < 1e-9:
            return None
    log_p -= log_p.max()
    for gone, inward, leaving in reversed(rounds):
        log_inflow = np.full(len(leaving), -np.inf)
        np.logaddexp.at(log_inflow, inward.col, log_p[inward.row] + np.log(inward.data))
        known, log_p = log_p, np.empty(len(gone))
        log_p[~gone], log_p[gone] = known, log_inflow - np.log(leaving)
    return log_p


def _by_factoring(a: sparse.csr_array) -> Array | None:
    """Count the visits between returns to one state, by a sparse LU factorisation."""
    k, (i, j) = a.shape[0], a.nonzero()
    place = np.argsort(csgraph.reverse_cuthill_mckee(a))
    if k * float(np.abs(place[i] - place[j]).max()) ** 2 > 100 * _MOST_WORK:
        return None  # the band is so wide that the factors could fill the memory
    p = np.ones(k)
    for _ in range(3):  # the likeliest state is the quickest to return to
        rest = np.arange(k) != p.argmax()
        system = (sparse.eye_array(k - 1) - a[rest][:, rest]).T.tocsc()
        try:
            factors = linalg.splu(system, "MMD_AT_PLUS_A", diag_pivot_thresh=0)
        except RuntimeError:  # singular, to within rounding
            return None
        p[~rest], p[rest] = 1, np.abs(factors.solve(a[~rest].toarray()[0, rest]))
        # The longest mean time to return says how much rounding is magnified.
        if np.abs(factors.solve(np.ones(k - 1), "T")).max() < 1e9:
            return np.log(p)
    return None


def _by_iteration(a: sparse.csr_array) -> Array | None:
    """Step from unlike starts until they agree, which a slow chain cannot fake."""
    p, step = np.random.default_rng(0).random((a.shape[0], 3)), a.T.tocsr()
    for _ in range(min(_MOST_WORK // a.nnz // 5, 2000)):
        for _ in range(10):
            p = 0.1 * p + 0.9 * (step @ p)  # a chance of staying put ends any period
        p /= p.sum(axis=0)
        if (np.ptp(p, axis=1) <= 1e-11 * p[:, 0]).all() and np.allclose(
            step @ p, p, rtol=1e-10, atol=0
        ):
            return np.log(p[:, 0])
    return None
