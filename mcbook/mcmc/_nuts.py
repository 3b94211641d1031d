"""The no-U-turn sampler, for all chains at once."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from mcbook._core import _inputs
from mcbook._core._density import LogDensity
from mcbook._core._inputs import Array
from mcbook.mcmc._hamiltonian import Hamiltonian, Phase
from mcbook.mcmc._kernel import Step


class Tree(NamedTuple):
    """A stretch of each chain's trajectory, in the order in which it was grown."""

    first: Phase
    last: Phase
    pick: Phase  # one of its points, each with a chance proportional to exp(-energy)
    log_weight: Array  # the log of the sum of those, relative to the starting point's
    momentum: Array  # the sum over its points
    stopped: Array  # whether it, or a part of it, has turned back or blown up
    tally: Array  # its steps, their chances of acceptance, and its divergences


class NUTS(Hamiltonian):
    """Hoffman and Gelman's no-U-turn sampler: HMC that chooses its own duration.

    It doubles each trajectory until the ends start to approach, and picks one of its
    points by weight, as in Betancourt (2017). The acceptance rate that it reports is the
    average of ``min(1, exp(-change in energy))`` over those points. A run's ``stats`` are
    those of `HMC`, and ``"reached_max_depth"``.

    Parameters
    ----------
    grad, step_size, mass, target_acceptance
        As for `HMC`.
    max_depth : int
        The most doublings.

    Examples
    --------
    >>> from mcbook import mcmc, targets
    >>> target = targets.Gaussian([1, -2], np.diag([1e-4, 1]))
    >>> chains = mcmc.sample(target, np.zeros((4, 2)), 500, kernel=NUTS(target.grad), rng=1)
    >>> chains.estimate().value.round()
    array([ 1., -2.])
    """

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
        tree, step, energy = _root(start), self._step_sizes, start.energy()
        chains, history = np.arange(len(x)), []

        for depth in range(self.max_depth):
            # To grow from the other end, swap the ends and run time backwards.
            turn = rng.random(len(chains)) < 0.5
            tree, step = _swap_ends(tree, turn), np.where(turn[:, None], -step, step)
            new = self._grow(tree.last, step, depth, energy[chains], rng)

            # Favour the new half, which carries the chain further from its start.
            chance = np.exp(new.log_weight - tree.log_weight)
            take = ~new.stopped & (rng.random(len(chains)) < chance)
            tree = _join(tree, new, _choose(take, new.pick, tree.pick))
            history.append((chains, tree))

            going = ~tree.stopped
            tree, step, chains = _rows(tree, going), step[going], chains[going]
            if not len(chains):
                break
        return self._move_to_picks(history)

    def _grow(
        self, end: Phase, step: Array, depth: int, energy: Array, rng: Generator
    ) -> Tree:
        """The next 2**depth points of each trajectory."""
        if depth == 0:
            point = self._leapfrog(end, step)
            return _leaf(point, energy - point.energy(), point.diverged(energy))

        near = self._grow(end, step, depth - 1, energy, rng)
        if near.stopped.all():
            return near
        # A chain that has stopped waits where it is, and what it finds is not used.
        step = step * ~near.stopped[:, None]
        far = self._grow(near.last, step, depth - 1, energy, rng)
        share = np.exp(far.log_weight - np.logaddexp(near.log_weight, far.log_weight))
        pick = _choose(rng.random(len(step)) < share, far.pick, near.pick)
        return _join(near, far, pick)

    def _move_to_picks(self, history: list[tuple[Array, Tree]]) -> Step:
        """Move each chain to the pick of the last tree it was in, and record its tally."""
        whole = _rows(history[0][1], history[0][0])  # a copy, with every chain in it
        for chains, tree in history[1:]:
            for kept, newer in zip(whole.pick, tree.pick, strict=True):
                kept[chains] = newer
            whole.stopped[chains], whole.tally[chains] = tree.stopped, tree.tally
        x, _, log_p, force = map(np.ascontiguousarray, whole.pick)
        steps, chances, divergences = whole.tally.T
        self._remember(x, force)
        self._chance = chances / steps
        self.stats = {
            "n_steps": steps,
            "diverging": divergences > 0,
            "reached_max_depth": ~whole.stopped,
        }
        return x, log_p, self._chance


def _root(start: Phase) -> Tree:
    """The tree of the starting point alone."""
    n = len(start.x)
    stopped, tally = np.zeros(n, dtype=bool), np.zeros((n, 3))
    return Tree(start, start, start, np.zeros(n), start.v, stopped, tally)


def _leaf(point: Phase, log_weight: Array, diverged: Array) -> Tree:
    """The tree of one new point."""
    log_weight = np.fmax(log_weight, -np.inf)  # NaN weighs nothing
    stopped = diverged | (log_weight == -np.inf)
    chance = np.exp(np.minimum(log_weight, 0))
    tally = np.array([np.ones(len(chance)), chance, diverged]).T
    return Tree(point, point, point, log_weight, point.v, stopped, tally)


def _join(a: Tree, b: Tree, pick: Phase) -> Tree:
    """One tree from two, where b carries on from the last point of a."""
    momentum = a.momentum + b.momentum
    turned = (
        _u_turn(a.first, b.last, momentum)
        # Across the joint too, or a whole period of the motion could pass unnoticed.
        | _u_turn(a.first, b.first, a.momentum + b.first.v)
        | _u_turn(a.last, b.last, a.last.v + b.momentum)
    )
    log_weight = np.logaddexp(a.log_weight, b.log_weight)
    stopped = a.stopped | b.stopped | turned
    tally = a.tally + b.tally * ~a.stopped[:, None]
    return Tree(a.first, b.last, pick, log_weight, momentum, stopped, tally)


def _u_turn(one: Phase, other: Phase, momentum: Array) -> Array:
    """Whether either end is moving against the trajectory as a whole."""
    return np.minimum(np.vecdot(one.v, momentum), np.vecdot(other.v, momentum)) <= 0


def _swap_ends(tree: Tree, which: Array) -> Tree:
    first = _choose(which, tree.last, tree.first)
    return tree._replace(first=first, last=_choose(which, tree.first, tree.last))


def _choose(which: Array, a: Phase, b: Phase) -> Phase:
    """For each chain, a where which is true and b elsewhere."""
    return Phase(*[np.where(which, p.T, q.T).T for p, q in zip(a, b, strict=True)])


def _rows(parts: Any, which: Array) -> Any:
    """A tree or a phase, for some of the chains."""
    if isinstance(parts, np.ndarray):
        return parts[which]
    return type(parts)(*[_rows(part, which) for part in parts])
