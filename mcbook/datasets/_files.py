"""Read a user's own record, whichever kind of file it is in."""

import io
import os
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from mcbook._core import _inputs
from mcbook._core._inputs import Array
from mcbook.datasets import _table, _text

_LIMIT = 20_000_000  # bytes
_UNPACKED_LIMIT = 5 * _LIMIT
_REFUSED = {
    b"MATLAB 7.3": "it is in MATLAB's v7.3 format. Load it in MATLAB, and save it again "
    "with save('record.mat', '-v7').",
    b"\x89HDF": "it is an HDF5 file. Save the record as CSV, or in MATLAB with '-v7'.",
    b"\xd0\xcf\x11\xe0": "it is an old .xls workbook, or has a password. Save it as .xlsx.",
    b"\x1f\x8b": "it is compressed. Unpack it first.",
    **{
        bytes(
            [0x80, protocol]
        ): "it is a pickle, which could run any code, and is never "
        "opened. Save the record as CSV or with numpy.savez."
        for protocol in range(2, 6)
    },
}


def read_columns(
    path: str | os.PathLike[str],
    *,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> dict[str, Array]:
    """Read the numbers in a CSV, TSV, text, ``.xlsx``, ``.mat`` or ``.npz`` file.

    Titles, comments, blank rows and columns of dates or text are passed over. Columns with
    no heading are named "column 1", "column 2" and so on, by position. In a ``.mat`` or
    ``.npz`` file each row or column vector keeps its name, a scalar becomes an array of
    one number, and a matrix "D" is split along its longer side into "D 1", "D 2", ...

    A file may be up to 20 MB, or 100 MB once unpacked. Nothing is ever unpickled.

    Parameters
    ----------
    path : str or path
    decimal : {".", ","}, optional
        The decimal mark, for a file that leaves it in doubt.
    encoding : str, optional
        That of a text file. UTF-8 and UTF-16 are recognised, and anything else is read as
        Windows-1252, which can misspell a heading but does not change a number.
    sheet : str, optional
        Which to read, in a workbook that has several with numbers.

    Returns
    -------
    dict of ndarray

    Raises
    ------
    ValueError
        With the cause and the line, if the file has a gap or can be read in two ways.

    Examples
    --------
    >>> read_columns(Path(__file__).with_name("nile.csv"))["volume"][:3]
    array([1120., 1160.,  963.])
    """
    file = Path(path).expanduser()
    if decimal is not None:
        _inputs.one_of(decimal, "decimal", ".", ",")
    with file.open("rb") as stream:
        data = stream.read(_LIMIT + 1)
    try:
        _within(len(data), _LIMIT)
        columns = _read(data, file.suffix.lower(), decimal, encoding, sheet)
        if not columns:
            raise ValueError("it has no column of plain numbers.")
    except ValueError as error:
        raise ValueError(f"Cannot read {file.name}: {error}") from None
    return columns


def _read(
    data: bytes,
    suffix: str,
    decimal: str | None,
    encoding: str | None,
    sheet: str | None,
) -> dict[str, Array]:
    for start, reason in _REFUSED.items():
        if data.startswith(start):
            raise ValueError(reason)
    stream = io.BytesIO(data)
    try:
        if data.startswith(b"PK\x03\x04"):
            members = zipfile.ZipFile(stream).infolist()
            _within(sum(member.file_size for member in members), _UNPACKED_LIMIT)
            if any(member.filename.startswith("xl/") for member in members):
                return _workbook(stream, decimal, sheet)
            if not all(member.filename.endswith(".npy") for member in members):
                raise ValueError(
                    "it is neither .xlsx nor .npz. Save it as one, or as CSV."
                )
            return dict(_vectors("", _npz(data)))
        # MATLAB's oldest format has no signature, and `save -ascii` writes plain text.
        if data.startswith(b"MATLAB 5.0") or (
            suffix == ".mat" and b"\0\0" in data[:20]
        ):
            return dict(_vectors("", _matlab(stream)))
    except ValueError:
        raise
    except Exception as error:  # each library has its own errors for a damaged file
        raise ValueError(f"it is damaged or cut short ({error}).") from None
    return _table.columns(*_text.rows(data, encoding, decimal))


def _within(size: int, limit: int) -> None:
    if size > limit:
        raise ValueError(
            f"it holds more than the limit of {limit // 10**6} MB. Save just the columns "
            "and rows that you need."
        )


def _workbook(
    stream: io.BytesIO, decimal: str | None, sheet: str | None
) -> dict[str, Array]:
    import openpyxl

    with warnings.catch_warnings(action="ignore"):  # about styles that it does not know
        book = openpyxl.load_workbook(stream, read_only=True, data_only=True)
        sheets = {}
        for page in book.worksheets:
            if sheet == page.title or (sheet is None and page.sheet_state == "visible"):
                page.reset_dimensions()  # some programs record them wrongly
                cells = enumerate(page.iter_rows(values_only=True), start=1)
                sheets[page.title] = [(i, list(map(_cell, row))) for i, row in cells]
    if not sheets:
        raise ValueError(f"it has no sheet {sheet!r}, only {book.sheetnames}.")
    used = [name for name, rows in sheets.items() if _table.has_numbers(rows)]
    if len(used) > 1:
        raise ValueError(
            f"several sheets have numbers. Choose one of {used} with sheet=."
        )
    return _table.columns(sheets[used[0]], decimal, False) if used else {}


def _cell(value: Any) -> str | float:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else str(value).strip()


def _npz(data: bytes) -> dict[str, Any]:
    variables = {}
    with np.load(io.BytesIO(data), allow_pickle=False) as archive:
        for name in archive:
            try:
                variables[name] = archive[name]
            except ValueError as error:
                if "pickle" not in str(error):
                    raise
                raise ValueError(
                    f"{name} is an array of Python objects, which is never unpickled. "
                    "Convert it with astype(float), and save it again."
                ) from None
    return variables


def _matlab(stream: io.BytesIO) -> dict[str, Any]:
    from scipy.io import loadmat, whosmat

    sizes = [np.prod(shape, dtype=float) for _, shape, _ in whosmat(stream)]
    _within(8 * sum(sizes), _UNPACKED_LIMIT)
    variables = loadmat(stream, simplify_cells=True)
    return {name: v for name, v in variables.items() if not name.startswith("__")}


def _vectors(name: str, value: Any) -> Iterator[tuple[str, Array]]:
    """The numeric vectors in a variable, which may be a structure or a matrix."""
    if isinstance(value, np.ndarray) and value.dtype.names:
        value = {field: value[field] for field in value.dtype.names}
    if isinstance(value, dict):
        for field, part in value.items():
            yield from _vectors(f"{name}.{field}" if name else field, part)
        return
    if not isinstance(value, np.ndarray | np.number | int | float | complex):
        return
    array = np.atleast_1d(np.squeeze(value))
    if array.dtype.kind not in "biufc" or not array.size:
        return
    if array.dtype.kind == "c":
        raise ValueError(f"{name} holds complex numbers.")
    if array.ndim == 1:
        yield name, _inputs.finite(array, name)
    elif array.ndim == 2 and len(array) != array.shape[1]:
        for j, vector in enumerate(
            array.T if len(array) > array.shape[1] else array, 1
        ):
            yield from _vectors(f"{name} {j}", vector)
    else:
        raise ValueError(
            f"{name} has shape {array.shape}, so it is not clear which way time runs. "
            "Save each record as a vector of its own."
        )
