"""Rewrites a CPLEX LP file with one plain row a line: no ranges, and no constants on the left."""

from __future__ import annotations

import re
from collections import deque
from itertools import dropwhile, islice

from ..._files.labels import listing
from .cplex_tokens import Token, split_sections
from .prepared import LineError, Prepared, finite, not_linear

# The first comment of a file by GLPK, PuLP, Pyomo, CPLEX, Gurobi, HiGHS, SCIP or OR-Tools.
_WRITTEN_BY_PROGRAM = re.compile(
    r"\s*\\(?:\* .* \*\\|ENCODING=|Problem name| ?(?:Model|LP format|File written|SCIP|Generated) )"
)
# The format allows these as names, where a person means a division or a bracket.
_ARITHMETIC = re.compile(r"/.*|.*/[0-9.]+|\(.*|[^(]*\)")
_NOTHING = Token("", "", 0)


def prepare_lp(text: str) -> Prepared:
    maximize, sections, notes = split_sections(text)
    out = Prepared(".lp", "end", maximize=maximize, notes=notes)
    by_program = bool(_WRITTEN_BY_PROGRAM.match(text))
    if not by_program:
        _refuse_arithmetic(sections["objective"] + sections["rows"])
    out.write(1, "minimize")
    _write_objective(out, deque(sections["objective"]))
    out.write(out.origins[-1], "subject to")
    tokens = deque(sections["rows"])
    while tokens:
        _write_row(out, tokens)
    out.write(out.origins[-1], "bounds")
    _write_bounds(out, sections["bounds"], by_program)
    out.write(out.origins[-1], "general")
    for token in sections["discrete"]:
        if token.kind != "name":
            raise _unexpected(token, "a variable's name")
        out.write(token.line, " " + out.variables.alias(out.variables.add(token.text)))
    return out


def _refuse_arithmetic(tokens: list[Token]) -> None:
    for token in tokens:
        if token.kind == "name" and _ARITHMETIC.fullmatch(token.text):
            raise LineError(
                token.line,
                f"{listing([token.text])} would be read as one variable, as the format has no "
                "division or parentheses. Write each term as a number and a name.",
            )


def _unexpected(token: Token, wanted: str) -> LineError:
    return LineError(
        token.line, f"{listing([token.text])} stands where {wanted} should. Correct it."
    )


def _take(tokens: deque[Token], kind: str) -> Token | None:
    return tokens.popleft() if tokens and tokens[0].kind == kind else None


def _after_signs(tokens: deque[Token]) -> list[Token]:
    """The two tokens that follow any signs."""
    ahead = dropwhile(lambda token: token.kind == "sign", tokens)
    return [*islice(ahead, 2), _NOTHING, _NOTHING][:2]


def _take_sign(tokens: deque[Token]) -> float:
    sign = 1.0
    while token := _take(tokens, "sign"):
        sign = -sign if token.text == "-" else sign
    return sign


def _take_terms(out: Prepared, tokens: deque[Token]) -> tuple[list[tuple[int, float]], float]:
    """A sum's variables with their coefficients, and its constant."""
    terms: list[tuple[int, float]] = []
    constant = 0.0
    while tokens and tokens[0].kind in ("sign", "number", "name"):
        start, value = tokens[0], _take_sign(tokens)
        if number := _take(tokens, "number"):
            value *= float(number.text)
        times = _take(tokens, "times") if number else None
        if name := _take(tokens, "name"):
            terms.append((out.variables.add(name.text), value))
        elif number and not times:
            constant = finite(constant + value, number.line)
        else:
            raise LineError(start.line, "a term has no variable or number. Correct the line.")
        if name and (times := _take(tokens, "times")):
            if tokens and tokens[0].kind == "number":
                raise LineError(times.line, "a number follows its variable. Put it first.")
            raise not_linear("quadratic terms", name.line)
        if not tokens or tokens[0].kind != "sign":
            break
    return terms, constant


def _as_text(out: Prepared, terms: list[tuple[int, float]]) -> str:
    return " ".join(f"{value:+} {out.variables.alias(variable)}" for variable, value in terms)


def _write_objective(out: Prepared, tokens: deque[Token]) -> None:
    line = tokens[0].line if tokens else 1
    _take(tokens, "label")
    terms, constant = _take_terms(out, tokens)
    if tokens:
        raise _unexpected(tokens[0], "+, - or Subject To")
    for _, value in terms:
        finite(value, line)
    out.write(line, f" objective: {_as_text(out, terms)} {constant:+}")


def _take_limit(tokens: deque[Token]) -> float | None:
    """A number with its signs, if that is all there is before the next relation or line."""
    number, after = _after_signs(tokens)
    if number.kind != "number" or (
        after.kind not in ("relation", "label") and after.line == number.line
    ):
        return None
    return _take_sign(tokens) * float(tokens.popleft().text)


def _direction(relation: Token) -> str:
    return relation.text.strip("=") or "="


def _write_row(out: Prepared, tokens: deque[Token]) -> None:
    line, label = tokens[0].line, _take(tokens, "label")
    starts_with_limit = [token.kind for token in _after_signs(tokens)] == ["number", "relation"]
    far_end = _take_limit(tokens) if starts_with_limit else None
    terms, constant = _take_terms(out, tokens)
    relation = first = _take(tokens, "relation")
    rhs = _take_limit(tokens)
    if far_end is not None and rhs is None:
        terms, constant = _take_terms(out, tokens)
        relation, rhs = _take(tokens, "relation"), _take_limit(tokens)
    elif far_end is not None:
        constant, far_end = finite(far_end, line), None
    if not first or not relation or rhs is None:
        if tokens and not relation and tokens[0].kind != "label":
            raise _unexpected(tokens[0], "+, -, <=, >= or =")
        raise LineError(line, "a row must end in <=, >= or = and one number. Move all else left.")
    direction = _direction(relation)
    if far_end is not None and not _direction(first) == direction != "=":
        raise LineError(line, "a range needs <= twice, or >= twice. Correct it.")

    ranges = len(out.lower_ends) + len(out.upper_ends)
    unnamed = f"HiGHS_R{len(out.rows.index)}" if far_end is None else f"unnamed_range_{ranges + 1}"
    row = out.add_row(label.text if label else unnamed, line)
    if far_end is not None:
        (out.lower_ends if direction == "<" else out.upper_ends)[row] = far_end - constant
    if constant:
        out.left_constants[row] = constant
    terms = [(v, out.keep_if_small(row, v, finite(value, line))) for v, value in terms]
    relation_text = "=" if direction == "=" else f"{direction}="
    out.write(
        line, f" {out.rows.alias(row)}: {_as_text(out, terms)} {relation_text} {rhs - constant}"
    )


def _write_bounds(out: Prepared, tokens: list[Token], by_program: bool) -> None:
    lines: dict[int, list[str]] = {}
    unused = []
    for before, token in zip([_NOTHING, *tokens], tokens, strict=False):
        word = token.text
        if token.kind == "label":
            raise _unexpected(token, "a bound, which has no name,")
        follows_name = before.kind == "name" and before.line == token.line
        if token.kind == "name" and not (follows_name and word.lower() == "free"):
            if word not in out.variables.index:
                # Programs do list unused variables here, and make no typing errors.
                if not by_program:
                    raise LineError(
                        token.line,
                        f"{listing([word])} is in no row and not in the objective."
                        f"{out.variables.suggestion(word)} Correct the name, or delete its bound.",
                    )
                unused.append(word)
            word = out.variables.alias(out.variables.add(word))
        lines.setdefault(token.line, []).append(word)
    for line, words in lines.items():
        out.write(line, " " + " ".join(words))
    if unused:
        out.notes.append(f"these have bounds, but are in no row: {listing(unused)}.")
