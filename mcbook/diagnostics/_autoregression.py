"""The variance of an average over Markov chains, whether or not they are reversible.

An autoregression can follow autocorrelations that oscillate, at which Geyer's sum stops
too early, and the variance of its average has a closed form. But a few terms cannot reach
far back. So it is fitted to the draws, then to averages of 4, 16, ... consecutive draws,
and the finest fit that no coarser one contradicts is used.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from mcbook._core._inputs import Array

_MOST_TERMS = 10
_PRICE = 4  # of a term, in twice the log likelihood. Akaike's 2 gives noisier answers
_MOST_BATCHES, _FEWEST_BATCHES, _FEWEST_IN_A_CHAIN = 16_000, 40, 8


class Variance(NamedTuple):
    value: float
    dof: float  # how well it is known: as well as a sample variance with these

    def surprise(self, other: "Variance") -> float:
        """The chance that the other would be so large, if this one were right."""
        return special.chdtrc(other.dof, other.dof * other.value / self.value)


def of_average(x: Array, interacting: bool) -> Variance:
    """That of ``x.mean()``, for draws of shape (chain, draw) and of order one."""
    # An ensemble as a whole is one Markov chain: follow its average.
    y = x.mean(axis=0, keepdims=True) if interacting else x
    while y.size > _MOST_BATCHES and y.shape[1] >= _FEWEST_BATCHES:
        y = _in_fours(y)
    best = _fit(y)
    while (y := _in_fours(y)).size >= _FEWEST_BATCHES:
        if y.shape[1] < _FEWEST_IN_A_CHAIN:
            break
        # Batches that alternate cancel one another, by more than a short fit can show.
        may_rise = _lag_one(y) > -(y.size**-0.5)
        best = _revised(best, _fit(y), may_rise, may_fall=True)
    if len(x) > 1:  # the coarsest of all: each chain is one batch
        whole = _fit(x.mean(axis=1, keepdims=True))
        if whole.dof > max(best.dof, 30) and not interacting:
            return whole  # it assumes less, and is no noisier
        best = _revised(best, whole, may_rise=True, may_fall=not interacting)
    return best


def _revised(
    fine: Variance, coarse: Variance, may_rise: bool, may_fall: bool
) -> Variance:
    """The coarser fit if it contradicts the finer: readily if it is the more cautious."""
    surprise = fine.surprise(coarse)
    rises = may_rise and surprise < (0.1 if coarse.dof > 6 else 0.002)
    falls = may_fall and surprise > 0.98 and coarse.dof > 50
    return coarse if rises or falls else fine


def _lag_one(y: Array) -> float:
    y = y - y.mean()
    return np.vdot(y[:, 1:], y[:, :-1]) / (np.vdot(y, y) + 1e-300)


def _in_fours(y: Array) -> Array:
    return y[:, y.shape[1] % 4 :].reshape(len(y), y.shape[1] // 4, 4).mean(axis=2)


def _fit(y: Array) -> Variance:
    """By Burg's method, which adds one term at a time, about the mean of all the chains."""
    forward = backward = y - y.mean()  # the errors of predicting each way
    noise = max(np.mean(forward**2), 1e-40)
    remainder = 1.0  # one, less the sum of the coefficients
    doubt = 2 / (y.size - 1)  # the relative variance of the answer
    best, least = Variance(noise / (y.size - 1), y.size - 1), np.log(noise)
    for terms in range(1, min(_MOST_TERMS, y.shape[1] // 3) + 1):
        f, b = forward[:, 1:], backward[:, :-1]
        r = 2 * np.vdot(f, b) / (np.vdot(f, f) + np.vdot(b, b) + 1e-300)
        r = min(max(r, -1 + 1e-9), 1 - 1e-9)  # the partial autocorrelation
        forward, backward = f - r * b, b - r * f
        noise, remainder = noise * (1 - r * r), remainder * (1 - r)
        doubt += 4 / (1 - r * r) / f.size
        if (score := np.log(noise) + _PRICE * terms / f.size) < least:
            value = noise / remainder**2 / (y.size - terms - 1)
            best, least = Variance(value, max(2 / doubt, 1)), score
    # An average cannot vary more than a single draw, however slow the chain.
    return Variance(min(best.value, max(y.var(ddof=1), 1e-40)), best.dof)
