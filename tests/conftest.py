"""Lets the tests import the benchmarks' problems and studies, and the manual's runner."""

import sys
from pathlib import Path

sys.path += [str(Path(__file__).resolve().parents[1] / folder) for folder in ("bench", "scripts")]
