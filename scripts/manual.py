"""Runs the examples of the manual, and rewrites the output that its pages show.

python scripts/manual.py [PAGE...]   refresh these pages, or all of them

The blocks of a page run in order, in one process and one empty folder. A `python` block always
runs. An `sh` or `console` block runs if it calls `debiaslp` and a `text` block follows it
directly. A block whose fence says `title="NAME"` is saved under that name. A `text` block
directly after a block that runs is what that block prints.
"""

from __future__ import annotations

import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]

_FENCED = re.compile(r"^```(\w*)([^\n]*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
_NUMBER = re.compile(r"([-+]?\d+(?:\.\d*)?(?:e[-+]?\d+)?)")
_END_OF_OUTPUT = "\0"
# Another processor's kernels round differently, and each solve stops within its tolerance.
_RELATIVE_NOISE = Decimal("1e-4")
_ABSOLUTE_NOISE = Decimal("1e-9")


@dataclass(frozen=True)
class Example:
    """A block as a Python statement, and the `text` block that shows its output, if any."""

    statement: str
    line: int
    shown: re.Match[str] | None


def examples(page: Path) -> list[Example]:
    text = page.read_text(encoding="utf-8")
    blocks = list(_FENCED.finditer(text))
    found = []
    for block, after in zip(blocks, [*blocks[1:], None], strict=False):
        language, options, body = block.groups()
        adjacent = after and after[1] == "text" and not text[block.end() : after.start()].strip()
        shown = after if adjacent and after and not after[2] else None
        line = text.count("\n", 0, block.start(3))
        if title := re.search(r'title="([\w.-]+)"', options):
            statement = f"__import__('pathlib').Path({title[1]!a}).write_text({body!a}, 'utf-8')"
            shown = None
        elif language == "python":
            # At its own line, so that tracebacks match the page.
            statement = f"exec(compile('\\n' * {line} + {body!a}, {str(page)!a}, 'exec'))"
        elif language in ("sh", "console") and shown and re.search(r"(?m)^(\$ )?debiaslp ", body):
            statement = _in_shell(body, fails=shown[3].startswith("debiaslp: error"))
        else:
            continue
        found.append(Example(statement, line, shown))
    return found


def _in_shell(commands: str, fails: bool) -> str:
    script = (
        f'exec 2>&1; python() {{ {shlex.quote(sys.executable)} "$@"; }}\n'
        'debiaslp() { python -m debiaslp "$@"; }\n' + re.sub(r"(?m)^\$ ", "", commands)
    )
    return f"__import__('subprocess').run(['bash', '-ec', {script!a}], check={not fails})"


def run(page: Path) -> list[tuple[Example, str]]:
    """Each example of the page, with what it prints."""
    found = examples(page)
    marker = f"print(end={_END_OF_OUTPUT!a}, flush=True)"
    program = "".join(f"{example.statement}\n{marker}\n" for example in found)
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(ROOT / "docs" / "examples", Path(folder, "docs", "examples"))
        result = subprocess.run(
            [sys.executable, "-c", program],
            cwd=folder,
            env=os.environ | {"MPLBACKEND": "agg", "PYTHONUTF8": "1", "COLUMNS": "100"},
            capture_output=True,
            encoding="utf-8",
            timeout=600,
        )
    outputs = result.stdout.split(_END_OF_OUTPUT)
    if result.returncode:
        raise RuntimeError(f"An example in {page} failed:\n{outputs[-1]}{result.stderr}")
    return list(zip(found, outputs, strict=False))


def agree(shown: str, printed: str) -> bool:
    """Whether two outputs differ only in spacing and in the last digits of fractions."""
    one, other = (_NUMBER.split(re.sub("-{3,}", "---", text)) for text in (shown, printed))
    if ["".join(words.split()) for words in one[::2]] != ["".join(w.split()) for w in other[::2]]:
        return False
    return all(map(_close, map(Decimal, one[1::2]), map(Decimal, other[1::2])))


def _close(one: Decimal, other: Decimal) -> bool:
    last_place = min(int(number.as_tuple().exponent) for number in (one, other))
    if last_place == 0:
        return one == other
    rounding = Decimal(1).scaleb(last_place)
    return abs(one - other) <= max(rounding, _RELATIVE_NOISE * abs(one), _ABSOLUTE_NOISE)


def refresh(page: Path) -> bool:
    """Rewrites the page's `text` blocks. Returns whether any changed."""
    before = text = page.read_text(encoding="utf-8")
    if not any(example.shown for example in examples(page)):
        return False
    for example, printed in reversed(run(page)):
        if example.shown:
            lines = "".join(line.rstrip() + "\n" for line in printed.strip("\n").splitlines())
            text = text[: example.shown.start(3)] + lines + text[example.shown.end(3) :]
    page.write_text(text, encoding="utf-8")
    return text != before


if __name__ == "__main__":
    for path in [Path(argument).resolve() for argument in sys.argv[1:]] or PAGES:
        if refresh(path):
            print(f"Rewrote the output in {path}")
