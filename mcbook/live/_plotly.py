"""Describe Matplotlib's axes, and what is drawn on them, in Plotly's terms."""

import math
from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import Collection, LineCollection, PathCollection
from matplotlib.colors import to_rgba
from matplotlib.container import Container
from matplotlib.contour import ContourSet
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.ticker import FixedLocator
from matplotlib.transforms import Transform

from mcbook._core._inputs import Array

Json: TypeAlias = dict[str, Any]

_PIXELS_PER_INCH, _PIXELS_PER_POINT = 100, 4 / 3
_DASHES = {"--": "6px,3px", ":": "2px,3px", "-.": "dashdot"}
_SYMBOLS = {
    ".": "circle",
    "o": "circle",
    "s": "square",
    "D": "diamond",
    "^": "triangle-up",
    "v": "triangle-down",
    "*": "star",
    "x": "x-thin",
    "+": "cross-thin",
    "|": "line-ns",
    "_": "line-ew",
}


def plain(text: str | None) -> str:
    if not isinstance(text, str | None):
        raise TypeError(f"Expected a string or None, not {type(text).__name__}.")
    if text and text.count("$") > 1:
        raise ValueError(
            f"A live figure cannot show TeX: {text!r}. Use letters like σ."
        )
    return text or ""


def panels(fig: Figure) -> list[Json]:
    """The title, size and Plotly layout of each of the axes."""
    cells: list[Any] = [ax.get_subplotspec() for ax in fig.axes]
    if not cells or None in cells or len(set(cells)) < len(cells):
        raise ValueError("fig must come from plt.subplots, with no twin axes.")
    found = []
    for ax, cell in zip(fig.axes, cells, strict=True):
        if ax.get_autoscalex_on() or ax.get_autoscaley_on():
            raise ValueError(
                "The axes must stand still from frame to frame. Set their limits first, "
                "with ax.set(xlim=..., ylim=...)."
            )
        grid = cell.get_gridspec()
        heights = np.array(grid.get_height_ratios())
        share = heights[cell.rowspan].sum() / heights.sum()
        layout = {"xaxis": _axis(ax, "x"), "yaxis": _axis(ax, "y")}
        if ax.get_aspect() == 1:
            layout["yaxis"]["scaleanchor"] = "x"
        found.append(
            {
                "title": plain(ax.get_title()),
                "wide": len(cell.colspan) == grid.ncols,
                "height": round(share * fig.get_figheight() * _PIXELS_PER_INCH),
                "layout": layout,
            }
        )
    return found


def _axis(ax: Axes, name: str) -> Json:
    axis = getattr(ax, f"{name}axis")
    limits, scale = axis.get_view_interval(), axis.get_scale()
    if scale not in ("linear", "log"):
        raise ValueError(f"A live figure's axes are linear or log, not {scale}.")
    layout = {
        "type": scale,
        "range": (np.log10(limits) if scale == "log" else limits).tolist(),
        "title": {"text": plain(axis.get_label_text())},
        "visible": ax.axison,
    }
    if scale == "log" or isinstance(axis.get_major_locator(), FixedLocator):
        layout["tickvals"] = np.asarray(axis.get_majorticklocs()).tolist()
        labels = [label.get_text() for label in axis.get_majorticklabels()]
        if not any("$" in label for label in labels):
            layout["ticktext"] = labels
    return layout


def traces(ax: Axes) -> list[Json]:
    """Everything drawn on the axes, from back to front."""
    names = {
        handle.get_children()[0] if isinstance(handle, Container) else handle: label
        for handle, label in zip(*ax.get_legend_handles_labels(), strict=True)
    }
    frame: list[Any] = [
        ax.patch,
        ax.xaxis,
        ax.yaxis,
        ax.get_legend(),
        *ax.spines.values(),
    ]
    titles = [text for text in ax.get_children() if type(text) is Text]
    frame += [text for text in titles if text not in ax.texts]
    drawn = [artist for artist in ax.get_children() if artist not in frame]
    found: list[Json] = []
    for artist in sorted(drawn, key=lambda artist: artist.get_zorder()):
        label = plain(names.get(artist))
        for trace in _convert(artist, ax):
            if label:
                rank = list(names).index(artist)
                trace |= {"name": label, "showlegend": True, "legendrank": rank}
            label = ""
            found.append(trace)
    return found


def _convert(artist: Artist, ax: Axes) -> Iterator[Json]:
    if isinstance(artist, Line2D):
        yield _line(artist, ax)
    elif isinstance(artist, Patch):
        yield _shape(
            _outline([artist.get_path()], artist.get_transform(), ax),
            artist.get_facecolor(),
            _stroke(
                artist.get_edgecolor(), artist.get_linewidth(), artist.get_linestyle()
            ),
        )
    elif isinstance(artist, PathCollection):
        yield _scatter(artist, ax)
    elif isinstance(artist, Collection) and _has_one_style(artist):
        yield _collection(artist, ax)
    elif isinstance(artist, AxesImage) and len(artist.get_shape()) == 2:
        yield _image(artist)
    else:
        raise ValueError(
            f"A live figure cannot show this {type(artist).__name__}. It takes lines, "
            "points, patches, contours of one colour, and images of one quantity."
        )


def _line(line: Line2D, ax: Axes) -> Json:
    points = (line.get_transform() - ax.transData).transform(line.get_path().vertices)
    trace, modes, alpha = _coordinates(points, ax), [], line.get_alpha()
    if (style := line.get_linestyle()) != "None":
        modes.append("lines")
        colour = to_rgba(line.get_color(), alpha)
        trace["line"] = _stroke(colour, line.get_linewidth(), style)
    if (marker := str(line.get_marker())) not in ("None", ""):
        if marker not in _SYMBOLS:
            raise ValueError(f"The marker {marker!r} is not one of {[*_SYMBOLS]}.")
        modes.append("markers")
        size = line.get_markersize() * (0.5 if marker == "." else 1)
        edge = to_rgba(line.get_markeredgecolor(), alpha)
        trace["marker"] = {
            "symbol": _SYMBOLS[marker],
            "size": round(size * _PIXELS_PER_POINT, 1),
            "color": _colour(to_rgba(line.get_markerfacecolor(), alpha)),
            "line": _stroke(edge, line.get_markeredgewidth()),
        }
    return trace | {"mode": "+".join(modes) or "none"}


def _scatter(points: Any, ax: Axes) -> Json:
    """Circles, each with a size and a colour of its own."""
    points.update_scalarmappable()
    sizes = np.round(np.sqrt(points.get_sizes()) * _PIXELS_PER_POINT, 1).tolist()
    colours = [_colour(colour) for colour in points.get_facecolor()]
    marker = {
        "size": sizes[0] if len(sizes) == 1 else sizes,
        "color": colours[0] if len(colours) == 1 else colours,
        "opacity": 1,
        "line": {"width": 0},
    }
    return _coordinates(points.get_offsets(), ax) | {
        "mode": "markers",
        "marker": marker,
    }


def _has_one_style(shapes: Any) -> bool:
    shapes.update_scalarmappable()
    colours = shapes.get_facecolor(), shapes.get_edgecolor()
    return all(len({*map(tuple, each)}) <= 1 for each in colours)


def _collection(shapes: Any, ax: Axes) -> Json:
    clear = (0, 0, 0, 0)
    hollow = isinstance(shapes, LineCollection) or (
        isinstance(shapes, ContourSet) and not shapes.filled
    )
    face = clear if hollow else next(iter(shapes.get_facecolor()), clear)
    edge = next(iter(shapes.get_edgecolor()), clear)
    style = "--" if shapes.get_linestyle()[0][1] else "-"
    outline = _outline(shapes.get_paths(), shapes.get_transform(), ax)
    return _shape(outline, face, _stroke(edge, shapes.get_linewidth()[0], style))


def _image(image: Any) -> Json:
    z, (left, right, bottom, top) = np.ma.filled(image.get_array()), image.get_extent()
    first, last = (top, bottom) if image.origin == "upper" else (bottom, top)
    dx, dy = (right - left) / z.shape[1], (last - first) / z.shape[0]
    levels = np.linspace(0, 1, 11)
    return {
        "type": "heatmap",
        "z": np.rint(99 * np.clip(image.norm(z), 0, 1)).astype(int).tolist(),
        "zmin": 0,
        "zmax": 99,
        "x0": left + dx / 2,
        "y0": first + dy / 2,
        "dx": dx,
        "dy": dy,
        "colorscale": [[level, _colour(image.cmap(level))] for level in levels],
        "showscale": False,
    }


def _shape(outline: Json, face: Any, line: Json) -> Json:
    fill = {"fill": "toself", "fillcolor": _colour(face)} if face[3] else {}
    return outline | fill | {"mode": "lines", "line": line}


def _outline(paths: list[Path], transform: Transform, ax: Axes) -> Json:
    """The pieces of some paths as one line, with gaps between them."""
    gap, to_data = np.full((1, 2), np.nan), ax.transData.inverted()
    pieces = [
        part
        for path in paths
        for piece in path.to_polygons(transform, closed_only=False)
        for part in (gap, to_data.transform(piece))
    ]
    return _coordinates(np.concatenate(pieces[1:] or [gap]), ax)


def _coordinates(points: Any, ax: Axes) -> Json:
    # An empty trace would lose its place in the legend.
    x, y = np.ma.filled(points, np.nan).T if len(points) else np.full((2, 1), np.nan)
    return {"x": _rounded(x, ax.xaxis), "y": _rounded(y, ax.yaxis)}


def _rounded(values: Array, axis: Any) -> list[float | None]:
    """With enough digits to place a point within a pixel, and None for a gap."""
    if axis.get_scale() == "log":
        values = np.array([float(f"{value:.4g}") for value in values])
    else:
        span = np.ptp(axis.get_view_interval())
        values = np.round(values, int(np.ceil(np.log10(1000 / span))))
    return [value if math.isfinite(value) else None for value in values.tolist()]


def _stroke(colour: Any, width: float, style: Any = "-") -> Json:
    line = {"color": _colour(colour), "width": round(width * _PIXELS_PER_POINT, 1)}
    return line | ({"dash": _DASHES[style]} if style in _DASHES else {})


def _colour(rgba: Any) -> str:
    red, green, blue = (round(255 * part) for part in rgba[:3])
    return f"rgba({red},{green},{blue},{rgba[3]:.2g})"
