"""Read a TeX log for the faults that would spoil a printed page."""

import re
from dataclasses import dataclass

# In points. Less than this is not noticed, and is well inside the margin.
TOLERANCE = 3.0

_SOURCE = re.compile(r"mcbook source: (.+)")
_SHIPPED = re.compile(r"mcbook next page: (\S+)")
_OVERFULL = re.compile(r"Overfull \\[hv]box \(([\d.]+)pt too (wide|high)\)")
_FAULTS = {
    r"Missing character: There is no (.+?) in font \[?([^\]:/!]+)": "no {} in the font {}",
    r"LaTeX Warning: (?:Hyper r|R)eference [`'](.+)' on page .* undefined": (
        "undefined reference {}"
    ),
    r"LaTeX Warning: Citation [`'](.+)' on page .* undefined": "undefined citation {}",
    r"LaTeX Warning: Label [`'](.+)' multiply defined": "two labels are called {}",
    r"LaTeX Warning: Float too large for page by ([\d.]+)pt": "a figure {} pt too high",
    r"^! (?!Emergency stop| ==>)(.+)": "TeX error: {}",
}


@dataclass(frozen=True)
class Fault:
    """What is wrong, in which block of which source file, and on about which page."""

    what: str
    source: str = ""
    page: str = ""

    def __str__(self) -> str:
        page = f" (near page {self.page})" if self.page else ""
        return f"{self.source or 'before the first page'}: {self.what}{page}"


def faults(log: str) -> list[Fault]:
    """The faults in a log whose lines are not wrapped, in order and once each.

    They are placed by the lines that mcbook.sty writes to the log at each block of the
    source and after each page.
    """
    found, source, page = [], "", ""
    lines = log.splitlines()
    for i, line in enumerate(lines):
        if match := _SOURCE.match(line):
            source = match[1]
        elif match := _SHIPPED.match(line):
            page = match[1]
        elif (match := _OVERFULL.match(line)) and float(match[1]) > TOLERANCE:
            what = f"{float(match[1]):.1f} pt too {match[2]}"
            found.append(Fault(what, source, page))
        for pattern, template in _FAULTS.items():
            if match := re.search(pattern, line):
                what = template.format(*match.groups())
                if line.startswith("!"):
                    what += _stopped_at(lines[i + 1 : i + 20])
                found.append(Fault(what, source, page))
    return list(dict.fromkeys(found))


def _stopped_at(lines: list[str]) -> str:
    """The last words that TeX read before an error."""
    for line in lines:
        if match := re.match(r"(?:l\.\d+|<argument>|<recently read>) (.*\S)", line):
            return f" It stopped at: {match[1]}"
    return ""
