"""Has HiGHS parse a prepared model, and traces whatever it remarks on to a line of the file."""

from __future__ import annotations

import importlib
import math
import re
import tempfile
from bisect import bisect_left
from pathlib import Path
from typing import Any

from .._extras import MissingExtraError, needs
from .prepass import LineError, Prepared
from .prepass.prepared import SMALLEST_COEFFICIENT

# Earlier versions keep only one of a variable's repeated terms, without a word.
_OLDEST_VERSION = (1, 16, 1)
# Under these, HiGHS passes every number on as it is.
_OPTIONS = {
    "log_to_console": False,
    "small_matrix_value": SMALLEST_COEFFICIENT,
    "large_matrix_value": math.inf,
    "infinite_bound": math.inf,
    "infinite_cost": math.inf,
}
# After any other remark, HiGHS may go on with a model that is not the file's.
_HARMLESS = re.compile(r"appears more than once|inconsistent bounds")


def parse(prepared: Prepared) -> Any:
    """The `HighsLp` of the prepared text."""
    lp, remarks = _read(prepared, len(prepared.lines))
    if not remarks:
        return lp

    # HiGHS gives no line, so find the shortest start of the text that draws the same remark.
    def draws_remark(count: int) -> bool:
        return _gist(remarks[0]) in map(_gist, _read(prepared, count + 1)[1])

    first = bisect_left(range(len(prepared.lines) - 1), True, key=draws_remark)
    remark = prepared.with_names(remarks[0]).removesuffix(": ignored").rstrip(".")
    raise LineError(prepared.origins[first], f"HiGHS reports: {remark}. Correct the line.")


def _gist(remark: str) -> str:
    return re.sub(r"[-+.0-9e]{2,}|[0-9]", "", remark)[:40]


def _read(prepared: Prepared, count: int) -> tuple[Any, list[str]]:
    """What HiGHS makes of the first `count` lines, and its remarks on them."""
    with needs("models"):
        library: Any = importlib.import_module("highspy")  # Only partly typed.
    highs = library.Highs()
    if (highs.versionMajor(), highs.versionMinor(), highs.versionPatch()) < _OLDEST_VERSION:
        raise MissingExtraError(
            f"highspy {highs.version()} misreads some models. Run: pip install --upgrade highspy"
        )
    # HiGHS wants a plain file with the right ending, and explains itself only in its log.
    with tempfile.TemporaryDirectory() as folder:
        file, log = Path(folder, "model" + prepared.suffix), Path(folder, "log")
        file.write_bytes("\n".join([*prepared.lines[:count], prepared.last_line, ""]).encode())
        for option, value in {**_OPTIONS, "log_file": str(log)}.items():
            highs.setOptionValue(option, value)
        failed = highs.readModel(str(file)) == library.HighsStatus.kError
        highs.setOptionValue("log_file", "")
        remarks = [
            " ".join(line.partition(":")[2].replace(str(file), "the file").split())
            for line in log.read_text("utf-8", "replace").splitlines()
            if line.startswith(("ERROR", "WARNING")) and not _HARMLESS.search(line)
        ]
    lp = highs.getLp()
    # The prepared text has aliases only, so any other name is a word that HiGHS misread.
    remarks += [
        f"{name!r} stands where a variable should" for name in lp.col_names_ if name[0] != "_"
    ]
    return lp, remarks or ["it cannot read this"] * failed
