"""Rejection sampling under a fixed envelope."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from mcbook._core import _inputs
from mcbook._core._density import LogDensity
from mcbook._core._inputs import Array, Seed
from mcbook._core._numbers import is_single

_LARGEST_BATCH = 100_000
_PATIENCE = 1_000_000  # proposals before a hopeless run is stopped


@dataclass(frozen=True, repr=False, eq=False)
class RejectionSample:
    """Accepted draws, and what they cost.

    Attributes
    ----------
    draws : ndarray, shape (n,) or (n, d)
        Independent draws from the target.
    proposals : int
        How many candidates it took to get them.
    evaluations : int
        At how many points the target's density was evaluated.
    """

    draws: Array
    proposals: int
    evaluations: int

    @property
    def acceptance_rate(self) -> float:
        """The fraction of the candidates that were accepted."""
        return len(self.draws) / self.proposals

    def __repr__(self) -> str:
        rate = self.acceptance_rate
        return f"RejectionSample({len(self.draws)} draws, acceptance rate {rate:.3g})"


def rejection(
    log_density: Any,
    proposal: Any,
    log_bound: float,
    n: int,
    *,
    vectorized: bool = False,
    max_proposals: int = 10**8,
    rng: Seed = None,
) -> RejectionSample:
    """Draw from a density by accepting some of the draws from another.

    Parameters
    ----------
    log_density : callable or distribution
        The log of the target density, which need not be normalised.
    proposal : distribution
        Anything with ``rvs`` and ``logpdf``. It must be positive wherever the target is.
    log_bound : float
        The log of a number M with ``density(x) <= M * proposal.pdf(x)`` for all x.
    n : int
        The number of draws to accept.
    vectorized : bool
        Whether ``log_density`` takes a batch of points along the first axis.
    max_proposals : int
        Give up as soon as it is clear that more candidates than this are needed.
    rng : int, Generator or None
        The source of randomness.

    Returns
    -------
    RejectionSample

    Raises
    ------
    ValueError
        If a candidate shows that the bound is too small.

    Examples
    --------
    >>> from scipy import stats
    >>> result = rejection(stats.beta(2, 2), stats.uniform(), np.log(1.5), 50_000, rng=1)
    >>> print(f"{result.acceptance_rate:.1f}")
    0.7
    """
    rng, n = np.random.default_rng(rng), _inputs.count(n)
    log_bound = _inputs.number(log_bound, "log_bound")
    max_proposals = _inputs.count(max_proposals, "max_proposals")
    _inputs.has_methods(proposal, "proposal", "rvs", "logpdf")
    log_p = LogDensity(log_density, vectorized)
    log_q = LogDensity(proposal, name="proposal.logpdf")
    first = _inputs.draws_from(proposal, 2, rng, "proposal")
    _inputs.fits_in_memory(n, *first.shape[1:])
    log_p.unchecked.probe(first)

    kept, accepted, proposals, evaluations = [], 0, 0, 0
    while accepted < n:
        # As many as should finish the job, at the acceptance rate so far.
        needed = (n - accepted) * (proposals + 1) / (accepted + 1)
        if proposals >= max_proposals or (
            proposals >= _PATIENCE and needed > 2 * max_proposals
        ):
            raise ValueError(
                f"Only {accepted:,} of {proposals:,} proposals were accepted, too few to "
                f"reach {n:,} draws within max_proposals = {max_proposals:,}. Use a "
                "proposal closer to the target, or a tighter log_bound (log M, not M)."
            )
        size = int(np.clip(needed, 64, _LARGEST_BATCH))
        y = _inputs.draws_from(proposal, size, rng, "proposal")
        target, envelope = log_p(y), log_q(y)
        log_ratio = target - envelope - log_bound
        _require_bound(log_ratio, y, log_bound, (target, envelope))
        hits = np.flatnonzero(rng.random(size) < np.exp(log_ratio))[: n - accepted]
        kept.append(y[hits])
        accepted += len(hits)
        evaluations += size
        proposals += size if accepted < n else int(hits[-1]) + 1
    return RejectionSample(np.concatenate(kept), proposals, evaluations)


def _require_bound(
    log_ratio: Array, y: Array, log_bound: float, logs: tuple[Array, Array]
) -> None:
    """An envelope that touches the density is fine, so allow for rounding."""
    worst = log_ratio.argmax()
    if not log_ratio[worst] > 1e-9:
        return
    digits = 3e-7 if any(map(is_single, logs)) or is_single(log_bound) else 1e-15
    if log_ratio[worst] >= digits * (1 + sum(abs(log[worst]) for log in logs)):
        with np.errstate(over="ignore"):
            ratio = np.exp(log_ratio[worst])
        raise ValueError(
            f"The bound is too small: at x = {_inputs.show(y[worst])} the density is "
            f"{ratio:.6g} times the envelope. log_bound must be at least "
            f"{log_bound + log_ratio[worst]:.6g}."
        )
