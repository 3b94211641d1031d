"""Judge an estimator by many independent runs."""

import warnings
from types import SimpleNamespace

import numpy as np
from scipy import signal


def replicate(estimator, exact, runs=2000):
    """Insist that 95% intervals cover 93 to 97% of the time, and return the variance."""
    found = judge(estimator, exact, runs)
    assert 0.93 < found.covered < 0.97 and found.warned <= 0.01
    return np.var(found.values)


def judge(estimator, exact, runs):
    """The shares of runs that cover, that warn, and that do either."""
    results, told = [], np.zeros(runs, dtype=bool)
    for i in range(runs):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            results.append(estimator())
        told[i] = bool(caught)
    low, high = np.array([result.interval() for result in results]).T
    right = (low <= exact) & (exact <= high)
    return SimpleNamespace(
        covered=right.mean(),
        warned=told.mean(),
        right_or_told=np.mean(right | told),
        low=low,
        values=np.array([result.value for result in results]),
        errors=np.array([result.stderr for result in results]),
    )


def ar1(a, shape, rng):
    """Stationary chains with unit variance and autocorrelation ``(a**lag).real``."""
    z = rng.standard_normal(shape)
    if isinstance(a, complex):
        z = z + 1j * rng.standard_normal(shape)
    z[..., 1:] *= np.sqrt(1 - abs(a) ** 2)
    return signal.lfilter([1], [1, -a], z).real
