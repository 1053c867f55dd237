"""Runs the manual's examples, and checks its links. CI builds the C++ in its embedding stage."""

import os
import re
import subprocess
import sys

import manual
import pytest
from manual import PAGES, ROOT

pytestmark = pytest.mark.docs

# The server has tests of its own.
SCRIPTS = sorted(path for path in ROOT.glob("docs/examples/*.py") if path.name != "server.py")


def name(path):
    return path.relative_to(ROOT).as_posix()


def stale_outputs(page):
    return [
        f"After line {example.line}, the page shows\n{example.shown[3]}but it prints\n{printed}"
        for example, printed in manual.run(page)
        if example.shown and not manual.agree(example.shown[3], printed)
    ]


@pytest.mark.parametrize("page", list(filter(manual.examples, PAGES)), ids=name)
def test_the_examples_of_a_page_print_what_it_shows(page):
    stale = stale_outputs(page)
    assert not stale, "\n".join([*stale, f"To refresh it: python scripts/manual.py {name(page)}"])


def test_stale_output_is_found_and_refreshed(tmp_path):
    page = tmp_path / "page.md"
    page.write_text(
        '```csv title="a.csv"\n6\n```\n\n```python\nsix = int(open("a.csv").read())\n```\n\n'
        "Prose.\n\n```text\nnot an output\n```\n\n"
        "```python\nprint(six * 7)\n```\n\n```text\n41\n```\n\n"
        "```sh\ndebiaslp lp absent.mps\n```\n```text\ndebiaslp: error\n```\n"
    )
    assert len(stale_outputs(page)) == 2
    assert manual.refresh(page)
    assert stale_outputs(page) == []
    for kept in ("```text\n42\n```", "not an output", "absent.mps: no such file"):
        assert kept in page.read_text()


@pytest.mark.parametrize(
    ("shown", "printed", "same"),
    [
        ("cost 0.125", "cost  0.124", True),
        ("[-0.  1.]", "[0. 1.]", True),
        ("3.14159 and 2e-13", "3.14166 and -4e-12", True),
        ("cost 0.125", "cost 0.127", False),
        ("cost 0.125", "cost -0.125", False),
        ("cost 0.125", "value 0.125", False),
        ("41 days", "42 days", False),
        ("1.5 2.5", "1.5", False),
    ],
)
def test_only_rounding_may_differ(shown, printed, same):
    assert manual.agree(shown, printed) == same


@pytest.mark.parametrize("script", SCRIPTS, ids=name)
def test_an_example_script_runs(script, tmp_path):
    options = {"cwd": tmp_path, "env": os.environ | {"MPLBACKEND": "agg"}, "timeout": 600}
    run = subprocess.run([sys.executable, script], capture_output=True, text=True, **options)
    assert run.returncode == 0, run.stderr
    if run.stdout.startswith("Skipped"):
        pytest.skip(run.stdout)
    assert run.stdout


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_the_links_of_a_page_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`.*?`", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    targets = re.findall(r"\]\((?!https?:)([^)#]+)[^)]*\)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    pages = [name(page) for page in PAGES[1:] if page.parent.name == "docs"]
    assert [page for page in pages if f"({page})" not in readme] == []
