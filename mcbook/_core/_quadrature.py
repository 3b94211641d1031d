"""Exact answers for functions of a few standard normal inputs."""

import itertools

import numpy as np
from scipy import special

from mcbook._core._inputs import Array


def gauss_hermite(order: int, d: int) -> tuple[Array, Array]:
    """Nodes z, shape (order**d, d), and weights w, so that ``w @ h(z)`` is E[h(Z)]."""
    nodes, weights = special.roots_hermitenorm(order)
    w = np.prod(list(itertools.product(weights / weights.sum(), repeat=d)), axis=1)
    return np.array(list(itertools.product(nodes, repeat=d))), w
