"""Keep each chapter's .ipynb in step with its .md, with text outputs only."""

import hashlib
import json
import subprocess
import sys
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from booktools import notebooks
from booktools.notebooks import BookError

TEXT = {"text/plain", "text/markdown"}


def problems(page: Path) -> list[str]:
    """Why the stored notebook cannot be trusted. nbval notices none of these."""
    path = page.with_suffix(".ipynb")
    if not path.exists():
        return [f"{path.name} is missing"]
    stored, found = nbformat.read(path, as_version=4), []
    if _digest(stored) != _digest(notebooks.read(page)):
        found.append(f"{path.name} and {page.name} differ")
    cells = notebooks.code_cells(stored)
    if [cell.execution_count for cell in cells] != list(range(1, len(cells) + 1)):
        found.append(f"{path.name} was not run once from top to bottom")
    outputs = [output for cell in cells for output in cell.outputs]
    if any(set(output.get("data", ())) - TEXT for output in outputs):
        found.append(f"{path.name} stores outputs that are not text")
    return found


def refresh(page: Path, cache: Path | None = None) -> None:
    """Format a chapter's code, run it and write its .ipynb. A failed run writes none."""
    path = page.with_suffix(".ipynb")
    _protect_edits(page, path)
    _format_code(page)
    notebook = notebooks.read(page)
    notebooks.run(notebook, page)
    if cache is not None:
        notebooks.store(notebook, page, cache)

    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"
        for output in cell.get("outputs", ()):
            if "data" in output:
                output.data = {k: v for k, v in output.data.items() if k in TEXT}
                output.metadata = {}
    notebook.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
    notebook.metadata.jupytext = {"formats": "ipynb,md:myst"}
    notebook.metadata.refreshed = _digest(notebook)
    path.write_text(nbformat.writes(notebook) + "\n", "utf-8", newline="\n")


def _digest(notebook: NotebookNode) -> str:
    cells = [(cell.cell_type, cell.source, cell.metadata) for cell in notebook.cells]
    return hashlib.sha256(json.dumps(cells, sort_keys=True).encode()).hexdigest()[:16]


def _protect_edits(page: Path, path: Path) -> None:
    if path.exists():
        stored = nbformat.read(path, as_version=4)
        known = (stored.metadata.get("refreshed"), _digest(notebooks.read(page)))
        if _digest(stored) not in known:
            raise BookError(
                f"{path.name} has edits that {page.name} lacks. Carry them over with "
                f"`jupytext --to md:myst {path}`, or delete the .ipynb to drop them."
            )


def _format_code(page: Path) -> None:
    """Apply ruff's formatting, which reads notebooks but not MyST, to the .md."""
    text, before = page.read_text("utf-8"), notebooks.read(page)
    command = [sys.executable, "-m", "ruff", "format", "--stdin-filename"]
    result = subprocess.run(
        [*command, str(page.with_suffix(".ipynb"))],
        input=nbformat.writes(before),
        capture_output=True,
        encoding="utf-8",
    )
    if result.returncode:
        raise BookError(f"{page.name} has a syntax error.\n{result.stderr}")
    formatted = text
    after = nbformat.reads(result.stdout, as_version=4)
    for old, new in zip(before.cells, after.cells, strict=True):
        if old.source != new.source:
            formatted = formatted.replace(
                f"\n{old.source}\n```", f"\n{new.source}\n```"
            )
    if formatted != text:
        page.write_text(formatted, "utf-8", newline="\n")
