import datetime
import pickle
import subprocess
import sys
import zipfile

import numpy as np
import openpyxl
import pytest
from scipy.io import savemat

from mcbook.datasets import read_columns

T, X = [0, 0.5, 1], [-1.25, 1200.5, 3e-4]
CLEAN = "t,x\n0,-1.25\n0.5,1200.5\n1,3e-4\n"
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
BARE = CLEAN.removeprefix("t,x\n")


@pytest.fixture
def read(tmp_path):
    def read(content, name="record.csv", **options):
        path = tmp_path / name
        if callable(content):
            content(path)
        else:
            path.write_bytes(
                content if isinstance(content, bytes) else content.encode()
            )
        return {k: v.tolist() for k, v in read_columns(path, **options).items()}

    return read


def workbook(*sheets):
    book = openpyxl.Workbook()
    for i, rows in enumerate(sheets):
        sheet = book.create_sheet(f"s{i}")
        for row in rows:
            sheet.append(row)
    return book.save


SAME = {
    "clean": CLEAN,
    **{
        e: CLEAN.encode(e)
        for e in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
    },
    "code page": f"Mesuré à 20 °C\n{CLEAN}".encode("cp1252"),
    "windows lines": CLEAN.replace("\n", "\r\n"),
    "old mac lines": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "aligned": CLEAN.replace(",", "    "),
    "padded": CLEAN.replace(",", " , "),
    "decimal commas": GERMAN,
    "decimal commas and spaces": GERMAN.replace(";", " "),
    "grouped thousands": GERMAN.replace("1200", "1.200"),
    "quoted thousands": CLEAN.replace("1200.5", '"1,200.5"'),
    "declared separator": f"sep=;\n{GERMAN}",
    "title": f"Run 4, 12 May 2021, rig B\nrate,100\n\n{CLEAN}",
    "units": CLEAN.replace("x\n", "x\n[s],[m/s2]\n"),
    "commented heading": f"# a note\n# {CLEAN}",
    "blank rows": CLEAN.replace("\n", "\n\n,\n"),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "footnote": f"{CLEAN}\nSource: the lab\n",
    "dates and text": "day,t,x,note\n2021-05-01,0,-1.25,ok\n"
    '02.05.2021,0.5,1200.5,"a, b"\n3/5/21,1,3e-4,\n',
    "typographic minus": CLEAN.replace("-1", "−1"),
    "fortran": CLEAN.replace("3e-4", "3.0D-04"),
}


@pytest.mark.parametrize("form", SAME)
def test_text_as_people_save_it(read, form):
    assert read(SAME[form]) == {"t": T, "x": X}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (BARE, {"column 1": T, "column 2": X}),
        (f"Run four\n{BARE}", {"column 1": T, "column 2": X}),
        ("flow rate\n1,5\n-2\n0,25\n", {"flow rate": [1.5, -2, 0.25]}),
        ("1.5 2.5 3.5\n", {"column 1": [1.5, 2.5, 3.5]}),
        ("a,b\n1,5\n2,25\n", {"a": [1, 2], "b": [5, 25]}),
        ("x\n1.234\n2.500\n", {"x": [1.234, 2.5]}),
        (
            '"a" "b"\n"1" 0.5 7\n"2" 0.25 8\n',
            {"column 1": [1, 2], "a": [0.5, 0.25], "b": [7, 8]},
        ),
    ],
)
def test_other_layouts(read, text, expected):
    assert read(text) == expected


def test_options_settle_what_is_in_doubt(read):
    assert read("1,5\n2,25\n", decimal=",") == {"column 1": [1.5, 2.25]}
    assert read("1,5\n2,25\n", decimal=".") == {"column 1": [1, 2], "column 2": [5, 25]}
    assert read("a;b\n1,234;1\n", decimal=".")["a"] == [1234]
    assert read("сила\n1\n".encode("cp1251"), encoding="cp1251") == {"сила": [1]}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("1200.5", ""), "line 3 has a gap under 'x'"),
        (CLEAN.replace("-1.25", "NA"), "line 2 has a gap"),
        (CLEAN.replace("0,-1.25", "NaN,NaN"), "line 2 has a gap"),
        (CLEAN.replace(",3e-4", ""), "line 4 has a gap"),
        ("x\n1\n#N/A\n2\n", "line 3 has a gap"),
        ('x\n1\n""\n2\n', "line 3 has a gap"),
        ("x\n1.5x\n1\n2\n", "line 2 has '1.5x'"),
        (CLEAN.replace("1200.5", "12oo"), "line 3 has '12oo' under 'x'"),
        (CLEAN.replace("1200", "1,200"), "line 3 has 3 cells"),
        (CLEAN.replace("3e-4", "1e999"), "too large"),
        (CLEAN + CLEAN, "line 5 has 't'"),
        ("day,x\nmon,1.5\ntue,2\nTotal,3.5\n", "line 4 is a total"),
        ("a;b\n1,234;1\n2,500;2\n", "line 2 has '1,234'.*decimals or for thousands"),
        ("a;b\n1,5;1\n2.5;2\n", "line 2.*decimal mark"),
        ("1,5\n2,25\n", "line 1.*two whole numbers"),
        ("x,x\n1.5,2\n", "two columns are headed"),
        ("", "no column"),
        ("a,b\n", "no column"),
        (b"MATLAB 7.3 MAT-file" + bytes(600), r"save\('record.mat', '-v7'\)"),
        (b"MATLAB 5.0 MAT-file", "damaged"),
        (b"PK\x03\x04 and no more", "damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(20), "Save it as .xlsx"),
        (bytes(range(256)), "not text"),
        (pickle.dumps([1.0]), "pickle"),
    ],
)
def test_doubts_and_gaps_are_named(read, content, message):
    with pytest.raises(ValueError, match=f"Cannot read record.csv: .*{message}"):
        read(content)


def test_workbooks(read):
    day = datetime.date(2021, 5, 1)
    rows = [
        ["Run 4"],
        [],
        [None, "day", "t", "x"],
        *([None, day, *r] for r in zip(T, X, strict=True)),
    ]
    rows[-1][-1] = "0.0003"  # a number stored as text
    assert read(workbook([["notes"]], rows), "r.xlsx") == {"t": T, "x": X}
    with pytest.raises(ValueError, match="sheet="):
        read(workbook([[1]], rows), "r.xlsx")
    assert read(workbook([[1]], rows), "r.xlsx", sheet="s1")["x"] == X
    rows[4][-1] = None
    with pytest.raises(ValueError, match="line 5 has a gap under 'x'"):
        read(workbook(rows), "r.xlsx")


@pytest.mark.parametrize("oned_as", ["row", "column"])
@pytest.mark.parametrize("options", [{"format": "4"}, {}, {"do_compression": True}])
def test_matlab_vectors(read, oned_as, options):
    variables = {"t": T, "x": X, "dt": 0.5, "note": "rig B"}
    found = read(lambda p: savemat(p, variables, oned_as=oned_as, **options), "r.mat")
    assert found == {"t": T, "x": X, "dt": [0.5]}


def test_matrices_structures_and_ascii(read):
    variables = {"D": [T, X], "E": np.transpose([T, X]), "s": {"x": X}}
    found = read(lambda path: savemat(path, variables), "r.mat")
    assert found == {"D 1": T, "D 2": X, "E 1": T, "E 2": X, "s.x": X}
    assert read("  1.0e+00\n  2.5e+00\n", "r.mat") == {"column 1": [1, 2.5]}
    assert read(lambda path: np.savez(path, t=T, x=[X]), "r.npz") == {"t": T, "x": X}


@pytest.mark.parametrize(
    ("x", "message"),
    [
        ([1, np.nan], "nan at index 1"),
        ([1j], "complex"),
        (np.eye(3), "which way"),
        ([{}], "never unpickled"),
    ],
)
def test_arrays_that_are_refused(read, x, message):
    with pytest.raises(ValueError, match=message):
        read(lambda path: np.savez(path, x=x), "r.npz")


def test_npy_and_picking_among_arrays(read):
    assert read(lambda path: np.save(path, X), "r.npy") == {"column 1": X}
    matrix = np.transpose([T, X])
    assert read(lambda p: np.save(p, matrix), "r.npy") == {"column 1": T, "column 2": X}
    records = np.rec.fromarrays([T, X], names="t,x")
    assert read(lambda path: np.save(path, records), "r.npy") == {"t": T, "x": X}
    with pytest.raises(ValueError, match="never unpickled"):
        read(lambda path: np.save(path, [{}]), "r.npy")

    def mixed(path):
        np.savez(path, x=X, gap=[1, np.nan], z=[1j], square=np.eye(2), objects=[{}])

    assert read(mixed, "r.npz", columns=["x"]) == {"x": X}
    found = read(mixed, "r.npz", columns=["gap"], missing="nan")
    np.testing.assert_equal(found, {"gap": [1, np.nan]})


def peer(count_line, kind="ACCELERATION", end=""):
    return (
        f"A SYNTHETIC RECORD\r\nNowhere, 1/1/2000, 90\r\n{kind} TIME SERIES\r\n"
        f"{count_line}\r\n  .1500E-02-.2500E-02-.3000E+00\r\n  .4000E+01{end}\r\n"
    )


@pytest.mark.parametrize("end", ["", "  .0  .0", "\r\n*** End ***"])
@pytest.mark.parametrize(
    "line", ["NPTS=    4, DT= .2500 SEC,", "DT=.25, NPTS=4", "  4   0.25   NPTS, DT"]
)
def test_peer_records(read, line, end):
    time, x = [0, 0.25, 0.5, 0.75], [0.0015, -0.0025, -0.3, 4]
    assert read(peer(line, end=end), "r.AT2") == {"time": time, "acceleration": x}
    assert read(peer(line, "VELOCITY", end), "r.txt") == {"time": time, "velocity": x}


@pytest.mark.parametrize("line", ["4, DT= 1.0E+00", "4; DT=1", "4\tDT=.1D+01 SEC"])
def test_peer_spellings(read, line):
    found = read(peer(f"NPTS={line}").replace("0E", "0D"), "r.AT2")
    assert found == {"time": [0, 1, 2, 3], "acceleration": [0.0015, -0.0025, -0.3, 4]}


@pytest.mark.parametrize("count", [3, 5])
def test_a_peer_record_must_be_as_long_as_it_says(read, count):
    with pytest.raises(ValueError, match=f"4 values, but its NPTS is {count}"):
        read(peer(f"NPTS= {count}, DT= .01 SEC"), "r.AT2")
    assert read(f"NPTS=3, DT=0.5\n\n{CLEAN}") == {"t": T, "x": X}


def test_size_limits(read):
    def sparse(path):
        with path.open("wb") as file:
            file.truncate(200_000_001)

    def packed(path):
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as file:
            file.writestr("x.npy", bytes(200_000_001))

    for write in (sparse, packed):
        with pytest.raises(ValueError, match="limit of 200 MB"):
            read(write, "r.npz")


def test_pandas_is_not_loaded_until_a_file_is_read():
    code = "import sys, mcbook.datasets; sys.exit('pandas' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
