"""Record what a function draws at every setting of some controls."""

import io
import itertools
import json
import textwrap
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import matplotlib.pyplot as plt
from matplotlib.figure import Figure

from mcbook.live import _plotly
from mcbook.live._output import Output

_MOST_BYTES, _MOST_FRAMES = 1_000_000, 1000


def figure(
    fig: Figure,
    draw: Callable[..., str | None],
    controls: Mapping[str, Iterable[Any]],
    *,
    alt: str,
    start: Mapping[str, Any] | None = None,
) -> Output:
    """A figure with controls, to be left as the last line of a cell.

    Parameters
    ----------
    fig : Figure
        A grid of axes, each with its limits set. What is already drawn on them stays in
        every frame. Labels are plain text, such as "σ", and not TeX.
    draw : callable
        Takes one value of each control, and draws that frame on the axes: lines, points,
        histograms, filled areas, contours or images. Whatever has a ``label`` goes in the
        legend. It may return a sentence, to be shown under the controls.
    controls : mapping
        The name and the values of each control. Numbers make a slider, and strings a row
        of buttons.
    alt : str
        What the figure shows, for a reader who cannot see it.
    start : mapping, optional
        The values that controls start from, if not their first. This frame is also the
        still picture that is printed.

    Raises
    ------
    ValueError
        If the frames need more than 1 MB, or hold something that cannot be shown.

    Examples
    --------
    >>> fig, ax = plt.subplots()
    >>> _ = ax.set(xlim=(0, 1), ylim=(0, 3))
    >>> def draw(slope):
    ...     ax.plot([0, 1], [0, slope])
    >>> figure(fig, draw, {"slope": [1, 2, 3]}, alt="A line through the origin.")
    <Live figure with 3 frames>
    """
    try:
        values = {name: list(choices) for name, choices in controls.items()}
        first = _first_setting(values, start or {})
        panels = _plotly.panels(fig)
        traces: dict[str, int] = {}  # each is stored once, however many frames use it
        frames = []
        for setting in itertools.product(*values.values()):
            with _erased_afterwards(fig):
                text = _plotly.plain(draw(*setting))
                drawn = [map(_compact, _plotly.traces(ax)) for ax in fig.axes]
                shown = [[traces.setdefault(t, len(traces)) for t in d] for d in drawn]
                frames.append({"text": text, "traces": shown})
                if setting == first:
                    still = _still(fig, dict(zip(values, first, strict=True)), text)
    finally:
        plt.close(fig)

    data = {
        "controls": [
            {
                "name": _plotly.plain(name),
                "values": [_label(value) for value in choices],
                "slider": not isinstance(choices[0], str),
                "start": choices.index(chosen),
            }
            for (name, choices), chosen in zip(values.items(), first, strict=True)
        ],
        "panels": panels,
        "frames": frames,
        "traces": [json.loads(trace) for trace in traces],
    }
    output = Output(_compact(data), still, alt, len(frames))
    if (size := len(output.markup().encode())) > _MOST_BYTES:
        raise ValueError(
            f"The figure needs {size / 1e6:.2f} MB, and the limit is 1 MB. Draw fewer "
            "points or frames, and draw what never changes before the call."
        )
    return output


def _first_setting(
    values: dict[str, list[Any]], start: Mapping[str, Any]
) -> tuple[Any, ...]:
    if not values or min(map(len, values.values())) < 2:
        raise ValueError("Give at least one control, with two or more values for each.")
    settings = itertools.islice(itertools.product(*values.values()), _MOST_FRAMES + 1)
    if len(list(settings)) > _MOST_FRAMES:
        raise ValueError(f"The controls have more than {_MOST_FRAMES} combinations.")
    for name, value in start.items():
        if name not in values:
            raise ValueError(f"start names {name!r}, but the controls are {[*values]}.")
        if value not in values[name]:
            raise ValueError(f"{name!r} cannot start at {value}: it has no such value.")
    return tuple(start.get(name, choices[0]) for name, choices in values.items())


@contextmanager
def _erased_afterwards(fig: Figure) -> Iterator[None]:
    before = [(ax, set(ax.get_children()), len(ax.containers)) for ax in fig.axes]
    limits = [ax.axis() for ax in fig.axes]
    for ax in fig.axes:
        ax.set_prop_cycle(None)  # so that every frame gets the same colours
    yield
    if [ax.axis() for ax in fig.axes] != limits:
        raise ValueError("draw must leave the axes and their limits as they are.")
    for ax, children, containers in before:
        del ax.containers[containers:]
        for artist in set(ax.get_children()) - children:
            artist.remove()


def _still(fig: Figure, setting: dict[str, Any], text: str) -> bytes:
    """The present frame as a PNG, with a legend and the values of the controls."""
    handles = {
        label: handle
        for ax in fig.axes
        for handle, label in zip(*ax.get_legend_handles_labels(), strict=True)
    }
    if handles:
        columns = 4 if sum(map(len, handles)) < 45 else 3
        fig.legend(handles.values(), handles, loc="outside upper center", ncols=columns)
    values = "; ".join(f"{name}: {_label(value)}" for name, value in setting.items())
    width = int(13 * fig.get_figwidth())
    fig.supxlabel(f"{values}\n{textwrap.fill(text, width)}".strip(), fontsize="small")
    fig.savefig(picture := io.BytesIO(), format="png", bbox_inches="tight")
    return picture.getvalue()


def _label(value: Any) -> str:
    if isinstance(value, str):
        return _plotly.plain(value)
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"


def _compact(data: Any) -> str:
    return json.dumps(data, separators=(",", ":"), ensure_ascii=False, allow_nan=False)
