"""`read_columns` on files of about 20 MB, against `pandas.read_csv`."""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.timing import Row, best_times
from mcbook.datasets import read_columns


def rows() -> Iterator[Row]:
    x = np.random.default_rng(0).standard_normal((520_000, 4))
    frame = pd.DataFrame(x, columns=list("abcd"))
    write = partial(pd.DataFrame.to_csv, index=False, float_format="%.6f")
    plain = write(frame)
    days = pd.date_range("2020-01-01", periods=340_000, freq="s")
    # Each file, and what pandas has to be told about it.
    files: dict[str, tuple[str, dict[str, Any]]] = {
        "four columns": (plain, {}),
        "one column": (write(pd.DataFrame({"a": x.ravel()})), {}),
        "a title": (f"Run 4, rig B\n\n{plain}", {"skiprows": 2}),
        "dates and text": (write(frame[: len(days)].assign(day=days, ok="yes")), {}),
        "decimal commas": (
            plain.replace(",", ";").replace(".", ","),
            {"sep": ";", "decimal": ","},
        ),
        "spaces": (plain.replace(",", " "), {"sep": r"\s+"}),
    }
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "record.csv")
        for name, (text, options) in files.items():
            path.write_text(text)
            ours = partial(read_columns, path)
            theirs = partial(pd.read_csv, path, **options)
            np.testing.assert_allclose(ours()["a"], theirs()["a"], rtol=1e-14)
            mine, base = best_times(ours, theirs)
            yield Row(
                f"`read_columns` on 20 MB with {name}, against `pandas.read_csv`",
                f"{mine / base:.1f} x the time ({mine:.2f} s against {base:.2f} s)",
                "at most 5 x",
                mine <= 5 * base,
            )
