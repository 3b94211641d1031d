"""A Sphinx extension that lays the book out for paper. It leaves the site alone."""

from pathlib import Path

from sphinx.application import Sphinx
from sphinx.config import Config

from booktools.latex import references, structure, writer


def _add_style(app: Sphinx, config: Config) -> None:
    style = str(Path(__file__).with_name("mcbook.sty"))
    config.latex_additional_files = [*config.latex_additional_files, style]


def _set_writer(app: Sphinx) -> None:
    # Only now: if any translator is registered, the site's theme does not install its own.
    if app.builder.name == "latex":
        app.set_translator("latex", writer.Writer)


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("config-inited", _add_style)
    app.add_post_transform(structure.Arrange)
    app.add_post_transform(references.NoteWording)
    app.add_post_transform(references.PointToPaper)
    app.add_post_transform(structure.ListWorks)
    app.connect("builder-inited", _set_writer)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
