#pragma once

#include <cstddef>
#include <vector>

namespace debiaslp {

/// A borrowed, read-only array. The library copies whatever it keeps.
template <class T>
class View {
 public:
  View() = default;
  View(const T* data, std::size_t size) : data_(data), size_(size) {}
  template <class Allocator>
  View(const std::vector<T, Allocator>& values) : data_(values.data()), size_(values.size()) {}

  const T* data() const { return data_; }
  std::size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  const T* begin() const { return data_; }
  const T* end() const { return data_ + size_; }
  const T& operator[](std::size_t i) const { return data_[i]; }

 private:
  const T* data_ = nullptr;
  std::size_t size_ = 0;
};

/// A sparse matrix as (row, column, value) triplets in any order. Duplicates add up.
struct Triplets {
  int rows = 0;
  int columns = 0;
  std::vector<int> row;
  std::vector<int> column;
  std::vector<double> value;

  /// The non-zero entries of a row-major matrix.
  static Triplets from_dense(View<double> matrix, int rows, int columns);
};

}  // namespace debiaslp
