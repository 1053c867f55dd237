"""Checks an installed debiaslp as a user gets it, with NumPy alone. Run by CI and cibuildwheel."""

import importlib.metadata
import platform
import subprocess
import sys
import sysconfig
from pathlib import Path

import numpy as np

import debiaslp as dl

IMPORT_TIMER = """
import numpy, time
start = time.perf_counter()
import debiaslp
print(time.perf_counter() - start)
"""


def output(*command: str | Path) -> bytes:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout


def check_contents() -> None:
    assert "site-packages" in dl.__file__, f"{dl.__file__} is not an installed copy"
    files = [file.as_posix() for file in importlib.metadata.files("debiaslp") or []]
    for name in ("py.typed", "_core.pyi", "licenses/LICENSE", "licenses/eigen/COPYING.MPL2"):
        assert any(file.endswith(name) for file in files), f"{name} is missing"
    requirements = importlib.metadata.requires("debiaslp") or []
    always = [requirement for requirement in requirements if "extra" not in requirement]
    assert len(always) == 1 and always[0].startswith("numpy"), always


def check_main_job() -> None:
    # In the paper's 2×2 example, the plan is diag(½, ½) and the debiased cost has variance 1/(8n).
    n = 10**9
    half = dl.Counts([n // 2, n // 2])
    fit = dl.infer(dl.Transport([[0, 1], [2, 0]]), [half, half], r=0.01, method="basic", rng=0)
    np.testing.assert_allclose(fit.x, np.eye(2) / 2, atol=1e-6)
    np.testing.assert_allclose(fit.value_standard_error, (8 * n) ** -0.5, rtol=0.1)


def check_command() -> None:
    command = Path(sysconfig.get_path("scripts")) / "debiaslp"
    assert b"true cost" in output(command, "demo")


def main() -> None:
    check_contents()
    check_main_job()
    check_command()
    seconds = min(float(output(sys.executable, "-c", IMPORT_TIMER)) for _ in range(5))
    print(f"Python {platform.python_version()}, NumPy {np.__version__}, {dl.build_info()}")
    print(f"Import beyond NumPy, best of 5: {1e3 * seconds:.0f} ms")


if __name__ == "__main__":
    main()
