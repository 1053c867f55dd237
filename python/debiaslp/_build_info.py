"""What was built, and which of its code runs on this CPU."""

from __future__ import annotations

from typing import TypedDict, cast

from . import _core


class BuildInfo(TypedDict):
    version: str
    eigen_version: str
    instruction_set: str
    available_instruction_sets: list[str]


def build_info() -> BuildInfo:
    """The version, Eigen's version, and the instruction set in use.

    The fastest of "baseline", "avx2" and "avx512" is chosen at import, unless the environment
    variable DEBIASLP_ISA names another.
    """
    return cast(BuildInfo, _core.build_info())
