"""Effective draws per second from NUTS, against PyMC's, with warm-up included."""

import logging
import time
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np

from benchmarks.posteriors import Array, EightSchools, Gaussian, Posterior, Regression
from benchmarks.timing import Row
from mcbook import diagnostics, mcmc

_PYMC_INIT = {"diagonal": "adapt_diag", "dense": "adapt_full"}


def ours(posterior: Posterior, mass: str, starts: Array, n: int, seed: int) -> float:
    kernel, start = mcmc.NUTS(posterior.grad, mass=mass), time.process_time()
    chains = mcmc.sample(posterior, starts, n, kernel=kernel, warmup=n, rng=seed)
    seconds = time.process_time() - start
    return diagnostics.ess(chains.draws).min() / seconds


def with_pymc(
    posterior: Posterior, mass: str, starts: Array, n: int, seed: int
) -> float:
    times: list[float] = []  # of every draw, so the first is after all compiling
    with warnings.catch_warnings(action="ignore"):
        import pymc as pm

        logging.getLogger("pymc").setLevel(logging.CRITICAL)
        with pm.Model() as model:
            posterior.declare(pm)
            points = [_as_point(start, model.initial_point()) for start in starts]
            _require_same_density(posterior.logpdf(starts), model, points)
            trace = pm.sample(
                n,
                tune=n,
                chains=len(starts),
                cores=1,
                init=_PYMC_INIT[mass],
                initvals=points,
                random_seed=seed,
                progressbar=False,
                compute_convergence_checks=False,
                return_inferencedata=False,
                callback=lambda **_: times.append(time.process_time()),
            )
    draws = np.dstack([trace.get_values(name, combine=False) for name in points[0]])
    return diagnostics.ess(draws).min() / (times[-1] - times[0])


def _as_point(x: Array, example: dict[str, Array]) -> dict[str, Array]:
    """One of our points as PyMC's named, unconstrained variables."""
    parts = np.split(x, np.cumsum([value.size for value in example.values()])[:-1])
    return {
        name: part.reshape(example[name].shape)
        for name, part in zip(example, parts, strict=True)
    }


def _require_same_density(log_p: Array, model: Any, points: list[Any]) -> None:
    if np.ptp(log_p - list(map(model.compile_logp(), points))) > 1e-6:
        raise AssertionError("The two libraries have been given different posteriors.")


def race(
    posterior: Posterior, mass: str, chains: int, n: int, seeds: int, target: float
) -> Row:
    """The two take turns, from the same starts, and the median ratio counts."""
    rates = np.empty((2, seeds))
    for seed in range(seeds):
        starts = np.random.default_rng(seed).uniform(-1, 1, (chains, posterior.d))
        rates[:, seed] = [
            f(posterior, mass, starts, n, seed) for f in (ours, with_pymc)
        ]
    ratios, (rate, theirs) = rates[0] / rates[1], np.median(rates, axis=1)
    spread = f"{ratios.min():.1f} to {ratios.max():.1f}; " if seeds > 1 else ""
    return Row(
        f"`NUTS` against PyMC: {posterior.name}, {chains} chains, {mass} mass",
        f"{np.median(ratios):.1f} x ({spread}{rate:,.0f} ESS/s against {theirs:,.0f})",
        f"{target:g} x",
        bool(np.median(ratios) >= target),
    )


def rows() -> Iterator[Row]:
    for posterior in (Regression(), EightSchools()):
        for mass in _PYMC_INIT:
            yield race(posterior, mass, chains=4, n=1000, seeds=5, target=1.5)
    yield race(Gaussian(), "diagonal", chains=32, n=500, seeds=1, target=3)
