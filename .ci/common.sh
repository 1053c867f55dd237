# What the stages share. .ci/run loads this before each of them.

root=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# The test environment in .venv, built by whichever stage asks first.
need_dev_build() {
  flock "$LOGS/dev.lock" \
    sh -c '[ -e "$LOGS/dev.done" ] || { python3 scripts/dev.py build && touch "$LOGS/dev.done"; }'
}

# Makes an empty environment, with that version of Python if the machine has it.
new_environment() {
  local version=$1 folder=$2 python
  for python in "${PYENV_ROOT:-$HOME/.pyenv}"/versions/"$version".*/bin/python "python$version" python3; do
    if "$python" -V 2>/dev/null; then
      "$python" -m venv "$folder"
      return
    fi
  done
  return 1
}

# Builds the C++ tests with Debian's Eigen and Catch2 in build/<name>, with more CMake options.
# -O1 saves build time. The kernels are optimized fully in any case.
build_cpp_tests() {
  local name=$1
  shift
  cmake -S . -B "build/$name" -DDEBIASLP_TESTS=ON -DDEBIASLP_CATCH2_DIR=/usr/include \
    -DCMAKE_BUILD_TYPE=None -DCMAKE_CXX_FLAGS="-O1 -g1" "$@"
  cmake --build "build/$name"
}
