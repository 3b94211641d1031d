"""An average over Markov chains with its error bar, and any reason to doubt that."""

import math

import numpy as np

from mcbook._core import _doubts
from mcbook._core._inputs import Array
from mcbook.diagnostics import _autoregression, _convergence
from mcbook.estimation import Estimate, _as_probability


def average(
    values: Array, interacting: bool, trials: float | None = None
) -> tuple[Estimate, list[str | None]]:
    """The mean of values of shape (chain, draw, ...), and a doubt or None for each entry.

    An event that never happens is taken to have had that many independent ``trials``, by
    default one for each chain.
    """
    chains, n, *shape = values.shape
    columns = values.reshape(chains, n, -1)
    trials = chains if trials is None else trials
    found = [
        _one(np.ascontiguousarray(x, dtype=float), interacting, columns.shape[2])
        for x in np.moveaxis(columns, 2, 0)
    ]
    stderr, dof = (np.reshape([row[i] for row in found], shape) for i in (0, 1))
    result = Estimate(values.mean(axis=(0, 1)), stderr, chains * n, dof=dof[()])
    indicator = _doubts.is_indicator(values.reshape(chains * n, *shape))
    doubts = [row[2] for row in found]
    if math.isnan(trials):  # it is the chains themselves that are constant
        doubts = [doubt and _convergence.undefined(n) for doubt in doubts]
    return _as_probability(result, indicator, trials), doubts


def _one(x: Array, interacting: bool, columns: int) -> tuple[float, float, str | None]:
    """The standard error of one quantity, its degrees of freedom, and the doubt."""
    n, indicator = x.shape[1], _doubts.is_indicator(x.ravel())
    if indicator and not np.ptp(x):
        return math.nan, math.inf, _NO_EVENT.format("every" if x[0, 0] else "no")
    if n < _convergence.FEWEST_DRAWS or not _convergence.moves(x):
        return math.nan, math.inf, _convergence.undefined(n)

    y = _convergence.rescaled(x)
    variance, dof = _autoregression.of_average(y, interacting)
    ess = y.var(ddof=1) / variance
    events = ess * min(x.mean(), 1 - x.mean())
    doubt = _convergence.faulty_chain(x, interacting)
    if not doubt and ess < min(_doubts.FEW, x.size / 4):
        doubt = (
            f"The chains are worth only about {ess:.0f} independent draws, so the error "
            "bar is itself unreliable. Run for longer, and see if the chains agree."
        )
    if not doubt and indicator and events < min(_doubts.FEW_EVENTS, ess / 10):
        doubt = (
            f"The rarer outcome was seen only about {max(events, 1):.0f} separate "
            "time(s), too few for a reliable error bar. Run for longer."
        )
    if not doubt and not indicator:
        # A tail is judged by draws that are far enough apart.
        apart = x[:, :: math.ceil(x.size / ess)]
        doubt = _doubts.of_tails(apart.reshape(-1, 1), columns)
    return np.ptp(x) * math.sqrt(variance), dof, doubt


_NO_EVENT = (
    "The event happened in {} draw, so the standard error is NaN. The interval is a rough "
    "guide, which assumes that the chains could have reached either outcome."
)
