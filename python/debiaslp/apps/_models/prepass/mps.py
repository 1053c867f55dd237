"""Rewrites fixed or free MPS as free MPS with one objective, one set of each kind and no ranges."""

from __future__ import annotations

import math

from ..._files.labels import listing
from .mps_records import SENSES, fixed_fields, free_fields, records, to_value
from .prepared import LineError, Prepared, finite, not_linear, repeated_row

_OBJECTIVE = "objective"
_BOUNDS_WITH_VALUE = ("UP", "LO", "FX", "LI", "UI")
_BOUNDS_WITHOUT_VALUE = ("FR", "MI", "PL", "BV", "SC", "SI")
_ORDER = ("ROWS", "COLUMNS", "RHS", "BOUNDS")


def prepare_mps(text: str) -> Prepared:
    """Free MPS if the text can be; otherwise fixed, whose names may hold spaces or be left out."""
    try:
        return _Pass(fixed=False).run(text)
    except LineError as as_free:
        try:
            return _Pass(fixed=True).run(text)
        except LineError as as_fixed:
            # The reading that got further is the file's own.
            raise (as_fixed if as_fixed.line > as_free.line else as_free) from None


class _Pass:
    def __init__(self, *, fixed: bool) -> None:
        self._fixed = fixed
        self._out = Prepared(".mps", "ENDATA")
        self._sections: dict[str, list[tuple[int, str]]] = {section: [] for section in _ORDER}
        self._line = 0
        #: N, L, G or E for every row, the free ones included.
        self._kinds: dict[str, str] = {}
        self._objective = ""
        self._column = ""
        self._sets: dict[str, list[str]] = {"RHS": [], "RANGES": [], "BOUNDS": []}
        self._current_set: dict[str, str] = {}
        self._rhs: dict[str, float] = {}
        self._ranges: dict[str, float] = {}

    def run(self, text: str) -> Prepared:
        out, named = self._out, self._read_preamble(text)
        for self._line, section, line in records(text):
            if section in ("ROWS", "COLUMNS", *self._sets):
                fields = (
                    fixed_fields(line, section, self._line)
                    if self._fixed
                    else free_fields(line, section, self._kinds, out.variables.index)
                )
                if section == "ROWS":
                    self._row(fields)
                elif section == "COLUMNS":
                    self._entries(fields)
                elif section == "BOUNDS":
                    self._bound(fields)
                else:
                    self._limits(section, fields)
        if not named and list(self._kinds.values()).count("N") > 1:
            out.notes.append(
                f"of the rows of type N, the first is the objective: {self._objective!r}."
            )
        for section, sets in self._sets.items():
            if others := listing(dict.fromkeys(sets[1:])):
                out.notes.append(f"the {section} set {sets[0]!r} is used, and not {others}.")
        self._close_ranges()
        out.write(1, "NAME model")
        self._sections["ROWS"].insert(0, (1, f" N {_OBJECTIVE}"))
        for section, lines in self._sections.items():
            for origin, line in [(out.origins[-1], section), *lines]:
                out.write(origin, line)
        return out

    def _read_preamble(self, text: str) -> bool:
        """Find the sense and the objective, wherever they stand. True if the file names it."""
        senses: dict[str, bool] = {}
        free_rows, named = [], None
        for number, section, line in records(text):
            if section in ("*SENSE", "OBJSENSE"):
                word = line.split()[0].upper()
                if word not in SENSES or senses.setdefault(section, SENSES[word]) != SENSES[word]:
                    raise LineError(
                        number, f"OBJSENSE takes one MAX or MIN, not {listing([word])}."
                    )
            elif section == "OBJNAME":
                named = number, line.strip()
            elif section == "ROWS" and line.split()[0].upper() == "N":
                fields = fixed_fields(line, section, number) if self._fixed else line.split()
                free_rows += fields[1:2]
            elif section == "" and not self._out.notes:
                self._out.notes.append(
                    f"the text from line {number} to the first section is skipped."
                )
        self._out.maximize = senses.get("OBJSENSE", senses.get("*SENSE"))
        if named and named[1] not in free_rows:
            raise LineError(
                named[0], f"OBJNAME {listing(named[1:])} is no row of type N. Correct it."
            )
        self._objective = named[1] if named else next(iter(free_rows), "")
        return named is not None

    def _write(self, section: str, *fields: object) -> None:
        self._sections[section].append((self._line, " " + " ".join(map(str, fields))))

    def _malformed(self, wanted: str) -> LineError:
        return LineError(self._line, f"this line should have {wanted}. Correct it.")

    def _row(self, fields: list[str]) -> None:
        if len(fields) != 2 or fields[0].upper() not in ("N", "L", "G", "E"):
            raise self._malformed("a type (N, L, G or E) and a row's name")
        kind, name = fields[0].upper(), fields[1]
        if name in self._kinds:
            raise repeated_row(name, self._line)
        self._kinds[name] = kind
        if kind != "N":
            self._write("ROWS", kind, self._out.rows.alias(self._out.rows.add(name)))

    def _pairs(self, fields: list[str]) -> list[tuple[str, float]]:
        if len(fields) not in (2, 4):
            raise self._malformed("a name, then one or two pairs of a row and a number")
        for row in fields[::2]:
            if row not in self._kinds:
                hint = self._out.rows.suggestion(row) or " Correct the name."
                raise LineError(self._line, f"ROWS has no row {listing([row])}.{hint}")
        return [
            (fields[at], to_value(fields[at + 1], self._line)) for at in range(0, len(fields), 2)
        ]

    def _entries(self, fields: list[str]) -> None:
        out = self._out
        is_marker = len(fields) > 2 and fields[-2].upper().strip("'\"") == "MARKER"
        if is_marker and fields[-2] not in self._kinds:
            marker = fields[-1].upper().strip("'\"")
            if marker not in ("INTORG", "INTEND"):
                raise not_linear(f"a marker {listing([marker])}", self._line)
            self._write("COLUMNS", "marker", "'MARKER'", f"'{marker}'")
            return
        pairs, name = self._pairs(fields[1:]), fields[0] or self._column
        if not name:
            raise self._malformed("a variable's name")
        variable = out.variables.add(name)
        alias = out.variables.alias(variable)
        entries = []
        for row, value in pairs:
            finite(value, self._line)
            if row == self._objective:
                entries.append((_OBJECTIVE, value))
            elif (index := out.rows.index.get(row)) is not None:
                entries.append((out.rows.alias(index), out.keep_if_small(index, variable, value)))
        # A variable that stands only in free rows must still exist.
        for entry in entries or [(_OBJECTIVE, 0.0)] * (name != self._column):
            self._write("COLUMNS", alias, *entry)
        self._column = name

    def _in_first_set(self, section: str, name: str) -> bool:
        """A file may hold several cases of its limits. By the format, the first is the model's."""
        name = self._current_set[section] = name or self._current_set.get(section, "")
        sets = self._sets[section]
        if name and name.casefold() not in map(str.casefold, sets[:1] + sets[-1:]):
            sets.append(name)
        return not name or name.casefold() == sets[0].casefold()

    def _limits(self, section: str, fields: list[str]) -> None:
        named = len(fields) % 2
        pairs = self._pairs(fields[named:])
        if not self._in_first_set(section, fields[0] if named else ""):
            return
        for row, value in pairs:
            given = self._rhs if section == "RHS" else self._ranges
            if row in given:
                raise LineError(self._line, f"{section} gives {listing([row])} twice. Keep one.")
            given[row] = value
            if section == "RHS" and row == self._objective:
                self._write("RHS", "rhs", _OBJECTIVE, finite(value, self._line))
            elif section == "RHS" and self._kinds[row] != "N":
                self._write("RHS", "rhs", self._out.rows.alias(self._out.rows.index[row]), value)

    def _bound(self, fields: list[str]) -> None:
        kind, *rest = fields or [""]
        kind, variables = kind.upper(), self._out.variables
        takes_value = kind in _BOUNDS_WITH_VALUE
        # The set's name is optional, and so is the number of some types.
        starts_with_variable = len(rest) == 2 and (
            not self._fixed
            if takes_value
            else rest[0] in variables.index and rest[1] not in variables.index
        )
        if len(rest) == 1 or starts_with_variable:
            rest.insert(0, "")
        lengths = (3,) if takes_value else (2, 3) if kind in _BOUNDS_WITHOUT_VALUE else ()
        if len(rest) not in lengths:
            raise self._malformed("a type such as UP, a set's name, a variable and a number")
        if rest[1] not in variables.index:
            hint = variables.suggestion(rest[1]) or " Correct the name, or delete the line."
            raise LineError(self._line, f"COLUMNS has no variable {listing(rest[1:2])}.{hint}")
        values = [to_value(word, self._line) for word in rest[2:]]
        if self._in_first_set("BOUNDS", rest[0]):
            self._write("BOUNDS", kind, "bound", variables.alias(variables.index[rest[1]]), *values)

    def _close_ranges(self) -> None:
        for row, width in self._ranges.items():
            kind, rhs = self._kinds[row], self._rhs.get(row, 0.0)
            if kind != "N" and math.isfinite(rhs):
                upward = kind == "G" or (kind == "E" and width > 0)
                ends = self._out.upper_ends if upward else self._out.lower_ends
                ends[self._out.rows.index[row]] = rhs + (abs(width) if upward else -abs(width))
