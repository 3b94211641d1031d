"""The formulas behind mcbook.diagnostics, for one quantity of shape (chain, draw).

They follow Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021). Each takes a flag for
chains that interact, whose dependence the usual formulas would miss.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from scipy import fft, special

from mcbook._core import _doubts
from mcbook._core._inputs import Array
from mcbook.diagnostics import _autoregression

FEWEST_DRAWS = 10


def each_coordinate(
    draws: Array,
    statistics: Sequence[Callable[[Array, bool], float]],
    interacting: bool,
) -> list[Any]:
    """Each statistic of each coordinate, or NaN where there is none. It warns once."""
    chains, n, *shape = draws.shape
    columns = draws.reshape(chains, n, -1)
    results = np.full((len(statistics), columns.shape[2]), np.nan)
    doubt = None
    for j in range(columns.shape[2]):
        x = np.ascontiguousarray(columns[:, :, j], dtype=float)
        if n >= FEWEST_DRAWS and moves(x):
            results[:, j] = [statistic(x, interacting) for statistic in statistics]
            doubt = doubt or faulty_chain(x, interacting)
    _doubts.warn(undefined(n) if np.isnan(results).any() else doubt)
    return [row.reshape(shape) if shape else float(row[0]) for row in results]


def undefined(n: int) -> str:
    reason = f"have only {n} draws" if n < FEWEST_DRAWS else "never move"
    return f"The chains {reason}, so their diagnostics and error bars are NaN."


def faulty_chain(x: Array, interacting: bool) -> str | None:
    """Whether a chain is stuck while others move, or is a copy of another."""
    halves = _split(x)
    changes = np.count_nonzero(halves[:, 1:] != halves[:, :-1], axis=1)
    if changes.max() < 20:
        return None
    i = changes.argmin()
    place = np.median(halves[i]) if 20 * changes[i] < changes.max() else np.nan
    # To stay where the others spend most of their time, such as at "no event", is normal.
    if np.isfinite(place) and np.mean(halves[changes.argmax()] == place) < 0.25:
        return (
            f"Chain {i % len(x)} is stuck at {place:.6g}: it moves {changes[i]} time(s) in "
            f"half of the run, where another moves {changes.max():,} times. The "
            "estimates, and the effective sample sizes, cannot be trusted."
        )
    order = np.argsort(sums := x.sum(axis=1), kind="stable")
    for k in np.flatnonzero(np.diff(sums[order]) == 0):
        i, j = order[k : k + 2]
        if not interacting and changes[i] >= 20 and np.array_equal(x[i], x[j]):
            return (
                f"Chains {i} and {j} are identical, so the run is worth less than it "
                "seems. Give each chain a random stream of its own."
            )
    return None


def autocovariance(x: Array) -> Array:
    """The average over chains of each one's autocovariance, with divisor n, by FFT."""
    n = x.shape[1]
    size = fft.next_fast_len(2 * n, real=True)  # padded, so that lags do not wrap round
    spectrum = fft.rfft(x - x.mean(axis=1, keepdims=True), size, axis=1)
    power = (spectrum.real**2 + spectrum.imag**2).mean(axis=0)
    return fft.irfft(power, size, axis=0)[:n] / n


def ess_mean(x: Array, interacting: bool) -> float:
    return _ess(_split(rescaled(x)), interacting)


def ess_bulk(x: Array, interacting: bool) -> float:
    halves = _split(x)
    return _ess(_normal_scores(halves, np.argsort(halves, axis=None)), interacting)


def ess_tail(x: Array, interacting: bool) -> float:
    # A discrete quantity may have nothing above its 95% quantile: then use what is below.
    tails = [x <= q if q < x.max() else x < q for q in np.quantile(x, [0.05, 0.95])]
    return np.fmin.reduce([_ess(_split(t.astype(float)), interacting) for t in tails])


def mcse(x: Array, interacting: bool) -> float:
    return np.ptp(x) * rescaled(x).std(ddof=1) / np.sqrt(ess_mean(x, interacting))


def rhat_classic(x: Array, interacting: bool = False) -> float:
    if not moves(x):
        return np.nan if np.ptp(x) == 0 else np.inf
    x, n = rescaled(x), x.shape[1]
    within = x.var(axis=1, ddof=1).mean()
    total = within * (n - 1) / n + x.mean(axis=1).var(ddof=1)
    return np.sqrt(total / within)


def rhat_rank(x: Array, interacting: bool) -> float:
    # Walkers are not separate chains. Compare the halves of the ensemble's one history.
    halves = _split(x.T.reshape(1, -1) if interacting else x)
    folded = np.abs(halves - np.median(x))  # exposes chains that differ in spread
    order = np.argsort(halves, axis=None)
    # In that order the distances fall and then rise, which a stable sort merges at once.
    refolded = order[np.argsort(folded.take(order), kind="stable")]
    scores = _normal_scores(halves, order), _normal_scores(folded, refolded)
    return np.fmax.reduce([rhat_classic(z) for z in scores])


def _ess(halves: Array, interacting: bool) -> float:
    """The effective sample size of split chains, by Geyer's initial monotone sequence."""
    if np.ptp(halves) == 0:
        return np.nan
    chains, n = halves.shape
    if interacting:
        whole = np.hstack(np.split(halves, 2))
        return whole.var(ddof=1) / _autoregression.of_average(whole, True).value

    covariance = autocovariance(halves)
    within = covariance[0] * n / (n - 1)
    total = covariance[0] + halves.mean(axis=1).var(ddof=1)
    rho = 1 - (within - covariance) / total
    rho[0] = 1

    # For a reversible chain, sums of adjacent pairs are positive and fall. Beyond the
    # first that is not positive there is only noise.
    pairs = rho[: 2 * ((n - 1) // 2)].reshape(-1, 2).sum(axis=1)
    end = np.argmax(pairs <= 0) if (pairs <= 0).any() else len(pairs) - 1
    last = rho[2 * end] if pairs[end] >= 0 else max(rho[2 * end], 0)
    tau = -1 + 2 * np.minimum.accumulate(pairs[:end]).sum() + last
    size = chains * n
    return size / max(tau, 1 / np.log10(size))  # the cap, for chains that alternate


def moves(x: Array) -> bool:
    return bool((x != x[:, :1]).any())


def rescaled(x: Array) -> Array:
    """Of order one, so that squares neither underflow nor overflow."""
    return (x - x[0, 0]) / np.ptp(x)


def _split(x: Array) -> Array:
    """Each chain's halves as two chains, so that a drift shows as disagreement."""
    half = x.shape[1] // 2
    return np.concatenate([x[:, :half], x[:, -half:]])


def _normal_scores(x: Array, order: Array) -> Array:
    """Replace each draw by the normal quantile of its rank. Ties share their mean rank."""
    ordered, scores = x.take(order), np.empty(x.size)
    if (rises := ordered[1:] != ordered[:-1]).all():
        # With no ties the scores are symmetric, so only half need computing.
        low = _score(np.arange(1, (x.size + 3) // 2), x.size)
        scores[order[: len(low)]], scores[order[::-1][: len(low)]] = low, -low
    else:
        edges = np.flatnonzero(np.r_[True, rises, True])
        ranks = (edges[:-1] + edges[1:] + 1) / 2
        scores[order] = _score(ranks, x.size).repeat(np.diff(edges))
    return scores.reshape(x.shape)


def _score(ranks: Array, size: int) -> Array:
    return special.ndtri((ranks - 3 / 8) / (size + 1 / 4))
