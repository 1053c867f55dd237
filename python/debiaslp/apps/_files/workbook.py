"""Turns one sheet of an Excel workbook into CSV text. openpyxl parses the file."""

from __future__ import annotations

import csv
import io
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import closing
from datetime import datetime
from typing import IO, Any

from ... import Error, InputError
from .._extras import needs
from .labels import listing
from .text import header_key

# Unpacked. A sheet of this size already takes minutes to parse.
_MAX_BYTES = 500_000_000
_MAX_CELLS = 15_000_000
_MAX_ROWS = 1_048_576  # Excel's own limit.
_REMARK_TITLES = ("readme", "notes", "about", "info", "instructions", "legend", "metadata")
_EXCEL_DIGITS = ".15g"


class SheetChoice:
    """Which sheet of each workbook to read: one name for all of them, or a name for each."""

    def __init__(self, sheet: str | int | Sequence[str | int] | None = None) -> None:
        given = [] if sheet is None else [sheet] if isinstance(sheet, str | int) else sheet
        self._wanted = [str(name) for name in given]
        self._workbooks = 0
        self._found = False
        self._miss: InputError | None = None

    def pick(self, file: str, titles: Sequence[str], filled: Sequence[str]) -> str:
        """One of `titles`. `filled` are those of the visible sheets that hold something."""
        self._workbooks += 1
        if not self._wanted:
            data = [title for title in filled if header_key(title) not in _REMARK_TITLES] or filled
            if len(data) > 1:
                raise InputError(f"{file} has the sheets {listing(filled)}. Name one with --sheet.")
            return (data or titles)[0]
        if 1 < len(self._wanted) < self._workbooks:
            raise self._wrong_count()
        wanted = self._wanted[min(self._workbooks, len(self._wanted)) - 1]
        by_name = {str(number): title for number, title in enumerate(titles, start=1)}
        by_name |= {title.strip().casefold(): title for title in titles}
        if title := by_name.get(wanted.strip().casefold()):
            self._found = True
            return title
        self._miss = InputError(
            f"--sheet: {file} has no sheet {wanted!r}. It has {listing(titles)}. "
            "For several workbooks, give --sheet once for each, in their order."
        )
        # A single name may be meant for another workbook, if this one leaves no choice.
        if len(self._wanted) > 1 or len(filled) != 1:
            raise self._miss
        return filled[0]

    def check_used(self) -> None:
        """After the last file, refuse a name that no workbook answered to."""
        if self._wanted and not self._found:
            raise self._miss or InputError("--sheet: no input is an .xlsx workbook. Leave it out.")
        if len(self._wanted) > max(self._workbooks, 1):
            raise self._wrong_count()

    def _wrong_count(self) -> InputError:
        return InputError(
            f"--sheet is given {len(self._wanted)} times. Give it once for all the workbooks, "
            "or once for each, in their order."
        )


def sheet_as_csv(stream: IO[bytes], file: str, choice: SheetChoice) -> tuple[str, bytes, bool]:
    """The sheet's name in messages, its text, and whether a number in it has a decimal point."""
    with needs("tables"):
        import openpyxl

    try:
        archive = zipfile.ZipFile(stream)
        if sum(member.file_size for member in archive.infolist()) > _MAX_BYTES:
            raise _too_large(file, f"{_MAX_BYTES // 10**6} MB once unpacked")
        # Libraries that write formulas without working them out ask Excel to, with this flag.
        uncalculated = b'fullCalcOnLoad="1"' in archive.read("xl/workbook.xml")
        with (
            warnings.catch_warnings(),  # About styles and extensions, which hold no values.
            closing(_Book(openpyxl, stream)) as book,
        ):
            warnings.simplefilter("ignore")
            titles, filled = book.titles()
            title = choice.pick(file, titles, filled)
            name = file if len(titles) == 1 else f"{file}, sheet {title!r}"
            return name, *_to_csv(book.values(title, name, uncalculated))
    except (Error, MemoryError):
        raise
    except Exception as error:  # openpyxl reports damage with whatever its parsers raise.
        raise InputError(
            f"{file} cannot be read as a workbook ({error}). It may be damaged: save it again."
        ) from error


class _Book:
    """openpyxl gives a cell's formula or its result, so a sheet with formulas is read twice."""

    def __init__(self, library: Any, stream: IO[bytes]) -> None:
        self._library, self._stream = library, stream
        self._opened: dict[bool, Any] = {}

    def close(self) -> None:
        for workbook in self._opened.values():
            workbook.close()

    def _workbook(self, results: bool) -> Any:
        if results not in self._opened:
            self._opened[results] = self._library.load_workbook(
                self._stream, read_only=True, data_only=results, keep_links=False
            )
        return self._opened[results]

    def _rows(self, title: str, results: bool = False) -> Iterator[Sequence[Any]]:
        sheet = self._workbook(results)[title]
        sheet.reset_dimensions()  # Some programs state a size that is too small.
        cells = 0
        for number, row in enumerate(sheet.iter_rows(), start=1):
            cells += len(row)
            if cells > _MAX_CELLS or number > _MAX_ROWS:
                raise _too_large(f"The sheet {title!r}", f"{_MAX_CELLS:,} cells")
            yield row

    def titles(self) -> tuple[list[str], list[str]]:
        """Of all sheets, and of the visible ones that hold something."""
        sheets = self._workbook(False).worksheets
        return [sheet.title for sheet in sheets], [
            sheet.title
            for sheet in sheets
            if sheet.sheet_state == "visible"
            and any(cell.value is not None for row in self._rows(sheet.title) for cell in row)
        ]

    def values(self, title: str, name: str, uncalculated: bool) -> Iterator[list[Any]]:
        results = enumerate(self._rows(title, results=True))
        for number, row in enumerate(self._rows(title)):
            formulas = [column for column, cell in enumerate(row) if cell.data_type == "f"]
            if formulas:
                row = next(cells for at, cells in results if at == number)
            for cell in (row[column] for column in formulas):
                if cell.data_type == "n" and (
                    cell.value is None or (uncalculated and not cell.value)
                ):
                    raise InputError(
                        f"{name}, cell {cell.coordinate}: the formula has no saved result. Open "
                        "the workbook in a spreadsheet program, and save it."
                    )
            yield [cell.value for cell in row]


def _too_large(what: str, limit: str) -> InputError:
    return InputError(f"{what} is past a workbook's limit of {limit}. Save the sheet as CSV.")


def _to_csv(rows: Iterator[list[Any]]) -> tuple[bytes, bool]:
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    widths, has_point = [], False
    for row in rows:
        cells = [_as_text(value) for value in row]
        has_point = has_point or any(
            isinstance(value, float) and "." in cell for value, cell in zip(row, cells, strict=True)
        )
        while cells and not cells[-1]:
            cells.pop()
        writer.writerow(cells)
        widths.append(len(cells))
    # A table's width is taken from its first rows.
    first, _, rest = buffer.getvalue().partition("\n")
    padding = "," * (max(widths) - max(widths[0], 1)) if widths else ""
    return f"{first}{padding}\n{rest}".encode("utf-8-sig", "replace"), has_point


def _as_text(value: Any) -> str:
    if isinstance(value, float):
        # A formula's 59.99999999999999 is the 60 that the spreadsheet shows.
        shown = format(value, _EXCEL_DIGITS)
        return shown if shown.lstrip("-").isdigit() else repr(value)
    if isinstance(value, datetime):
        return value.isoformat(" ", "seconds").removesuffix(" 00:00:00")
    if isinstance(value, bool):
        return str(value).upper()
    return "" if value is None else " ".join(str(value).splitlines())
