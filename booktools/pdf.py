"""The printed edition: Sphinx writes LaTeX, XeTeX sets it, and its log is checked."""

import os
import shutil
import subprocess
from pathlib import Path

from booktools import builder, notebooks, texlog
from booktools.notebooks import BookError

PACKAGES = (
    "texlive-xetex texlive-latex-recommended texlive-latex-extra "
    "texlive-fonts-recommended fonts-texgyre fonts-dejavu"
)
PROGRAMS = ("xelatex", "xdvipdfmx", "kpsewhich")
# At least one file from each of the packages.
FILES = (
    "fontspec.sty",
    "tcolorbox.sty",
    "pplr8r.tfm",
    "texgyrepagella-regular.otf",
    "DejaVuSansMono.ttf",
    "DejaVuSansMono-Oblique.ttf",
)
MOST_PASSES = 5


def missing() -> list[str]:
    """The programs, or failing that the styles and fonts, that are not installed."""
    if programs := [name for name in PROGRAMS if not shutil.which(name)]:
        return programs
    found = subprocess.run(["kpsewhich", *FILES], capture_output=True, text=True)
    names = {Path(line).name for line in found.stdout.splitlines()}
    return [name for name in FILES if name not in names]


def build(root: Path = notebooks.ROOT) -> Path:
    """Make the PDF, and return its path. A book with a fault never gets that path."""
    if absent := missing():
        raise BookError(
            f"The PDF needs TeX, and these were not found: {', '.join(absent)}.\n"
            f"On Debian or Ubuntu, run\n  sudo apt-get install {PACKAGES}\n"
            "Elsewhere, install the whole of TeX Live or MacTeX."
        )
    out = root / "_build/mcbook.pdf"
    out.unlink(missing_ok=True)
    typeset(write_latex(root)).replace(out)
    return out


def write_latex(root: Path) -> Path:
    """Run Sphinx, with warnings as errors, and return the .tex file."""
    # Only the execution cache is shared with the site. If the parsed pages were too, a
    # change that this build had taken in would no longer look new to `make book`.
    work = root / "_build/print"
    built = builder.run(root, "--builder", "latex", "--path-output", str(work))
    if built.returncode:
        # Or the next run would skip the pages that gave the warnings, and pass.
        shutil.rmtree(work / "_build/.doctrees", ignore_errors=True)
        raise BookError(f"Sphinx could not write the book as LaTeX.\n{built.stderr}")
    return work / "_build/latex/mcbook.tex"


def typeset(tex: Path) -> Path:
    """Run TeX until the page numbers settle, check its log, and return the PDF."""
    log, pdf = tex.with_suffix(".log"), tex.with_suffix(".pdf")
    records = [tex.with_suffix(suffix) for suffix in (".aux", ".toc", ".out")]
    pdf.unlink(missing_ok=True)

    def run(*command: str) -> subprocess.CompletedProcess[bytes]:
        env = os.environ | {"max_print_line": "10000"}  # do not wrap the log
        return subprocess.run(command, cwd=tex.parent, env=env, capture_output=True)

    def recorded() -> list[bytes]:
        return [file.read_bytes() for file in records if file.exists()]

    def report() -> str:
        return "\n".join(map(str, texlog.faults(log.read_text("utf-8", "replace"))))

    options = ["-no-pdf", "-interaction=nonstopmode", "-halt-on-error"]
    for _ in range(MOST_PASSES):
        before = recorded()
        if run("xelatex", *options, tex.name).returncode:
            for file in records:  # they are cut short, and could stop the next run
                file.unlink(missing_ok=True)
            last = report().rpartition("\n")[2]
            raise BookError(f"{last}\nTeX stopped. Its log is {log}")
        if recorded() == before:
            break
    else:
        raise BookError(f"The pages still moved after {MOST_PASSES} passes. See {log}")

    made = run("xdvipdfmx", "-E", tex.with_suffix(".xdv").name)
    if made.returncode:
        raise BookError(f"xdvipdfmx failed.\n{made.stderr.decode(errors='replace')}")
    if faults := report():
        raise BookError(f"{faults}\nThe book has these faults. See them in {pdf}")
    return pdf
