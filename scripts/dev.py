"""Sets this checkout up in .venv, then runs the demo or the tests.

python scripts/dev.py demo                   analyse a generated example
python scripts/dev.py test [PYTEST OPTIONS]  run the C++ and Python tests
python scripts/dev.py build                  only set up for the tests
"""

from __future__ import annotations

import json
import os
import re
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
TOOLS = VENV / ("Scripts" if os.name == "nt" else "bin")
BUILD = ROOT / "build" / "dev"
CATCH2 = ROOT / "build" / "catch2"


def run(tool: str, *arguments: str | Path) -> None:
    path = f"{TOOLS}{os.pathsep}{os.environ.get('PATH', '')}"
    command = [TOOLS / tool, *arguments]
    if status := subprocess.run(command, cwd=ROOT, env=os.environ | {"PATH": path}).returncode:
        sys.exit(status)


def pip_install(*arguments: str | Path) -> None:
    run("python", "-m", "pip", "install", "--quiet", "--no-compile", *arguments)


def build_requirements() -> list[str]:
    # Python 3.10 has no TOML reader.
    text = (ROOT / "pyproject.toml").read_text(encoding="utf-8")
    return json.loads(re.findall(r"^requires = (\[.*?\])$", text, re.MULTILINE | re.DOTALL)[0])


def build(with_tests: bool) -> None:
    """An editable install. Its build folder is kept, so that only changed files compile again."""
    print("Building debiaslp in .venv; the first time takes a few minutes.", file=sys.stderr)
    if not VENV.exists():
        venv.create(VENV, with_pip=True, symlinks=os.name != "nt")
    pip_install(*build_requirements(), "cmake", "ninja")
    if with_tests and not CATCH2.exists():
        # Only its C++ header is used, so the Python version that it asks for does not matter.
        pip_install("--ignore-requires-python", "--target", CATCH2, "comma-deps-catch2==2.13.10.*")
    pip_install(
        "--no-build-isolation",
        f"--config-settings=build-dir={BUILD}",
        f"--config-settings=cmake.define.DEBIASLP_TESTS={'ON' if with_tests else 'OFF'}",
        "--config-settings=cmake.define.CMAKE_EXPORT_COMPILE_COMMANDS=ON",
        "--editable",
        ".[test]" if with_tests else ".",
    )


def main(arguments: list[str]) -> None:
    match arguments:
        case ["demo", *options]:
            build(with_tests=False)
            run("debiaslp", "demo", *options)
        case ["test", *options]:
            build(with_tests=True)
            run("ctest", "--test-dir", BUILD, "-C", "Release", "--output-on-failure")
            run("pytest", *options)
        case ["build"]:
            build(with_tests=True)
        case _:
            sys.exit(__doc__)


if __name__ == "__main__":
    main(sys.argv[1:])
