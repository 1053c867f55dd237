#include "solver/sensitivity.hpp"

#include "kernels/kernels.hpp"

namespace debiaslp::detail {
namespace {

// The range of weights that a general matrix's factorization resolves, with digits to spare.
constexpr double kWeightRange = 1e8;
// In a Laplacian, a weight this many times the weak ones, for each row, is infinite to seven
// digits. A larger one would need refinement.
constexpr double kLaplacianRange = 1e7;
constexpr int kRefinements = 12;

}  // namespace

Sensitivity::Sensitivity(std::unique_ptr<Constraints> a, const StandardForm& form, View<double> d,
                         double weak, double tolerance, Context& context)
    : a_(std::move(a)),
      tolerance_(tolerance),
      d_(d.begin(), d.end()),
      x_(d.size()),
      gathered_(d.size()),
      residual_(a_->rows()) {
  const bool laplacian = !form.interior_dual.empty();
  const double cap = laplacian ? kLaplacianRange * a_->rows() * weak : kWeightRange * weak;
  if (max_abs(d) > cap && !(laplacian && tolerance <= kExactSensitivity)) {
    for (double& weight : d_) {
      if (!laplacian) carried_.push_back(weight > cap ? 1.0 - cap / weight : 0.0);
      weight = std::min(weight, cap);
    }
  }
  a_->factor(d_.data(), context);
}

// A huge weight magnifies rounding in the dual, which further solves take out again.
void Sensitivity::meet_constraints(const Vector& y, bool from_zero) {
  double previous = kInfinity;
  for (int round = 0;; ++round) {
    if (from_zero && round == 0) {
      residual_ = y;
    } else {
      a_->multiply(x_.data(), residual_.data());
      double size = std::numeric_limits<double>::min();
      double largest = 0.0;
      double sum = 0.0;  // in which NaN shows
      for (int i = 0; i < length(y); ++i) {
        sum += residual_[i] = y[i] - residual_[i];
        largest = std::max(largest, std::abs(residual_[i]));
        size = std::max(size, std::abs(y[i]));
      }
      error_ = std::isfinite(sum) ? largest / size : kInfinity;
      const bool has_stalled = error_ > 0.5 * previous || round == kRefinements;
      if (round > 0 && (error_ <= tolerance_ || has_stalled)) return;
      previous = round > 0 ? error_ : kInfinity;
    }
    a_->solve(residual_.data());
    a_->gather_all(residual_.data(), gathered_.data());
    kernels().add_products(d_.data(), gathered_.data(), length(x_), x_.data());
  }
}

const Buffer& Sensitivity::apply(const Vector& y) {
  std::fill(x_.begin(), x_.end(), 0.0);
  meet_constraints(y, true);
  // Proximal rounds undo the cap.
  for (int round = 0; round < 2 && !carried_.empty(); ++round) {
    for (int j = 0; j < length(x_); ++j) x_[j] *= carried_[j];
    meet_constraints(y, false);
  }
  return x_;
}

}  // namespace debiaslp::detail
