"""Decode a text file, and split it into rows of cells."""

import codecs
import csv
import io
import re

from mcbook.datasets._table import Row

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16's, which it begins with
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_COMMA_NUMBER = r"[-+−]?\d+(,\d+)?([eE][-+]?\d+)?"


def rows(
    data: bytes, encoding: str | None, decimal: str | None
) -> tuple[list[Row], str | None, bool]:
    """The numbered rows, the decimal mark if known, and whether a comma is likely."""
    lines = re.split(r"\r\n|\r|\n", _decode(data, encoding).rstrip("\x1a"))
    if declared := re.fullmatch(r'"?sep=(.)"?', lines[0]):
        delimiter, lines[0] = declared[1], ""
    else:
        delimiter = _delimiter(lines, decimal)

    # A comment is kept out of the way of the quoting rules. One may be the headings.
    comments = {i: line for i, line in enumerate(lines, 1) if _is_comment(line)}
    text = "\n".join("" if i in comments else line for i, line in enumerate(lines, 1))
    found = _split(text, delimiter)
    top = next(((i, cells) for i, cells in found if any(cells)), None)
    if top and (above := [i for i in comments if i < top[0]]):
        names = _split(comments[above[-1]].lstrip("#% \t"), delimiter)
        if (
            names
            and len(names[0][1]) == len(top[1])
            and re.match(r"\W*[^\W\d]", str(names[0][1][0]))
        ):
            found.insert(0, (above[-1], names[0][1]))
    return found, decimal, delimiter == ";"


def _is_comment(line: str) -> bool:
    """Whether it opens with # or %, but not with a spreadsheet's #N/A."""
    return bool(re.match(r"\s*(#(?![A-Z/]{3})|%)", line))


def _decode(data: bytes, encoding: str | None) -> str:
    marked = (name for mark, name in _MARKS.items() if data.startswith(mark))
    encoding = encoding or next(marked, None)
    if encoding is None and data[:200].count(0) > len(data[:200]) / 3:
        encoding = (
            "utf-16-le"
            if data[1:200:2].count(0) > data[:200:2].count(0)
            else "utf-16-be"
        )
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise ValueError(f"there is no encoding {encoding!r}.") from None
    except UnicodeDecodeError:
        if encoding:
            raise ValueError(f"it is not text in the encoding {encoding}.") from None
        text = data.decode("cp1252", errors="replace")
    if re.search(r"[\x00-\x08]", text):
        raise ValueError(
            "it is not text, .xlsx, .mat or .npz. Save it as one of those."
        )
    return text.replace("\ufeff", "").replace("\u200b", "")


def _delimiter(lines: list[str], decimal: str | None) -> str:
    """The character between cells, where " " stands for any run of blanks."""
    filled = [line for line in lines if line.strip() and not _is_comment(line)]
    sample = [line for line in filled[:500] if re.search(r"\d", line)]
    bare = [re.sub(r'"[^"]*"', '""', line).strip(" ") for line in sample]

    def usual(pattern: str) -> bool:
        return sum(bool(re.search(pattern, line)) for line in bare) > len(bare) / 2

    for delimiter in ";|\t":
        # Tabs may only be padding, beside commas or in runs.
        padding = delimiter == "\t" and usual(r",\t|\t,|^\t*[^\t]*\t*$|\t\t")
        if usual(re.escape(delimiter)) and not padding:
            return delimiter
    if not usual(",") or usual(rf"(^|\s){_COMMA_NUMBER}\s+{_COMMA_NUMBER}(\s|$)"):
        return " "

    numeric = [line for line in bare if re.fullmatch(r"[-+−\d.,eE]+", line)]
    if (
        decimal != "."
        and numeric
        and all(re.fullmatch(_COMMA_NUMBER, n) for n in numeric)
    ):
        # Either one column with decimal commas, or two of whole numbers.
        first = next(i for i, line in enumerate(filled) if line.strip(" ") in numeric)
        if decimal == "," or (first and "," not in filled[first - 1]):
            return " "
        if not first:
            raise ValueError(
                f"line {lines.index(filled[0]) + 1}, {filled[0]!r}, may be two whole "
                "numbers or one with a decimal comma. Pass decimal='.' or decimal=','."
            )
    return ","


def _split(text: str, delimiter: str) -> list[Row]:
    if delimiter == " ":
        cells = (re.findall(r'"([^"]*)"|([^ \t]+)', line) for line in text.split("\n"))
        split = [[quoted or bare or '""' for quoted, bare in row] for row in cells]
        widths = [len(row) for row in split if row]
        width = max(set(widths), key=widths.count, default=0)
        found: list[Row] = []
        for i, (line, row) in enumerate(zip(text.split("\n"), split, strict=True), 1):
            # Headings may have spaces in them, and wider gaps between them.
            wide = re.split(r"\s{2,}|\t", line.strip())
            is_heading = len(row) > width == len(wide) and re.match(r"[^\W\d]", wide[0])
            found.append((i, [cell.strip() for cell in (wide if is_heading else row)]))
        return found

    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    found, line_number = [], 1
    try:
        for row in reader:
            found.append((line_number, [cell.strip() for cell in row]))
            line_number = reader.line_num + 1
    except csv.Error as error:
        raise ValueError(
            f"line {line_number} has an unclosed quote ({error})."
        ) from None
    for line_number, parts in found:
        if any(str(part).count("\n") > 2 and delimiter in str(part) for part in parts):
            raise ValueError(
                f"line {line_number} opens a quote that is not closed on it."
            )
    return found
