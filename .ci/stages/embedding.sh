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

# The example asks for 0.1. A later version than this one is not found.
mkdir "$scratch/future"
echo 'cmake_minimum_required(VERSION 3.21)
project(future NONE)
find_package(debiaslp 0.99 QUIET)
if(debiaslp_FOUND OR NOT debiaslp_CONSIDERED_VERSIONS)
  message(FATAL_ERROR "debiaslp answered a request for 0.99, or was not considered.")
endif()' >"$scratch/future/CMakeLists.txt"
cmake -S "$scratch/future" -B "$scratch/future/build" -DCMAKE_PREFIX_PATH="$prefix"

# An Eigen outside the tested series is refused.
mkdir -p "$scratch/eigen/Eigen"
printf '#define EIGEN_%s_VERSION %d\n' MAJOR 5 MINOR 1 PATCH 0 >"$scratch/eigen/Eigen/Version"
cmake -S . -B "$scratch/untested" -DDEBIASLP_EIGEN_DIR="$scratch/eigen" 2>"$scratch/refusal" || true
grep "found 5.1.0" "$scratch/refusal"

# FetchContent takes the last commit. add_subdirectory then reuses its source and its objects.
parent="$scratch/parent"
check_example "$parent" -DDEBIASLP_GIT="file://$root" -DDEBIASLP_TAG="$(git rev-parse HEAD)"
check_example "$parent" -DDEBIASLP_SOURCE="$parent/_deps/debiaslp-src"

# The C++ blocks of a page of the manual, in order, make one program.
for page in $(grep -rl --include='*.md' '^```cpp$' README.md docs); do
  awk '/^```/ { inside = $0 == "```cpp"; next } inside' "$page" >"$scratch/page.cpp"
  c++ -std=c++17 -Wall -Wextra -Werror -I"$prefix/include" -c "$scratch/page.cpp" -o "$scratch/page.o"
  if grep -q '^int main(' "$scratch/page.cpp"; then
    c++ "$scratch/page.o" -L"$prefix/lib" -Wl,-rpath,"$prefix/lib" -ldebiaslp -o "$scratch/page"
    "$scratch/page"
  fi
done
