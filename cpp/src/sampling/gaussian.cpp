#include <debiaslp/data.hpp>

#include "problem/model.hpp"
#include "sampling/rounding.hpp"
#include "sampling/sampler.hpp"
#include "support/checks.hpp"

namespace debiaslp {
namespace detail {
namespace {

/// mean + root · N(0, I). Fixed values have a root without columns.
class Gaussian final : public Sampler {
 public:
  Gaussian(View<double> mean, SparseMatrix root) : root_(std::move(root)) {
    estimate.assign(mean.begin(), mean.end());
    standard_error.assign(mean.size(), 0.0);
    if (root_.columns() > 0) rounding_step = decimal_step(mean);
    for (int j = 0; j < root_.columns(); ++j) {
      for (const Entry& entry : root_.column(j)) {
        standard_error[entry.index] += entry.value * entry.value;
      }
    }
    for (double& value : standard_error) value = std::sqrt(value);
  }

  void draw(Random& random, double* out) const override {
    std::copy(estimate.begin(), estimate.end(), out);
    for (int j = 0; j < root_.columns(); ++j) add_scaled(root_.column(j), random.normal(), out);
  }

  void visit_root(const ColumnVisitor& visit) const override {
    for (int j = 0; j < root_.columns(); ++j) visit(root_.column(j));
  }

  double variance_of(const double* weights) const override {
    double variance = 0.0;
    for (int j = 0; j < root_.columns(); ++j)
      variance += std::pow(dot(root_.column(j), weights), 2);
    return variance;
  }

  bool is_gaussian() const override { return true; }

 private:
  SparseMatrix root_;
};

}  // namespace

std::shared_ptr<Sampler> gaussian_sampler(View<double> mean, SparseMatrix root) {
  return std::make_shared<Gaussian>(mean, std::move(root));
}

}  // namespace detail

Data Data::gaussian(View<double> mean, View<double> covariance) {
  detail::require_finite(mean, "mean");
  return Data(std::make_shared<detail::Gaussian>(
      mean, detail::covariance_root(covariance, detail::length(mean))));
}

Data Data::fixed(View<double> values) {
  detail::Vector finite(values.begin(), values.end());
  std::replace(finite.begin(), finite.end(), detail::kInfinity, 0.0);
  detail::require_finite(finite, "values");
  std::replace_copy(values.begin(), values.end(), finite.begin(), detail::kInfinity,
                    detail::kSwitchedOff);
  auto sampler =
      std::make_shared<detail::Gaussian>(finite, detail::SparseMatrix(detail::length(values)));
  sampler->given.assign(values.begin(), values.end());
  return Data(std::move(sampler));
}

}  // namespace debiaslp
