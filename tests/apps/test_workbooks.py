"""Excel workbooks, wherever a CSV is read."""

import zipfile
from pathlib import Path

import openpyxl
import pytest
from apps_support import NEW_HEADER, expected_flows, flows_of, make_trips, new_layout, write

import debiaslp as dl
from debiaslp.apps import lp, read_trips, transport
from debiaslp.cli import main

pytestmark = pytest.mark.filterwarnings("ignore::debiaslp.AssumptionWarning")

CASES = Path(__file__).parent / "cases"
COST = [["km", "E", "W"], ["N", 2, 5], ["S", 6, 3]]
DEPOTS, SHOPS = [["depot", "count"], ["N", 60], ["S", 40]], [["E", 50], ["W", 50]]


def book(path, **sheets):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for title, rows in sheets.items():
        sheet = workbook.create_sheet(title)
        sheet.sheet_state = "hidden" if title == "hidden" else "visible"
        for row in rows:
            sheet.append(row)
    workbook.save(path)
    return path


def rewrite(path, old, new):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    assert any(old in content for content in members.values())
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content.replace(old, new))
    return path


def plug_in(cost, source=None, target=None, **options):
    source = source or write(cost.with_name("s.csv"), DEPOTS)
    target = target or write(cost.with_name("t.csv"), SHOPS)
    return transport(cost, source, target, n_resamples=49, rng=0, **options).fit.plug_in.value


def test_a_workbook_of_costs():
    files = (CASES / "tables/workbook" / name for name in ("km.xlsx", "s.csv", "t.csv"))
    assert plug_in(*files) == pytest.approx(2.7)


@pytest.mark.parametrize(
    "sheets",
    [
        {"empty": [], "km": COST, "hidden": [["x"]], "Read me": [["In km"]]},
        {"km": [["Distances; in km"], [], *([None, None, *row] for row in COST)]},
        {"km": [*[[]] * 300, *COST]},
        {"km": [COST[0], ["N", "2", " 5"], ["S\n", "6,0", 3]]},
    ],
    ids=["other sheets", "title and margin", "far down", "numbers as text"],
)
def test_a_sheet_as_people_keep_it(tmp_path, sheets):
    assert plug_in(book(tmp_path / "km.xlsx", **sheets)) == pytest.approx(2.7)


def test_a_stated_size_that_is_too_small_loses_nothing(tmp_path):
    path = rewrite(book(tmp_path / "km.xlsx", km=COST), b'ref="A1:C3"', b'ref="A1:B2"')
    assert plug_in(path) == pytest.approx(2.7)


def test_the_decimal_option_leaves_a_sheets_numbers_alone(tmp_path):
    path = book(tmp_path / "km.xlsx", km=[COST[0], ["N", 2.125, 5], COST[2]])
    assert plug_in(path, decimal=",", encoding="cp1251") == pytest.approx(2.7625)


def test_sheets_are_chosen_by_name_or_number(tmp_path, capsys):
    path = book(tmp_path / "all.xlsx", Depots=DEPOTS, Km=COST, Shops=SHOPS)
    with pytest.raises(dl.InputError, match=r"'Depots', 'Km', 'Shops'.*--sheet"):
        plug_in(path)
    for sheet in ("km", "2", 2):
        assert plug_in(path, sheet=sheet) == pytest.approx(2.7)
    assert plug_in(path, book(tmp_path / "s.xlsx", only=DEPOTS), sheet="Km") == pytest.approx(2.7)
    sheets = ["--sheet", "Km", "--sheet", "Depots", "--sheet", "Shops"]
    assert main(["transport", *[str(path)] * 3, *sheets, "--resamples", "49"]) == 0
    assert "plug-in 2.7)" in capsys.readouterr().out


def test_a_sheet_that_is_not_there_is_refused(tmp_path):
    one = book(tmp_path / "one.xlsx", Km=COST)
    for path, sheet, message in (
        (one, "Miles", "no sheet 'Miles'. It has 'Km'"),
        (one, ["Km", "Km"], "given 2 times"),
        (write(tmp_path / "km.csv", COST), "Km", "no input is an .xlsx"),
    ):
        with pytest.raises(dl.InputError, match=message):
            plug_in(path, sheet=sheet)


def test_a_formula_counts_by_its_saved_result(tmp_path):
    cost = write(tmp_path / "km.csv", COST)
    path = book(tmp_path / "s.xlsx", s=[DEPOTS[0], ["N", "=20*3"], DEPOTS[2]])
    with pytest.raises(dl.InputError, match="cell B2: the formula has no saved result"):
        plug_in(cost, path)
    rewrite(path, b"</f><v />", b"</f><v>0</v>")  # As XlsxWriter leaves it.
    with pytest.raises(dl.InputError, match="cell B2: the formula has no saved result"):
        plug_in(cost, path)
    rewrite(path, b"</f><v>0</v>", b"</f><v>59.99999999999999</v>")
    assert plug_in(cost, path) == pytest.approx(2.7)


def test_faults_name_the_sheet_and_the_row(tmp_path):
    path = book(tmp_path / "km.xlsx", a=DEPOTS, b=[[], *COST[:2], ["S", "#DIV/0!", 3]])
    with pytest.raises(dl.InputError, match=r"sheet 'b', row 4 .*'#DIV/0!' is not a number"):
        plug_in(path, sheet="b")
    with pytest.raises(dl.InputError, match=r"km\.xlsx cannot be read as a workbook"):
        plug_in(rewrite(path, b"</sheetData>", b""), sheet="b")


def test_a_damaged_zip_directory_is_refused(tmp_path):
    path = book(tmp_path / "km.xlsx", km=COST)
    content = bytearray(path.read_bytes())
    content[content.index(b"PK\1\2") + 6] = 255  # The version that is needed to unpack it.
    path.write_bytes(content)
    with pytest.raises(dl.InputError, match="may be damaged"):
        plug_in(path)


def test_standard_errors_in_a_workbook(tmp_path):
    errors = book(tmp_path / "e.xlsx", notes=[["draft"]], se=[["row", "se"], ["labour", 0.125]])
    model = tmp_path / "model.lp"
    model.write_text("Maximize\n obj: x\nSubject To\n labour: x <= 4\nEnd\n")
    report = lp(model, errors=errors, sheet="se", method="normal", r=1e-3)
    assert report.table()["standard_error"] == pytest.approx([0.125], rel=1e-3)


def test_trips_with_date_cells_in_a_zipped_workbook(tmp_path):
    trips = make_trips(days=8)
    rows = [
        [row[0], trip[1], *row[2:]] for row, trip in zip(new_layout(trips)[1:], trips, strict=True)
    ]
    path = book(tmp_path / "trips.xlsx", about=[["March"]], trips=[NEW_HEADER, *rows])
    with zipfile.ZipFile(tmp_path / "trips.zip", "w") as archive:
        archive.write(path, path.name)
    for file in (path, tmp_path / "trips.zip"):
        assert flows_of(read_trips(file, sheet="trips")) == expected_flows(trips)
