"""A Sphinx extension that sorts the bibliography with Černý under C, and not after Z."""

import unicodedata
from typing import Any

from pybtex.plugin import register_plugin
from pybtex.style.formatting import plain
from pybtex.style.sorting import author_year_title
from sphinx.application import Sphinx


class _Sorting(author_year_title.SortingStyle):
    def person_key(self, person: Any) -> str:
        letters = unicodedata.normalize("NFD", super().person_key(person))
        return "".join(c for c in letters if not unicodedata.combining(c))


class _Style(plain.Style):
    default_sorting_style = _Sorting


def setup(app: Sphinx) -> dict[str, bool]:
    register_plugin("pybtex.style.formatting", "mcbook", _Style)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
