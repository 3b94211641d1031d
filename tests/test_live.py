import base64
import json
import re

import matplotlib.pyplot as plt
import numpy as np
import pytest
from scipy import stats

from mcbook import Estimate, live, plots


@pytest.fixture
def ax():
    fig, ax = plt.subplots(figsize=(2, 2), dpi=50)
    ax.set(xlim=(-4, 4), ylim=(-4, 4))
    yield ax
    plt.close(fig)


def record(ax, draw, controls=None, **options):
    controls = {"k": [1, 2]} if controls is None else controls
    return live.figure(ax.figure, draw, controls, alt="A picture.", **options)


def data_of(output):
    return json.loads(re.search(r'json">(.*?)</script>', output.markup())[1])


def drawn(ax, draw):
    """The traces of the first frame."""
    data = data_of(record(ax, lambda k: draw() and None))
    return [data["traces"][t] for t in data["frames"][0]["traces"][0]]


def points(trace):
    return np.array([trace["x"], trace["y"]], dtype=float)


def test_each_frame_holds_its_own_drawing_and_shares_the_fixed_one(ax):
    plots.exact(y=1, ax=ax)

    def draw(sign, k):
        ax.plot([0, k], [0, k if sign == "up" else -k], label="slope")
        return f"{sign} {k}"

    data = data_of(record(ax, draw, {"way": ["up", "down"], "k": range(1, 4)}))
    assert len(data["traces"]) == 1 + 6
    assert [control["slider"] for control in data["controls"]] == [False, True]
    frame = data["frames"][4]
    line, exact = (data["traces"][t] for t in frame["traces"][0])
    assert frame["text"] == "down 2"
    assert (line["x"], line["y"], line["name"]) == ([0, 2], [0, -2], "slope")
    assert (exact["x"], exact["y"]) == ([-4, 4], [1, 1]) and exact["line"]["dash"]
    assert len({trace["line"]["color"] for trace in data["traces"]}) == 2


def test_a_histogram_keeps_its_area(ax, rng):
    draws = rng.uniform(-3, 3, 500)
    (bars,) = drawn(ax, lambda: plots.histogram(draws, ax=ax, bins=6))
    x, y = points(bars)
    assert abs(np.trapezoid(y, x)) == pytest.approx(1, abs=0.01)
    assert bars["fill"] == "toself" and bars["name"] == "draws"


def test_contours_lie_on_the_circles_of_a_normal(ax):
    target = stats.multivariate_normal([0, 0])
    (rings,) = drawn(ax, lambda: plots.contours(target, (-4, 4), (-4, 4), ax=ax))
    radii = np.hypot(*points(rings))
    gaps = np.abs(radii[~np.isnan(radii), None] - stats.chi(2).ppf([0.5, 0.9, 0.99]))
    assert gaps.min(axis=1).max() < 0.02 and gaps.min(axis=0).max() < 0.02
    assert np.isnan(radii).sum() == 2 and "fill" not in rings


def test_error_bars_reach_the_ends_of_the_interval(ax):
    result = Estimate(1.0, 0.5, 1000)
    bars, dots = drawn(ax, lambda: plots.estimates([2], result, ax=ax, label="mean"))
    assert bars["y"] == pytest.approx(result.interval(), abs=0.005)
    assert (dots["x"], dots["y"], dots["name"]) == ([2], [1], "mean")


def test_scattered_points_keep_their_sizes(ax):
    (dots,) = drawn(ax, lambda: ax.scatter([0, 1], [2, 3], s=[9, 36]))
    assert dots["y"] == [2, 3] and dots["marker"]["size"] == [4, 8]


@pytest.mark.parametrize(("origin", "first_row"), [("lower", -2), ("upper", 2)])
def test_an_image_is_the_right_way_up(ax, origin, first_row):
    z, extent = [[0, 0], [0, 1]], (-4, 4, -4, 4)
    (image,) = drawn(ax, lambda: ax.imshow(z, origin=origin, extent=extent))
    assert image["z"] == [[0, 0], [0, 99]]
    assert (image["y0"], image["y0"] + image["dy"]) == (first_row, -first_row)


def test_a_log_axis_keeps_small_values(ax):
    ax.set(ylim=(1e-12, 1), yscale="log")
    (line,) = drawn(ax, lambda: ax.plot([0, 1, 2], [1.234e-11, np.nan, 0.5]))
    assert line["y"] == [1.234e-11, None, 0.5]


def test_the_still_is_the_starting_frame():
    def still(**options):
        _, ax = plt.subplots(figsize=(2, 2), dpi=50)
        ax.set(xlim=(0, 3), ylim=(0, 3))
        output = record(ax, lambda k: ax.plot(k, k, "o") and None, **options)
        return base64.b64decode(output._repr_mimebundle_()["image/png"])

    assert still().startswith(b"\x89PNG")
    assert still(start={"k": 1}) == still() != still(start={"k": 2})


def test_text_is_never_read_as_markup(ax):
    output = record(ax, lambda k: "p < q </script>")
    assert data_of(output)["frames"][0]["text"] == "p < q </script>"


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda ax: ax.text(0, 0, "here"), "cannot show this Text"),
        (lambda ax: ax.pcolormesh(np.eye(2)), "cannot show this QuadMesh"),
        (lambda ax: ax.plot(0, 0, "p"), "marker 'p'"),
        (lambda ax: ax.plot(0, 0, label="$x$"), "TeX"),
        (lambda ax: ax.set_xlim(0, 1), "leave the axes"),
        (lambda ax: ax.plot(np.sin(np.arange(2e5))), "limit is 1 MB"),
    ],
)
def test_what_cannot_be_shown_is_refused(ax, mistake, message):
    with pytest.raises(ValueError, match=message):
        drawn(ax, lambda: mistake(ax))


@pytest.mark.parametrize(
    ("controls", "start", "message"),
    [
        ({}, {}, "at least one control"),
        ({"k": [1]}, {}, "two or more"),
        ({"k": range(50), "j": range(50)}, {}, "combinations"),
        ({"k": [1, 2]}, {"k": 3}, "cannot start at 3"),
        ({"k": [1, 2]}, {"j": 1}, "the controls are"),
    ],
)
def test_bad_controls(ax, controls, start, message):
    with pytest.raises(ValueError, match=message):
        record(ax, print, controls, start=start)


def test_axes_need_limits_and_a_place_of_their_own(ax):
    with pytest.raises(ValueError, match="Set their limits"):
        record(plt.subplots()[1], print)
    ax.twinx()
    with pytest.raises(ValueError, match="twin"):
        record(ax, print)
