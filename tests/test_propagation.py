import functools
import pickle
import threading
import time
import tracemalloc
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from distributed import Client
from scipy import stats

from mcbook import check, estimate
from mcbook.propagation import ModelError, propagate
from tests.replicates import replicate


def run(model=np.exp, n=1010, **options):
    return propagate(model, stats.norm(), n, **{"rng": 1} | options)


def same(a, b):
    return (a.value, a.stderr, a.n) == (b.value, b.stderr, b.n)


def test_merged_batches_equal_one_pass():
    seen = []

    def model(x):
        seen.append([1e9 + x, 1e-200 * x])
        return seen[-1]

    result, whole = run(model), estimate(seen)
    assert result.n == len(seen) == len({y for _, y in seen}) == 1010
    assert result.value / whole.value == pytest.approx(1)
    assert result.stderr / whole.stderr == pytest.approx(1)


def test_intervals_cover_even_after_stopping_at_a_tolerance(rng):
    def inputs(n, rng):
        return rng.random(n)

    options = {"tolerance": 0.02, "batch_size": 200, "vectorized": True, "rng": rng}
    replicate(lambda: propagate(np.exp, inputs, 10**6, **options), np.e - 1)


@pytest.mark.parametrize("options", [{}, {"n": 10**9, "tolerance": 0.1}])
@pytest.mark.parametrize("kind", [ThreadPoolExecutor, ProcessPoolExecutor])
@pytest.mark.parametrize("workers", [1, 3])
def test_every_pool_gives_the_serial_result(kind, workers, options):
    with kind(workers) as pool:
        assert same(run(executor=pool, **options), run(**options))


def test_dask_gives_it_too_even_if_a_worker_stops(caplog):
    def slow(x):
        time.sleep(0.003)
        return np.exp(x)

    settings = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    any_port = {"dashboard_address": "127.0.0.1:0"}  # for its health checks
    with Client(n_workers=2, scheduler_kwargs=any_port, **settings) as client:
        executor = client.get_executor()
        assert same(run(executor=executor), run())
        early = {"n": 10**9, "tolerance": 0.1}
        assert same(run(executor=executor, **early), run(**early))

        class StopsAWorkerMidway:
            submitted = 0

            def submit(self, *arguments, **keywords):
                self.submitted += 1
                if self.submitted == 25:
                    worker = client.cluster.workers[0]
                    client.sync(worker.close)
                return executor.submit(*arguments, **keywords)

        assert same(run(slow, executor=StopsAWorkerMidway(), ahead=8), run())
        assert len(client.nthreads()) == 1
    assert "InvalidStateError" not in caplog.text


def test_dask_does_not_remember_a_failure_once_its_cause_has_gone(tmp_path):
    licence = tmp_path / "licence"

    def licensed(x):
        if x > 2 and not licence.exists():
            raise OSError("no licence")
        return np.exp(x)

    settings = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    any_port = {"dashboard_address": "127.0.0.1:0"}
    with Client(n_workers=1, scheduler_kwargs=any_port, **settings) as client:
        jobs = []  # while these live, Dask answers an equal call from memory

        class Keeping:
            def submit(self, task):
                jobs.append(client.submit(task))
                return client.get_executor().submit(task)

        with pytest.raises(ModelError) as caught:
            run(licensed, executor=Keeping())
        client.gather(jobs)
        licence.touch()
        resumed = run(licensed, executor=Keeping(), resume=caught.value.finished)
    assert same(resumed, run())


def test_a_batch_that_the_executor_loses_is_run_again():
    class LosesTheThird(ThreadPoolExecutor):
        submitted = 0

        def submit(self, task):
            self.submitted += 1
            return super().submit(task if self.submitted != 3 else lambda: 1 / 0)

    with LosesTheThird(2) as pool:
        assert same(run(executor=pool), run())


def test_a_tolerance_is_met_and_not_overshot():
    result = run(n=10**6, tolerance=0.03)
    check(result, np.exp(0.5))
    assert result.stderr <= 0.03 < run(n=result.n - 20).stderr
    with pytest.warns(UserWarning, match="not met|are the same") as caught:
        assert run(lambda x: x > 9, tolerance=0.1).n == 1010
    assert len(caught) == 2


def raises(x):
    if np.any(x > 2.5):
        raise ArithmeticError("no convergence")
    return np.exp(x)


def returns_nan(x):
    return np.where(x > 2.5, np.nan, np.exp(x))


@pytest.mark.parametrize("vectorized", [False, True])
@pytest.mark.parametrize(
    ("model", "words"), [(raises, "no convergence"), (returns_nan, "returned nan")]
)
def test_a_failure_names_its_input_and_can_be_resumed(model, words, vectorized):
    options = {"vectorized": vectorized, "batch_size": 20}
    with pytest.raises(ModelError, match=rf"(?s)At the input \d.*{words}") as caught:
        run(model, **options)
    assert caught.value.input > 2.5
    finished = pickle.loads(pickle.dumps(caught.value.finished))
    assert same(run(resume=finished, rng=None, **options), run(**options))


def test_batches_that_finished_out_of_turn_are_not_run_again():
    first, calls, others_done = [], [], threading.Event()
    run(lambda x: first.append(x) or 0, n=2, batch_size=1)

    def model(x):
        if x == first[0]:
            others_done.wait(30)
            time.sleep(0.5)
            raise ArithmeticError
        calls.append(x)
        if len(calls) == 9:
            others_done.set()
        return np.exp(x)

    with ThreadPoolExecutor(2) as pool, pytest.raises(ModelError) as caught:
        run(model, n=10, batch_size=1, executor=pool)
    again = []
    result = run(
        lambda x: again.append(x) or np.exp(x), n=10, resume=caught.value.finished
    )
    assert again == first[:1] and same(result, run(n=10, batch_size=1))


def test_an_interrupt_keeps_the_finished_batches():
    calls = iter(range(10**6))

    def impatient(x):
        if next(calls) == 110:
            raise KeyboardInterrupt
        return np.exp(x)

    with pytest.warns(UserWarning, match="keeping 100 runs"):
        result = run(impatient)
    assert same(result, run(n=100)) and same(run(resume=result), run())


def test_a_broken_executor_is_explained():
    with (
        ProcessPoolExecutor(1) as pool,
        pytest.raises(ModelError, match="can be imported"),
    ):
        run(lambda x: x, executor=pool)


def test_memory_does_not_grow():
    def peak(n):
        tracemalloc.start()
        with ThreadPoolExecutor(1) as pool:
            run(n=n, vectorized=True, batch_size=5000, executor=pool)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    assert peak(5_000_000) < 2 * peak(250_000)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (functools.partial(run, 3), "must be a function"),
        (functools.partial(run, executor=4), "submit"),
        (functools.partial(run, tolerance=0), "positive"),
        (functools.partial(run, resume=estimate([1, 2])), "result of propagate"),
        (lambda: run(resume=run(), batch_size=7), "batch_size=20"),
        (functools.partial(propagate, abs, [1, 2], 9), "rvs"),
        (functools.partial(run, np.sum, vectorized=True), "vectorized=False"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises((ValueError, TypeError, ModelError), match=message):
        call()
