"""Run Jupyter Book for an edition other than the site."""

import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path


def run(
    root: Path, *options: str, env: Mapping[str, str] | None = None
) -> subprocess.CompletedProcess[str]:
    """Build the book in root, quietly and with warnings as errors."""
    command = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()"]
    command += ["build", ".", "--quiet", "--warningiserror", "--keep-going", *options]
    return subprocess.run(command, cwd=root, env=env, capture_output=True, text=True)
