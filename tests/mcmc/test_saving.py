import copy
import pickle
import sys
import threading
import types

import numpy as np
import pytest

from mcbook import mcmc


def reopened(chains):
    return pickle.loads(pickle.dumps(chains))


@pytest.mark.parametrize(
    "kernel",
    [
        mcmc.RandomWalk(),
        mcmc.NUTS(lambda x: -x),
        mcmc.MetropolisHastings(lambda x, rng: x + rng.normal()),
        mcmc.ParallelTempering([1, 3]),
        mcmc.Stretch(),
    ],
    ids=lambda kernel: type(kernel).__name__,
)
def test_a_run_of_lambdas_is_saved_whole(kernel):
    starts = np.linspace(-1, 1, 6)
    chains = mcmc.sample(
        lambda x: -x * x / 2, starts, 50, kernel=kernel, warmup=50, rng=1
    )
    assert np.array_equal(reopened(chains).extend(20).draws, chains.extend(20).draws)


def assert_only_extending_is_lost(again, chains):
    assert str(again.summary()) == str(chains.summary())
    assert again.estimate() == chains.estimate() == reopened(again).estimate()
    with pytest.raises(ValueError, match="cannot be extended"):
        again.extend(1)


def stretch(log_density):
    starts = np.linspace(-1, 1, 8)
    return mcmc.sample(log_density, starts, 500, kernel=mcmc.Stretch(), warmup=0, rng=1)


def test_a_density_that_cannot_be_saved():
    lock = threading.Lock()
    chains = stretch(lambda x: -x * x / 2 - lock.locked())
    assert_only_extending_is_lost(reopened(chains), chains)
    for twin in (copy.copy(chains), copy.deepcopy(chains)):
        assert np.array_equal(twin.extend(5).draws, chains.extend(5).draws)


def test_a_density_whose_module_has_gone(monkeypatch):
    module = types.ModuleType("thesis_model")
    exec("def log_p(x): return -x * x / 2", vars(module))
    monkeypatch.setitem(sys.modules, "thesis_model", module)
    chains = stretch(module.log_p)
    saved = pickle.dumps(chains)
    monkeypatch.delitem(sys.modules, "thesis_model")
    assert_only_extending_is_lost(pickle.loads(saved), chains)


def test_bytecode_is_not_run_by_another_python(monkeypatch):
    chains = stretch(lambda x: -x * x / 2)
    saved = pickle.dumps(chains)
    other = types.SimpleNamespace(version_info=(3, 99))
    monkeypatch.setattr("mcbook.mcmc._saving.sys", other)
    assert_only_extending_is_lost(pickle.loads(saved), chains)
