#include "linalg/product_form.hpp"

namespace debiaslp::detail {
namespace {

// A row takes some microseconds.
constexpr int kRowsPerCheck = 256;

}  // namespace

void ProductForm::reset(int rows, int columns) {
  columns_ = columns;
  p_.assign(static_cast<std::size_t>(rows) * columns, 0.0);
  beta_.resize(p_.size());
  pivot_.assign(rows, 1.0);
  noise_.assign(rows, 0.0);
}

void ProductForm::set_singular(int i, double noise) { pivot_[i] = noise_[i] = noise; }

// All the rank-one updates advance together, a row at a time. sums(j, l) is the running sum with
// which factor j is inverted on the later column l.
void ProductForm::factor(Context& context) {
  const std::size_t columns = columns_;
  Vector weight(columns, 1.0);  // what is left of each update for the rows to come
  sums_.assign(columns * columns, 0.0);
  rows_.clear();
  for (int i = 0; i < length(pivot_); ++i) {
    if (i % kRowsPerCheck == 0) context.check();
    double* p = p_.data() + i * columns;
    double* beta = beta_.data() + i * columns;
    double pivot = pivot_[i];
    if (std::any_of(p, p + columns, [](double value) { return value != 0.0; })) {
      rows_.push_back(i);
      for (std::size_t j = 0; j < columns; ++j) {
        const double own = p[j];
        const double grown = pivot + weight[j] * own * own;
        const double share = weight[j] / grown;
        const double multiplier = beta[j] = share * own;
        weight[j] = share * pivot;
        pivot = grown;
        double* sum = sums_.data() + j * columns;
        for (std::size_t l = j + 1; l < columns; ++l) {
          p[l] -= own * sum[l];
          sum[l] += multiplier * p[l];
        }
      }
    }
    pivot_[i] = pivot > 2.0 * noise_[i] ? 1.0 / pivot : 0.0;
  }
}

void ProductForm::solve(double* x) {
  const std::size_t columns = columns_;
  sums_.assign(columns, 0.0);
  for (const int i : rows_) {
    double value = x[i];
    for (std::size_t j = 0; j < columns; ++j) {
      value -= p_[i * columns + j] * sums_[j];
      sums_[j] += beta_[i * columns + j] * value;
    }
    x[i] = value;
  }
  for (int i = 0; i < length(pivot_); ++i) x[i] *= pivot_[i];
  sums_.assign(columns, 0.0);
  for (auto i = rows_.rbegin(); i != rows_.rend(); ++i) {
    double value = x[*i];
    for (std::size_t j = columns; j-- > 0;) {
      value -= beta_[*i * columns + j] * sums_[j];
      sums_[j] += p_[*i * columns + j] * value;
    }
    x[*i] = value;
  }
}

}  // namespace debiaslp::detail
