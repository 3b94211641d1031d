"""A chapter in JupyterLab, as Binder opens it."""

import json
import os
import re
import shutil
import subprocess
import sys
import time

import pytest
from playwright.sync_api import expect

from booktools import notebooks
from tests.browser.harness import DESKTOP, Site, Tab
from tests.browser.test_live import work_the_controls

NOTEBOOK = "01_law_of_large_numbers.ipynb"
OFFLINE = [
    "--LabApp.news_url=",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
]


@pytest.fixture
def lab(tmp_path):
    """The address and token of a server on loopback, with settings of its own."""
    shutil.copy(notebooks.CHAPTERS / NOTEBOOK, tmp_path)
    shutil.copy((notebooks.CHAPTERS / NOTEBOOK).with_suffix(".md"), tmp_path)
    private = tmp_path / ".jupyter"
    folders = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR")
    env = os.environ | dict.fromkeys(folders, str(private))
    command = [sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root"]
    command += ["--ip=127.0.0.1", "--port=0", "--expose-app-in-browser", *OFFLINE]
    with subprocess.Popen(command, cwd=tmp_path, env=env) as server:
        try:
            deadline = time.monotonic() + 120
            while not (found := [*private.glob("jpserver-*-open.html")]):
                assert server.poll() is None and time.monotonic() < deadline
                time.sleep(0.2)
            record = found[0].with_name(found[0].name.replace("-open.html", ".json"))
            yield json.loads(record.read_text())
        finally:
            server.terminate()


def test_a_chapter_runs_and_its_live_figure_works(browser, lab, tmp_path):
    with browser.new_context(viewport=DESKTOP) as context:
        context.set_default_timeout(120_000)
        tab = Tab(context.new_page(), Site(tmp_path, lab["url"] + "book/", []))
        tab.watch()
        page = tab.page
        page.goto(f"{lab['url']}lab/tree/{NOTEBOOK}?token={lab['token']}")
        page.wait_for_function(
            """() => window.jupyterapp?.shell.currentWidget
                ?.sessionContext?.session?.kernel?.status === "idle" """
        )
        cells = page.evaluate("""async () => {
            const notebook = jupyterapp.shell.currentWidget.content;
            await jupyterapp.commands.execute("notebook:run-all-cells");
            const cells = notebook.model.toJSON().cells;
            const live = cells.findIndex(cell => /live\\.figure\\(/.test(cell.source));
            await notebook.scrollToItem(live, "end");
            return cells;
        }""")
        outputs = [output for cell in cells for output in cell.get("outputs", ())]
        assert not [output for output in outputs if output["output_type"] == "error"]
        assert sum("image/png" in output.get("data", ()) for output in outputs) > 5

        figure = page.locator("mcbook-live")
        expect(figure).to_have_attribute("data-frame", re.compile(r"\d"))
        work_the_controls(page, figure)
        assert tab.external == []
