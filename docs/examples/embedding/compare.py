"""Checks that the program built from main.cpp gives Python's numbers: compare.py PROGRAM"""

import subprocess
import sys

import numpy as np

import debiaslp as dl

km = [[1.4, 4.0, 8.6, 6.3], [5.8, 2.0, 7.6, 8.2], [10.8, 8.1, 2.2, 6.1]]
data = [dl.Counts([310, 190, 500]), dl.Counts([205, 290, 245, 260])]
fit = dl.infer(dl.Transport(km), data, rng=2024)
entries = np.reshape([fit.x, *fit.confidence_interval], (3, -1)).T
in_python = np.vstack([[fit.value, *fit.value_interval], entries])

kernels, *lines = subprocess.check_output([sys.argv[1]], text=True).splitlines()
in_cpp = np.loadtxt(lines)

np.testing.assert_equal(kernels, dl.build_info()["instruction_set"])
# Not bit for bit: the two builds may have different versions of Eigen, and so of exp and log.
np.testing.assert_allclose(in_cpp, in_python, rtol=0, atol=1e-9)
print(f"Both ran {kernels}. The largest difference is {np.abs(in_cpp - in_python).max():.1e}.")
