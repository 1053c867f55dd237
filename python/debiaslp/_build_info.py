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
    """What was built, and which of its code runs on this CPU.

    The fastest instruction set that the CPU has is chosen at import, unless the environment
    variable DEBIASLP_ISA names another.

    Returns
    -------
    dict
        The keys are `version`, `eigen_version`, `instruction_set` and `available_instruction_sets`.

    Examples
    --------
    >>> "baseline" in dl.build_info()["available_instruction_sets"]
    True
    """
    return cast(BuildInfo, _core.build_info())
