"""A fit as text and as a table."""

from __future__ import annotations

import textwrap
from typing import TYPE_CHECKING, Any

import numpy as np

from ._arguments import positive_integer
from ._errors import Error

if TYPE_CHECKING:
    import pandas as pd

    from ._fit import Fit, FunctionalFit

_WIDTH = 82
_NAME = 22


class _Text(str):
    """Shows as itself at an interactive prompt."""

    def __repr__(self) -> str:
        return str(self)


def _row(name: str, cells: Any) -> str:
    name = " ".join(name.split())
    if len(name) > _NAME:
        name += "\n" + " " * _NAME
    texts = (cell if isinstance(cell, str) else f"{cell + 0.0:.5g}" for cell in cells)
    return name.ljust(_NAME) + "".join(text.rjust(12) for text in texts)


def _settings(fit: Fit) -> list[str]:
    pairs = [
        ("Problem", f"{fit.kind} {' x '.join(map(str, fit.x.shape))}"),
        ("Method", fit.method),
        ("Penalty", fit.penalty),
        ("Confidence level", f"{100 * fit.confidence_level:g}%"),
        ("r", f"{fit.r:.4g}"),
        ("Replicates", str(fit.n_resamples)),
        ("Cost scale", f"{fit.cost_scale:.4g}"),
        ("Seed", str(fit.seed)),
    ]
    cells = [f"{name}:{value:>{38 - len(name)}}" for name, value in pairs]
    return [f"{left}    {right}" for left, right in zip(cells[::2], cells[1::2], strict=True)]


def _entries(fit: Fit, max_rows: int) -> list[str]:
    if fit.confidence_interval is None or fit.standard_error is None:
        return []
    low, high = fit.confidence_interval
    lines = ["-" * _WIDTH]
    for flat in np.argsort(-np.abs(fit.x), axis=None, kind="stable")[:max_rows]:
        at = np.unravel_index(flat, fit.x.shape)
        names = [
            str(i if own is None else own[i]) for i, (_, own) in zip(at, fit.axes, strict=True)
        ]
        name = f"x[{', '.join(names)}]" + (" ?" if fit.diagnostics.unidentified[at] else "")
        cells = (fit.x[at], fit.standard_error[at], low[at], high[at], fit.plug_in.x[at])
        lines.append(_row(name, cells))
    if fit.x.size > max_rows:
        lines.append(f"The {max_rows} largest of {fit.x.size} entries; to_frame() has them all.")
    if fit.diagnostics.non_unique:
        lines.append("? marks an entry that is not identified.")
    return lines


def _functionals(curve: FunctionalFit | None, max_rows: int) -> list[str]:
    if curve is None:
        return []
    columns = (curve.estimate, curve.standard_error, *curve.confidence_interval, curve.plug_in)
    count = len(curve.estimate)
    lines = ["-" * _WIDTH]
    for i in range(min(count, max_rows)):
        name = i if curve.labels is None else curve.labels[i]
        text = f"{name:.6g}" if isinstance(name, float) else name
        lines.append(_row(f"functional[{text}]", [column[i] for column in columns]))
    if count > max_rows:
        lines.append(f"The first {max_rows} of {count}; functionals.to_frame() has them all.")
    return lines


def summarize(fit: Fit, max_rows: int) -> str:
    max_rows = positive_integer(max_rows, "max_rows")
    tail = (1 - fit.confidence_level) / 2
    cost = (fit.value, fit.value_standard_error, *fit.value_interval, fit.plug_in.value)
    lines = [
        "Debiased Estimate".center(_WIDTH).rstrip(),
        "=" * _WIDTH,
        *_settings(fit),
        "=" * _WIDTH,
        _row("", ["estimate", "std err", f"[{tail:.4g}", f"{1 - tail:.4g}]", "plug-in"]),
        "-" * _WIDTH,
        _row("cost", cost),
        *_entries(fit, max_rows),
        *_functionals(fit.functionals, max_rows),
        "=" * _WIDTH,
    ]
    for finding in fit.diagnostics.findings:
        text = f"{'Warning' if finding.actionable else 'Note'}: {finding.message}"
        lines += textwrap.wrap(text, _WIDTH, subsequent_indent="  ")
    return _Text("\n".join(lines))


def _pandas() -> Any:
    try:
        import pandas
    except ImportError:
        raise Error("to_frame needs pandas. Install it with: pip install pandas") from None
    return pandas


def entry_frame(fit: Fit) -> pd.DataFrame:
    pandas = _pandas()
    levels = []
    for size, (name, own) in zip(fit.x.shape, fit.axes, strict=True):
        level = pandas.RangeIndex(size) if own is None else own.to_flat_index()
        levels.append(level.rename(name) if level.name is None else level)
    columns: dict[str, Any] = {"estimate": fit.x}
    if fit.confidence_interval is not None:
        columns |= {"standard_error": fit.standard_error, **fit.confidence_interval._asdict()}
    columns |= {"plug_in": fit.plug_in.x, "identified": ~fit.diagnostics.unidentified}
    frame: pd.DataFrame = pandas.DataFrame(
        {name: values.ravel() for name, values in columns.items()},
        index=levels[0] if len(levels) == 1 else pandas.MultiIndex.from_product(levels),
    )
    return frame


def functional_frame(curve: FunctionalFit) -> pd.DataFrame:
    columns = {
        "estimate": curve.estimate,
        "standard_error": curve.standard_error,
        **curve.confidence_interval._asdict(),
        "band_low": curve.band.low,
        "band_high": curve.band.high,
        "plug_in": curve.plug_in,
    }
    frame: pd.DataFrame = _pandas().DataFrame(columns, index=curve.labels)
    return frame
