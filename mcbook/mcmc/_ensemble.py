"""Kernels whose chains, called walkers, take their proposals from one another."""

from abc import abstractmethod
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.random import Generator

from mcbook._core import _inputs
from mcbook._core._density import LogDensity
from mcbook._core._inputs import Array
from mcbook.mcmc._kernel import Kernel, Step
from mcbook.mcmc._metropolis import RandomWalk

# Points in the warm-up, if the start is poor: stragglers join the others, and later the
# ensemble's own moves take over.
_GATHERING, _RESCUE_ENDS = (0.2, 0.5), 0.7
_JUMP_CHANCE = 0.1  # of a whole difference, which can carry a walker between modes
# The most updates, and numbers, to draw for at once.
_BLOCK, _BLOCK_ENTRIES = 64, 20_000

# Takes the shape (updates, walkers), the number of other walkers and the dimension.
_Chooser: TypeAlias = Callable[
    [tuple[int, int], int, int, Generator], tuple[Array, ...]
]


class _Ensemble(Kernel):
    """Move half of the walkers while the others stand still, and then swap.

    Each half is then an ordinary Metropolis update, given the other. The halves are drawn
    afresh at every step: fixed ones that began in different modes would never see the
    difference that leads from one to the other.

    An ensemble that climbs from far away flattens, or leaves walkers behind, and takes
    very long to recover. So walkers that are seen to have started far out in the tails
    spend most of the warm-up as separate random walks.
    """

    interacting = True
    _orders: list[tuple[Array, ...]] | None = None

    def _fewest_walkers(self, d: int) -> int:
        return max(4, 2 * d)

    @abstractmethod
    def _propose(self, x: Array, others: Array, rng: Generator) -> tuple[Array, Any]:
        """Candidates for walkers x, shape (walkers, d), and their log corrections."""

    def start(self, x: Array, log_density: LogDensity, rng: Generator) -> None:
        """Refuse walkers that could never explore every direction."""
        flat = x.reshape(len(x), -1)
        n, d = flat.shape
        if n < (fewest := self._fewest_walkers(d)):
            raise ValueError(
                f"{type(self).__name__} needs at least {fewest} walkers in {d} "
                f"dimension(s), not {n}. Give more starts."
            )
        offsets, reach = flat - flat[0], np.ptp(flat, axis=0)
        if (
            not reach.all()
            or len(np.unique(flat, axis=0)) < max(fewest, n / 2 + 1)
            or np.linalg.matrix_rank(offsets / reach, rtol=1e-9) < min(d, n - 1)
        ):
            raise ValueError(
                "The starts are identical, or lie on a line or plane that the walkers "
                "could not leave. Scatter them, as in x + 0.1 * rng.normal(size=(n, d))."
            )
        self._spread, self._lowest = flat.std(axis=0), log_density(x).min()
        self._lost, self._progress, self._orders = False, 0.0, None
        self._rescue: RandomWalk | None = None
        self._stock: dict[int, list[tuple[Array, ...]]] = {n // 2: [], n - n // 2: []}

    def step(
        self, x: Array, log_p: Array, log_density: LogDensity, rng: Generator
    ) -> Step:
        """Update every walker once."""
        if self._lost:
            return self._rescue_step(x, log_p, log_density, rng)
        order, back, log_u = self._shuffle(len(x), rng)
        flat, log_p = x.reshape(len(x), -1).take(order, axis=0), log_p[order]
        shape, accepted = (-1, *x.shape[1:]), np.empty(len(x), dtype=bool)
        first, second = slice(len(x) // 2), slice(len(x) // 2, None)
        for moving, still in ((first, second), (second, first)):
            walkers, log_p_x = flat[moving], log_p[moving]  # views, to be written into
            y, log_correction = self._propose(walkers, flat[still], rng)
            log_p_y = log_density(y.reshape(shape))
            accepted[moving] = moves = (
                log_u[moving] < log_p_y - log_p_x + log_correction
            )
            np.copyto(walkers.T, y.T, where=moves)
            np.copyto(log_p_x, log_p_y, where=moves)
        return flat.take(back, axis=0).reshape(shape), log_p[back], accepted[back]

    def _shuffle(self, n: int, rng: Generator) -> tuple[Array, ...]:
        """A random order of the walkers, the one that undoes it, and log(U) for each."""
        if not self._orders:
            size = (min(_BLOCK, 1 + _BLOCK_ENTRIES // n), n)
            orders, log_u = rng.random(size).argsort(), -rng.standard_exponential(size)
            self._orders = list(zip(orders, orders.argsort(), log_u, strict=True))
        return self._orders.pop()

    def _drawn_ahead(
        self, choose: _Chooser, x: Array, others: Array, rng: Generator
    ) -> tuple[Array, ...]:
        """The random choices for one update of x.

        They do not depend on where the walkers are, and it is much quicker to make them
        for many updates at once.
        """
        stock = self._stock[len(x)]
        if not stock:
            size = (min(_BLOCK, 1 + _BLOCK_ENTRIES // x.size), len(x))
            stock.extend(zip(*choose(size, len(others), x.shape[1], rng), strict=True))
        return stock.pop()

    def _rescue_step(
        self, x: Array, log_p: Array, log_density: LogDensity, rng: Generator
    ) -> Step:
        if self._rescue is None:
            self._rescue = RandomWalk()
            self._rescue.start(x, log_density, rng)
        if _GATHERING[0] < self._progress < _GATHERING[1]:
            behind = log_p < np.median(log_p) - 20 - 2 * x[0].size
            sources = rng.choice(np.flatnonzero(~behind), len(x))
            places = np.where(behind, sources, np.arange(len(x)))
            x, log_p = x[places], log_p[places]
        return self._rescue.step(x, log_p, log_density, rng)

    def tune(self, x: Array, log_p: Array, accepted: Array, progress: float) -> None:
        """Watch for a poor start, and keep any noise small beside the walkers' spread."""
        if self._lost and self._rescue:
            self._rescue.tune(x, log_p, accepted, progress)
        far = log_p.max() - self._lowest > 100 + 10 * x[0].size
        self._lost = progress < _RESCUE_ENDS and (self._lost or far)
        self._progress = progress
        self._spread = x.reshape(len(x), -1).std(axis=0)


class Stretch(_Ensemble):
    """Goodman and Weare's stretch move, along the line through another walker.

    It is affine invariant. It needs at least 2 d walkers, and no fewer than 4. As with
    the other ensemble kernels, walkers that start far out in the tails are first brought
    in by the warm-up of `RandomWalk`.

    Parameters
    ----------
    a : float
        The distance between the two walkers changes by a factor from 1 / a to a.

    Examples
    --------
    >>> from mcbook import mcmc, targets
    >>> target = targets.Gaussian.correlated(2, 0.9999)
    >>> chains = mcmc.sample(target, target.rvs(20, 1), 500, kernel=Stretch(), rng=1)
    >>> print(f"{chains.acceptance_rate.mean():.1f}")
    0.7
    """

    def __init__(self, a: float = 2.0) -> None:
        self.a = _inputs.number(a, "a")
        if self.a <= 1:
            raise ValueError(f"a must be greater than 1, not {a}.")

    def _choose(
        self, size: tuple[int, int], m: int, d: int, rng: Generator
    ) -> tuple[Array, ...]:
        # Its density is c / sqrt(z).
        z = rng.uniform(self.a**-0.5, self.a**0.5, size) ** 2
        return rng.integers(m, size=size), _for_each(d, z), (d - 1) * np.log(z)

    def _propose(self, x: Array, others: Array, rng: Generator) -> tuple[Array, Array]:
        j, z, log_correction = self._drawn_ahead(self._choose, x, others, rng)
        partner = others.take(j, axis=0)
        return partner + z * (x - partner), log_correction


class DifferentialEvolution(_Ensemble):
    """Ter Braak's DE-MC: step by gamma times the difference between two other walkers.

    Gamma is ``2.38 / sqrt(2 d)``, or one time in ten 1. It needs at least 2 d walkers,
    and no fewer than d + 3.

    Parameters
    ----------
    noise : float
        The half-width of a uniform step that is added, relative to the spread of
        the walkers. With none the move is affine invariant.

    Examples
    --------
    >>> from mcbook import mcmc, targets
    >>> target, kernel = targets.Gaussian.correlated(5, 0.99), DifferentialEvolution()
    >>> chains = mcmc.sample(target, target.rvs(20, 1), 500, kernel=kernel, rng=1)
    >>> print(f"{chains.acceptance_rate.mean():.1f}")
    0.3
    """

    def __init__(self, *, noise: float = 1e-6) -> None:
        self.noise = _inputs.number(noise, "noise")
        if self.noise < 0:
            raise ValueError(f"noise cannot be negative: {noise}.")

    def _fewest_walkers(self, d: int) -> int:
        # With d + 2, the differences within the halves span a volume that a step keeps.
        return max(d + 3, 2 * d)

    def _choose(
        self, size: tuple[int, int], m: int, d: int, rng: Generator
    ) -> tuple[Array, ...]:
        a = rng.integers(m, size=size)
        b = (a + rng.integers(1, m, size)) % m  # any walker but a
        gamma = np.where(rng.random(size) < _JUMP_CHANCE, 1, 2.38 / np.sqrt(2 * d))
        return a, b, _for_each(d, gamma), self._noise((*size, d), rng)

    def _noise(self, shape: tuple[int, ...], rng: Generator) -> Array:
        return (rng.random(shape) - 0.5) * (2 * self.noise * self._spread)

    def _propose(self, x: Array, others: Array, rng: Generator) -> tuple[Array, float]:
        a, b, gamma, noise = self._drawn_ahead(self._choose, x, others, rng)
        difference = others.take(a, axis=0) - others.take(b, axis=0)
        return x + gamma * difference + noise, 0.0


class DREAM(DifferentialEvolution):
    """Differential evolution with several pairs, in a random subset of the coordinates.

    This is the proposal of Vrugt and others, with equal crossover chances. The subsets
    free it from the span of the walkers, so 4 are enough in any dimension.

    Parameters
    ----------
    pairs : int
        The most pairs whose differences are summed. Each pair needs 4 walkers, and with
        fewer walkers it uses fewer pairs.
    crossovers : int
        The chance that a coordinate moves is drawn from ``1 / crossovers``,
        ``2 / crossovers``, ..., 1.
    noise : float
        As for `DifferentialEvolution`.

    Examples
    --------
    >>> from mcbook import mcmc, targets
    >>> target = targets.Gaussian(0, np.eye(20))
    >>> chains = mcmc.sample(target, target.rvs(8, 1), 2000, kernel=DREAM(), rng=1)
    >>> print(f"{chains.draws.std():.1f}")
    1.0
    """

    def __init__(
        self, *, pairs: int = 3, crossovers: int = 3, noise: float = 1e-6
    ) -> None:
        super().__init__(noise=noise)
        self.pairs = _inputs.count(pairs, "pairs")
        self.crossovers = _inputs.count(crossovers, "crossovers")

    def _fewest_walkers(self, d: int) -> int:
        return 4 if self.crossovers > 1 else super()._fewest_walkers(d)

    def _propose(self, x: Array, others: Array, rng: Generator) -> tuple[Array, float]:
        (n, d), most = x.shape, min(self.pairs, len(others) // 2)
        pairs = rng.integers(1, most + 1, (n, 1))
        parents = others[_distinct(len(others), 2 * most, n, rng)]
        in_use = np.arange(most) < pairs
        difference = np.sum((parents[:, ::2] - parents[:, 1::2]) * in_use[..., None], 1)

        chance = rng.integers(1, self.crossovers + 1, (n, 1)) / self.crossovers
        u = rng.random((n, d))
        moves = (u < chance) | (u == u.min(axis=1, keepdims=True))  # at least one does
        gamma = 2.38 / np.sqrt(2 * pairs * moves.sum(axis=1, keepdims=True))
        gamma[rng.random(n) < _JUMP_CHANCE] = 1

        step = rng.uniform(0.9, 1.1, (n, d)) * gamma * difference
        return x + moves * (step + self._noise((n, d), rng)), 0.0


def _for_each(d: int, factor: Array) -> Array:
    """A copy for each coordinate. On small arrays, broadcasting costs more than this."""
    return factor[..., None].repeat(d, axis=-1)


def _distinct(m: int, k: int, n: int, rng: Generator) -> Array:
    """n random rows, each of k different numbers below m."""
    picks = rng.integers(m - np.arange(k), size=(n, k))
    for i in reversed(range(k - 1)):  # each later pick skips over this one
        picks[:, i + 1 :] += picks[:, i + 1 :] >= picks[:, [i]]
    return picks
