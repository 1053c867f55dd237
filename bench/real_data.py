"""Where the real data is. docs/real-data.md says how to get it."""

import os
from pathlib import Path

_DEFAULT = Path(__file__).resolve().parents[2] / "shared" / "data"
DATA = Path(os.environ.get("DEBIASLP_DATA") or _DEFAULT)
