"""What every application returns: a summary, a table, a figure and a JSON object."""

from __future__ import annotations

import io
import textwrap
import unicodedata
import warnings
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import debiaslp as dl

from ._extras import needs
from ._files import output
from ._files.sources import StrPath
from ._fonts import add_fallback_fonts
from ._labels import Labels, with_flags

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

_FIGURE_FORMATS = ("png", "pdf", "svg", "jpg", "jpeg", "tif", "tiff")
_OTHER_FORMATS = (".xlsx", ".xls", ".ods", ".parquet", ".json", ".geojson", ".png", ".pdf")
_SUMMARY_ROWS = 20
_LINE_WIDTH = 96


@dataclass(frozen=True, eq=False, kw_only=True)
class Report(ABC):
    """The result of one analysis."""

    #: The inputs, seed and options that reproduce it.
    settings: Mapping[str, Any]
    #: What reading the files found, and assumed.
    notes: tuple[str, ...]
    #: The whole result of `infer`; None where the analysis was not one call of it.
    fit: dl.Fit | None
    labels: Labels | None = None

    @abstractmethod
    def table(self) -> output.Columns:
        """The main result, as lists by column name."""

    @abstractmethod
    def _results(self) -> dict[str, Any]: ...

    @abstractmethod
    def _summary_lines(self) -> list[str]: ...

    @abstractmethod
    def _draw(self, figure: Figure) -> None: ...

    def _explain(self, finding: dl.Finding) -> str:
        if self.labels is None or self.fit is None:
            return with_flags(finding.message)
        return with_flags(self.labels.explain(finding, self.fit.diagnostics))

    def _findings(self) -> Sequence[dl.Finding] | None:
        """None where nothing was inferred."""
        return None if self.fit is None else self.fit.diagnostics.findings

    def _method_line(self) -> str:
        fit = self.fit
        assert fit is not None
        return (
            f"{method_text(fit)}, penalty {fit.penalty}, r = {fit.r:.4g}, "
            f"cost scale {fit.cost_scale:.4g}, seed {fit.seed}."
        )

    @property
    def seed(self) -> int | None:
        """What reproduces the report, as `rng`. None where nothing was inferred."""
        return self.settings.get("seed") if self.fit is None else self.fit.seed

    def summary(self) -> str:
        """A short text: the results, the diagnostics and the settings."""
        lines, findings = self._summary_lines(), self._findings()
        if findings is not None:
            texts = [("Warning: " if f.actionable else "") + self._explain(f) for f in findings]
            lines += _bullets("Diagnostics", texts or ["Nothing to report."])
        lines += _bullets("Notes on the input", self.notes)
        return "\n".join(lines + ([] if findings is None else ["", self._method_line()]))

    def to_dict(self) -> dict[str, Any]:
        """The report in JSON's types. An unbounded end of an interval is None."""
        report, findings = self._results(), self._findings()
        if findings is not None:
            explained = [f._replace(message=self._explain(f))._asdict() for f in findings]
            report |= {"seed": self.seed, "diagnostics": {"findings": explained}}
        if self.fit is not None:
            diagnostics = self.fit.diagnostics
            report |= {"r": self.fit.r, "cost_scale": self.fit.cost_scale}
            report["diagnostics"] |= {
                "non_unique": diagnostics.non_unique,
                "infeasible_replicates": diagnostics.infeasible_replicates,
                "negative_mass": diagnostics.negative_mass,
            }
        report |= {"notes": self.notes, "settings": self.settings, "version": dl.__version__}
        return dict(output.plain(report))

    def to_frame(self) -> pd.DataFrame:
        """`table()` as a DataFrame."""
        with needs("tables"):
            import pandas as pd
        return pd.DataFrame(dict(self.table()))

    def figure(self) -> Figure:
        """A new figure, which pyplot does not hold."""
        with needs("plot"):
            from matplotlib.figure import Figure
        figure = Figure(layout="constrained", dpi=130)
        with _no_glyph_warnings():
            self._draw(figure)
        add_fallback_fonts(figure)
        return figure

    def save(self, *, table: StrPath | None = None, figure: StrPath | None = None) -> None:
        """Write the table (CSV or .tsv) and the figure: both whole, or neither."""
        output.write_together(self._render(table, figure))

    def _render(self, table: StrPath | None, figure: StrPath | None) -> dict[StrPath, bytes]:
        contents: dict[StrPath, bytes] = {}
        if table is not None:
            contents[table] = output.to_csv(self.table(), table_separator(table))
        if figure is not None:
            buffer = io.BytesIO()
            with _no_glyph_warnings():
                self.figure().savefig(buffer, format=figure_format(figure))
            contents[figure] = buffer.getvalue()
        return contents


@contextmanager
def _no_glyph_warnings() -> Iterator[None]:
    """`add_fallback_fonts` gives one warning in place of matplotlib's for each letter."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", message="Glyph .* missing|Matplotlib currently does not")
        yield


def table_separator(path: StrPath) -> str:
    suffix = Path(path).suffix.lower()
    if suffix in _OTHER_FORMATS:
        raise dl.InputError(f"{path}: a table is written as text. End its name in .csv or .tsv.")
    return "\t" if suffix == ".tsv" else ","


def figure_format(path: StrPath) -> str:
    suffix = Path(path).suffix.lower().lstrip(".")
    if suffix not in _FIGURE_FORMATS:
        raise dl.InputError(
            f"{path}: unknown format for a figure. End its name in .png, .pdf or .svg."
        )
    with needs("plot"):
        import matplotlib  # noqa: F401
    return suffix


def value_results(estimate: float, interval: Sequence[float], plug_in: float) -> dict[str, float]:
    low, high = interval
    return {"value": estimate, "value_low": low, "value_high": high, "plug_in_value": plug_in}


def value_line(title: str, values: Mapping[str, float], level: float) -> str:
    return (
        f"{title}: {values['value']:.6g}  ({percent(level)} interval {values['value_low']:.6g} to "
        f"{values['value_high']:.6g}; plug-in {values['plug_in_value']:.6g})"
    )


def method_text(fit: dl.Fit) -> str:
    resamples = "" if fit.method == "normal" else f", {fit.n_resamples:,} resamples"
    return f"Method {fit.method}{resamples}"


def percent(level: float) -> str:
    return f"{100 * level:g}%"


def text_table(columns: output.Columns, number_format: str) -> list[str]:
    """The first rows of a table, aligned: text to the left, numbers to the right."""
    aligned = []
    for title, values in columns.items():
        shown = values[:_SUMMARY_ROWS]
        is_text = any(isinstance(value, str) for value in shown)
        cells = [title, *(v if is_text else format(v + 0.0, number_format) for v in shown)]
        width = max(map(_width, cells))
        pads = [" " * (width - _width(cell)) for cell in cells]
        aligned.append([c + p if is_text else p + c for c, p in zip(cells, pads, strict=True)])
    lines = ["  " + "  ".join(row).rstrip() for row in zip(*aligned, strict=True)]
    hidden = len(next(iter(columns.values()))) - _SUMMARY_ROWS
    return lines + ([f"  ... and {hidden:,} more; --out writes them all."] if hidden > 0 else [])


def tie_marks(identified: Sequence[bool]) -> dict[str, list[str]]:
    """A column for `text_table`, that flags the entries on which optimal solutions differ."""
    return {"": ["" if known else "not identified" for known in identified]}


def _width(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)


def _bullets(title: str, items: Sequence[str]) -> list[str]:
    wrapper = textwrap.TextWrapper(
        _LINE_WIDTH, "  - ", "    ", break_long_words=False, break_on_hyphens=False
    )
    return ["", f"{title}:", *map(wrapper.fill, items)] if items else []
