"""Lets the fuzz targets use the applications' generated inputs."""

import sys
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "apps"))
