# Each way for a C++ project to use the library must give Python's numbers.
need_dev_build

# Builds docs/examples/embedding in the given folder, with the given options.
check_example() {
  local folder=$1
  shift
  cmake -S docs/examples/embedding -B "$folder" "$@"
  cmake --build "$folder"
  .venv/bin/python docs/examples/embedding/compare.py "$folder/intervals"
}

for shared in OFF ON; do
  prefix="$scratch/shared-$shared"
  cmake -S . -B build/library -DBUILD_SHARED_LIBS=$shared
  cmake --build build/library
  cmake --install build/library --prefix "$prefix"
  # The caller's instruction set differs from the library's.
  check_example "$scratch/caller-$shared" -DCMAKE_PREFIX_PATH="$prefix" \
    -DCMAKE_CXX_FLAGS="-O2 -march=native"
done
ldd "$scratch/caller-ON/intervals" | grep "$prefix"

# FetchContent takes the last commit. add_subdirectory then reuses its source and its objects.
parent="$scratch/parent"
check_example "$parent" -DDEBIASLP_GIT="file://$root" -DDEBIASLP_TAG="$(git rev-parse HEAD)"
check_example "$parent" -DDEBIASLP_SOURCE="$parent/_deps/debiaslp-src"

# The C++ blocks of a page of the manual, in order, make one program.
for page in $(grep -l '^```cpp$' README.md docs/*.md); do
  awk '/^```/ { inside = $0 == "```cpp"; next } inside' "$page" >"$scratch/page.cpp"
  c++ -std=c++17 -Wall -Wextra -Werror -I"$prefix/include" -c "$scratch/page.cpp" -o "$scratch/page.o"
  if grep -q '^int main(' "$scratch/page.cpp"; then
    c++ "$scratch/page.o" -L"$prefix/lib" -Wl,-rpath,"$prefix/lib" -ldebiaslp -o "$scratch/page"
    "$scratch/page"
  fi
done
