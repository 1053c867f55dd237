# pip install where eigency has no wheel, as on Linux aarch64 and Intel macOS. The PATH holds a
# compiler and its tools, but no CMake, make or git.
new_environment 3.13 "$scratch/user"
for tool in ar as c++ cc ccache g++ gcc ld nm ranlib strip; do
  ln -s "$(command -v $tool)" "$scratch/user/bin/"
done
mkdir "$scratch/source"
git archive HEAD | tar -x -C "$scratch/source"
# Optimization is not what this stage checks.
PATH="$scratch/user/bin" PIP_NO_BINARY=eigency PIP_NO_CACHE_DIR=1 CXXFLAGS=-O0 \
  pip install -v --config-settings=cmake.build-type=None "$scratch/source" >"$scratch/log" 2>&1 ||
  { cat "$scratch/log"; exit 1; }
grep "Building wheel for eigency" "$scratch/log"
"$scratch/user/bin/python" scripts/check_installed.py
