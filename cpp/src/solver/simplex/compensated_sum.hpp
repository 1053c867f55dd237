#pragma once

#include "linalg/sparse_matrix.hpp"

namespace debiaslp::detail {

/// A sum of products with about twice the digits of a double.
class CompensatedSum {
 public:
  explicit CompensatedSum(double start = 0.0) : sum_(start) {}

  void subtract(double a, double b) {
    const double product = a * b;
    const double rest = sum_ - product;
    const double taken = sum_ - rest;
    error_ += (sum_ - (rest + taken)) + (taken - product) - std::fma(a, b, -product);
    sum_ = rest;
  }

  CompensatedSum& subtract(View<Entry> sparse, const double* dense) {
    for (const Entry& entry : sparse) {
      if (dense[entry.index] != 0.0) subtract(entry.value, dense[entry.index]);
    }
    return *this;
  }

  double value() const { return sum_ + error_; }

 private:
  double sum_;
  double error_ = 0.0;
};

/// Σ |sparse · dense|: the size that a sum's error is measured against.
inline double term_size(View<Entry> sparse, const double* dense) {
  double size = 0.0;
  for (const Entry& entry : sparse) size += std::abs(entry.value * dense[entry.index]);
  return size;
}

}  // namespace debiaslp::detail
