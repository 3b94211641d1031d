"""`make bench`, or `make bench ONLY="oscillator notebooks"`."""

import argparse
import platform

from benchmarks import (
    chapters,
    coverage,
    diagnostics,
    files,
    nuts,
    oscillator,
    scaling,
    walks,
)

SUITES = {
    "oscillator": oscillator.rows,
    "walks": walks.rows,
    "nuts": nuts.rows,
    "diagnostics": diagnostics.rows,
    "files": files.rows,
    "scaling": scaling.rows,
    "coverage": coverage.rows,
    "notebooks": chapters.rows,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks")
    parser.add_argument("suites", nargs="*", help=f"any of: {', '.join(SUITES)}")
    chosen = parser.parse_args().suites or list(SUITES)
    if unknown := set(chosen) - set(SUITES):
        parser.error(f"no suite {unknown.pop()}; choose from {', '.join(SUITES)}")
    print(f"Python {platform.python_version()} on {platform.machine()}\n")
    print("| Work | Measured | Target | Met |\n| --- | --- | --- | --- |")
    for name in chosen:
        for row in SUITES[name]():
            met = "yes" if row.met else "NO"
            print(f"| {row.work} | {row.measured} | {row.target} | {met} |", flush=True)


if __name__ == "__main__":
    main()
