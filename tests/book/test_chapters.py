"""The conventions of docs/adding-a-chapter.md, for every chapter."""

import re

import nbformat
import pytest

from booktools import notebooks, pairs

PAGES = notebooks.find()
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
EXERCISE = re.compile(r"^:{3,}\{exercise\} (.*)\n:label: (\S+)", re.MULTILINE)
KINDS = "pencil|computer|find the bug|predict, then run"


@each_page
def test_pair_is_in_step_and_executed(page):
    assert not pairs.problems(page), f"run: make refresh CHAPTERS={page.stem}"


def test_no_notebook_is_without_its_source():
    assert {p.stem for p in notebooks.CHAPTERS.glob("*.ipynb")} == {
        p.stem for p in PAGES
    }


@each_page
def test_is_in_the_book(page):
    assert f"chapters/{page.stem}\n" in (notebooks.ROOT / "_toc.yml").read_text("utf-8")


@each_page
def test_has_one_seed(page):
    assert len(notebooks.SEED.findall(page.read_text("utf-8"))) == 1


@each_page
def test_every_figure_has_a_caption_and_alt_text(page):
    stored = nbformat.read(page.with_suffix(".ipynb"), as_version=4)
    figures = 0
    for cell in notebooks.code_cells(stored):
        if drawn := str(cell.outputs).count("<Figure size"):
            figures += 1
            assert drawn == 1, cell.source
            assert (
                cell.metadata.mystnb.image.alt and cell.metadata.mystnb.figure.caption
            )
        if "<Live figure" in str(cell.outputs):  # whose alt text is in its code
            assert cell.metadata.mystnb.figure.caption
    assert figures


@each_page
def test_no_cell_escapes_nbval_unchecked(page):
    for cell in notebooks.code_cells(notebooks.read(page)):
        tags = cell.metadata.get("tags", [])
        assert not {"nbval-skip", "raises-exception", "skip-execution"} & set(tags)
        assert "NBVAL" not in cell.source
        if "nbval-ignore-output" in tags:
            assert re.search(r"\bcheck(_sampler)?\(|\bassert ", cell.source), (
                cell.source
            )


@each_page
def test_exercises_are_marked_and_solved(page):
    text = page.read_text("utf-8")
    exercises = EXERCISE.findall(text)
    assert len(exercises) == text.count("{exercise") >= 5
    for title, _ in exercises:
        assert re.search(rf" · ({KINDS}) ★{{1,3}}$", title), title
    assert any("bug" in title or "predict" in title for title, _ in exercises)
    solved = re.findall(r"\{solution(?:-start)?\} (\S+)\n:class: dropdown", text)
    assert solved == [label for _, label in exercises]
