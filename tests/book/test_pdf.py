import os
import re
import shutil
import subprocess
import sys

import pytest
from pygments.lexers import PythonLexer, TextLexer

from booktools import notebooks, pdf, texlog
from booktools.latex import listings, tables

needs_tex = pytest.mark.skipif(
    bool(pdf.missing()), reason="TeX is not installed: see docs/publishing.md"
)
needs_poppler = pytest.mark.skipif(
    not shutil.which("pdftotext"), reason="reading a PDF needs poppler-utils"
)


@pytest.mark.parametrize(
    ("line", "what"),
    [
        (r"Overfull \hbox (31.27pt too wide) detected at line 90", "31.3 pt too wide"),
        (
            r"Overfull \hbox (3.5pt too wide) in paragraph at lines 1--2",
            "3.5 pt too wide",
        ),
        (r"Overfull \vbox (12.0pt too high) has occurred", "12.0 pt too high"),
        (
            "Missing character: There is no 骰 (U+9AB0) in font [pagella.otf]/OT:script=!",
            "no 骰 (U+9AB0) in the font pagella.otf",
        ),
        (
            "LaTeX Warning: Reference `eq:a' on page 3 undefined on input line 9.",
            "undefined reference eq:a",
        ),
        (
            "LaTeX Warning: Hyper reference `p:b' on page iv undefined on input line 9.",
            "undefined reference p:b",
        ),
        (
            "LaTeX Warning: Citation `c' on page 3 undefined on input line 9.",
            "undefined citation c",
        ),
        ("LaTeX Warning: Label `d' multiply defined.", "two labels are called d"),
        (
            "LaTeX Warning: Float too large for page by 20.5pt on input line 9.",
            "a figure 20.5 pt too high",
        ),
        (
            "! Undefined control sequence.\nl.7 a \\nosuch\n",
            r"TeX error: Undefined control sequence. It stopped at: a \nosuch",
        ),
    ],
)
def test_a_fault_is_found_once_and_placed(line, what):
    log = (
        "mcbook source: chapters/a.md:3\nmcbook next page: 11\n"
        f"mcbook source: chapters/b.md:40\nmcbook next page: 12\n{line}\n{line}\n"
        "mcbook source: chapters/b.md:50\n"
    )
    (fault,) = texlog.faults(log)
    assert str(fault) == f"chapters/b.md:40: {what} (near page 12)"


def test_harmless_lines_are_not_faults():
    log = (
        "Overfull \\hbox (2.9pt too wide) in paragraph at lines 1--2\n"
        "Underfull \\hbox (badness 10000) in paragraph at lines 1--2\n"
        "LaTeX Font Warning: Font shape `TU/x/m/sc' undefined\n"
    )
    assert texlog.faults(log) == []


@pytest.mark.parametrize("text", ["x" * 92, "x" * 93, "x" * 400, "some words " * 30])
def test_a_long_line_is_wrapped_and_nothing_is_lost(text):
    set_ = listings.listing(text, TextLexer(), "mcoutput")
    lines = re.findall(r"\\mcline\{(.*)\}", set_.replace(r"\mccomment{↪}", "↪"))
    assert max(map(len, lines)) <= listings.COLUMNS
    assert (len(lines) > 1) == (len(text) > listings.COLUMNS)
    assert "".join(lines).replace("↪~", "").replace("~", " ") == text


def test_code_cannot_be_taken_for_tex():
    set_ = listings.listing("a_b = {c % d}", PythonLexer(), "mccode")
    assert r"\mcline{a\char95 b~=~\char123 c~\char37 ~d\char125 }" in set_


@pytest.mark.parametrize("room", [20, 60, 90, 400])
def test_columns_fill_the_room_and_keep_their_longest_words(room):
    least = [4, 20, 8]
    widths = tables.share(least, [3, 25, 90], [4, 30, 200], room)
    assert sum(widths) == pytest.approx(room)
    if room >= sum(least):
        assert all(w >= word for w, word in zip(widths, least, strict=True))


def make_pdf(root, **env):
    command = [sys.executable, "-m", "booktools", "pdf"]
    env = os.environ | {"PYTHONPATH": str(notebooks.ROOT)} | env
    return subprocess.run(command, cwd=root, env=env, capture_output=True, text=True)


def append(page, text):
    """Add to a page, and return the line on which the addition starts."""
    before = page.read_text("utf-8") + "\n"
    page.write_text(f"{before}{text}\n", "utf-8")
    return before.count("\n") + 1


def test_without_tex_the_packages_are_named(page):
    result = make_pdf(page.parents[1], PATH=str(page.parent))
    assert result.returncode == 1
    assert "xelatex" in result.stderr and pdf.PACKAGES in result.stderr
    assert "Traceback" not in result.stderr
    manual = (notebooks.ROOT / "docs/publishing.md").read_text("utf-8")
    assert all(package in manual for package in pdf.PACKAGES.split())


TOC = """\
format: jb-book
root: chapters/front
parts:
  - {caption: "Part I: Start", numbered: 2, chapters: [{file: chapters/page}]}
  - {caption: "Part II: More", numbered: 2, chapters: [{file: chapters/second}]}
  - {caption: Reference, chapters: [{file: chapters/back}, {file: chapters/terms}]}
"""
FIGURE = """\
```{code-cell} ipython3
---
tags: [hide-input]
mystnb: {figure: {name: fig-live, caption: A still picture.}}
---
import matplotlib.pyplot as plt
from mcbook import live

unprinted, ax = plt.subplots()
ax.set(xlim=(0, 3), ylim=(0, 3))


def draw(moving):
    ax.plot([0, 1], [0, moving])


live.figure(unprinted, draw, {"moving": [1, 2]}, alt="A line")
```

```{code-cell} ipython3
print("┌─┐ ★ ± · τ")
```
"""
LONG = "\n".join(f"line_{i} = {i}" for i in range(150))
SECOND = f"""\
# Second

(sec-one)=
## One

$$ a = b $$ (eq-one)

:::{{prf:theorem}} Neat
:label: thm-one
It holds.
:::

:::{{exercise}} Try it · pencil ★★
:label: ex-one
Do it.
:::

:::{{solution}} ex-one
```python
{LONG}
```
:::
"""
BACK = """\
# Back

{doc}`page`; {ref}`sec-one`; {ref}`our words <sec-one>`; {numref}`%s <sec-one>`.

{eq}`eq-one`; {prf:ref}`thm-one`; {ref}`ex-one`; {numref}`fig-live`; {cite:yearpar}`a`.

:::{bibliography}
:all:
:::
"""
TERMS = """\
# Index

{ref}`Z <sec-z>`

(sec-z)=
## Z

:::{div} subject-index
- zeal, {numref}`%s <sec-one>`
:::
"""


@needs_tex
@needs_poppler
def test_a_small_book_is_printed_as_the_site_numbers_it(page):
    root = page.parents[1]
    append(page, FIGURE)
    files = {
        "_toc.yml": TOC,
        "chapters/front.md": "# Welcome\n\nSee {doc}`back`.\n",
        "chapters/second.md": SECOND,
        "chapters/back.md": BACK,
        "chapters/terms.md": TERMS,
        "chapters/references.bib": "@misc{a, author={A. Writer}, title={Work}, year=1999}"
        "@misc{b, author={B. Černý}, title={Other}, year=2000}",
    }
    for name, text in files.items():
        (root / name).write_text(text, "utf-8")
    result = make_pdf(root)
    assert result.returncode == 0, result.stderr
    book = root / "_build/mcbook.pdf"
    assert str(book) in result.stdout
    assert any(notebooks.cache_path(root).rglob("*.ipynb"))

    def read(*command):
        return subprocess.run(
            command, capture_output=True, text=True, check=True
        ).stdout

    pages = [
        " ".join(p.split()) for p in read("pdftotext", "-layout", book, "-").split("\f")
    ]
    text = " ".join(pages)
    back = next(p for p in pages if p.startswith("Back Chapter"))
    for words in [
        "Preface",
        "Part II More",
        "Chapter 2 Second",
        f"See Back (p. {back.split()[-1]}).",
        "the answer is 41",
        "┌─┐ ★ ± · τ",
        "Fig. 1.1 A still picture. This is one frame of a live figure,",
        "Theorem 2.1 (Neat)",
        "Exercise 2.1 Try it pencil ★★",
        "Solution 2.1",
        "Chapter 1; Section 2.1; our words (§2.1); §2.1.",
        "(2.1); Theorem 2.1; Exercise 2.1; Fig. 1.1; [1999].",
        "B. Černý. Other. 2000. A. Writer. Work. 1999.",
        "Index Z zeal, 2.1",
    ]:
        assert words in text
    for words in ["Chapter 3", "unprinted", "moving"]:
        assert words not in text
    assert re.findall(r"line_(\d+)", text) == [str(i) for i in range(150)]
    assert sum("line_" in p for p in pages) >= 3
    assert (
        len(re.findall(r"(?m)^ *\d+ +\d+ image", read("pdfimages", "-list", book))) == 1
    )


@needs_tex
def test_each_kind_of_fault_stops_the_command_and_is_placed(page):
    root, good = page.parents[1], page.read_text("utf-8")
    book = root / "_build/mcbook.pdf"
    assert make_pdf(root).returncode == 0 and book.exists()

    faults = {
        "$$\n" + "x + " * 70 + "x\n$$": "too wide",
        "A die is 骰.": "no 骰",
        "| a |\n| - |\n| " + "9" * 200 + " |": "too wide",
        r"See $\ref{nowhere}$.": "undefined reference nowhere",
    }
    lines = {append(page, text): what for text, what in faults.items()}
    result = make_pdf(root)
    assert result.returncode == 1 and not book.exists()
    for line, what in lines.items():
        assert re.search(rf"chapters/page.md:{line}: .*{what}", result.stderr)

    page.write_text(good, "utf-8")
    line = append(page, r"Then $\nosuch$.")
    assert f"page.md:{line}: TeX error: Undefined control" in make_pdf(root).stderr

    page.write_text(good, "utf-8")
    append(page, "See {ref}`sec-nowhere`.")
    result = make_pdf(root)
    assert result.returncode == 1 and "sec-nowhere" in result.stderr
