"""The layout of a result's summary, as text and as HTML."""

from __future__ import annotations

import html
import textwrap
from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._arcs import Arcs
from ._arguments import Floats
from ._labels import key_at

Axes: TypeAlias = tuple[tuple[str, Any], ...]

_WIDTH = 82
_NAME = 22


class Row(NamedTuple):
    name: str
    cells: Sequence[float]
    """The estimate, its standard error, the two ends of its interval, and the plug-in."""


class Block(NamedTuple):
    rows: list[Row]
    notes: Sequence[str] = ()


class _Text(str):
    """Shows as itself at an interactive prompt."""

    def __repr__(self) -> str:
        return str(self)


class Summary(NamedTuple):
    title: str
    settings: list[tuple[str, str]]
    """An even number of names and values."""
    confidence_level: float
    blocks: list[Block]
    remarks: list[str]
    columns: Sequence[str] = ("estimate", "std err", "[", "]", "plug-in")
    """The brackets stand for the ends of the interval."""

    def _header(self) -> list[str]:
        tail = (1 - self.confidence_level) / 2
        ends = {"[": f"[{tail:.4g}", "]": f"{1 - tail:.4g}]"}
        return [ends.get(name, name) for name in self.columns]

    def text(self) -> str:
        cells = [f"{name}:{value:>{38 - len(name)}}" for name, value in self.settings]
        lines = [self.title.center(_WIDTH).rstrip(), "=" * _WIDTH]
        lines += map("    ".join, zip(cells[::2], cells[1::2], strict=True))
        lines += ["=" * _WIDTH, _text_row("", self._header())]
        for rows, notes in self.blocks:
            lines += ["-" * _WIDTH, *(_text_row(row.name, _numbers(row)) for row in rows), *notes]
        lines.append("=" * _WIDTH)
        for remark in self.remarks:
            lines += textwrap.wrap(remark, _WIDTH, subsequent_indent="  ")
        return _Text("\n".join(lines))

    def html(self) -> str:
        settings = ", ".join(f"{name}: {value}" for name, value in self.settings)
        lines = [
            # These classes stop notebooks from reading a label between dollar signs as a formula.
            '<div class="tex2jax_ignore mathjax_ignore"><table>',
            _tag("caption", f"{self.title}. {settings}"),
            f"<thead>{_html_row('', self._header(), 'th')}</thead>",
        ]
        for block in self.blocks:
            rows = (_html_row(row.name, _numbers(row), "td") for row in block.rows)
            lines += ["<tbody>", *rows, "</tbody>"]
        notes = [note for block in self.blocks for note in block.notes]
        lines += ["</table>", *(_tag("p", text) for text in notes + self.remarks), "</div>"]
        return "\n".join(lines)


def _numbers(row: Row) -> list[str]:
    return [f"{cell + 0.0:.5g}" for cell in row.cells]


def _text_row(name: str, cells: list[str]) -> str:
    name = " ".join(name.split())
    if len(name) > _NAME:
        name += "\n" + " " * _NAME
    return name.ljust(_NAME) + "".join(cell.rjust(12) for cell in cells)


def _tag(name: str, text: str) -> str:
    return f"<{name}>{html.escape(text)}</{name}>"


def _html_row(name: str, cells: list[str], tag: str) -> str:
    return f"<tr>{_tag('th', name)}{''.join(_tag(tag, cell) for cell in cells)}</tr>"


def entry_names(axes: Axes, shape: tuple[int, ...], flat: int) -> list[str]:
    """The label, or else the index, of one entry of x along each axis."""
    if isinstance(arcs := axes[0][1], Arcs):
        return list(map(str, arcs[flat]))
    at = np.unravel_index(flat, shape)
    return [str(key_at(own, int(i))) for i, (_, own) in zip(at, axes, strict=True)]


def entry_block(
    columns: Sequence[Floats], axes: Axes, unidentified: NDArray[np.bool_], max_rows: int
) -> Block:
    """The largest entries. `columns` are the cells of a Row, each in the shape of x."""
    x = columns[0]
    rows = []
    for flat in np.argsort(-np.abs(x), axis=None, kind="stable")[:max_rows]:
        mark = " ?" if unidentified.flat[flat] else ""
        name = f"x[{', '.join(entry_names(axes, x.shape, flat))}]{mark}"
        rows.append(Row(name, [column.flat[flat] for column in columns]))
    notes = []
    if x.size > max_rows:
        notes.append(f"The {max_rows} largest of {x.size} entries; to_frame() has them all.")
    if unidentified.any():
        notes.append("? marks an entry that is not identified.")
    return Block(rows, notes)


def functional_block(columns: Sequence[Floats], labels: Any, max_rows: int) -> Block:
    """The first functionals. `columns` are the cells of a Row."""
    count = len(columns[0])
    rows = []
    for i in range(min(count, max_rows)):
        name = i if labels is None else labels[i]
        text = f"{name:.6g}" if isinstance(name, float) else name
        rows.append(Row(f"functional[{text}]", [column[i] for column in columns]))
    note = f"The first {max_rows} of {count}; functionals.to_frame() has them all."
    return Block(rows, [note] if count > max_rows else [])
