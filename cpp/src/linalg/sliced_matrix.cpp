#include "linalg/sliced_matrix.hpp"

namespace debiaslp::detail {

SlicedMatrix::SlicedMatrix(const SparseMatrix& a, const std::vector<int>& label) {
  const std::vector<int> order = a.longest_columns_first();
  for (int first = 0; first < length(order); first += kLanes) {
    Slice slice{length(a.column(order[first])), {}};
    const std::size_t top = layers_.size();
    layers_.resize(top + slice.depth);
    for (int lane = 0; lane < kLanes; ++lane) {
      // A short lane is filled up with zeros, and a spare one adds zero to the last column.
      const bool spare = first + lane >= length(order);
      const int j = spare ? order.back() : order[first + lane];
      slice.label[lane] = label[j];
      const View<Entry> column = a.column(j);
      for (int k = 0; k < slice.depth; ++k) {
        const Entry& entry = column[std::min(k, length(column) - 1)];
        layers_[top + k].index[lane] = entry.index;
        layers_[top + k].value[lane] = spare || k >= length(column) ? 0.0 : entry.value;
      }
    }
    slices_.push_back(slice);
  }
  layers_.shrink_to_fit();
}

void SlicedMatrix::add_transposed_product(const double* x, double* out) const {
  const Layer* layer = layers_.data();
  for (const Slice& slice : slices_) {
    double sum[kLanes] = {};
    for (const Layer* end = layer + slice.depth; layer != end; ++layer) {
      for (int lane = 0; lane < kLanes; ++lane) {
        sum[lane] += layer->value[lane] * x[layer->index[lane]];
      }
    }
    for (int lane = 0; lane < kLanes; ++lane) out[slice.label[lane]] += sum[lane];
  }
}

}  // namespace debiaslp::detail
