"""Run a student's function through the tests of an exercise."""

import contextlib
import importlib
import io
import logging
import pkgutil
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import Any, TypeAlias

import numpy as np

from mcbook._core._inputs import Seed
from mcbook.teaching import _book, _graders

Answer: TypeAlias = Callable[..., Any]
Test: TypeAlias = Callable[[Answer, np.random.Generator], None]


@dataclass
class Task:
    """The tests of one exercise, which asks for one function.

    A test takes the student's function and a generator, from which it makes all of its
    inputs. Notebooks that have been handed out name the tests, so a name never changes.
    """

    label: str
    function: str
    visible: list[Test] = field(default_factory=list)
    tests: dict[str, Test] = field(default_factory=dict)

    def self_check(self, test: Test) -> Test:
        """Add a quick test that students see, whose messages teach."""
        self.visible.append(test)
        return test

    def hidden(self, test: Test) -> Test:
        """Add a graded test. Its docstring tells students what the marks are for."""
        self.tests[test.__name__] = test
        return test


@cache
def tasks() -> dict[str, Task]:
    found: dict[str, Task] = {}
    for entry in pkgutil.iter_modules(_graders.__path__):
        module = importlib.import_module(f"{_graders.__name__}.{entry.name}")
        found |= {t.label: t for t in vars(module).values() if isinstance(t, Task)}
    return found


def self_check(label: str, function: Answer) -> None:
    """Try your answer to an exercise on some simple cases.

    Parameters
    ----------
    label : str
        The exercise, such as "ex-mh-matrix". It must be one that is graded automatically.
    function : callable
        The function that the exercise asks for.

    Raises
    ------
    AssertionError
        With a description of what is wrong.

    Examples
    --------
    >>> self_check("ex-mh-matrix", lambda weights, proposal: None)
    Traceback (most recent call last):
    AssertionError: mh_matrix returned None. Is a return statement missing?
    """
    task = _task(label)
    for test in task.visible:
        _run(task, test, function, 0)
    print(f"{task.function} passes the self-check. The graded tests use other inputs.")


def grade(label: str, test: str, function: Answer, *, rng: Seed = None) -> None:
    """Run one of an exercise's graded tests, as the notebooks of ``mcbook assign`` do.

    Parameters
    ----------
    label, function
        As for `self_check`.
    test : str
        The name of the test.
    rng : int, Generator or None
        The source of the test's inputs, and of the randomness given to the function.

    Raises
    ------
    AssertionError
        If the function fails.

    Examples
    --------
    >>> grade("ex-mh-matrix", "symmetric_proposals", lambda weights, proposal: proposal)
    Traceback (most recent call last):
    AssertionError: ...
    """
    task = _task(label)
    if test not in task.tests:
        raise ValueError(
            f"{label} has no test {test}. {_book.nearest(test, task.tests)}"
        )
    _run(task, task.tests[test], function, rng)


def _task(label: str) -> Task:
    if label not in tasks():
        raise ValueError(
            f"{label} is not graded automatically. {_book.nearest(label, tasks())}"
        )
    return tasks()[label]


@contextlib.contextmanager
def _silence() -> Iterator[None]:
    """nbgrader gives no marks for a test that writes to stderr, even a warning."""
    level = logging.root.manager.disable
    logging.disable()  # a handler keeps the stream that it was made with
    try:
        with (
            contextlib.redirect_stdout(io.StringIO()),
            contextlib.redirect_stderr(io.StringIO()),
            warnings.catch_warnings(action="ignore"),
            np.errstate(all="ignore"),
        ):
            yield
    finally:
        logging.disable(level)


def _run(task: Task, test: Test, function: Answer, rng: Seed) -> None:
    if not callable(function):
        raise TypeError(
            f"Pass the function {task.function} itself, without calling it."
        )

    def answer(*arguments: Any) -> Any:
        # Copies, so that a function which changes its input cannot change the test.
        result = function(
            *[a.copy() if isinstance(a, np.ndarray) else a for a in arguments]
        )
        if result is None:
            raise AssertionError(
                f"{task.function} returned None. Is a return statement missing?"
            )
        return result

    with _silence():
        test(answer, np.random.default_rng(rng))
