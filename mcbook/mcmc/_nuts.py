"""The no-U-turn sampler, for all chains at once."""

import warnings
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from mcbook._core import _inputs
from mcbook._core._density import LogDensity
from mcbook._core._inputs import Array
from mcbook.mcmc import _search
from mcbook.mcmc._hamiltonian import DIVERGENCE, Hamiltonian, Phase
from mcbook.mcmc._kernel import Step


class NUTS(Hamiltonian):
    """Hoffman and Gelman's no-U-turn sampler: HMC that chooses its own duration.

    It doubles each trajectory until the ends start to approach, and picks one of its
    points by weight, as in Betancourt (2017). The acceptance rate that it reports is the
    average of ``min(1, exp(-change in energy))`` over those points. A run's ``stats`` are
    those of `HMC`, with ``"tree_depth"``, the number of doublings, and
    ``"reached_max_depth"``.

    Parameters
    ----------
    grad, step_size, mass, target_acceptance
        As for `HMC`.
    max_depth : int
        The most doublings. A trajectory is held in memory, at about 50 bytes for each of
        its steps, chains and coordinates.

    Examples
    --------
    >>> from mcbook import mcmc, targets
    >>> target = targets.Gaussian([1, -2], np.diag([1e-4, 1]))
    >>> chains = mcmc.sample(target, np.zeros((4, 2)), 500, kernel=NUTS(target.grad), rng=1)
    >>> chains.estimate().value.round()
    array([ 1., -2.])
    """

    # How many steps have run to the greatest depth, and what share of late.
    _longest, _share = 0, 0.0
    _warned = False

    def __init__(
        self,
        grad: Callable[..., Any],
        step_size: float | None = None,
        *,
        mass: str | ArrayLike | None = None,
        target_acceptance: float = 0.8,
        max_depth: int = 10,
    ) -> None:
        super().__init__(grad, step_size, mass)
        self.max_depth = _inputs.count(max_depth, "max_depth")
        self._goal = _inputs.fraction(target_acceptance, "target_acceptance")

    def step(
        self, x: Array, log_p: Array, log_density: LogDensity, rng: Generator
    ) -> Step:
        """Double every chain's trajectory, forwards or backwards, until it stops."""
        start = self._kick_off(x, log_p, rng)
        picks, tally = _packed(start), _Tally(len(x))
        # The rest is kept only for the chains that are still going, on the second axis
        # of `ends` and `momenta`. Along the first, a trajectory grows at the far end.
        chains, energy = np.arange(len(x)), start.energy()
        step = self._step_sizes.repeat(x[0].size, axis=1)  # quicker than broadcasting
        ends, momenta = np.array([picks, picks]), start.v[None]
        log_weight = np.zeros(len(x))

        for depth in range(self.max_depth):
            # 1. Toss a coin. To grow from the other end, run time backwards.
            turn = rng.random((len(chains), 1)) < 0.5
            step = np.where(turn, -step, step)
            ends = np.where(turn, ends[::-1], ends)
            momenta = np.where(turn, momenta[::-1], momenta)
            end = _unpacked(ends[1], x.shape[1:])
            new, errors = self._stretch(end, step, 2**depth, energy)

            # 2. Discard the new stretch if it diverges, or turns back within itself.
            momenta = np.concatenate([momenta, new.v])
            within, overall = _u_turns(momenta)
            usable = (errors[-1] < DIVERGENCE) & ~within

            # 3. Pick one of its points by weight, and favour it over the old pick.
            points = _packed(new)
            choice = (rng.gumbel(size=errors.shape) - errors).argmax(axis=0)
            log_weight_new = np.logaddexp.reduce(-errors)
            chance = np.exp(log_weight_new - log_weight)
            (take,) = (usable & (rng.random(len(chains)) < chance)).nonzero()
            picks[chains[take]] = points[choice[take], take]

            # 4. Join the two, and stop if the whole has turned back.
            ends[1], log_weight = points[-1], np.logaddexp(log_weight, log_weight_new)
            tally.add(chains, errors, new.log_p[-1], momenta)
            (going,) = (usable & ~overall).nonzero()
            if len(going) < len(chains):
                chains, step, energy = chains[going], step[going], energy[going]
                ends, momenta = ends[:, going], momenta[:, going]
                log_weight = log_weight[going]
            if not len(chains):
                break
        return self._move_to(_unpacked(picks, x.shape[1:]), tally, unfinished=chains)

    def _stretch(
        self, point: Phase, step: Array, n: int, energy: Array
    ) -> tuple[Phase, Array]:
        """The next n points of each trajectory, and the error in the energy at each."""
        points, errors = [], []
        for _ in range(n):
            point = self._leapfrog(point, step)
            error = point.energy() - energy
            if not error[error.argmax()] < DIVERGENCE:  # argmax finds a NaN too
                step = step * (error < DIVERGENCE)[:, None]  # such a chain waits there
                error[np.isnan(error)] = np.inf
            points.append(point)
            errors.append(error)
        return Phase(*map(np.array, zip(*points, strict=True))), np.array(errors)

    def _move_to(self, pick: Phase, tally: "_Tally", unfinished: Array) -> Step:
        """Move each chain to its pick, and record how it got there."""
        x, log_p = pick.x.copy(), pick.log_p.copy()
        self._remember(x, pick.force.copy())
        self._chance = tally.chances / tally.steps
        self._record(tally.steps, tally.diverged, pick.energy())
        reached = np.zeros(len(x), dtype=bool)
        reached[unfinished] = True
        self._share += (len(unfinished) / len(x) - self._share) / 200
        if len(unfinished):
            self._ask_why_so_long(x)
        depth = np.frexp(tally.steps)[1]  # doubling j ends at step 2**j - 1
        self.stats = {**self.stats, "tree_depth": depth, "reached_max_depth": reached}
        return x, log_p, self._chance

    def _ask_why_so_long(self, x: Array) -> None:
        """On a flat density every step runs to the greatest depth, for many minutes."""
        self._longest += 1
        if self._longest.bit_count() == 1:  # ever more seldom
            _search.refuse_improper(x, self._log_density)
        if self._share > 0.25 and self.max_depth >= 10 and not self._warned:
            self._warned = True
            warnings.warn(
                "Trajectories keep running to max_depth without turning back, so this run "
                "will be slow. Either the step is far too short for the target's widest "
                "direction, or the density is flat along it: check that the data or a "
                "prior pin down every combination of the parameters.",
                stacklevel=2,
            )


class _Tally:
    """Each chain's steps, the sum of their chances of acceptance, and any divergence."""

    def __init__(self, chains: int) -> None:
        self.steps, self.chances = np.zeros((2, chains))
        self.diverged = np.zeros(chains, dtype=bool)

    def add(
        self, chains: Array, errors: Array, last_log_p: Array, momenta: Array
    ) -> None:
        self.chances[chains] += np.exp(np.minimum(-errors, 0)).sum(axis=0)
        self.steps[chains] += len(errors)
        if np.count_nonzero(errors[-1] >= DIVERGENCE):
            ended = errors >= DIVERGENCE
            self.steps[chains] -= ended[:-1].sum(axis=0)  # those spent waiting
            # Leaving the support is no divergence, nor is one that came after a U-turn.
            before = momenta.copy()
            before[len(errors) :][ended] = np.nan
            turned, _ = _u_turns(before)
            self.diverged[chains] = ended[-1] & (last_log_p != -np.inf) & ~turned


def _u_turns(momenta: Array) -> tuple[Array, Array]:
    """Whether each trajectory turns back within its later half, and whether overall."""
    spans = _spans(len(momenta))
    ends, running = (
        momenta.take(spans, axis=0),
        momenta.cumsum(axis=0).take(spans, axis=0),
    )
    total = running[1] - running[0] + ends[0]
    onward = np.vecdot(ends, total)
    turned = np.minimum(onward[0], onward[1]) <= 0
    return np.logical_or.reduce(turned[3:]), np.logical_or.reduce(turned[:3])


@cache
def _spans(n: int) -> Array:
    """The first and last points of each stretch to test, in a trajectory of n points.

    Three spans test the whole. The rest test its later half, that half's halves, and so on.
    """

    def tests(first: int, size: int) -> list[tuple[int, int]]:
        # Across the joint too, or a whole period of the motion could pass unnoticed.
        middle, last = first + size // 2, first + size - 1
        return [(first, last), (first, middle), (middle - 1, last)]

    sizes = [2**j for j in range(1, n.bit_length() - 1)]
    parts = {
        s for size in sizes for i in range(n // 2, n, size) for s in tests(i, size)
    }
    return np.array([*tests(0, n), *sorted(parts)]).T.copy()


def _packed(point: Phase) -> Array:
    """Each point as one row of numbers, so that a single operation can select it."""
    x = point.x.reshape(point.v.shape)
    return np.concatenate([x, point.v, point.force, point.log_p[..., None]], axis=-1)


def _unpacked(rows: Array, shape: tuple[int, ...]) -> Phase:
    d = rows.shape[1] // 3
    x, v, force = rows[:, :d], rows[:, d : 2 * d], rows[:, 2 * d : -1]
    return Phase(x.reshape(-1, *shape), v, rows[:, -1], force)
