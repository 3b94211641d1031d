"""Metropolis-Hastings."""

import numpy as np
from numpy.random import Generator

from mcbook import markov
from mcbook._core._inputs import Array
from mcbook.teaching import _judging as judge
from mcbook.teaching._grading import Answer, Task

matrix = Task("ex-mh-matrix", "mh_matrix")


@matrix.self_check
def two_states(mh_matrix: Answer, rng: Generator) -> None:
    result = judge.array(mh_matrix(np.array([1.0, 4.0]), 1 - np.eye(2)), (2, 2))
    hint = "A rejected move belongs on the diagonal."
    judge.close(result.sum(axis=1), [1, 1], "The sum of each row", hint)
    exact = np.array([[0, 1], [0.25, 0.75]])
    hint = "A move is accepted with the ratio of the weights, or always if uphill."
    judge.close(result, exact, "For weights 1 and 4, the matrix", hint)


def _compare(mh_matrix: Answer, proposal: Array, rng: Generator, hint: str) -> None:
    weights = rng.lognormal(size=len(proposal))
    exact = markov.metropolis_matrix(np.log(weights), proposal)
    judge.close(mh_matrix(weights, proposal), exact, "The matrix", hint)


@matrix.hidden
def symmetric_proposals(mh_matrix: Answer, rng: Generator) -> None:
    """The matrix is right when the proposal is symmetric."""
    half = rng.random((6, 6)) / 12
    moves = half + half.T
    _compare(mh_matrix, moves + np.diag(1 - moves.sum(axis=1)), rng, "")


@matrix.hidden
def any_proposal(mh_matrix: Answer, rng: Generator) -> None:
    """It is right when the proposal is lopsided and has zeros."""
    moves = rng.random((7, 7)) * (rng.random((7, 7)) < 0.6) + np.eye(7) / 10
    hint = "Is the Hastings term there? A move that cannot be reversed is rejected."
    _compare(mh_matrix, moves / moves.sum(axis=1, keepdims=True), rng, hint)
