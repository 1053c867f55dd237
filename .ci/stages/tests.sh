# The README's two commands. The second runs the C++ tests on every set of kernels, the Python
# tests on the tuned one, and the manual's Python examples.
flock "$LOGS/dev.lock" python3 scripts/dev.py demo
need_dev_build
python3 scripts/dev.py test -q -rs --durations=10
