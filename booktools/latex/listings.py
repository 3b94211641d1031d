"""Code and output as separate lines of type, so that a page can end after any of them."""

from itertools import groupby

from pygments.lexer import Lexer
from pygments.token import Comment, Generic, Keyword, Name, Operator, String

# The longest line that ruff allows. The type in mcbook.sty is sized to fit it.
COLUMNS = 92

_STYLES = [
    (Comment, "mccomment"),
    (Generic.Prompt, "mccomment"),
    (String, "mcstring"),
    (Keyword, "mckeyword"),
    (Operator.Word, "mckeyword"),
    (Name.Function, "mcdefined"),
    (Name.Class, "mcdefined"),
]
_ESCAPES = {ord(c): rf"\char{ord(c)} " for c in "\\{}$&#^_%~"} | {ord(" "): "~"}

Line = list[tuple[str, str]]  # characters, each with the name of its style


def wrap(line: Line, columns: int) -> list[Line]:
    """Cut a long line, at a space if one is near, and mark each continuation."""
    pieces = []
    while len(line) > columns:
        spaces = [i for i in range(columns * 2 // 3, columns) if line[i][0] == " "]
        cut = spaces[-1] + 1 if spaces else columns
        pieces.append(line[:cut])
        line = [("↪", "mccomment"), (" ", ""), *line[cut:]]
    return [*pieces, line]


def listing(text: str, lexer: Lexer, environment: str, columns: int = COLUMNS) -> str:
    lines: list[Line] = [[]]
    for token, value in lexer.get_tokens(text.expandtabs()):
        style = next((name for kind, name in _STYLES if token in kind), "")
        for character in value:
            if character == "\n":
                lines.append([])
            else:
                lines[-1].append((character, style))
    while lines and not lines[-1]:
        lines.pop()
    lines = [piece for line in lines for piece in wrap(line, columns)]

    out = [rf"\begin{{{environment}}}"]
    together = 7 if environment == "mcoutput" else 3  # so a short report is never split
    for i, line in enumerate(lines):
        if i:  # keep some lines together at each end, and prefer to break at a gap
            near_end = min(i, len(lines) - i) < together
            out.append(rf"\penalty{10000 if near_end else 150 if lines[i - 1] else 0} ")
        out.append(rf"\mcline{{{_typeset(line)}}}")
    return "\n".join([*out, rf"\end{{{environment}}}", ""])


def _typeset(line: Line) -> str:
    runs = []
    for style, run in groupby(line, lambda pair: pair[1]):
        text = "".join(character for character, _ in run).translate(_ESCAPES)
        runs.append(rf"\{style}{{{text}}}" if style else text)
    return "".join(runs)
