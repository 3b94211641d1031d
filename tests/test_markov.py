import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse, special

from mcbook import check, estimate, markov

THREE = np.array([[0.1, 0.9, 0], [0.2, 0.3, 0.5], [0.6, 0, 0.4]])


def cycle(k):
    return np.roll(np.eye(k), 1, axis=1)


def test_simulation_follows_powers_of_the_matrix(rng):
    paths = markov.simulate(THREE, np.ones(20_000, dtype=int), 3, rng=rng)
    exact = [np.linalg.matrix_power(THREE, t)[1] for t in range(4)]
    check(estimate(paths[..., None] == np.arange(3)), exact)


@settings(max_examples=40)
@given(st.integers(1, 7), st.integers(0, 10**6))
def test_a_metropolis_matrix_is_reversible_for_its_target(k, seed):
    rng = np.random.default_rng(seed)
    p, q = rng.dirichlet(np.ones(k)), rng.dirichlet(np.ones(k), k)
    matrix = markov.metropolis_matrix(np.log(p) - 1e4, q)
    assert markov.is_reversible(matrix, p) and markov.is_irreducible(matrix)
    assert markov.stationary(matrix) == pytest.approx(p)
    assert markov.stationary(q) @ q == pytest.approx(markov.stationary(q))


def test_states_of_probability_zero_are_transient():
    matrix = markov.metropolis_matrix([0, -np.inf, np.log(3)], np.full((3, 3), 1 / 3))
    assert markov.stationary(matrix) == pytest.approx([0.25, 0, 0.75])
    assert not markov.is_irreducible(matrix)


def test_tiny_probabilities_keep_their_digits():
    assert markov.stationary([[1, 1e-30], [0.5, 0.5]])[1] / 2e-30 == pytest.approx(1)


def test_stationary_without_detailed_balance():
    assert markov.stationary(cycle(3)) == pytest.approx([1 / 3] * 3)
    assert not markov.is_reversible(cycle(3)) and not markov.is_reversible(THREE)


@pytest.mark.parametrize(("k", "one_way", "both_ways"), [(4, 4, 2), (5, 5, 1)])
def test_period(k, one_way, both_ways):
    assert markov.period(cycle(k)) == one_way
    assert markov.period((cycle(k) + cycle(k).T) / 2) == both_ways


@pytest.mark.parametrize(("a", "b"), [(0.3, 0.1), (0.9, 0.8), (1e-7, 3e-7)])
@pytest.mark.parametrize("epsilon", [0.25, 0.001])
def test_mixing_time_of_two_states(a, b, epsilon):
    exact = np.ceil(np.log(epsilon * (a + b) / max(a, b)) / np.log(abs(1 - a - b)))
    assert markov.mixing_time([[1 - a, a], [b, 1 - b]], epsilon) == exact


def test_total_variation_broadcasts():
    assert markov.total_variation(np.eye(3), [0.5, 0.5, 0]) == pytest.approx(
        [0.5, 0.5, 1]
    )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: markov.stationary(THREE.T), "Transpose"),
        (lambda: markov.stationary([[1, 1], [1, 1]]), "sum to 1"),
        (lambda: markov.stationary([[2, -1], [0, 1]]), "negative"),
        (lambda: markov.stationary([[0.5, 0.5]]), "square"),
        (lambda: markov.stationary(np.eye(2)), "many stationary"),
        (lambda: markov.period(np.eye(2)), "reducible"),
        (lambda: markov.mixing_time(cycle(3)), "period 3"),
        (lambda: markov.simulate(THREE, -1, 5), "from 0 to 2"),
        (lambda: markov.simulate(THREE, 0.5, 5), "whole numbers"),
        (lambda: markov.total_variation([1], [0.5, 0.5]), "states"),
        (lambda: markov.metropolis_matrix([0, np.nan, 0], THREE), "finite or -inf"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def walk_on(weights):
    """A random walk on a graph, and its stationary distribution."""
    degree = weights.sum(axis=1)
    return sparse.diags_array(1 / degree) @ weights, degree / degree.sum()


def line(k):
    return sparse.diags_array([np.ones(k - 1)] * 2, offsets=[1, -1])


def tangle(k, rng):
    ends = np.tile(np.arange(k), 3), rng.integers(k, size=3 * k)
    links = sparse.coo_array((rng.random(3 * k), ends), shape=(k, k))
    return links + links.T + line(k)


@pytest.mark.parametrize(
    "kind", [sparse.csr_array, sparse.csc_matrix, sparse.coo_array, sparse.dok_array]
)
def test_sparse_matrices_give_what_dense_ones_do(kind):
    for function in (
        markov.stationary,
        markov.is_irreducible,
        markov.is_reversible,
        markov.period,
        markov.mixing_time,
        lambda a: markov.simulate(a, [0, 2], 20, rng=1),
        lambda a: markov.total_variation(a, [0.2, 0.3, 0.5]),
        lambda a: markov.metropolis_matrix([0, 1, 2], a) @ np.eye(3),
    ):
        assert function(kind(THREE)) == pytest.approx(function(THREE))


def test_a_stored_zero_is_not_a_move():
    matrix = sparse.csr_array(([1.0, 0.0, 0.5, 0.5], [0, 1, 0, 1], [0, 2, 4]))
    assert not markov.is_irreducible(matrix) and matrix.nnz == 4


def test_a_long_chain_is_never_written_out(rng):
    matrix, p = walk_on(line(200_000))
    assert np.allclose(markov.stationary(matrix), p, rtol=1e-9, atol=0)
    assert markov.period(matrix) == 2 and markov.is_reversible(matrix, p)
    assert (np.abs(np.diff(markov.simulate(matrix, 199_999, 50, rng=rng))) == 1).all()
    with pytest.raises(ValueError, match="up to 2,000 states"):
        markov.mixing_time(matrix)
    with pytest.raises(ValueError, match="too large"):
        markov.total_variation(matrix, p)


@pytest.mark.parametrize(
    "method", ["_by_elimination", "_by_factoring", "_by_iteration"]
)
def test_each_sparse_method_is_right_or_gives_up(method, rng):
    def solve(matrix):
        with np.errstate(all="ignore"):
            return getattr(markov._stationary, method)(sparse.csr_array(matrix))

    one_way = tangle(400, rng).multiply(rng.random((400, 400)))
    matrix = walk_on(sparse.csr_array(one_way))[0]
    assert special.softmax(solve(matrix)) == pytest.approx(
        markov.stationary(matrix.toarray())
    )
    halves = sparse.block_diag([tangle(200, rng), tangle(200, rng)]).tolil()
    halves[0, -1] = halves[-1, 0] = 1e-18
    matrix, p = walk_on(sparse.csr_array(halves))
    if method == "_by_elimination":
        assert special.softmax(solve(matrix)) == pytest.approx(p)
    else:
        assert solve(matrix) is None


@pytest.mark.parametrize(("k", "dense"), [(150, True), (10_000, False)])
def test_a_valley_too_deep_for_floating_point(k, dense):
    x = np.linspace(-1.5, 1.5, k)
    log_p, proposal = x - 900 * (x**2 - 1) ** 2, walk_on(line(k))[0]
    matrix = markov.metropolis_matrix(log_p, proposal)
    p = markov.stationary(matrix.toarray() if dense else matrix)
    assert markov.total_variation(p, special.softmax(log_p)) < 1e-9
