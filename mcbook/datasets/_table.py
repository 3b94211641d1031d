"""Find the headings and the columns of numbers among rows of cells."""

import re
from collections import Counter
from typing import TypeAlias

import numpy as np

from mcbook._core._inputs import Array

Row: TypeAlias = tuple[int, list[str | float]]  # a line number, and its cells


def _number(point: str, group: str) -> re.Pattern[str]:
    whole = rf"[1-9]\d{{0,2}}(?:[{group} '’\xa0\u202f\u2009]\d{{3}})+|\d+"
    digits = rf"(?:(?:{whole})(?:[{point}]\d*)?|[{point}]\d+)"
    return re.compile(rf"[-+−–]?{digits}(?:[eEdD][-+−]?\d+)?")


_NUMBER = {".": _number(".", ","), ",": _number(",", ".")}
_GAP = re.compile(
    r'|""|[-–—.?]+|[-+]?inf(inity)?|na|n/a|nan|null|none|missing|#.*', re.I
)
_UNIT = re.compile(r"|-|[(\[].*[)\]]|(s|sec|ms|Hz|k?N|[cm]?m(/s(\^?2|²)?)?|k?g)")
_SUMMARY = re.compile(r"(grand )?(total|sum|mean|average)s?:?", re.I)


def has_numbers(rows: list[Row]) -> bool:
    return any(_is_number(cell) for _, cells in rows for cell in cells)


def columns(
    rows: list[Row], decimal: str | None, commas_likely: bool
) -> dict[str, Array]:
    rows = _without_footnotes(
        [(i, cells) for i, cells in rows if any(c != "" for c in cells)]
    )
    numeric = _numeric_columns(rows)
    if not numeric:
        return {}
    heading, rows = _split_off_heading(rows, numeric)
    has_row_names = _check_widths(heading, rows)
    if any(_SUMMARY.fullmatch(str(cell)) for cell in rows[-1][1]):
        raise ValueError(
            f"line {rows[-1][0]} is a total, not a measurement. Delete it."
        )

    labels = heading[1] if heading else []
    if has_row_names:  # to which R gives no heading
        labels = ["", *labels]
    names = [str(_at(labels, j)).strip("'") or f"column {j + 1}" for j in numeric]
    if len(set(names)) < len(names):
        twice = Counter(names).most_common(1)[0][0]
        raise ValueError(f"two columns are headed {twice!r}. Rename one.")

    cells = {
        n: [(i, _at(row, j)) for i, row in rows]
        for n, j in zip(names, numeric, strict=True)
    }
    marks = {mark for column in cells.values() for mark in _marks(column)}
    decimal_of_file = decimal or (marks.pop() if len(marks) == 1 else None)
    found = {
        name: _convert(name, column, decimal, decimal_of_file, commas_likely)
        for name, column in cells.items()
    }
    if len(rows) == 1 and not heading:  # a record written along one line
        return {"column 1": np.concatenate(list(found.values()))}
    return found


def _at(cells: list[str | float], j: int) -> str | float:
    return cells[j] if j < len(cells) else ""


def _is_number(cell: str | float) -> bool:
    return isinstance(cell, float) or any(p.fullmatch(cell) for p in _NUMBER.values())


def _is_word(cell: str | float) -> bool:
    return not (_is_number(cell) or _GAP.fullmatch(str(cell)))


def _without_footnotes(rows: list[Row]) -> list[Row]:
    """Drop lines of words at the end, if a blank line sets them off."""
    end = len(rows)
    while (
        end
        and not has_numbers(rows[end - 1 : end])
        and any(map(_is_word, rows[end - 1][1]))
    ):
        end -= 1
    return (
        rows[:end]
        if 0 < end < len(rows) and rows[end][0] > rows[end - 1][0] + 1
        else rows
    )


def _numeric_columns(rows: list[Row]) -> list[int]:
    """The columns in which numbers outnumber words, on the lines that have any."""
    balance, seen = Counter[int](), Counter[int]()
    with_numbers = [cells for _, cells in rows if any(map(_is_number, cells))]
    usual = Counter(map(len, with_numbers)).most_common(1)[0][0] if with_numbers else 0
    for cells in with_numbers:
        for j, cell in enumerate(cells[:usual]):
            number = _is_number(cell)
            seen[j] += number
            balance[j] += 1 if number else -_is_word(cell)
    return sorted(j for j in seen if seen[j] and balance[j] >= 0)


def _split_off_heading(
    rows: list[Row], numeric: list[int]
) -> tuple[Row | None, list[Row]]:
    """The row of headings, if there is one, and the rows of data. Titles are dropped."""
    start, wordy = 0, []
    for k, (_, cells) in enumerate(rows):
        mine = [_at(cells, j) for j in numeric]
        if all(map(_is_number, mine)):
            break
        has_words = any(map(_is_word, mine if any(map(_is_number, cells)) else cells))
        # A line with a slip such as "1.2x" is data, and must be reported, not dropped.
        slip = any(
            re.fullmatch(r"[-+<>~]?[\d.,]+\S*", str(c)) and _is_word(c) for c in mine
        )
        if has_words and not slip and not any(map(_is_number, mine)):
            start = k + 1
            wordy.append(rows[k])
    if not rows[start:]:
        raise ValueError(f"line {rows[0][0]} and those after it mix numbers with text.")
    has_two = len(wordy) > 1 and len(wordy[-2][1]) == len(wordy[-1][1]) > 1
    if has_two and all(_UNIT.fullmatch(str(cell)) for cell in wordy[-1][1]):
        wordy.pop()  # units, under the headings
    filled = sum(cell != "" for cell in wordy[-1][1]) if wordy else 0
    too_wide = (
        wordy and filled > len(rows[start][1]) and len(wordy[-1][1]) > len(rows[-1][1])
    )
    is_title = filled < min(2, len(numeric)) and not (
        wordy and _at(wordy[-1][1], 0) == ""
    )
    return (None if is_title or too_wide else wordy[-1]), rows[start:]


def _check_widths(heading: Row | None, rows: list[Row]) -> bool:
    """Refuse rows whose cells have shifted, and say if the first column numbers them."""
    width = Counter(len(cells) for _, cells in rows).most_common(1)[0][0]
    used = max(
        j + 1 for _, cells in rows for j, c in enumerate(cells[:width]) if c != ""
    )
    if heading and len(heading[1]) < used:
        first = [cells[0] for _, cells in rows]
        row_names = first == [str(i + 1) for i in range(len(rows))]
        if not (row_names and len(heading[1]) == used - 1):
            width = len(heading[1])
    for line, cells in rows:
        if any(cell != "" for cell in cells[width:]):
            raise ValueError(
                f"line {line} has {len(cells)} cells, where {width} are expected. Does a "
                "number or a text have the separator in it?"
            )
    return heading is not None and len(heading[1]) < used


def _marks(column: list[tuple[int, str | float]]) -> set[str]:
    """The decimal marks that some cell of a column cannot be read without."""
    fits = (
        [m for m, p in _NUMBER.items() if p.fullmatch(c)]
        for _, c in column
        if isinstance(c, str)
    )
    return {marks[0] for marks in fits if len(marks) == 1}


def _convert(
    name: str,
    column: list[tuple[int, str | float]],
    decimal: str | None,
    decimal_of_file: str | None,
    commas_likely: bool,
) -> Array:
    own = _marks(column)
    mark = decimal or (own.pop() if len(own) == 1 else decimal_of_file)
    # Three digits after a point are decimals, unless the file gives reason for doubt.
    commas_likely |= any(re.fullmatch(r"-?\d{3}", str(cell)) for _, cell in column)
    values = []
    for line, cell in column:
        where = f"line {line} has {cell!r} under {name!r}"
        if isinstance(cell, str):
            if _GAP.fullmatch(cell):
                raise ValueError(
                    f"line {line} has a gap under {name!r}{f' ({cell})' if cell else ''}. "
                    "Fill it in, or cut the record short of it."
                )
            if not _is_number(cell):
                raise ValueError(f"{where}, which is not a number.")
            if not _NUMBER[mark or "."].fullmatch(cell):
                raise ValueError(f"{where}, whose decimal mark is not {mark or '.'!r}.")
            if (
                mark is None
                and not own
                and ("," in cell or ("." in cell and commas_likely))
            ):
                raise ValueError(
                    f"{where}, in which the mark may be for decimals or for thousands. "
                    "Pass decimal=',' or decimal='.'."
                )
            cell = re.sub("[−–]", "-", cell.lower().replace("d", "e"))
            cell = re.sub(rf"[^\de+\-{mark or '.'}]", "", cell).replace(",", ".")
        values.append(float(cell))
        if np.isinf(values[-1]):
            raise ValueError(f"{where}, which is too large.")
    return np.array(values)
