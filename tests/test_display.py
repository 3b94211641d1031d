import warnings

import pytest

from mcbook import estimate
from mcbook.display import expect, source, table


def test_table_escapes_bars_and_rejects_ragged_rows():
    assert str(table(["E[k|D]"], [[0.5]])).startswith(r"| E[k\|D] |")
    with pytest.raises(ValueError, match="2 cells"):
        table(["a", "b"], [[1]])


def test_source_keeps_the_code_and_one_line_of_the_docstring():
    listing = source(estimate)._repr_markdown_()
    assert '"""Estimate a mean from independent draws."""' in listing
    assert "_average(y)" in listing and "Parameters" not in listing


@pytest.mark.parametrize("kind", [ValueError, UserWarning])
def test_expect_fails_when_nothing_happens(kind):
    with pytest.raises(AssertionError, match="there was none"), expect(kind):
        pass


def test_expect_prints_a_warning_and_lets_other_errors_through(capsys):
    with expect(UserWarning):
        warnings.warn("careful", stacklevel=1)
    assert capsys.readouterr().out == "UserWarning: careful\n"
    with pytest.raises(KeyError), expect(ValueError):
        raise KeyError
