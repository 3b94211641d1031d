"""Tables as people, R and pandas write them: headings, units, labels and gaps."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_equal

from mcbook.datasets import read_columns

A, B, NAN = [1.5, 3.5], [2.5, 4.5], np.nan
ROWS, LABELLED = "1.5,2.5\n3.5,4.5\n", "A,1.5,2.5\nB,3.5,4.5\n"


@pytest.fixture
def read(tmp_path):
    def read(text, *args, **options):
        (tmp_path / "table.csv").write_text(text, "utf-8")
        return read_columns(tmp_path / "table.csv", *args, **options)

    return read


@pytest.mark.parametrize(
    ("top", "body", "names"),
    [
        ("1999,2000", ROWS, "1999 2000"),
        ("Station,2001,2000", LABELLED, "2001 2000"),
        ("Rain, by site\nsite,2001,2002\n,mm,mm", LABELLED, "2001 2002"),
        ("site,-5,20", LABELLED, "-5 20"),
        ('"Site","7","3"', LABELLED, "7 3"),
        ("0.5m,2m", ROWS, "0.5m 2m"),
        ("5%,95%", ROWS, "5% 95%"),
        ("period,0.05", ROWS, "period 0.05"),
        ("#,x", ROWS, "# x"),
        ("p,q\nbar,l/min", ROWS, "p q"),
        ("p,q\n°C,widgets", ROWS, "p q"),
        ("time,q\ns,furlong", ROWS, "time q"),
        ("Elapsed,Reading\ns,microstrain", ROWS, "Elapsed Reading"),
        ("strain,ratio\n-,-", ROWS, "strain ratio"),
        ("# load test\ndisp force", ROWS.replace(",", " "), "disp force"),
        ("# load test\nF m", ROWS.replace(",", " "), "F m"),
        ("Cube tests\nday strength", ROWS.replace(",", " "), "day strength"),
        (",v,v\n,mean,std\ng,,", LABELLED, "mean std"),
        ("date,205,101", "2020-01-01,1.5,2.5\n2020-01-02,3.5,4.5", "205 101"),
        ("s,1,2", LABELLED, "1 2"),
        ("sieve,20,10", LABELLED, "20 10"),
        ("a b", LABELLED.replace(",", " "), "a b"),
        ("p,q\nkPa,1", ROWS, "p q"),
        ("p,q\nV,V", ROWS, "p q"),
        ("Operator,Smith\nq,V", ROWS, "q V"),
        ("Run 4, rig B\nT,V", ROWS, "T V"),
        ('"p\nq",r', ROWS, "p\nq r"),
    ],
)
def test_headings(read, top, body, names):
    expected = dict(zip(names.split(" "), [A, B], strict=True))
    assert_equal(read(f"{top}\n{body}"), expected)


@pytest.mark.parametrize(
    ("text", "x"),
    [
        ("x\r\r\n1.5\r\r\n3.5\r\r\n", A),
        ("x\n\n1.5\n\n3.5\n", A),
        (" x\n0 1.5\n1 3.5\n", A),
        (" x y\n0 1.5 2\n1 3.5 4\n", A),
        ("x\nkN\n1.5\n3.5\n", A),
        ("id,x\n#1,1.5\n#2,3.5\n", A),
        ("id,x\n#A,1.5\n#B,3.5\n", A),
        ("id x\nref 1.5\n#2b 3.5\n", A),
        ("x,note\n1.5,see #2\n3.5,#3\n", A),
        ("x,y\n1.5,1\n#2.5,2\n3.5,3\n", A),
        ("site  x\nNew York  1.5\nRome  3.5\nOslo  2\n", [*A, 2]),
        ('x,note\n1.5,"two\nlines"\n3.5,5" pipe\n', A),
        ("x\n1.5\n# a note\n3.5\n\n\n", A),
        ("x\n\n1.5\n\n3.5\n\n2\n", [*A, 2]),
        ("x\n7%\n-0.1%\n", [0.07, -0.001]),
        ("x\n7 %\n1.1 %\n", [0.07, 0.011]),
        ("x\n7,5%\n1,1%\n", [0.075, 0.011]),
        ("t;x\n0;7,5 %\n1;100 %\n", [0.075, 1]),
    ],
)
def test_cells(read, text, x):
    assert_equal(read(text)["x"], x)


@pytest.mark.parametrize(
    ("text", "line", "x"),
    [
        ("x\n1.5\n\n3.5\n", 3, [1.5, NAN, 3.5]),
        ("x,\n1.5,\n,\n3.5,\n", 3, [1.5, NAN, 3.5]),
        ("x\n1,5\n \n3,5\n4\n", 3, [1.5, NAN, 3.5, 4]),
        ('x\n""\n1.5\n""\n', 2, [NAN, 1.5, NAN]),
        ("t,x\n0,1.5\n1,-\n2,#DIV/0!\n", 3, [1.5, NAN, NAN]),
        ("x\ty\tz\n\t\t1\n2\t\t3\n4\t\t5\n", 2, [NAN, 2, 4]),
        # From R: write.csv, write.csv2 and write.table, with names for the rows.
        ('"","x"\n"a",NA\n"b",2.5\n', 2, [NAN, 2.5]),
        ('"";"x";"ok"\n"1";1,5;TRUE\n"2";NA;FALSE\n', 3, [1.5, NAN]),
        ('"x"\n"1" 1.5\n"2" NA\n', 3, [1.5, NAN]),
        ('"x" "g"\n"Fiat 128" 1.5 "a b"\n"Volvo" NA "c"\n', 3, [1.5, NAN]),
    ],
)
def test_a_gap_is_refused_or_keeps_its_place(read, text, line, x):
    with pytest.raises(ValueError, match=f"line {line} has a gap under 'x'"):
        read(text)
    assert_equal(read(text, None, "nan")["x"], x)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("t x y\n0 1 2\n1 3\n2 4 5\n", "line 3 has a gap, but where"),
        ("t,x,\n0,1,\n1,1,200.5,\n2,3,\n", "line 3 has 4 cells"),
        ("t,x\n0,5%\n1,4\n", "not all are percentages"),
        ('t,x,note\n0,1,"\n1,2,"\n2,3,a\n', "line 2 opens a quote"),
        ("t,x\n(0.5),(1.5)\n1,2\n2,3\n", r"line 2 has '\(0.5\)'"),
        ("# t,x\n;.5,1\n1,2\n2,3\n", "line 2 has ';.5'"),
        ("t,x,y\n0,1,\nreset\n1,2,3\n", "line 3 has 'reset'"),
        ('t,x,note\n0,1,"a\nb"\n1,oops,c\n2,3,d\n', "line 4 has 'oops'"),
    ],
)
def test_what_no_option_lets_by(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text, ["t", "x"], "nan")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"100,200,300\n{ROWS.replace(',', ',0.5,')}", "line 1 is read as data"),
        ("x\n\n1.5\n3.5\n", "line 2 is left out"),
        ("control,10,12\nA1,10.5,13.5\nA2,11.5,14.5", "line 1 is read as data"),
        ("1900,2000\n350.5,420.5\n120.5,80.2", "line 1 is read as data"),
        (f"0,1\n{ROWS}", "line 1 is read as data"),
        ("0\n1.5\n3.5\n", "line 1 is read as data"),
        ("id load\nRef 9.5\n#A 10.5\n", "line 3 is taken for a comment"),
        ("x,y\n3,2\n,\n1,4\n", "line 3 is left out"),
        ("id,x\nA,1\n#B,2\nC,3\n", "line 3 is taken for a comment"),
    ],
)
def test_a_line_that_may_be_misread_is_named(read, text, message):
    with pytest.warns(UserWarning, match=message) as caught:
        read(text)
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("# made by logger\nspeed drag lift\n1.5 1 2\n3.5 3 4", "speed"),
        ("Concrete cube tests\nage strength density\n1.5 1 2\n3.5 3 4", "age"),
        ("Project,Bridge,Smith\nspan,depth,width\n1.5,1,2\n3.5,3,4", "span"),
        ("Input,Input,Output\nmass,stiffness,period\n1.5,1,2\n3.5,3,4", "mass"),
        ("Results\nm\n1.5\n3.5", "m"),
        ("site,50\nA,1.5\nB,3.5", "50"),
        ("Site,0.5,1.5\nNorth,1.50,2.51\nSouth,3.50,4.54", "0.5"),
        (",0.1,0.2\n0,1.5,2.5\n1,3.5,4.5", "0.1"),
        (",20,10\n0,1.5,2.5\n1,3.5,4.5", "20"),
        (",v,w\n,mean,mean\ng,,\na,1.5,2.5\nb,3.5,4.5", "column 2"),
    ],
)
def test_which_line_gives_the_names(read, text, name):
    assert_equal(read(text)[name], A)


@pytest.mark.parametrize("columns", [["10"], {10}, {"10": 0}.keys(), 10])
def test_asking_for_a_number_makes_it_a_heading(read, columns):
    assert_equal(read(f"control,10,12\n{LABELLED}", columns), {"10": A})


def test_rows_of_gaps_at_either_end_keep_their_place(read):
    assert_equal(read(f"a,b\n,\n{ROWS},\n\n", None, "nan")["a"], [NAN, *A, NAN])
    assert_equal(read(f"a,b\n{ROWS},\nSource,\n", None, "nan")["a"], A)
    assert_equal(read("a,b\n-,-\n1,-\n2,3\n", None, "nan")["a"], [NAN, 1, 2])


def test_readings_with_no_heading_keep_their_first_row_and_raise_no_alarm(read):
    rng = np.random.default_rng(0)
    for form in ["%d", "%.1f", "%g"] * 40:
        x = rng.normal(rng.choice([0, 50, 2000]), 30, (6, rng.integers(3, 5)))
        cells = np.char.mod(form, x)
        found = read("\n".join(",".join(row) for row in cells))
        assert_equal(list(found.values()), list(cells.astype(float).T))


def test_a_fault_in_the_first_reading_does_not_make_it_a_heading(read):
    assert_equal(read(f",0.5\n{ROWS}", None, "nan")["column 1"], [NAN, *A])
    with pytest.raises(ValueError, match="line 1 has 'ERR'"):
        read(f"ERR,0.31416\n{ROWS}")
    with pytest.raises(ValueError, match="line 1 has 3 cells"):
        read(f"ERR,1,2\n{ROWS}")


def test_only_the_columns_asked_for_matter(read):
    text = "a,b,c,c,ok,2019\n1,,x,1,True,5\n2,3,4,1,False,6\n3,1.2x,5,1,True,7\n"
    found = read(text, [2019, "a", "ok"])
    assert list(found) == ["2019", "a", "ok"]
    assert_equal(found, {"2019": [5, 6, 7], "a": [1, 2, 3], "ok": [1, 0, 1]})
    assert list(read(text, "a")) == ["a"]
    with pytest.raises(ValueError, match="'a' or 'b'.*not 'z'"):
        read(text, ["z"])
    with pytest.raises(ValueError, match="line 4 has '1.2x'"):
        read(text, ["b"], "nan")
    with pytest.raises(ValueError, match="missing must be"):
        read(text, missing="drop")


@pytest.mark.parametrize("index", [True, False])
@pytest.mark.parametrize("name", ["frame.csv", "frame.xlsx"])
def test_what_pandas_writes(tmp_path, name, index):
    numbers = {
        "x": [NAN, 0.1, 1.234, 950],
        2020: [1, 2, 3, 4],
        0.05: [1e-30, 2, NAN, 4],
    }
    others = {"day": pd.date_range("2021-05-01", periods=4), "ok": [True, False] * 2}
    frame, path = pd.DataFrame(numbers | others), tmp_path / name
    (frame.to_csv if name.endswith("csv") else frame.to_excel)(path, index=index)
    expected = {str(key): values for key, values in numbers.items()}
    expected |= {"column 1": [0, 1, 2, 3]} if index else {}
    assert_equal(read_columns(path, missing="nan"), expected)


@pytest.mark.parametrize("shape", [(5,), (5, 3)])
def test_pandas_default_headings_and_every_bit_of_a_float(read, shape):
    frame = pd.DataFrame(np.random.default_rng(0).normal(size=shape))
    found = read(frame.to_csv(), frame.columns)
    assert_equal(found, {str(j): frame[j].to_numpy() for j in frame})


@pytest.fixture(scope="module")
def long_table():
    """Longer than both the reader's sample and one of pandas' chunks."""
    return ["t;x", *(f"{i};{i % 7},25" for i in range(300_000))]


@pytest.mark.parametrize(
    ("line", "outcome"),
    [
        ("5;1.234,5", [1234.5]),
        ("5;−2,5;;;", [-2.5]),
        ("# a; b; c; d", []),
        ("5;1.5", "has '1.5' under 'x'"),
        ("5;2,5x", "has '2,5x' under 'x'"),
        ("5;", "has a gap under 'x'"),
        ("5;inf", "has a number that is too large"),
        ("5;1;2", "has 3 cells"),
        ("5;1;2;3", "has 4 cells"),
        ("t;x", "has 't' under 't'"),
        ('5;"1', "opens a quote"),
    ],
)
def test_an_oddity_deep_in_a_long_file(read, long_table, line, outcome):
    k = 2**18  # where a chunk begins
    text = "\n".join([*long_table[: k + 1], line, *long_table[k + 1 :]])
    if isinstance(outcome, str):
        with pytest.raises(ValueError, match=f"line {k + 2} {outcome}"):
            read(text)
    else:
        assert_equal(
            read(text)["x"], np.insert(np.arange(300_000) % 7 + 0.25, k, outcome)
        )
