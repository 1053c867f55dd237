"""Cuts MPS text into sections and fields, by spaces (free) or by columns (fixed)."""

from __future__ import annotations

import re
from collections.abc import Container, Iterator

from ..._files.labels import listing
from .prepared import DIGITS, LineError, not_linear

SENSES = {
    **dict.fromkeys(("MAX", "MAXIMIZE", "MAXIMISE", "MAXIMUM"), True),
    **dict.fromkeys(("MIN", "MINIMIZE", "MINIMISE", "MINIMUM"), False),
}
_LINEAR_SECTIONS = ("ROWS", "LAZYCONS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA")
# These may have their one value on the same line.
_PREAMBLE = {"NAME": "NAME", "OBJNAME": "OBJNAME", "OBJSENSE": "OBJSENSE", "OBJSENS": "OBJSENSE"}
_OTHER_SECTIONS = {
    **dict.fromkeys(("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX"), "quadratic terms"),
    **dict.fromkeys(("SOS", "SETS"), "special ordered sets"),
    "CSECTION": "cones",
    "INDICATORS": "indicator constraints",
    "GENCONS": "general constraints",
    "PWLOBJ": "a piecewise objective",
    "USERCUTS": "cuts for integer variables",
}
# PuLP states the sense in this comment alone.
_SENSE_COMMENT = re.compile(r"\*\s*(?:OBJ)?SENSE\s*:\s*([a-z]+)\s*", re.IGNORECASE)
_NUMBER = re.compile(rf"[-+]?(?:{DIGITS}(?:[ed][-+]?[0-9]+)?|inf(?:inity)?)", re.IGNORECASE)
# A number's field takes in the blank columns on either side of it.
_FIELDS = (slice(1, 3), slice(4, 12), slice(14, 22), slice(22, 39), slice(39, 47), slice(47, 72))
_GAPS = (slice(0, 1), slice(3, 4), slice(12, 14))
_COMMENT_COLUMNS = (14, 39)


def records(text: str) -> Iterator[tuple[int, str, str]]:
    """Each line of data, with its number and its section. Before the first, the section is ""."""
    section, ended, number = "", False, 0
    for number, line in enumerate(text.split("\n"), start=1):
        words = line.split(None, 2)
        if not words:
            continue
        if words[0] == "*" or line[0] == "*" or (words[0][0] == "*" and not section):
            sense = _SENSE_COMMENT.fullmatch(line.lstrip())
            if sense and sense[1].upper() in SENSES and not ended:
                yield number, "*SENSE", sense[1]
        elif header := _header(line, words, section):
            section, ended = header, ended or header == "ENDATA"
            if section in ("OBJSENSE", "OBJNAME") and len(words) > 1:
                yield number, section, line.split(None, 1)[1]
        elif section in _OTHER_SECTIONS:
            raise not_linear(_OTHER_SECTIONS[section], number)
        elif ended and section in _LINEAR_SECTIONS[:-1]:
            raise LineError(number, f"a {section} section follows ENDATA. Move it, or delete it.")
        elif section != "NAME":
            yield number, section, line
    if not ended:
        raise LineError(
            number, "this is not a valid MPS file, as it has no ENDATA. It may be cut short."
        )


def _header(line: str, words: list[str], section: str) -> str | None:
    """A keyword is a header only where it cannot be the name of a variable or of a set."""
    key = words[0].upper()
    alone = len(words) == 1 or words[1] in ("$", "*")
    if key in _PREAMBLE:
        in_margin = len(words) == 2 and not line[0].isspace()
        starts = alone or in_margin or section in ("", "ENDATA", *_PREAMBLE)
        return _PREAMBLE[key] if starts else None
    if key in _OTHER_SECTIONS and not line[0].isspace() and (len(words) < 3 or key == "CSECTION"):
        return key
    if alone and (key in _LINEAR_SECTIONS or key in _OTHER_SECTIONS):
        return "ROWS" if key == "LAZYCONS" else key
    return None


def free_fields(line: str, section: str, *names: Container[str]) -> list[str]:
    """The words before a comment, which starts at a `$` that is not part of a name."""
    words = line.split()
    if "$" in line:
        for at in range(2, len(words)):
            if words[at][0] == "$" and (
                section == "ROWS" or not any(words[at] in n for n in names)
            ):
                return words[:at]
    return words


def fixed_fields(line: str, section: str, number: int) -> list[str]:
    """The same fields by position. A blank name stays, as "": it repeats the one above."""
    for column in _COMMENT_COLUMNS:
        if line[column : column + 1] == "$":
            line = line[:column]
    fields = [line[columns].strip() for columns in _FIELDS]
    has_type = section in ("ROWS", "BOUNDS")
    if any(line[gap].strip() for gap in _GAPS) or (fields[0] and not has_type):
        raise LineError(number, "the fields are not in the columns of fixed MPS. Align them.")
    while fields and not fields[-1]:
        fields.pop()
    if "'MARKER'" in fields:
        return [field for field in fields if field]
    return fields if has_type else fields[1:]


def to_value(word: str, line: int) -> float:
    if _NUMBER.fullmatch(word) and word.isascii():
        return float(word.lower().replace("d", "e"))
    if _NUMBER.fullmatch(word.replace(",", "")):
        raise LineError(line, f"{word!r} has a comma. MPS numbers take a decimal point.")
    raise LineError(line, f"{listing([word])} is not a number. Correct it.")
