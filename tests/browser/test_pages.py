"""Every page of the built book, loaded once and put through every detector."""

import pytest
from sphinx_external_toc.parsing import parse_toc_yaml

from booktools.notebooks import ROOT
from tests.browser import detectors
from tests.browser.harness import PHONE, visit

PAGES = [*parse_toc_yaml(ROOT / "_toc.yml"), "search"]


@pytest.mark.parametrize("name", PAGES, ids=lambda name: name.split("/")[-1])
def test_page(browser, site, name):
    with visit(browser, site, f"{name}.html", viewport=PHONE) as tab:
        faults = detectors.survey(tab)
    lines = [f"{kind}: {fault}" for kind in faults for fault in faults[kind]]
    if lines:
        pytest.fail("\n".join(lines), pytrace=False)
