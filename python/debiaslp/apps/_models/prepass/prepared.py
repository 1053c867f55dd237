"""What the pass hands on: a text for HiGHS, and the facts that it took out of that text."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, field

from ..._files.labels import LabelIndex, listing

#: HiGHS drops coefficients up to this size, and its option goes no lower.
SMALLEST_COEFFICIENT = 1e-12
DIGITS = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)"
_ALIAS = re.compile(r"\b_([rv])([0-9]+)_")


class LineError(Exception):
    """A fault in the file, at a line that is counted from 1."""

    def __init__(self, line: int, problem: str) -> None:
        super().__init__(problem)
        self.line = line


class Names:
    """Numbers the rows or the variables. HiGHS sees only aliases, which no keyword can match."""

    def __init__(self, letter: str) -> None:
        self._letter = letter
        self.index: dict[str, int] = {}

    def add(self, name: str) -> int:
        return self.index.setdefault(name, len(self.index))

    def alias(self, index: int) -> str:
        return f"_{self._letter}{index}_"

    def suggestion(self, name: str) -> str:
        return LabelIndex(list(self.index)).suggestion(name)


@dataclass
class Prepared:
    #: The file's ending, by which HiGHS knows the format, and the line that closes it.
    suffix: str
    last_line: str
    #: The text for HiGHS. Any start of it is a model too.
    lines: list[str] = field(default_factory=list)
    #: For each of those, the line of the user's file that it comes from.
    origins: list[int] = field(default_factory=list)
    rows: Names = field(default_factory=lambda: Names("r"))
    variables: Names = field(default_factory=lambda: Names("v"))
    #: None if the file does not say. The text for HiGHS never does.
    maximize: bool | None = None
    #: By row, the end of a range that is not the right-hand side.
    lower_ends: dict[int, float] = field(default_factory=dict)
    upper_ends: dict[int, float] = field(default_factory=dict)
    #: By row, a constant that stands beside the variables.
    left_constants: dict[int, float] = field(default_factory=dict)
    #: Row, variable and value of each coefficient that is too small for HiGHS.
    small_entries: list[tuple[int, int, float]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def write(self, origin: int, line: str) -> None:
        self.lines.append(line)
        self.origins.append(origin)

    def add_row(self, name: str, line: int) -> int:
        if name in self.rows.index:
            raise repeated_row(name, line)
        return self.rows.add(name)

    def keep_if_small(self, row: int, variable: int, value: float) -> float:
        """The coefficient to give HiGHS."""
        if 0 < abs(value) <= SMALLEST_COEFFICIENT:
            self.small_entries.append((row, variable, value))
            return 0.0
        return value

    def with_names(self, text: str) -> str:
        """A remark by HiGHS, with the user's names in place of their aliases."""
        names = {"r": list(self.rows.index), "v": list(self.variables.index)}
        return _ALIAS.sub(lambda alias: names[alias[1]][int(alias[2])], text)


def repeated_row(name: str, line: int) -> LineError:
    return LineError(line, f"the row name {listing([name])} is used twice. Make it unique.")


def not_linear(what: str, line: int) -> LineError:
    return LineError(line, f"the model has {what}. Only linear programs are supported.")


def finite(value: float, line: int) -> float:
    if not math.isfinite(value):
        raise LineError(line, "a coefficient or a constant is infinite. Only a limit can be.")
    return value
