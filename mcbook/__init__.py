"""Monte Carlo methods, written to be read beside the book that teaches them.

The plotting helpers load Matplotlib, so they are imported on request:
``from mcbook import plots``.
"""

import sys

from mcbook import (
    datasets,
    diagnostics,
    importance,
    markov,
    mcmc,
    models,
    propagation,
    rare,
    smc,
    targets,
    variance,
    variates,
)
from mcbook.checks import check, check_sampler
from mcbook.estimation import Estimate, estimate

__all__ = [
    "Estimate",
    "check",
    "check_sampler",
    "datasets",
    "diagnostics",
    "estimate",
    "importance",
    "markov",
    "mcmc",
    "models",
    "propagation",
    "rare",
    "smc",
    "targets",
    "variance",
    "variates",
]

# Pickles name the module that defines each class. Those of format 1 name these two.
sys.modules["mcbook._batches"] = sys.modules["mcbook.propagation._batches"]
sys.modules["mcbook._density"] = sys.modules["mcbook._core._density"]
