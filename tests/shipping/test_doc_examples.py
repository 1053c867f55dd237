"""Runs the Python in the manual, and checks its links. CI builds the C++ in its embedding stage."""

import os
import re
import subprocess
import sys

import pytest
from shipping_support import ROOT

pytestmark = pytest.mark.docs

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# The server has tests of its own.
SCRIPTS = sorted(path for path in ROOT.glob("docs/examples/*.py") if path.name != "server.py")
PYTHON_BLOCK = re.compile(r"^```python\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def program_of(page):
    """The page's Python blocks in order, each at its own line, so that tracebacks match."""
    text, program = page.read_text(encoding="utf-8"), ""
    for block in PYTHON_BLOCK.finditer(text):
        program += "\n" * (text.count("\n", 0, block.start(1)) - program.count("\n")) + block[1]
    return program


def run_in(folder, *arguments):
    environment = os.environ | {"MPLBACKEND": "agg"}
    options = {"cwd": folder, "env": environment, "capture_output": True, "text": True}
    run = subprocess.run([sys.executable, *arguments], timeout=600, **options)
    assert run.returncode == 0, run.stderr
    return run.stdout


@pytest.mark.parametrize("page", list(filter(program_of, PAGES)), ids=lambda page: page.name)
def test_the_python_blocks_of_a_page_run(page, tmp_path):
    run_in(tmp_path, "-c", f"exec(compile({program_of(page)!a}, {str(page)!a}, 'exec'))")


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda script: script.name)
def test_an_example_script_runs(script, tmp_path):
    output = run_in(tmp_path, script)
    if output.startswith("Skipped"):
        pytest.skip(output)
    assert output


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_of_a_page_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`.*?`", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    targets = re.findall(r"\]\((?!https?:)([^)#]+)[^)]*\)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []
