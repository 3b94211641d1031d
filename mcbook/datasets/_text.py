"""Split text into cells: a sample here, to see what it is, and the rest by pandas."""

import csv
import io
import re
import warnings
from contextlib import suppress
from statistics import mode

import numpy as np
import pandas as pd

SPACERS = " '’\xa0\u202f\u2009"
_WHOLE = r"(\d+|[1-9]\d?\d?([{1}]\d\d\d)+)"  # {0} is the mark, and {1} groups thousands
_FORM = r"[-+−–]?(" + _WHOLE + r"([{0}]\d*)?|[{0}]\d+)([eEdD][-+−]?\d+|\s?%)?"
NUMBER = {m[0]: re.compile(_FORM.format(m[0], m[1] + SPACERS)) for m in (".,", ",.")}
_EITHER = "|".join(number.pattern for number in NUMBER.values())
_GAP = r"[-–—.?#]*|#[A-Z]\S*|(?i:[-+]?(inf|nan)|<?n/?a>?|null|none|missing)"
is_number = re.compile(_EITHER).fullmatch
is_word = re.compile(f"(?!({_EITHER}|{_GAP})$)").match
_COMMA_NUMBER = r"[-+−]?\d+(,\d+)?([eE][-+]?\d+|\s?%)?"
_SWALLOWED_ROW = r'\n([^"\n]*[,;|\t])?[-+.\d]+[,;|\t\n]'
_OPTIONS: dict = dict(index_col=False, skipinitialspace=True, skip_blank_lines=False)
if tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1):
    _OPTIONS["float_precision"] = "round_trip"  # or the last bit may be wrong


def mostly_numbers(cells: list[str]) -> bool:
    return len([*filter(is_number, cells)]) >= max(1, len([*filter(is_word, cells)]))


class Text:
    """Lines, numbered from 1, with comments blanked. The delimiter " " is any blanks."""

    def __init__(self, text: str, decimal: str | None) -> None:
        # A large file is never cut into strings, which would take longer than parsing.
        self.data = bytearray().join([b"\n", text.encode(), b"\n"])
        self.ends = np.flatnonzero(np.frombuffer(self.data, np.uint8) == ord("\n"))
        self.width, self.doubts, self.comments = 0, list[str](), dict[int, str]()
        if declared := re.fullmatch(r'"?sep=(.)"?', self[1]):
            self[1] = ""
        # The sample is the top, and runs of lines from all over the rest.
        n, runs = len(self.ends), 30 if len(text) < 400 * len(self.ends) else 3
        starts = {*range(0, 8 * runs, 8), *range(0, n, 1 + n // runs)}
        picked = sorted({i for k in starts for i in range(k, min(k + 8, n))})
        if "#" in text or "%" in text:  # far quicker than searching each line
            self._uncomment(picked)
        self._join_lines_within_quotes()
        filled = {i: self[i] for i in picked if self[i].strip()}
        self.delimiter = declared[1] if declared else _delimiter(filled, decimal)
        self.sample = [i for i in filled if any(map(is_number, self.cells(i)))]
        self.width = mode([len(self.cells(i)) for i in reversed(self.sample)] or [0])
        rows = [self.at(i, range(self.width)) for i in self.sample]
        self.columns = [list(cells) for cells in zip(*rows, strict=True)]
        self.numeric = [j for j, c in enumerate(self.columns) if mostly_numbers(c)]

    def __getitem__(self, i: int) -> str:
        return self.data[self.ends[i - 1] + 1 : self.ends[i]].decode()

    def __setitem__(self, i: int, shorter: str) -> None:
        start, stop = self.ends[i - 1] + 1, self.ends[i]
        self.data[start:stop] = shorter.encode().ljust(stop - start)

    def is_filled(self, i: int) -> bool:
        return bool(self[i].strip(' \t\xa0",;|')) or self[i] == '""'

    def cells(self, i: int) -> list[str]:
        if (delimiter := self.delimiter) != " ":
            reader = csv.reader([self[i]], delimiter=delimiter, skipinitialspace=True)
            return [cell.strip() for cell in next(reader)]
        line = re.sub(r"(?<=\d) %(?=\s*$|\s+[-+\d])", "%", self[i])
        cells = [(a + b).strip() for a, b in re.findall(r'"([^"]*)"|([^ \t]+)', line)]
        # Headings and labels may have spaces in them, and wider gaps between them.
        wide = re.split(r"\s{2,}|\t", line.strip())
        spaced = len(cells) > self.width == len(wide) and wide[0][:1].isalpha()
        return wide if spaced else cells

    def at(self, i: int, columns: range | list[int]) -> list[str]:
        cells = self.cells(i)
        return [cells[j] if j < len(cells) else "" for j in columns]

    def fitted(self, i: int, width: int) -> list[str | None]:
        if any((cells := self.cells(i))[width:]):
            raise ValueError(f"line {i} has {len(cells)} cells, in a table of {width}.")
        return [cell or None for cell in (cells + [""] * width)[:width]]

    def table(self, span: range, width: int, decimal: str) -> pd.DataFrame:
        """The cells of those lines, as numbers where they are plain, indexed by line."""
        self.fitted(span.start, width)
        ends = self.ends[span.start - 1 : span.stop]
        body = io.BytesIO(memoryview(self.data)[ends[0] + 1 : ends[-1] + 1])
        lines = np.flatnonzero(np.diff(ends)) + span.start
        how = dict(_OPTIONS, decimal=decimal, names=range(width + 1))  # one to spare
        with suppress(pd.errors.ParserError), warnings.catch_warnings(action="ignore"):
            table = pd.read_csv(body, sep=self.delimiter.replace(" ", r"\s+"), **how)
            if table.pop(width).isna().all() and len(table) == len(lines):
                return table.set_axis(lines)
        # A line may have too many cells. The likeliest go first, for a quick error.
        order = sorted(lines.tolist(), key=lambda i: -self[i].count(self.delimiter))
        return pd.DataFrame([self.fitted(i, width) for i in order], order).sort_index()

    def _uncomment(self, picked: list[int]) -> None:
        """Blank the lines that open with # or %, but not #N/A or a label such as #1."""
        plain = [self[i] for i in picked if re.match(r"(?!\s*[#%]).*\d", self[i])]
        numbered = mostly_numbers([re.split(r"[,;|\s]", s.strip())[0] for s in plain])
        label = "" if numbered else r"|\d+\w*[,;|\s]" if plain else r"|\w+[,;|\s]"
        opens = re.finditer(rf"\n[ \t]*(%|#(?![A-Z/]{{3}}{label}))".encode(), self.data)
        for i in self.ends.searchsorted([match.end() for match in opens]).tolist():
            self.comments[i], self[i] = self[i], ""

    def _join_lines_within_quotes(self) -> None:
        quotes = np.flatnonzero(np.frombuffer(self.data, np.uint8) == ord('"'))
        odd = (np.flatnonzero(np.diff(quotes.searchsorted(self.ends)) % 2) + 1).tolist()
        for i, j in zip(odd, odd[1:] + odd[-1:], strict=True):
            if opens := re.search(r'(^|[,;|\t]) *"([^"]|"")*$', self[i]):
                self.ends[i:j] = self.ends[j]
            if opens and (i == j or re.search(_SWALLOWED_ROW, self[i])):
                raise ValueError(f"line {i} opens a quote that is not closed on it.")


def _delimiter(lines: dict[int, str], decimal: str | None) -> str:
    bare = {i: re.sub(r'"[^"]*"', '""', s).strip(" ") for i, s in lines.items()}
    sample = [s for i, s in bare.items() if re.search(r"\d", lines[i])]

    def usual(pattern: str) -> bool:
        return sum(bool(re.search(pattern, line)) for line in sample) > len(sample) / 2

    # Tabs may only be padding, beside commas or in runs, unless the runs are gaps.
    even = len({line.count("\t") for line in bare.values()}) == 1
    gaps = even and any(all(line.split("\t")[1:]) for line in bare.values())
    padding = usual(r",\t|\t,") or (usual(r"^\t*[^\t]*\t*$|\t\t") and not gaps)
    for delimiter in ";|" if padding else ";|\t":
        if usual(re.escape(delimiter)):
            return delimiter
    if not usual(",") or usual(rf"(^|\s){_COMMA_NUMBER}\s+{_COMMA_NUMBER}(\s|$)"):
        return " "
    numeric = [i for i in bare if re.fullmatch(r"(?=.*\d)[-+−\d.,eE]+\s?%?", bare[i])]
    pairs = numeric and all(re.fullmatch(_COMMA_NUMBER, bare[i]) for i in numeric)
    if not pairs or decimal:
        return " " if pairs and decimal == "," else ","
    if above := [lines[i] for i in lines if i < numeric[0]]:
        return "," if "," in above[-1] else " "
    raise ValueError(f"is line {numeric[0]} two whole numbers, or one? Pass decimal=.")
