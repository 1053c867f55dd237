"""Runs one command: checks its outputs first, then analyses, saves and prints."""

from __future__ import annotations

import io
import os
import shlex
import sys
import warnings
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import debiaslp as dl

from ..apps._files import output
from ..apps._fonts import MissingFontWarning
from ..apps._labels import with_flags
from ..apps._report import figure_format, table_separator
from ._parser import build_parser

# The options that name a file to write, and their keywords in `Report.save`.
_OUTPUTS = {"out": "table", "plot": "figure", "geojson": "geojson"}
_INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status."""
    words = list(sys.argv[1:] if argv is None else argv)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # A console may lack a name's letters.
    parser = build_parser()
    if not words:
        parser.print_help(sys.stderr)
        return 2
    arguments = vars(parser.parse_args(words))
    try:
        print(_run(arguments, words), flush=True)
    except dl.Error as error:
        return _fail(with_flags(str(error)))
    except MemoryError:
        return _fail("out of memory. Use fewer --workers, or a smaller problem.")
    except BrokenPipeError:
        # The reader, such as `head`, has seen enough. Python would complain again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except OSError as error:
        return _fail(f"{error.filename or 'output'}: {error.strerror or error}.")
    except KeyboardInterrupt:
        print("\ndebiaslp: interrupted.", file=sys.stderr)
        return _INTERRUPTED
    return 0


def _fail(message: str) -> int:
    print(f"debiaslp: error: {message}", file=sys.stderr)
    return 1


def _run(arguments: dict[str, Any], words: list[str]) -> str:
    """Do the command's work, and return what it prints."""
    run, as_json = arguments.pop("run"), arguments.pop("json", False)
    outputs = {flag: arguments.pop(flag) for flag in _OUTPUTS if flag in arguments}
    inputs, prepare = arguments.pop("inputs"), arguments.pop("prepare")

    with warnings.catch_warnings(), prepare(arguments):
        _check_outputs(outputs, _paths_in([arguments.get(key) for key in inputs]))
        # The report lists these among its diagnostics.
        warnings.simplefilter("ignore", dl.AssumptionWarning)
        report = run(**arguments)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", MissingFontWarning)
        report.save(**{_OUTPUTS[flag]: path for flag, path in outputs.items()})
    about_figure = dict.fromkeys(str(w.message) for w in caught if w.category is MissingFontWarning)
    report = replace(report, notes=(*report.notes, *about_figure))

    if "rng" not in arguments and report.seed is not None:
        words = [words[0], "--seed", str(report.seed), *words[1:]]
    command = shlex.join(["debiaslp", *words])
    if as_json:
        return output.to_json(report.to_dict() | {"command": command})
    lines = [report.summary(), *(f"Wrote {path}." for path in outputs.values())]
    return "\n".join(lines + ([f"To reproduce: {command}"] if report.seed is not None else []))


def _paths_in(value: Any) -> list[str]:
    if isinstance(value, list):
        return [path for item in value for path in _paths_in(item)]
    return [value] if isinstance(value, str) else []


def _check_outputs(outputs: dict[str, str], inputs: Sequence[str]) -> None:
    taken = {Path(path).resolve(): "an input" for path in inputs}
    for flag, path in outputs.items():
        output.check_destination(path)
        file = Path(path).resolve()
        if file in taken:
            raise dl.InputError(f"--{flag} {path} would overwrite {taken[file]}. Rename it.")
        taken[file] = f"--{flag}"
    if "out" in outputs:
        table_separator(outputs["out"])
    if "plot" in outputs:
        figure_format(outputs["plot"])
