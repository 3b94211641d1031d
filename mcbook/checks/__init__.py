"""Compare an estimate with an exact answer, and a sampler with its target."""

from mcbook.checks._estimates import check
from mcbook.checks._samplers import check_sampler

__all__ = ["check", "check_sampler"]
