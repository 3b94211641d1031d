"""Fit a table to the page, sharing out the width much as a browser does."""

import re
from dataclasses import dataclass
from statistics import fmean

from docutils import nodes

# Widths are reckoned in digits of the tables' type, which are 4.5 pt wide.
LINE, GAP = 92.0, 2.3
_THIN = set(" \N{NO-BREAK SPACE}.,:;'()[]-fijlrt")


@dataclass(frozen=True)
class Cell:
    latex: str
    words: list[float]  # the widths of the pieces that cannot be broken
    align: str


def words(entry: nodes.Element) -> list[float]:
    """Estimate the width of each word in a cell."""
    widths = [0.0]
    for text in entry.findall(nodes.Text):
        parent, string = text.parent, text.astext()
        if isinstance(parent, nodes.raw):
            widths[-1] += 3 * ("pageref" in string or "mcbreak" in string)
        elif isinstance(parent, nodes.math):
            string = re.sub(r"\\(math\w+|operatorname|text|hat|bar|tilde)", "", string)
            string = re.sub(r"[{}^_ ]", "", re.sub(r"\\[a-zA-Z]+", "x", string))
            widths[-1] += 1.1 * len(string) + len(re.findall("[=+<>-]", string))
        else:
            for character in string:
                if character in " \n":
                    widths.append(0.0)
                elif isinstance(parent, nodes.literal):
                    widths[-1] += 1.05
                elif character in _THIN:
                    widths[-1] += 0.65
                else:
                    wide = character.isupper() or character in "mw%±★"
                    widths[-1] += 1.6 if wide else 1.0 if character.isdigit() else 1.1
    return widths


def share(
    least: list[float], usual: list[float], most: list[float], room: float
) -> list[float]:
    """Give each column its longest word, and the rest to those that need it.

    >>> share([5, 10, 10], [5, 60, 60], [5, 100, 100], 85)
    [5.0, 40.0, 40.0]
    """
    if sum(most) <= room:
        return [width * room / sum(most) for width in most]
    if sum(least) >= room:
        return [width * room / sum(least) for width in least]
    # By square roots, so that a short column is not squeezed for the sake of a long one.
    low, high = 0.0, room
    for _ in range(60):
        scale = (low + high) / 2
        widths = [
            float(min(b, max(a, scale * mean**0.5)))
            for a, mean, b in zip(least, usual, most, strict=True)
        ]
        low, high = (scale, high) if sum(widths) < room else (low, scale)
    return [round(width, 6) for width in widths]


def table(
    head: list[list[Cell]], body: list[list[Cell]], fill: bool, long: bool
) -> str:
    """A table, stretched to the margins if fill, and able to cross pages if long."""
    columns = list(zip(*head, *body, strict=True))
    least = [max(max(cell.words) for cell in column) + 0.5 for column in columns]
    most = [
        max(sum(cell.words) + 0.5 * len(cell.words) for cell in column)
        for column in columns
    ]
    room = LINE - GAP * (len(columns) - 1)
    aligns = [column[-1].align for column in columns]
    if sum(most) < (0.4 if fill else 0.9) * room:
        spec, lines = "".join(aligns), float(len(body))
    else:
        usual = [1 + fmean(sum(cell.words) for cell in column) for column in columns]
        widths = share(least, usual, most, room)
        spec = "".join(
            f"{align.upper()}{{{width / room:.4f}}}"
            for align, width in zip(aligns, widths, strict=True)
        )
        lines = sum(
            max(1 + sum(c.words) // w for c, w in zip(row, widths, strict=True))
            for row in body
        )

    def rows(cells: list[list[Cell]], start: str = "") -> str:
        texts = (" & ".join(start + cell.latex for cell in row) for row in cells)
        gap = "\\addlinespace[2.5pt]\n" if lines > 1.2 * len(body) else ""
        return gap.join(f"{text}\\tabularnewline\n" for text in texts)

    top = "\\toprule\n" + (rows(head, r"\mchead ") + "\\midrule\n" if head else "")
    size = r"\footnotesize" if sum(least) > room else r"\small"
    if long and lines > 12:
        name, inner = (
            "longtable",
            f"{top}\\endhead\n\\bottomrule\\endfoot\n{rows(body)}",
        )
    else:
        name, inner = "tabular", f"{top}{rows(body)}\\bottomrule\n"
    return (
        f"\\begin{{mc{name}}}{{{size}}}{{{len(columns)}}}\n"
        f"\\begin{{{name}}}{{@{{}}{spec}@{{}}}}\n{inner}\\end{{{name}}}\n"
        f"\\end{{mc{name}}}\n"
    )
