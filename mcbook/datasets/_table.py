"""Pick the columns of numbers out of a table of text, with their gaps in place."""

import re

import numpy as np
import pandas as pd

from mcbook._core._inputs import Array, one_of
from mcbook.datasets import _headings, _text
from mcbook.datasets._text import NUMBER, Text, is_number, is_word, mostly_numbers


def columns(text: Text, wanted: list[str], keep_gaps: bool, mark: str | None) -> dict:
    """Those that are wanted, or else all that hold numbers, by name."""
    heading, first = _headings.find(text, wanted)
    while keep_gaps and heading and re.fullmatch(r" *[,;|\t][,;|\s]*", text[first - 1]):
        first -= 1  # a row of gaps
    span, numeric = range(first, _last_line(text, keep_gaps) + 1), text.numeric
    labels, last = heading[: text.width] or [""] * text.width, text.columns[-1]
    names = [label or f"column {j}" for j, label in enumerate(labels, 1)]
    if heading[-1:] == [""] and "" in last and not any(map(is_word, last)):
        names.pop()  # each line ends with a separator
    wanted = [one_of(name, "each of columns=", *names) for name in wanted]
    asked = [j for j, name in enumerate(names) if name in wanted]
    seen = [cell for i in text.sample if i in span for cell in text.at(i, numeric)]
    mark = mark or _mark(seen)
    if len(span) == 1 and not heading:  # a record written along one line
        cells = text.cells(first)[numeric[0] : numeric[-1] + 1]
        table, names = pd.DataFrame(cells, [first] * len(cells)), ["column 1"]
    else:  # where a point may group thousands, pandas must leave it to be judged
        doubt = text.delimiter == ";" or any(re.fullmatch(r"-?\d{3}", c) for c in seen)
        point = mark or ("\x01" if doubt and text.delimiter != "," else ".")
        table = text.table(span, len(names), point)
        table = table.drop(_spacing(text, table, bool(heading), keep_gaps))
    found, kept = {}, (table[j].dropna() for j in table)
    samples = ([str(c).strip() for c in x.iloc[:: 1 + len(x) // 999]] for x in kept)
    for j in asked or [j for j, sample in enumerate(samples) if mostly_numbers(sample)]:
        if (name := names[j]) in found:
            raise ValueError(f"two columns are headed {name!r}. Rename one.")
        found[name] = x = _convert(table[j], name, mark, text.delimiter == ";")
        for k in np.flatnonzero(~np.isfinite(x) & (not keep_gaps)):
            what = "a gap" if np.isnan(x[k]) else "a number that is too large"
            where = f"line {table.index[k]} has {what} under {name!r}"
            raise ValueError(f"{where}. Mend it, or pass columns= or missing='nan'.")
    for i, line in text.comments.items() if numeric[0] else ():
        if i >= first - 1 and re.search(r"([,;|\t] *|#(\S| \d).* )[-+.]?\d", line):
            text.doubts.append(f"line {i} is taken for a comment. If not, quote its #.")
    return found


def _last_line(text: Text, keep_gaps: bool) -> int:
    """Footnotes are lines of words at the end, set off by a blank line."""
    for last in filter(text.is_filled, reversed(range(len(text.ends)))):
        if any(map(is_number, row := text.cells(last))) or not any(map(is_word, row)):
            break
    notes = [*filter(text.is_filled, range(last + 1, len(text.ends)))]
    row = text.cells(last := notes[-1] if last + 1 in notes else last)
    if any(re.fullmatch(r"(?i)(grand )?(total|sum|mean|average)s?:?", c) for c in row):
        raise ValueError(f"line {last} is a total, not a measurement. Delete it.")
    rest = [i for i in range(last, len(text.ends)) if text[i].strip(" ")]
    return rest[-1] if keep_gaps and not notes else last


def _spacing(text: Text, table: pd.DataFrame, headed: bool, keep: bool) -> list[int]:
    """The empty lines that only space out the table, and are not gaps."""
    numeric, above, empty = text.numeric, table.index[0] - 1, []
    for i in table.index[table[min(numeric[-1], table.columns[-1])].isna()].tolist():
        if not text.is_filled(i):
            empty.append(i)
        elif text.delimiter == " " and len(text.cells(i)) <= numeric[-1]:
            raise ValueError(f"line {i} has a gap, but where? Write NaN in it.")
    set_off = headed and not text.is_filled(above) and above not in text.comments
    steps = np.diff(table.index.drop(empty))
    enough = set_off and len(steps) if headed else len(steps) > 1
    if enough and steps.min() == steps.max() > 1:
        return empty  # double spacing
    single = len(numeric) == 1 == np.count_nonzero(table.count())
    gaps = {i for i in empty if single or text[i].strip(" ")} - set(text.comments)
    unordered = gaps and not table[numeric[0]].dropna().is_monotonic_increasing
    if (single and set_off) or (unordered and not (single or keep or numeric[0])):
        i = above if single else min(gaps)
        text.doubts.append(f"line {i} is left out. If it is a gap, write NaN in it.")
    return [i for i in empty if i not in gaps] if single or keep else empty


def _mark(cells: list[str]) -> str | None:
    """The mark that some cells cannot be read without, if there is just one."""
    fits = {"".join(mark for mark in ".," if NUMBER[mark].fullmatch(c)) for c in cells}
    return needed.pop() if len(needed := fits - {"", ".,"}) == 1 else None


def _convert(column: pd.Series, name: str, mark: str | None, doubt: bool) -> Array:
    """Floats, with NaN for gaps, from a column that is indexed by line."""
    if column.dtype.kind != "O":
        return column.to_numpy(float, copy=True)

    def refuse(cells: pd.Series, reason: str) -> None:
        for line, cell in cells.items():
            raise ValueError(f"line {line} has {cell!r} under {name!r}{reason}")

    values = column.to_numpy(object, copy=True)
    is_text = np.array([isinstance(cell, str) for cell in values])
    text = (spellings := column[is_text].astype(object).drop_duplicates()).str.strip()
    mark = mark or _mark(text.tolist())
    fits = text.str.fullmatch(NUMBER[mark or "."]).to_numpy(bool)
    odd, text = text[~fits], text[fits]
    refuse(odd[odd.map(is_word).notna()], ", which is not a number.")
    refuse(odd[odd.map(is_number).notna()], ", whose decimal mark is out of place.")
    if mark is None:  # three digits after a point are decimals, unless there is doubt
        doubt = doubt or text.str.fullmatch(r"-?\d{3}").any()
        marked = text[text.str.contains("[,.]" if doubt else ",")]
        refuse(marked, ". Is the mark for decimals or for thousands? Pass decimal=.")
    joined, grouping = "\n".join(text), _text.SPACERS + ("." if mark == "," else ",")
    if 0 < joined.count("%") < len(text) + column[~is_text].count():
        refuse(text[text.str.endswith("%")], ", but not all are percentages.")
    plain = joined.translate(str.maketrans("−–dD,", "--ee.", grouping))
    numbers = np.array(plain.replace("%", "e-2").split(), float)
    values[is_text] = pd.Series(numbers, spellings[fits]).reindex(values[is_text])
    return values.astype(float)
