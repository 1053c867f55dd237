#pragma once

#include "linalg/sparse_matrix.hpp"

namespace debiaslp::detail {

/// Short sparse vectors, laid out for their inner products with a dense one. They are sorted by
/// length and interleaved a few at a time, so the loops' branches are predictable and their sums
/// independent.
class SlicedMatrix {
 public:
  /// The product with column j will be added to out[label[j]].
  SlicedMatrix(const SparseMatrix& a, const std::vector<int>& label);

  /// out += aᵀ x
  void add_transposed_product(const double* x, double* out) const;

 private:
  // Enough sums to hide the latency of an addition.
  static constexpr int kLanes = 4;

  struct Slice {
    int depth;
    int label[kLanes];
  };
  struct Layer {
    double value[kLanes];
    int index[kLanes];
  };

  std::vector<Slice> slices_;
  std::vector<Layer> layers_;
};

}  // namespace debiaslp::detail
