"""Writes tables and JSON in which users' text stays text, and files that are whole or absent."""

from __future__ import annotations

import csv
import io
import json
import math
import os
import secrets
import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ... import InputError
from .sources import StrPath

Columns = Mapping[str, Sequence[Any]]

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_MARKUP = {ord(character): f"\\u{ord(character):04x}" for character in "<>&"}


def records(columns: Columns) -> list[dict[str, Any]]:
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def to_csv(columns: Columns, separator: str = ",") -> bytes:
    """A table in which a spreadsheet finds no formula."""
    buffer = io.StringIO()
    writer = csv.writer(buffer, delimiter=separator, lineterminator="\n")
    writer.writerow(map(_inert, columns))
    writer.writerows(map(_inert, row) for row in zip(*columns.values(), strict=True))
    text = buffer.getvalue()
    # Without the mark, Excel reads accents in the local code page.
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def _inert(cell: Any) -> Any:
    return "'" + cell if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) else cell


def to_json(value: Any) -> str:
    """Strict ASCII JSON that is also safe inside a web page."""
    return json.dumps(plain(value), allow_nan=False).translate(_MARKUP)


def plain(value: Any) -> Any:
    """`value` in JSON's own types. An infinite bound becomes None."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def check_destination(path: StrPath) -> None:
    """Refuse a path that cannot be written, before the work that would fill it."""
    file = Path(path)
    if file.is_dir():
        raise InputError(f"{file} is a folder. Give the name of a file to write.")
    if not file.parent.is_dir():
        raise InputError(f"{file}: the folder {file.parent} does not exist. Create it first.")
    if not os.access(file if file.exists() else file.parent, os.W_OK):
        raise InputError(f"{file}: no permission to write there. Choose another path.")


def write_together(contents: Mapping[StrPath, bytes]) -> None:
    """Write every file beside its destination, and move them into place only then."""
    staged: dict[Path, Path] = {}
    path: StrPath = ""
    try:
        for path, content in contents.items():
            check_destination(path)
            if Path(path).exists() and not Path(path).is_file():
                Path(path).write_bytes(content)  # A device or a pipe must not be replaced.
                continue
            file = Path(path).resolve()
            staged[file] = file.with_name(f".debiaslp-{secrets.token_hex(6)}.part")
            staged[file].write_bytes(content)
            if file.exists():
                shutil.copymode(file, staged[file])
        for path, draft in staged.items():
            draft.replace(path)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}.") from error
    finally:
        for draft in staged.values():
            draft.unlink(missing_ok=True)
