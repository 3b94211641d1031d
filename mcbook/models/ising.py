"""The Ising model: spins of +1 or -1, with energy -1 for each pair of equal neighbours
and +1 for each unequal pair.

A *chain* has free ends. A *lattice* is a square grid that wraps round in both directions.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike
from scipy import special

from mcbook._core import _inputs
from mcbook._core._density import LogDensity
from mcbook._core._inputs import Array
from mcbook._core._numbers import whole
from mcbook.mcmc import Kernel, Metropolis
from mcbook.mcmc._kernel import Step

__all__ = [
    "CRITICAL_TEMPERATURE",
    "Checkerboard",
    "ChainMoments",
    "SpinFlip",
    "chain_energy",
    "chain_moments",
    "lattice_energy",
    "onsager_energy",
]

#: The temperature below which an infinite lattice is magnetised, about 2.269.
CRITICAL_TEMPERATURE = float(2 / np.log(1 + np.sqrt(2)))


def chain_energy(spins: ArrayLike) -> Any:
    """The energy of chains of spins, of shape (..., d).

    Examples
    --------
    >>> print(chain_energy([1, 1, 1, -1]))
    -1
    """
    s = _spins(spins, 1)
    return -(s[..., 1:] * s[..., :-1]).sum(axis=-1)


def lattice_energy(spins: ArrayLike) -> Any:
    """The energy of lattices of spins, of shape (..., rows, columns).

    Examples
    --------
    >>> print(lattice_energy(np.ones((4, 4), dtype=int)))
    -32
    """
    s = _spins(spins, 2)
    return -(s * (np.roll(s, 1, -1) + np.roll(s, 1, -2))).sum(axis=(-2, -1))


@dataclass(frozen=True)
class ChainMoments:
    """A chain's exact mean ``energy``, mean ``squared_magnetization`` and ``entropy``."""

    energy: float
    squared_magnetization: float
    entropy: float


def chain_moments(d: int, temperature: float) -> ChainMoments:
    """Exact results for a chain of d spins, whose d - 1 bonds are independent.

    Examples
    --------
    >>> print(f"{chain_moments(20, 1).energy:.4f}")
    -14.4703
    """
    d = _inputs.count(d, "d")
    beta = 1 / _inputs.number(temperature, "temperature", positive=True)
    bond, gaps = np.tanh(beta), np.arange(1, d)
    energy = -(d - 1) * bond
    log_z = np.log(2) + (d - 1) * np.logaddexp(beta, -beta)
    squared = d + 2 * np.sum((d - gaps) * bond**gaps)
    return ChainMoments(float(energy), float(squared), float(log_z + beta * energy))


def onsager_energy(temperature: ArrayLike) -> Any:
    """Onsager's mean energy per spin of an infinite lattice.

    Examples
    --------
    >>> print(f"{onsager_energy(CRITICAL_TEMPERATURE):.4f}")
    -1.4142
    """
    t = _inputs.finite(temperature, "temperature")
    if (t <= 0).any():
        raise ValueError(f"temperature must be positive, not {temperature!r}.")
    tanh = np.tanh(2 / t)
    gap = 2 * tanh**2 - 1  # zero at the critical point, where the integral is infinite
    return -(1 + 2 / np.pi * gap * special.ellipkm1(np.maximum(gap**2, 1e-300))) / tanh


class SpinFlip(Metropolis):
    """A kernel that proposes to flip one spin, chosen at random.

    Examples
    --------
    >>> from mcbook import mcmc
    >>> chains = mcmc.sample(lambda s: -chain_energy(s), [[1] * 20], 50, kernel=SpinFlip())
    >>> chains.draws.shape
    (1, 50, 20)
    """

    dtype = int

    def propose(self, x: Array, rng: Generator) -> tuple[Array, float]:
        """One flip, which is its own reverse and needs no correction."""
        y = x.reshape(len(x), -1).copy()
        y[np.arange(len(y)), rng.integers(y.shape[1], size=len(y))] *= -1
        return y.reshape(x.shape), 0.0


class Checkerboard(Kernel):
    """A Gibbs sweep of a lattice: all the black squares at once, then all the white.

    Parameters
    ----------
    temperature : float
        That of the log density ``-lattice_energy(spins) / temperature`` being sampled.

    Examples
    --------
    >>> from mcbook import mcmc
    >>> def log_density(spins):
    ...     return -lattice_energy(spins) / 3
    >>> mcmc.sample(log_density, np.ones((2, 8, 8)), 50, kernel=Checkerboard(3)).draws.shape
    (2, 50, 8, 8)
    """

    dtype = int

    def __init__(self, temperature: float) -> None:
        self.temperature = _inputs.number(temperature, "temperature", positive=True)

    def start(self, x: Array, log_density: LogDensity, rng: Generator) -> None:
        """Check that the lattice can be coloured, and that the temperatures agree."""
        if x.ndim != 3 or x.shape[1] % 2 or x.shape[2] % 2:
            raise ValueError(
                "Checkerboard needs starts of shape (chains, rows, columns), with rows "
                f"and columns even, not {x.shape}."
            )
        self._black = np.indices(x.shape[1:]).sum(axis=0) % 2 == 0
        pair = np.stack([np.ones_like(x[0]), np.where(self._black, 1, -1)])
        expected = np.diff(-lattice_energy(pair) / self.temperature)
        if not np.allclose(np.diff(log_density(pair)), expected):
            raise ValueError(
                f"log_density must be -lattice_energy(spins) / {self.temperature:g}."
            )
        # The chance of +1 when the four neighbours sum to -4, -3, ..., 4.
        self._up = special.expit(2 * np.arange(-4, 5) / self.temperature)

    def step(
        self, x: Array, log_p: Array, log_density: LogDensity, rng: Generator
    ) -> Step:
        """Redraw each spin given its neighbours, which are all of the other colour."""
        s, u = x.astype(np.int8), rng.random(x.shape)
        for colour in (self._black, ~self._black):
            field = sum(np.roll(s, shift, axis) for shift in (1, -1) for axis in (1, 2))
            redrawn = 2 * (u < self._up[field + 4]).astype(np.int8) - 1
            s = np.where(colour, redrawn, s)
        x = s.astype(int)
        return x, log_density(x), np.ones(len(x))


def _spins(spins: ArrayLike, axes: int) -> Array:
    s = whole(spins, "spins")
    if s.ndim < axes or (np.abs(s) != 1).any() or s.dtype.kind not in "if":
        raise ValueError(
            f"spins must be an array of +1 and -1 with at least {axes} axes."
        )
    return s
