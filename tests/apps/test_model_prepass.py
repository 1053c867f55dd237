"""The pass before HiGHS: each spelling gives the plain file's model, or a refusal with its line."""

import numpy as np
import pytest

import debiaslp as dl
from debiaslp.apps import lp, read_model

MPS = """NAME          SHOP
ROWS
 N  COST
 G  NEED
 L  MIX
COLUMNS
    X         COST                 2   NEED                 1
    X         MIX                  1
    Y         COST                 3   NEED                 1
    Y         MIX                 -1
RHS
    RHS       NEED                 4
    RHS       MIX                  1
RANGES
    RNG       NEED                 2
BOUNDS
 UP BND       X                    7
 MI BND       Y
ENDATA
"""
LP = """Minimize
 COST: 2 X + 3 Y
Subject To
 NEED: 6 >= X + Y >= 4
 MIX: X - Y <= 1
Bounds
 X <= 7
 Y free
End
"""


@pytest.fixture
def read(tmp_path):
    def read(text, notes=None):
        (tmp_path / "model").write_text(text, encoding="utf-8")
        return read_model(tmp_path / "model", notes=notes)

    return read


def changed(text, *pairs):
    for old, new in zip(pairs[::2], pairs[1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    return text


def assert_is_the_shop(model):
    assert model.matrix.toarray().tolist() == [[1, 1], [1, -1]]
    assert (model.cost.tolist(), model.constant, model.maximize) == ([2, 3], 0, False)
    assert [model.row_lower.tolist(), model.row_upper.tolist()] == [[4, -np.inf], [6, 1]]
    assert model.rhs.tolist() == [4, 1]
    assert [model.lower.tolist(), model.upper.tolist()] == [[0, -np.inf], [7, np.inf]]


SAME_MODEL = {
    "mps": MPS,
    "lower case": MPS.lower(),
    "indented": "".join(f"  {line}\n" for line in MPS.splitlines()),
    "not indented": "".join(" ".join(line.split()) + "\n" for line in MPS.splitlines()),
    "no-break spaces and minus": changed(MPS, " ", "\xa0", "-1", "−1"),
    "names with spaces": changed(MPS, " X    ", " X 1  ", "MIX", "M X", "RNG", "R G"),
    "no set names": changed(MPS, "  RHS  ", "       ", "RNG", "   ", "BND", "   "),
    "continued names": changed(
        MPS, "Y         MIX", "          MIX", "RHS       MIX", "          MIX"
    ),
    "comments": changed(MPS, "N  COST", "N  COST      $ a b", "-1\n", "-1   $ c\n* d\n"),
    "keywords as names": changed(
        MPS, " X    ", " RHS  ", "Y", "NAME", "NEED", "ROWS", "MIX", "$ROW"
    ),
    "Fortran exponents": changed(MPS, "    7", "0.7D1"),
    "second objective": changed(
        MPS, " G  N", " N  CO2\n G  N", "-1\n", "-1   CO2                  9\n"
    ),
    "named objective": changed(MPS, "ROWS\n", "OBJNAME COST\nROWS\n N  CO2\n"),
    "second sets": changed(MPS, "BOUNDS", " R2 MIX 5\nBOUNDS", "ENDATA", " UP B2 Y 1\nENDATA"),
    "negative range": changed(MPS, "NEED                 2", "NEED                -2"),
    "range of an equation": changed(MPS, "G  NEED", "E  NEED"),
    "no limit as 1e30": changed(MPS, "ENDATA", " UP BND Y 1e30\nENDATA", "RNG ", "RNG MIX 1e30 "),
    "lazy row": changed(MPS, " L  MIX", "LAZYCONS\n L  MIX"),
    "lp": LP,
    "lp in colour": changed(LP, "COST", "\x1b[32mCOST\x1b[0m"),
    "lp upper case": LP.upper(),
    "lp without spaces": changed(LP, " + ", "+", " - ", "-", " >= ", ">=", "2 X", "2X", ": ", ":"),
    "lp a word a line": changed(LP, "6 >= X + Y >= 4", "\n6\n>=\nX\n+\nY\n>=\n4"),
    "lp on keywords' lines": changed(LP, "ze\n", "ze", "To\n", "To", "ds\n", "ds"),
    "lp typography": changed(LP, " ", "\u202f", "<=", "≤", ">=", "≥", "-", "–"),
    "lp other relations": changed(LP, "<= 1", "=< 1", "6 >=", "6 >", "Subject To", "s.t."),
    "lp comments": changed(LP, "\n", " \\ 1 <= [x]: End\n", "2 X", "/* a\nb */ 2 * X"),
    "lp brackets": changed(LP, " X", " make[a-b,1]", "Y", "y[2][New York]", "MIX", "mix[0]"),
    "lp keywords as names": changed(LP, " X", " bin", "Y", "end", "NEED", "bounds", "MIX", "max"),
    "lp names like numbers": changed(LP, " X", " inflow", "Y", "e1"),
    "lp repeated terms": changed(LP, "2 X + 3 Y", "X + 3 Y + X", "X - Y", "3 X - Y - 2 X"),
    "lp constants": changed(LP, "6 >= X + Y >= 4", "8 >= 3 + X + Y - 1 >= 6"),
    "lp open range": changed(LP, "X - Y <= 1", "1 >= X - Y >= -inf"),
}


@pytest.mark.parametrize("spelling", SAME_MODEL)
def test_a_spelling_gives_the_same_model(read, spelling):
    assert_is_the_shop(read(SAME_MODEL[spelling]))


def test_names_are_kept_as_written(read):
    assert read(SAME_MODEL["names with spaces"]).rows == ("NEED", "M X")
    assert read(SAME_MODEL["lp brackets"]).variables == ("make[a-b,1]", "y[2][New York]")


@pytest.mark.parametrize(
    ("spelling", "note"),
    [("second objective", "objective: 'COST'"), ("second sets", "'BND' is used, and not 'B2'")],
)
def test_what_is_left_out_gets_a_note(read, spelling, note):
    read(SAME_MODEL[spelling], notes := [])
    assert note in notes[-1]


@pytest.mark.parametrize(
    ("start", "maximize"),
    [
        ("*SENSE:Maximize\nNAME", True),
        ("*SENSE:Minimize\nNAME", False),
        ("OBJSENSE\n MAX\nNAME", True),
        ("NAME\nOBJSENSE\nmaximise\nNAME", True),
        ("NAME\n OBJSENSE MAX\nNAME", True),
        ("*SENSE:Maximize\nOBJSENSE MIN\nNAME", False),
    ],
)
def test_the_sense(read, start, maximize):
    assert read(MPS.replace("NAME", start)).maximize is maximize


@pytest.mark.parametrize("size", [1e-300, 1e-13, 1e-12, 1e-10, 1e15, 1e25])
def test_coefficients_of_any_size_are_kept(read, size):
    for text in (
        changed(MPS, "-1", f"{-size}", "MIX                  1\nRA", f"MIX {size}\nRA"),
        changed(LP, "- Y <= 1", f"- {size} Y <= {size}"),
    ):
        model = read(text)
        assert (model.matrix[1, 1], model.row_upper[1]) == (-size, size)


def test_a_row_of_tiny_coefficients_binds(tmp_path):
    (tmp_path / "m.lp").write_text("max\n x\nst\n a: 1e-14 x <= 1e-12\n b: x <= 5000\nend")
    assert lp(tmp_path / "m.lp").value == pytest.approx(100)


def test_only_a_program_may_bound_an_unused_variable(read):
    text = changed(LP, "End", " Z <= 1\nEnd")
    assert read("\\* Problem: shop *\\\n" + text, notes := []).upper[2] == 1
    assert "'Z'" in notes[0]
    with pytest.raises(dl.InputError, match="line 9: 'Z' is in no row"):
        read(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (changed(MPS, "Y         MIX ", "Y         MIXX"), "line 10: .*'MIXX'.*mean 'MIX'"),
        (changed(MPS, "RNG       NEED", "RNG       WANT"), "line 15: .*'WANT'"),
        (changed(MPS, " L  MIX", " L  NEED"), "line 5: .*'NEED' is used twice"),
        (changed(MPS, "RHS       MIX ", "RHS       NEED"), "line 13: RHS gives 'NEED' twice"),
        (changed(MPS, "    7", "seven"), "line 17: 'seven' is not a number"),
        (changed(MPS, "  -1", "-inf"), "line 10: .*infinite"),
        (changed(MPS, "ROWS", "OBJNAME\n MIX\nROWS"), "line 3: OBJNAME 'MIX'"),
        (changed(MPS, "ROWS", "OBJSENSE\n BEST\nROWS"), "line 3: .*'BEST'"),
        (changed(MPS, "ENDATA", "QUADOBJ\n X X 1\nENDATA"), "line 20: .*quadratic"),
        (MPS + "NAME\nQUADOBJ\n X X 1\nENDATA", "line 22: .*quadratic"),
        (changed(MPS, "ENDATA", "SOS\n S1 SOS s 1\nENDATA"), "line 20: .*ordered sets"),
        (changed(MPS, "ENDATA\n", ""), "no ENDATA"),
        (changed(MPS, "COLUMNS\n", "COLUMNS\n M 'MARKER' 'INTORG'\n"), "integer.*'X', 'Y'"),
        # What HiGHS remarks on is traced to its line, and put in the file's names.
        (changed(MPS, "X         MIX ", "X         NEED"), 'line 8: HiGHS.*"X".*"NEED"'),
        (changed(MPS, "-1\n", "-1\n X MIX 2\n"), 'line 11: HiGHS.*same name "X"'),
        (changed(MPS, " MI BND ", " UP BND X 3\n MI BND "), 'line 18: HiGHS.*"X".*duplicate'),
        (changed(LP, "X - Y <= 1", "X - Y >= inf"), "line 5: HiGHS.*MIX"),
        (changed(LP, "X <= 7", "1 <= inf"), "line 7: .*'inf' stands where a variable"),
        (changed(LP, "X <= 7", "X <= 2 Y"), "line 7: HiGHS"),
        (changed(LP, "<= 1", "<= 1 + Y"), "line 5: a row must end in"),
        (changed(LP, "X - Y", "X Y"), "line 5: 'Y' stands where"),
        (changed(LP, "6 >= X", "2 <= X"), "line 4: a range needs"),
        (changed(LP, "MIX", "NEED"), "line 5: .*'NEED' is used twice"),
        (changed(LP, "3 Y", "3,5Y"), "line 2: .*decimal point"),
        (changed(LP, "X - Y", "X/2 - Y"), "line 5: 'X/2' would be read as one variable"),
        (changed(LP, "X - Y", "2(X - Y)"), r"line 5: '\(X' would be read"),
        (changed(LP, "X - Y", "X * Y"), "line 5: .*quadratic"),
        (changed(LP, "Subject To\n", ""), "line 3: 'NEED' stands where .*Subject To"),
        (changed(LP, "End", "SOS\n s1: S1:: X:1 Y:2\nEnd"), "line 10: .*ordered sets"),
        (changed(LP, "End", "Semi-Continuous\n X\nEnd"), "semi-continuous.*'X'"),
        (changed(LP, "End\n", ""), "no End"),
        (LP + " X <= 1\n", "line 10: a limit follows End"),
        ("max: 3x + 2y;\nc1: x + y <= 4;\n", "line 1: .*lp_solve"),
    ],
    ids=lambda value: value if len(value) < 50 else "",
)
def test_a_refusal_gives_the_line(read, text, message):
    with pytest.raises(dl.InputError, match=message):
        read(text)
