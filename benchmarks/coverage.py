"""How often a 95% interval is right, or comes with a warning, where that is hardest."""

import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from scipy import signal, special, stats

from benchmarks.timing import Row
from mcbook import Estimate, diagnostics, estimate, variance

RUNS = 1000


def row(work: str, run: Callable[[], Estimate], exact: float) -> Row:
    right, told = np.zeros((2, RUNS), dtype=bool)
    for i in range(RUNS):
        with warnings.catch_warnings(record=True, action="always") as caught:
            low, high = run().interval()
        right[i], told[i] = low <= exact <= high, bool(caught)
    either = float(np.mean(right | told))
    measured = (
        f"{right.mean():.1%} cover, {told.mean():.1%} warn, {either:.1%} do either"
    )
    return Row(work, measured, "93% do either", either >= 0.93)


def rows() -> Iterator[Row]:
    rng = np.random.default_rng(0)

    def independent(dist: Any, n: int) -> Estimate:
        return estimate(dist.rvs(n, random_state=rng))

    for name, dist in [
        ("Lognormal, sigma 1", stats.lognorm(1)),
        ("Lognormal, sigma 1.5", stats.lognorm(1.5)),
        ("Lognormal, sigma 2", stats.lognorm(2)),
        ("Pareto, shape 1.5", stats.pareto(1.5)),
        ("Pareto, shape 1.2", stats.pareto(1.2)),
    ]:
        for n in (100, 1000, 10_000):
            yield row(
                f"{name}, {n:,} draws", partial(independent, dist, n), dist.mean()
            )

    def scrambled(replicates: int) -> Estimate:
        return variance.quasi_monte_carlo(
            lambda u: np.exp(special.ndtri(u[:, 0])),
            1,
            256,
            replicates=replicates,
            vectorized=True,
            rng=rng,
        )

    for replicates in (10, 50):
        work = f"Sobol' points for exp(Z), {replicates} replicates of 256"
        yield row(work, partial(scrambled, replicates), np.exp(0.5))

    def hidden_memory(chains: int) -> Estimate:
        z, noise = rng.standard_normal((2, chains, 4000))
        z[:, 1:] *= np.sqrt(1 - 0.99**2)
        return diagnostics.chain_mean(noise + 0.2 * signal.lfilter([1], [1, -0.99], z))

    for chains in (1, 4):
        work = f"Noise over a slow AR(1), {chains} x 4,000 draws"
        yield row(work, partial(hidden_memory, chains), 0)
