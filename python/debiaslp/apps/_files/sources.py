"""Finds the bytes behind a path: a plain or compressed file, a zip's members, or a sheet."""

from __future__ import annotations

import bz2
import gzip
import io
import lzma
import os
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any

from ... import InputError
from .workbook import SheetChoice, sheet_as_csv

StrPath = str | os.PathLike[str]

_DECOMPRESSORS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh9": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
_ZIP_MARKS = (b"PK\x03\x04", b"PK\x05\x06")
_OLD_EXCEL_MARK = b"\xd0\xcf\x11\xe0"
_XLSX_MEMBER = "xl/workbook.xml"
_OTHER_WORKBOOK_MEMBERS = {"xl/workbook.bin", "content.xml", "Index/Document.iwa"}
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".gz", ".zip")
_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm")
_MAX_ZIP_DEPTH = 3
_READ_FAILURES = (OSError, EOFError, zipfile.BadZipFile, zlib.error, lzma.LZMAError)


@dataclass(frozen=True)
class Source:
    """Bytes that can be read again from their start, and their name in messages."""

    name: str
    opener: Callable[[], AbstractContextManager[IO[bytes]]]
    in_archive: bool = False
    #: Known where the text was made from a sheet; otherwise the text itself must show them.
    separator: str | None = None
    decimal: str | None = None

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        """The bytes, decompressed."""
        try:
            with self.opener() as stream:
                head = stream.read(8)
                stream.seek(0)
                mark = next((mark for mark in _DECOMPRESSORS if head.startswith(mark)), None)
                yield stream if mark is None else _DECOMPRESSORS[mark](stream)
        except _READ_FAILURES as error:
            reason = getattr(error, "strerror", None) or f"{error}. It may be damaged or cut short"
            raise InputError(f"{self.name}: cannot be read: {reason}.") from error


def existing_file(path: StrPath) -> Path:
    file = Path(path)
    if not file.exists():
        raise InputError(f"{file}: no such file. Check the path.")
    if file.is_dir():
        raise InputError(f"{file} is a folder. Name the files in it.")
    return file


def file_source(path: StrPath) -> Source:
    file = existing_file(path)
    if file.is_file():
        return Source(str(file), lambda: file.open("rb"))
    # A pipe can be read only once.
    return Source(str(file), partial(io.BytesIO, file.read_bytes()))


def table_sources(
    path: StrPath, notes: list[str], sheets: SheetChoice | None = None
) -> list[Source]:
    """The file itself, a sheet of it if it is a workbook, or each table in it if it is a zip."""
    sources = _expand(file_source(path), notes, sheets or SheetChoice(), depth=0)
    if not sources:
        raise InputError(f"{path}: the zip holds no .csv, .tsv, .txt or .xlsx file.")
    return sources


def single_table_source(
    path: StrPath, notes: list[str], sheets: SheetChoice | None = None
) -> Source:
    sources = table_sources(path, notes, sheets)
    if len(sources) > 1:
        raise InputError(f"{path} holds {len(sources)} tables. Unzip it and name one.")
    return sources[0]


def _expand(source: Source, notes: list[str], sheets: SheetChoice, depth: int) -> list[Source]:
    with source.open() as stream:
        mark = stream.read(4)
        members = _members(stream) if mark in _ZIP_MARKS else None
        names = {member.filename for member in members or ()}
        if _XLSX_MEMBER in names:
            name, text, has_point = sheet_as_csv(stream, source.name, sheets)
            opener = partial(io.BytesIO, text)
            return [Source(name, opener, source.in_archive, ",", "." if has_point else None)]
    if mark == _OLD_EXCEL_MARK or names & _OTHER_WORKBOOK_MEMBERS:
        raise InputError(
            f"{source.name} is a workbook in another format than .xlsx, or has a password. "
            "Save the sheet as CSV, or as .xlsx without a password."
        )
    if members is None:
        return [source]
    if depth == _MAX_ZIP_DEPTH:
        raise InputError(f"{source.name}: zips are nested too deeply. Unzip the file first.")

    members = [m for m in members if not m.is_dir() and not _is_litter(m.filename)]
    # A workbook beside text tables is most often a copy of them, or their description.
    has_text = any(member.filename.lower().endswith(_TABLE_SUFFIXES) for member in members)
    found = []
    for member in sorted(members, key=lambda member: member.filename):
        name = f"{source.name}/{member.filename}"
        if not member.filename.lower().endswith(
            _TABLE_SUFFIXES if has_text else _WORKBOOK_SUFFIXES
        ):
            notes.append(f"Skipped {name}: not a CSV file.")
            continue
        inner = Source(name, partial(_open_member, source, member), in_archive=True)
        found += _expand(inner, notes, sheets, depth + 1)
    return found


def _members(stream: IO[bytes]) -> list[zipfile.ZipInfo]:
    try:
        return zipfile.ZipFile(stream).infolist()
    except (NotImplementedError, ValueError) as error:  # A damaged version number or name.
        raise zipfile.BadZipFile(error) from error


def _is_litter(member: str) -> bool:
    """What macOS and Windows add to a zip unasked."""
    path = PurePosixPath(member.replace("\\", "/"))
    return "__MACOSX" in path.parts or path.name.startswith(".") or path.name == "Thumbs.db"


@contextmanager
def _open_member(archive: Source, member: zipfile.ZipInfo) -> Iterator[IO[bytes]]:
    with archive.open() as stream, zipfile.ZipFile(stream) as opened:
        try:
            inner = opened.open(member.filename)
        except RuntimeError as error:  # A password, or a compression that zipfile lacks.
            raise InputError(f"{archive.name}: {error}. Unzip it first.") from error
        with inner:
            yield inner
