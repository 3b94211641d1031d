"""Labelled arguments in another order give what the same arguments in order give."""

import numpy as np
import pandas as pd
import pytest
import xarray
from scipy import stats

from mcbook import markov, mcmc, models, targets, variates

NAMES = list("bca")


def series(*values):
    return pd.Series(values, NAMES)


def table(rows):
    return pd.DataFrame(rows, NAMES, NAMES)


P, UP = series(0.2, 0.3, 0.5), series(1.0, 2.0, 4.0)
MATRIX = table([[0.1, 0.9, 0], [0.2, 0.3, 0.5], [0.6, 0.1, 0.3]])
BALANCED = table(markov.metropolis_matrix(np.log(P), MATRIX))
COV = table([[1, 0.1, 0.3], [0.1, 1, 0.6], [0.3, 0.6, 1]])
LAWS = series(stats.norm(), stats.expon(), stats.uniform())
CASES = {
    "stationary": (markov.stationary, MATRIX),
    "simulate": (lambda a: markov.simulate(a, 0, 20, rng=1), MATRIX),
    "period": (markov.period, table(np.roll(np.eye(3), 1, 1))),
    "mixing_time": (lambda a: markov.mixing_time(a, 1e-6), MATRIX),
    "is_reversible": (markov.is_reversible, BALANCED, P),
    "metropolis_matrix": (lambda a, p: markov.metropolis_matrix(p, a), MATRIX, UP),
    "total_variation": (markov.total_variation, P, UP / 7),
    "total_variation by row": (markov.total_variation, MATRIX, BALANCED),
    "gaussian": (lambda *a: variates.gaussian(*a, 3, rng=1), UP, COV),
    "nataf": (lambda *a: variates.nataf(*a, 3, rng=1), LAWS, COV),
    "nataf by dict": (lambda m, c: variates.nataf(dict(m), c, 3, rng=1), LAWS, COV),
    "composition": (lambda *a: variates.composition(*a, 9, rng=1), P, LAWS),
    "tabulated": (lambda *a: variates.tabulated(*a, 5, rng=1), UP, (UP - 1) / 3),
    "modes": (
        lambda t, w: variates.karhunen_loeve_modes(np.minimum, t, weights=w)[0],
        UP,
        P,
    ),
    "Gaussian": (lambda *a: targets.Gaussian(*a).rvs(2, 1), UP, COV),
    "Mixture": (lambda w, m, s: targets.Mixture(w, m[NAMES], s).cov, P, COV, UP),
    "Gamma": (lambda *a: targets.Gamma(*a).mean, UP, P),
    "RandomWalk": (lambda cov: mcmc.RandomWalk(cov=cov).cov, COV),
    "sdof": (lambda *a: models.sdof.response([1, 2], 1, *a).velocity, UP, P, UP),
    "stiffness": (lambda *a: models.stiffness.log_likelihood(1, *a, 0.1), UP, P),
}


def shuffled(labelled, rows):
    labelled = labelled.iloc[[1, 2, 0]] if rows else labelled
    return labelled.iloc[:, ::-1] if labelled.ndim == 2 else labelled


@pytest.mark.parametrize("name", CASES)
def test_matched_by_label(name):
    function, first, *others = CASES[name]
    result = function(shuffled(first, False), *(shuffled(a, True) for a in others))
    assert result == pytest.approx(function(first, *others))


def test_labels_read_from_a_file_and_from_xarray():
    numbered = pd.DataFrame([[0.1, 0.9], [0.5, 0.5]], [1, 2], ["2", "1"])
    named = xarray.DataArray(numbered.to_numpy(), {"i": ["a", "b"], "j": ["b", "a"]})
    for matrix in (numbered, named):
        assert markov.stationary(matrix) == pytest.approx([5 / 6, 1 / 6])


@pytest.mark.parametrize("columns", [None, ["to b", "to c", "to a"]])
def test_unrelated_labels_go_by_position(columns):
    matrix = pd.DataFrame(MATRIX.to_numpy(), [1, 2, 3], columns)
    assert markov.stationary(matrix) == pytest.approx(markov.stationary(MATRIX))


COUNTS = pd.Series([2, 2, 2, 0, 0, 1]).value_counts(normalize=True)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: markov.stationary(MATRIX.rename(columns={"a": "d"})), "do not match"),
        (lambda: markov.total_variation(COUNTS, P.to_numpy()), "another order"),
        (
            lambda: markov.total_variation(COUNTS, pd.Series(P.to_numpy())),
            "numbered in",
        ),
        (lambda: variates.discrete(COUNTS, 5), "another order"),
        (lambda: markov.is_reversible(MATRIX.to_numpy(), COUNTS), "another order"),
    ],
)
def test_labels_that_may_or_may_not_be_meant(call, words):
    with pytest.warns(UserWarning, match=words):
        call()
