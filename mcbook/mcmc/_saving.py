"""Pickle a run so that its draws always open, even where its functions cannot."""

import pickle
import sys
from typing import Any, NoReturn

from mcbook.mcmc._kernel import Kernel


class LostRun:
    """What the draws still need to know of a run that could not be saved or opened."""

    def __init__(self, kernel: Kernel) -> None:
        self.kernel = LostKernel()
        self.kernel.interacting, self.kernel.biased = kernel.interacting, kernel.biased

    def copy(self) -> NoReturn:
        self.kernel.step()


class LostKernel(Kernel):
    def step(self, *_: Any) -> NoReturn:
        raise ValueError(
            "This run cannot be extended, as its density or kernel could not be saved, or "
            "cannot be opened here. Start a new run from its last draws, draws[:, -1]."
        )


def packed(run: Any) -> tuple[bytes, tuple[int, ...], LostRun]:
    """The run apart from the draws, with what will stand in for it if need be."""
    import cloudpickle  # which, unlike pickle, can save a lambda or a notebook's function

    try:
        data = cloudpickle.dumps(run)
    except Exception:  # each unpicklable object has its own error
        data = b""
    return data, tuple(sys.version_info[:2]), LostRun(run.kernel)


def unpacked(data: bytes, python: tuple[int, ...], stand_in: LostRun) -> Any:
    # The functions that cloudpickle had to copy are bytecode, for one version of Python.
    if b"cloudpickle" in data and python != sys.version_info[:2]:
        return stand_in
    try:
        return pickle.loads(data)
    except Exception:  # such as that the density's module is not installed here
        return stand_in
