"""Read a user's own record, whichever kind of file it is in."""

import csv
import io
import json
import re
import warnings
import zipfile
from collections.abc import Collection, Iterator
from pathlib import Path

import numpy as np
from scipy.io import matlab

from mcbook._core._inputs import Array, finite, one_of

_PEER = r"(?im)^ *(?=NPTS|DT)(?=.*NPTS *=\s*(\d+)).*DT *=\s*([-+\d.ed]+).*"
_PEER += r"|^ *(\d+)[ ,]+(\S+) +NPTS.*"  # the older form
_REFUSED = {
    b"MATLAB 7.3|\x89HDF": "it is HDF5. In MATLAB, use save('record.mat', '-v7').",
    b"\xd0\xcf\x11\xe0": "it is an old .xls file, or has a password. Save it as .xlsx.",
    b"\x80[\x02-\x05]": "it is a pickle, which could run any code. Save it as CSV.",
}


def read_columns(
    path: str | Path,
    columns: Collection[str] | None = None,
    missing: str = "error",
    *,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> dict[str, Array]:
    """Read a CSV, text, ``.xlsx``, ``.mat``, ``.npy``, ``.npz`` or PEER ``.AT2`` file.

    Returns ``{name: array of floats}``, passing over titles, units, comments and text.
    An error or a warning names any line that is in doubt. The limit is 200 MB.

    Parameters
    ----------
    columns : list of str, optional
        The names to read. Gaps and slips in the other columns then do not matter.
    missing : {"error", "nan"}
        Whether a gap is refused, or kept in its place as NaN.
    decimal, encoding, sheet : str, optional
        The decimal mark, if the file leaves it in doubt; the encoding, if it is not
        UTF-8, UTF-16 or Windows-1252; and the sheet, if several have numbers.

    Examples
    --------
    >>> read_columns(Path(__file__).with_name("nile.csv"))["volume"][:3]
    array([1120., 1160.,  963.])
    """
    from mcbook.datasets import _table, _text  # only now, as they load pandas

    file, gaps = Path(path).expanduser(), one_of(missing, "missing", "error", "nan")
    one_of("." if decimal is None else decimal, "decimal", ".", ",")
    names = [columns] if isinstance(columns, str | int | float | np.number) else columns
    wanted = [] if names is None else [str(name) for name in names]
    try:
        if isinstance(content := _open(file, encoding, sheet), dict):
            found = _arrays(content, wanted, gaps == "nan")
        else:
            text = _text.Text(content, decimal)
            found = _table.columns(text, wanted, gaps == "nan", decimal)
            for doubt in text.doubts:
                warnings.warn(f"In {file.name}, {doubt}", stacklevel=2)
        if not found:
            raise ValueError("it has no column of plain numbers.")
    except (ValueError, csv.Error) as error:
        raise ValueError(f"Cannot read {file.name}: {error}") from None
    return {name: found[name] for name in wanted or found}


def _open(file: Path, encoding: str | None, sheet: str | None) -> dict | str:
    """Variables by name, or a table as text."""
    _within_limit(file.stat().st_size)
    stream = io.BytesIO(data := file.read_bytes())
    for start, reason in _REFUSED.items():
        if re.match(start, data):
            raise ValueError(reason)
    try:
        if data.startswith(b"\x93NUMPY"):
            return {"": _npy(data)}
        if data.startswith(b"PK\x03\x04"):
            names = (archive := zipfile.ZipFile(stream)).namelist()
            _within_limit(sum(member.file_size for member in archive.infolist()))
            if all(name.endswith(".npy") for name in names):
                return {name[:-4]: _npy(archive.read(name)) for name in names}
            return _workbook(stream, sheet)
        # MATLAB's oldest format has no signature, and `save -ascii` writes plain text.
        oldest = file.suffix.lower() == ".mat" and b"\0\0" in data[:20]
        if oldest or data.startswith(b"MATLAB 5.0"):
            _within_limit(sum(8.0 * np.prod(v[1]) for v in matlab.whosmat(stream)))
            return matlab.loadmat(stream, simplify_cells=True)
    except Exception as error:  # each library has its own errors for a damaged file
        damaged = ValueError(f"it is damaged, or of another kind ({error}).")
        raise error if isinstance(error, ValueError) else damaged from None
    try:  # the JSON reader tells the UTFs apart, with or without a byte order mark
        text = data.decode(encoding or json.detect_encoding(data))
    except (LookupError, UnicodeDecodeError):
        if encoding:
            raise ValueError(f"it is not text in the encoding {encoding}.") from None
        text = data.decode("cp1252", errors="replace")
    if "\0" in text or re.search(r"[\x01-\x08]", text[:9999]):
        raise ValueError("it is not text, .xlsx, .mat, .npy or .npz. Is it packed?")
    if "\r" in (text := text.replace("\ufeff", "").replace("\u200b", "").strip("\x1a")):
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return _peer(text, header) if (header := re.search(_PEER, text[:2000])) else text


def _within_limit(size: float) -> None:
    if size > 200e6:
        raise ValueError("it holds more than the limit of 200 MB. Save a part of it.")


def _peer(text: str, header: re.Match) -> dict[str, Array] | str:
    """A strong-motion record: titles, a count and a time step, then several to a line."""
    count, step = (s.lower().replace("d", "e") for s in header.groups() if s)
    n, body = int(count), re.sub(r"\n\D*\Z", "", text[header.end() :].lower()).strip()
    kind = re.findall(r"(?m)^ *(accel\w+|velocity|displ\w+) time ", text[:2000].lower())
    if not kind and body.count("\n") + 1 >= n:
        return text  # an ordinary table under such a title
    x = np.array(re.sub(r"-(?<!e-)", " -", body.replace("d", "e")).split(), float)
    if len(x) < n or x[n:].any():  # zeros may fill the last line
        raise ValueError(f"it holds {len(x)} values, but its NPTS is {n}.")
    return {"time": float(step) * np.arange(n), [*kind, "acceleration"][0]: x[:n]}


def _workbook(stream: io.BytesIO, sheet: str | None) -> str:
    import pandas as pd

    def spell(cell: object) -> str:
        if isinstance(cell, float) and np.isfinite(cell):  # with neither decimal mark
            digits, power = f"{cell:.16e}".replace(".", "").split("e")
            return f"{digits}e{int(power) - 16}|"
        text = str(cell).replace('"', '""').replace("\n", "\r")
        return f"{text}|" if type(cell) is int or not text else f'"{text}"|'

    used = {}
    with warnings.catch_warnings(action="ignore"):  # about styles that it does not know
        file = pd.ExcelFile(stream, "openpyxl")
        shown = [s.title for s in file.book.worksheets if s.sheet_state == "visible"]
        for name in [one_of(sheet, "sheet", *file.sheet_names)] if sheet else shown:
            cells = file.parse(name, header=None, dtype=object, na_filter=False)
            text = "\n".join("".join(map(spell, row)) for row in cells.to_numpy())
            if re.search(r'(?m)(^|\|)"?-?\d[-\d.,e]*"?\|', text):
                used[name] = text
    if len(used) > 1:
        raise ValueError(f"the sheets {list(used)} have numbers. Pick one with sheet=.")
    return "".join(used.values())


def _npy(data: bytes) -> Array:
    objects = b"'|O'" in data[: data.find(b"\n", 10)]  # left unread, and given as None
    return np.array(None) if objects else np.load(io.BytesIO(data), allow_pickle=False)


def _arrays(variables: dict, wanted: list[str], keep_gaps: bool) -> dict[str, Array]:
    found = dict(_vectors("", variables))
    found = {k: found[one_of(k, "each of columns=", *found)] for k in wanted or found}
    for name, x in found.items():
        if x.dtype.kind in "Oc":
            raise ValueError(f"{name} is complex, or holds objects, never unpickled.")
        if x.ndim > 1:
            raise ValueError(f"{name} has shape {x.shape}, so which way does time run?")
    return {k: x.astype(float) if keep_gaps else finite(x, k) for k, x in found.items()}


def _vectors(name: str, value: object) -> Iterator[tuple[str, Array]]:
    """The arrays of numbers in a variable, which may be a structure or a matrix."""
    if isinstance(value, np.ndarray) and value.dtype.names:
        value = {field: value[field] for field in value.dtype.names}
    if isinstance(value, dict):
        for field, part in value.items():
            yield from _vectors(f"{name}.{field}" if name else field, part)
    elif isinstance(value, np.ndarray | np.number | int | float | complex):
        x = np.atleast_1d(np.squeeze(value))
        if x.ndim == 2 and len(x) != x.shape[1]:
            for j, vector in enumerate(x.T if len(x) > x.shape[1] else x, 1):
                yield from _vectors(f"{name or 'column'} {j}", vector)
        elif x.size and (x.dtype.kind in "biufc" or x.flat[0] is None):
            yield name or "column 1", x
