#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <debiaslp/view.hpp>
#include <limits>
#include <new>
#include <utility>
#include <vector>

namespace debiaslp::detail {

/// Cache-line alignment makes vector kernels split every array the same way, which keeps results
/// identical between threads. Elements start uninitialized.
template <class T>
struct AlignedAllocator {
  using value_type = T;
  static constexpr std::size_t kAlignment = 64;

  AlignedAllocator() = default;
  template <class U>
  AlignedAllocator(const AlignedAllocator<U>& /*other*/) {}

  // An aligned operator new is several times slower. The byte before an array holds its offset.
  T* allocate(std::size_t n) {
    auto* block = static_cast<unsigned char*>(::operator new(n * sizeof(T) + kAlignment));
    const std::size_t offset = kAlignment - reinterpret_cast<std::uintptr_t>(block) % kAlignment;
    block[offset - 1] = static_cast<unsigned char>(offset);
    return reinterpret_cast<T*>(block + offset);
  }
  void deallocate(T* p, std::size_t /*n*/) {
    auto* array = reinterpret_cast<unsigned char*>(p);
    ::operator delete(array - array[-1]);
  }
  void construct(T* /*p*/) {}
  void construct(T* p, const T& value) { *p = value; }
  bool operator==(const AlignedAllocator& /*other*/) const { return true; }
  bool operator!=(const AlignedAllocator& /*other*/) const { return false; }
};

using Buffer = std::vector<double, AlignedAllocator<double>>;
using Vector = std::vector<double>;
using Mask = std::vector<char>;

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

template <class Container>
int length(const Container& values) {
  return static_cast<int>(values.size());
}

/// Frees their memory, which clear() would keep.
template <class... Owners>
void release(Owners&... owners) {
  ((owners = Owners()), ...);
}

inline double max_abs(View<double> values) {
  double largest = 0.0;
  for (const double value : values) largest = std::max(largest, std::abs(value));
  return largest;
}

inline double sum_abs(View<double> values) {
  double sum = 0.0;
  for (const double value : values) sum += std::abs(value);
  return sum;
}

/// The upper median, or `fallback` if there are no values.
double median(Vector values, double fallback);

inline bool any(const Mask& mask) {
  return std::any_of(mask.begin(), mask.end(), [](char flag) { return flag != 0; });
}

inline std::vector<int> indices_of(const Mask& mask) {
  std::vector<int> indices;
  for (int i = 0; i < length(mask); ++i) {
    if (mask[i]) indices.push_back(i);
  }
  return indices;
}

}  // namespace debiaslp::detail
