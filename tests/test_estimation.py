import dataclasses

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import stats

from mcbook import Estimate, estimate


@pytest.mark.parametrize(
    ("value", "stderr", "text"),
    [
        (3.47491, 0.01213, "3.475 ± 0.012"),
        (1.0, 0.0999, "1.00 ± 0.10"),
        (-0.0001, 0.5, "0.00 ± 0.50"),
        (12345.6, 234.0, "12350 ± 230"),
        (1.2345e9, 2.1e6, "(1.2345 ± 0.0021)e9"),
        (2.7536e-89, 4.3e-91, "(2.754 ± 0.043)e-89"),
        (2.0, 0.0, "2 ± 0"),
        (2.0, np.nan, "2 ± nan"),
        ([1, 2], [0.1, 0.2], "[1.00 ± 0.10, 2.00 ± 0.20]"),
    ],
)
def test_prints_two_digits_of_the_error(value, stderr, text):
    assert str(Estimate(value, stderr, 10)) == text


@pytest.mark.parametrize(
    ("value", "spec", "text"),
    [
        (0.12345, "", "0.123 ± 0.012"),
        (0.12345, ".1%", "12.3% ± 1.2%"),
        (0.12345, "+.1e", "+1.2e-01 ± 1.2e-02"),
        (0.12345, "*<14.2f", "0.12 ± 0.01***"),
        (0.12345, "15", "  0.123 ± 0.012"),
        (1234.5, ",.0f", "1,234 ± 123"),
        ([1, 2], ".1f", "[1.0 ± 0.1, 2.0 ± 0.2]"),
    ],
)
def test_a_format_applies_to_both_numbers(value, spec, text):
    assert format(Estimate(value, np.divide(value, 10), 10), spec) == text


@given(st.floats(), st.floats(min_value=0))
def test_any_estimate_prints_briefly(value, stderr):
    assert len(str(Estimate(value, stderr, 10))) < 50


@given(
    arrays(float, st.integers(2, 30), elements=st.integers(-1000, 1000), unique=True)
)
def test_agrees_with_scipy(y):
    y = y + 0.5  # zeros and ones are a probability, with another interval
    result = estimate(y)
    assert (result.value, result.n) == (pytest.approx(y.mean()), len(y))
    assert result.stderr == pytest.approx(np.sqrt(np.cov(y) / len(y)))
    half = stats.t(len(y) - 1).ppf(0.95) * result.stderr
    assert result.interval(0.9) == pytest.approx((y.mean() - half, y.mean() + half))


@pytest.mark.parametrize("scale", [1e-250, 1e250])
def test_extreme_scales_keep_their_error_bar(scale):
    assert estimate(scale * np.arange(4)).stderr / scale == pytest.approx(0.645497)


@pytest.mark.parametrize(("dist", "n"), [(stats.norm(), 4), (stats.expon(), 500)])
def test_intervals_cover(dist, n, rng):
    low, high = estimate(dist.rvs((n, 4000), random_state=rng)).interval()
    assert 0.93 < np.mean((low < dist.mean()) & (dist.mean() < high)) < 0.97


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ([], "at least 2"),
        ([1], "at least 2"),
        (3, "at least 2"),
        ([1, np.nan], "index 1"),
    ],
)
def test_bad_values(values, message):
    with pytest.raises(ValueError, match=message):
        estimate(values)


@pytest.mark.parametrize(
    "values", [["a", "b"], [1j, 2], np.ma.array([1, 2], mask=[0, 1])]
)
def test_values_that_are_not_real_numbers(values):
    with pytest.raises(TypeError, match="real numbers"):
        estimate(values)


def test_bad_estimates():
    with pytest.raises(ValueError, match="between 0 and 1"):
        Estimate(1, 1, 10).interval(95)
    with pytest.raises(ValueError, match="negative"):
        Estimate(1, -1, 10)
    with pytest.raises(ValueError, match="shape"):
        Estimate([1, 2], 1, 10)
    with pytest.raises(dataclasses.FrozenInstanceError):
        Estimate(1, 1, 10).value = 2
