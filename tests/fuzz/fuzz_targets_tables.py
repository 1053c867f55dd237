"""Fuzz targets for text tables, workbooks, models, and the tables that go with a model."""

import gzip
import io
import zipfile
from pathlib import Path

import openpyxl
import test_designs_and_bounds as designs
import test_distance_command as distances
import test_lp_command as models
import test_transport_command as tables
from apps_support import RESAVED, as_text
from fuzz_harness import Target
from test_model_prepass import SAME_MODEL

from debiaslp import apps
from debiaslp.apps._files.grid import read_grid
from debiaslp.apps._files.table import open_tables

CASES = Path(__file__).parents[1] / "apps" / "cases"
QUICK = {"method": "normal", "workers": 1, "rng": 0}
TABLE_WORDS = b"source target cost count id n total row se sep=; date none".split()
MODEL_WORDS = [
    *b"ROWS COLUMNS RHS RANGES BOUNDS ENDATA OBJSENSE OBJNAME NAME MAX".split(),
    *b"N E UP FR BV 'MARKER'".split(),
    *b"$ * max st bounds free end general <= >= = + - : [ ] \\ /* 1e30 1e-13".split(),
]
SHEET_WORDS = (
    b"XFD1048576 A0 s str e b d inlineStr <f>1</f> <v>1e400</v> <row/> <c/> hidden".split()
)


def csv(rows):
    return as_text(rows).encode()


def shown(report):
    return report.summary(), report.to_dict()


def read_table(path):
    return read_grid(open_tables([path], None, None, [])[0], None, [])


def text_seeds():
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(zipfile.ZipInfo("km.csv"), csv(tables.MATRIX), zipfile.ZIP_DEFLATED)
    saved = [save(rows) for save in RESAVED.values() for rows in (tables.MATRIX, tables.COUNTS)]
    packed = [buffer.getvalue(), gzip.compress(csv(tables.MATRIX), mtime=0)]
    return [{"table": content} for content in saved + 3 * packed]


def workbook_seeds():
    workbook = openpyxl.Workbook()
    for row in [["Distances"], [], *tables.MATRIX, ["Far", True, None, "1,5", "#N/A"]]:
        workbook.active.append(row)
    workbook.active["C7"] = 45_000.5
    workbook.active["C7"].number_format = "yyyy-mm-dd hh:mm"
    workbook.create_sheet("empty")
    workbook.save(buffer := io.BytesIO())
    contents = (buffer.getvalue(), (CASES / "tables/workbook/km.xlsx").read_bytes())
    return [{"book.xlsx": content} for content in contents]


def transport_seeds():
    seen = [["id", "shop"], *([n, *row] for n, row in enumerate(tables.SEEN[1::20]))]
    costs = (tables.MATRIX, tables.PAIRS, [["source", "target", "cost"], *tables.PAIRS])
    seeds = [{"c": csv(cost), "s": csv(tables.COUNTS), "t": csv(seen)} for cost in costs]
    for folder, names in (("numeric-ids", "km s t"), ("letter-case", "long depots shops")):
        paths = (CASES / "tables" / folder / f"{name}.csv" for name in names.split())
        seeds.append({path.name: path.read_bytes() for path in paths})
    return seeds


def model_seeds():
    files = [path.read_bytes() for path in sorted(CASES.glob("models/*.[lm]p*"))]
    texts = [models.MPS, models.LP, *SAME_MODEL.values()]
    return [{"model": content} for content in files + [text.encode() for text in texts]]


def uncertainty_seeds():
    wide = list(zip(*models.ERRORS[1:], strict=True))
    samples = models.observations()[0][:6]
    named = (
        ("errors", models.ERRORS),
        ("errors", wide),
        ("counts", [["row", "count", "group"], ["CAP", 30, "a"], ["NEED", 70, "a"]]),
        ("samples", samples),
        ("samples", samples),
    )
    return [{name: csv(rows)} for name, rows in named]


def read_uncertainty(table):
    table.with_name("model").write_text(models.MPS)
    return shown(apps.lp(table.with_name("model"), **{table.name: table}, **QUICK))


def design_seeds():
    header = ["donor", "type", "count", "w"]
    rows = [header, *([*row, 1.5] for row in designs.TOTALS)]
    seen = [["type", "w"], *[["a", 2], ["b", 0.5]] * 5]
    return [{"c": csv(designs.COST), "s": csv(rows), "t": csv(t)} for t in (designs.CENSUS, seen)]


def read_design(*paths):
    return shown(apps.transport(*paths, cluster_column="donor", weight_column="w", **QUICK))


def distance_seeds():
    long = distances.LONG[:5] + distances.LONG[31:35]
    points = [["x", "y"], *distances.WIDE[1:6]]
    ratings = [["rating", "count"], *zip(distances.SCALE, [5, 3, 9], strict=True)]
    inputs = (
        {"wide": distances.WIDE[:6]},
        {"long": long},
        {"points": points, "second": points[:4]},
        {
            "labels": ratings,
            "second": distances.column("r", distances.SCALE),
            "cost": distances.STEPS,
        },
    )
    return [{name: csv(rows) for name, rows in files.items()} for files in inputs]


def read_distance(first, second=None, cost=None):
    options = {
        "wide": {"paired": True, "skip_missing": True},
        "long": distances.BY_ARM | {"pair_column": "patient"},
    }.get(first.name, {})
    return shown(
        apps.distance(first, second, cost=cost, n_resamples=39, rng=0, workers=1, **options)
    )


TARGETS = [
    Target("design", design_seeds, read_design, TABLE_WORDS),
    Target("distance", distance_seeds, read_distance, [*TABLE_WORDS, b"NA"]),
    Target("text", text_seeds, read_table, TABLE_WORDS),
    Target("workbook", workbook_seeds, read_table, SHEET_WORDS),
    Target(
        "transport", transport_seeds, lambda *p: shown(apps.transport(*p, **QUICK)), TABLE_WORDS
    ),
    Target("model", model_seeds, lambda path: shown(apps.lp(path, workers=1)), MODEL_WORDS),
    Target("uncertainty", uncertainty_seeds, read_uncertainty, TABLE_WORDS),
]
