# Every tool runs, so that one failure does not hide another.
need_dev_build
export PATH="$root/.venv/bin:$PATH"
pip install -q --no-compile -r .ci/lint.txt
failed=0

ruff check || failed=1
ruff format --diff || failed=1
mypy || failed=1
git ls-files -z '*.cpp' '*.hpp' | xargs -0 clang-format --dry-run --Werror || failed=1

# The units of the build cover the library, each set of kernels, the bindings and the tests.
python -c 'import json, sys; print(*{unit["file"] for unit in json.load(sys.stdin)}, sep="\n")' \
  <build/dev/compile_commands.json | xargs -d '\n' clang-tidy --quiet -p build/dev || failed=1
clang-tidy --quiet docs/examples/embedding/*.cpp bench/*.cpp -- -std=c++17 -Icpp/include -Icpp/src || failed=1

exit $failed
