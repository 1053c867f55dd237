"""Cuts CPLEX LP text into sections and tokens."""

from __future__ import annotations

import re
from typing import NamedTuple

from ..._files.labels import listing
from .prepared import DIGITS, LineError, not_linear

_LETTERS = r"[^\s+\-*^<>=:\[\]]"
_TOKEN = re.compile(
    r"(?P<sign>[-+])|(?P<relation>[<>]=?|=[<>=]?)|(?P<times>\*)"
    rf"|(?P<number>{DIGITS}(?:[eE][-+]?[0-9]+)?|(?i:inf(?:inity)?)(?!{_LETTERS}|\[))"
    # Gurobi puts a name's indices in brackets.
    rf"|(?P<name>{_LETTERS}+(?:\[[^\[\]^]*\]{_LETTERS}*)*)|(?P<other>\S)"
)
_LABEL = re.compile(r"\s*((?:[^\s:<>=\[]|\[[^\[\]]*\])+)\s*:")
_KEYWORDS = {
    "maximize": r"max(?:imi[sz]e|imum)?",
    "minimize": r"min(?:imi[sz]e|imum)?",
    "rows": r"subject\s+to|such\s+that|s\.t\.|st\.?|lazy\s+constraints",
    "bounds": r"bounds?",
    "unsupported": r"sos[12]?|general\s+constraints|user\s+cuts|pwlobj",
    "discrete": r"gen(?:erals?)?|int(?:egers?)?|bin(?:ary|aries)?|semi(?:s|-continuous)?",
    "end": r"end",
}
_KEYWORD = re.compile(
    rf"\s*(?:{'|'.join(f'(?P<{key}>{words})' for key, words in _KEYWORDS.items())})(?=[\s:]|$)",
    re.IGNORECASE,
)
_USED_AS_NAME = re.compile(r"\s*(?:[-+<>=:]|free\s*$)", re.IGNORECASE)
_COMMENT = re.compile(r"\\.*|/\*(?s:.*?)(?:\*/|\Z)")


class Token(NamedTuple):
    #: label, sign, number, times, name, relation or other.
    kind: str
    text: str
    line: int


class Sections(NamedTuple):
    maximize: bool
    #: Under objective, rows, bounds and discrete.
    tokens: dict[str, list[Token]]
    notes: list[str]


def split_sections(text: str) -> Sections:
    tokens: dict[str, list[Token]] = {
        key: [] for key in ("objective", "rows", "bounds", "discrete")
    }
    section, maximize = "", False
    notes: list[str] = []
    lines = _COMMENT.sub(lambda comment: " " + "\n" * comment[0].count("\n"), text).split("\n")
    for number, line in enumerate(lines, start=1):
        keyword = _KEYWORD.match(line) if section != "end" else None
        if keyword and _opens_section(keyword, section, tokens.get(section, [])):
            section, line = str(keyword.lastgroup), line[keyword.end() :].lstrip().removeprefix(":")
            if section in ("maximize", "minimize"):
                section, maximize = "objective", section == "maximize"
        if not line.strip():
            continue
        if section == "unsupported":
            raise not_linear("special ordered sets, cuts or general constraints", number)
        if section == "end":
            if re.search("[<>=]", line):
                raise LineError(number, "a limit follows End. Move it, or delete it.")
        elif section:
            tokens[section] += _tokens(line, number)
        elif not notes:
            notes.append(f"the text from line {number} to the objective is skipped.")
        if not section and re.search("[<>]=", line):
            break
    if not section:
        raise LineError(
            1, "this is not a valid CPLEX LP file, which starts with Maximize or Minimize, nor MPS."
        )
    if section != "end":
        raise LineError(len(lines), "the file has no End, so it may be cut short. If not, add one.")
    return Sections(maximize, tokens, notes)


def _opens_section(keyword: re.Match[str], section: str, before: list[Token]) -> bool:
    """A keyword is a variable's or a row's name where the text around it says so."""
    kind, rest = keyword.lastgroup, keyword.string[keyword.end() :]
    if kind in ("maximize", "minimize") or not section:
        return not section and kind in ("maximize", "minimize")
    if len(keyword[0].split()) > 1:
        return True
    if before and before[-1].kind in ("sign", "times", "relation"):
        return False
    if section == "rows" and before and before[-1].kind == "label":
        return False
    if section == "objective" and kind == "rows":
        return not rest.lstrip().startswith(":") or bool(before)
    return not _USED_AS_NAME.match(rest) or (kind == "bounds" and rest.strip() == ":")


def _tokens(line: str, number: int) -> list[Token]:
    tokens = []
    if ":" in line and (label := _LABEL.match(line)):
        tokens.append(Token("label", label[1], number))
        line = line[label.end() :]
    for match in _TOKEN.finditer(line):
        kind, text = str(match.lastgroup), match[0]
        if text == ":" and tokens and tokens[-1].kind == "name":
            tokens[-1] = tokens[-1]._replace(kind="label")
        elif text in ("[", "^"):
            raise not_linear("quadratic terms", number)
        elif text[0] == ",":
            raise LineError(
                number, f"a comma starts {listing([text])}. Numbers take a decimal point."
            )
        elif text[-1] == ";":
            raise LineError(
                number, "a semicolon ends a statement, as in lp_solve's format. Export it as MPS."
            )
        elif kind == "other":
            raise LineError(number, f"{text!r} has no meaning here. Correct the line.")
        else:
            tokens.append(Token(kind, text, number))
    return tokens
