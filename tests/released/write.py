"""Write the pickles beside this file. They are format 1, so only commit 447e203 may.

With that commit checked out in FOLDER: ``PYTHONPATH=FOLDER python tests/released/write.py``
"""

import pickle
from pathlib import Path

import numpy as np
from scipy import stats

import mcbook
from mcbook import importance, mcmc, propagation, rare, smc, targets, variance


def fails_late(x):
    return np.nan if x > 2.5 else abs(x)


def results():
    normal, plane = stats.norm(), targets.Gaussian.correlated(2, 0.5)
    try:
        propagation.propagate(fails_late, normal, 2000, rng=1)
    except propagation.ModelError as error:
        yield "stopped", error.finished
    yield "scalar", propagation.propagate(abs, normal, 200, rng=1)
    yield "whole", propagation.propagate(abs, normal, 2000, rng=1)
    yield "vector", propagation.propagate(np.square, plane, 200, rng=1)
    yield "events", propagation.propagate(np.signbit, stats.norm(9), 200, rng=1)
    yield "estimate", mcbook.estimate([1, 2, 3, 4])
    yield "weighted", importance.sample(normal, stats.norm(0, 2), 200, rng=1)
    yield "subset", rare.subset_simulation(lambda z: 2 - z[0], 2, 200, rng=1)
    yield "populations", smc.sample(normal, stats.norm(0, 3), 50, rng=1)
    yield (
        "multilevel",
        variance.multilevel(lambda k, n, rng: rng.random(n), [1, 2], 0.1, rng=1),
    )
    for kernel in [
        mcmc.RandomWalk(),
        mcmc.ComponentWise(),
        mcmc.AdaptiveMetropolis(),
        mcmc.DRAM(),
        mcmc.Independence(plane),
        mcmc.Stretch(),
        mcmc.DifferentialEvolution(),
        mcmc.DREAM(),
        mcmc.MALA(plane.grad),
        mcmc.HMC(plane.grad),
        mcmc.NUTS(plane.grad),
    ]:
        chains = mcmc.sample(plane, plane.rvs(7, 1), 20, kernel=kernel, rng=1)
        yield type(kernel).__name__, chains


if __name__ == "__main__":
    assert Path(mcbook.__file__).with_name("_batches.py").exists(), __doc__
    Path(__file__).with_name("results.pickle").write_bytes(
        pickle.dumps(dict(results()))
    )
