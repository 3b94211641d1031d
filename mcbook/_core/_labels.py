"""Pair the entries of labelled tables by their labels, as pandas does, not by position."""

from collections.abc import Mapping
from typing import Any

from scipy import sparse

from mcbook._core._numbers import warn

_BY_POSITION = "To go by position, pass .to_numpy()."


def of(values: Any, axis: int = 0) -> Any:
    """The labels along an axis of a Series, DataFrame, DataArray or dict, or None."""
    if _is_dict(values):
        return list(values)
    if not getattr(values, "ndim", 0):
        return None
    if hasattr(values, "iloc"):
        return values.axes[axis]
    return values.indexes.get(values.dims[axis]) if hasattr(values, "isel") else None


def match(values: Any, name: str, order: Any, owner: str, axis: int = 0) -> Any:
    """The values, with an axis in the order of the labels that ``owner`` has.

    Without labels on both sides, or with none in common, entries go by position.
    """
    places = _places(of(values, axis), order, f"{name} and {owner}")
    if _is_dict(values):
        entries = list(values.values())
        return entries if places is None else [entries[i] for i in places]
    if places is None:
        return values
    if hasattr(values, "isel"):
        return values.isel({values.dims[axis]: places})
    return values.take(places, axis=axis % values.ndim)


def together(**tables: Any) -> list[Any]:
    """Arguments that pair up row by row, all in the order of the first with labels."""
    owner = next((name for name in tables if of(tables[name]) is not None), "")
    order = of(tables.get(owner))
    return [match(table, name, order, owner) for name, table in tables.items()]


def completed(p: Any, q: Any) -> tuple[Any, Any]:
    """Two Series of probabilities on some of the same states, with zeros for the others."""
    if all(hasattr(x, "align") and x.ndim == 1 and x.index.is_unique for x in (p, q)):
        ours, theirs = set(p.index), set(q.index)
        if ours & theirs and ours != theirs:
            if len(p) == len(q):
                warn(f"p and q have different states, matched by label. {_BY_POSITION}")
            return p.align(q, fill_value=0)
    return p, q


def square(table: Any, name: str, order: Any = None, owner: str = "") -> Any:
    """A matrix whose columns are in the order of its rows, and those in a given one."""
    if getattr(table, "ndim", 0) != 2:
        return table
    table = match(table, f"The columns of {name}", of(table), "its rows", axis=1)
    if (places := _places(of(table), order, f"{name} and {owner}")) is None:
        return table
    return getattr(table, "iloc", table)[places, places]


def warn_if_renumbered(values: Any, name: str, axis: int = 0) -> None:
    """Where position i stands for state i, labels that say otherwise need a word."""
    labels = of(values, axis)
    if labels is None:
        return
    keys = _keys(labels)
    if all(map(str.isdecimal, keys)) and keys != sorted(keys, key=int):
        warn(
            f"{name} is labelled by numbers in another order, but is read by position. "
            f"Put it in order with .sort_index(). {_BY_POSITION}"
        )


def _places(labels: Any, order: Any, names: str) -> list[int] | None:
    """Where each label of ``order`` is in ``labels``, or None to leave things be."""
    if labels is None or order is None or labels is order or len(labels) != len(order):
        return None
    if hasattr(labels, "equals") and labels.equals(order):
        return None
    have, wanted = _keys(labels), _keys(order)
    place = {key: i for i, key in enumerate(have)}
    if have == wanted or place.keys().isdisjoint(wanted):
        return None
    # The labels that pandas makes up may or may not be meant.
    made_up = any(
        (getattr(index, "start", None), getattr(index, "step", None)) == (0, 1)
        for index in (labels, order)
    )
    if len(place) == len(have) and place.keys() == set(wanted):
        if not made_up:
            return [place[key] for key in wanted]
        warn(
            f"{names} are numbered in different orders, and were paired by position. To "
            f"go by those numbers, use .sort_index(). {_BY_POSITION}"
        )
    elif not made_up:
        warn(
            f"{names} have labels that do not match one to one, so they were paired by "
            f"position. Give them the same labels. {_BY_POSITION}"
        )
    return None


def _is_dict(values: Any) -> bool:
    return isinstance(values, Mapping) and not sparse.issparse(values)


def _keys(labels: Any) -> list[str]:
    """As text, since a file's headings are read as text and its row names as numbers."""
    return [str(label).strip().removesuffix(".0") for label in labels]
