"""Takes the ranges out of a model's text, where HiGHS would refuse them or lose their sides."""

from __future__ import annotations

import re

_FLAGS = re.MULTILINE | re.IGNORECASE
_MPS_RANGES = re.compile(r"^RANGES[ \t]*\n(?:[ \t*].*\n|\n)*", _FLAGS)
_LP_CONSTRAINTS = re.compile(
    r"^\s*(?:subject to|such that|st|s\.t\.)\s(.*?)^\s*(?:bounds?|gen\w*|bin\w*|end)\s*$",
    _FLAGS | re.DOTALL,
)
_NUMBER = r"[-+]?[ \t]*(?:\d+\.?\d*(?:e[-+]?\d+)?|\.\d+(?:e[-+]?\d+)?|inf(?:inity)?)"
_LP_RANGE = re.compile(
    rf"^[ \t]*(?:(?P<name>[^\s:\\]+)[ \t]*:\s*)?(?P<far>{_NUMBER})\s*(?P<sense>[<>])=?"
    r"(?P<rest>[^<>=:]*[a-z_][^<>=:]*(?P=sense)=?)",
    _FLAGS,
)


def without_mps_ranges(text: str) -> str:
    return _MPS_RANGES.sub("", text)


def without_lp_ranges(text: str) -> tuple[str, dict[str, tuple[str, float]]]:
    """Cut `c: 1 <= x + y <= 4` to `c: x + y <= 4`. Also returns {"c": ("<", 1.0)}."""
    section = _LP_CONSTRAINTS.search(text)
    far_ends: dict[str, tuple[str, float]] = {}
    if section is None:
        return text, far_ends

    def cut(match: re.Match[str]) -> str:
        name = match["name"] or f"unnamed_range_{len(far_ends) + 1}"
        far_ends[name] = (match["sense"], float("".join(match["far"].split())))
        return f" {name}: {match['rest']}"

    rows = _LP_RANGE.sub(cut, section[1])
    return text[: section.start(1)] + rows + text[section.end(1) :], far_ends
