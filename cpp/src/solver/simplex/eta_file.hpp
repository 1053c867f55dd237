#pragma once

#include "linalg/sparse_matrix.hpp"

namespace debiaslp::detail {

/// A product of matrices that each differ from the identity in one column. It holds the inverse of
/// a basis: both triangular factors, or the updates since they were computed.
class EtaFile {
 public:
  /// Appends the inverse of the identity with column `row` replaced by `pivot` and `others`.
  void append(int row, double pivot, View<Entry> others) {
    if (pivot == 1.0 && others.empty()) return;
    for (const Entry& entry : others) {
      index_.push_back(entry.index);
      value_.push_back(entry.value);
    }
    etas_.push_back({row, length(others), 1.0 / pivot});
  }

  void apply(double* x) const {
    const int* index = index_.data();
    const double* value = value_.data();
    for (const Eta& eta : etas_) {
      if (x[eta.row] != 0.0) {
        const double scale = x[eta.row] *= eta.inverse_pivot;
        for (int e = 0; e < eta.size; ++e) x[index[e]] -= scale * value[e];
      }
      index += eta.size;
      value += eta.size;
    }
  }

  void apply_transposed(double* x) const {
    const int* index = index_.data() + index_.size();
    const double* value = value_.data() + value_.size();
    for (auto eta = etas_.rbegin(); eta != etas_.rend(); ++eta) {
      index -= eta->size;
      value -= eta->size;
      // Two sums, so that one addition need not wait for the other.
      double even = x[eta->row];
      double odd = 0.0;
      int e = 0;
      for (; e + 1 < eta->size; e += 2) {
        even -= value[e] * x[index[e]];
        odd -= value[e + 1] * x[index[e + 1]];
      }
      if (e < eta->size) even -= value[e] * x[index[e]];
      x[eta->row] = (even + odd) * eta->inverse_pivot;
    }
  }

  /// The numbers that one application reads.
  double size() const { return static_cast<double>(value_.size() + etas_.size()); }

  void clear() {
    etas_.clear();
    index_.clear();
    value_.clear();
  }

 private:
  struct Eta {
    int row;
    int size;
    double inverse_pivot;
  };

  std::vector<Eta> etas_;
  std::vector<int> index_;
  Vector value_;
};

}  // namespace debiaslp::detail
