#include "api/arguments.hpp"

#include <debiaslp/limits.hpp>

#include "inference/linear_map.hpp"
#include "support/checks.hpp"

namespace debiaslp::detail {

namespace {

// Vector code may round differently, but by far less.
constexpr double kSlopeAgreement = 1e-9;

/// A penalty that was copied from another may still have the other's `slopes`. Every solution would
/// then fail its check, for no reason that the caller could see.
void require_consistent_slopes(const Penalty& penalty) {
  constexpr int kPoints = 3;
  alignas(64) const double u[kPoints] = {-2.5, -0.7, penalty.is_barrier() ? -0.2 : 1.3};
  alignas(64) double many[kPoints];
  penalty.slopes(u, kPoints, many);
  for (int i = 0; i < kPoints; ++i) {
    const double one = penalty.slope(u[i]);
    if (!(std::abs(many[i] - one) > kSlopeAgreement * std::abs(one))) continue;
    throw InputError(text("penalty '", penalty.name(), "' has slope(", u[i], ") = ", one,
                          ", but its slopes() gives ", many[i],
                          " there. Make slopes() compute the same function, or delete it."));
  }
}

}  // namespace

void require_valid(const PenaltyPtr& penalty, double r, double cost_scale) {
  if (!penalty) throw InputError("penalty is null. Pass one, such as exp_penalty().");
  require_consistent_slopes(*penalty);
  if (!(r == 0.0 || (r >= 1.0 / kLargestInput && r <= kLargestInput))) {
    throw InputError(text("r is ", r,
                          ". Pass a positive strength between 1e-100 and 1e100, or 0 "
                          "for the plain program."));
  }
  if (!(cost_scale >= 1.0 / kLargestInput && cost_scale <= kLargestInput)) {
    throw InputError(text("cost_scale is ", cost_scale,
                          ". Pass a positive divisor for the costs, between 1e-100 and 1e100."));
  }
}

void require_valid_level(double confidence_level) {
  if (!(confidence_level > 0.0 && confidence_level < 1.0)) {
    throw InputError(text("confidence_level is ", confidence_level,
                          ". Pass a fraction between 0 and 1, such as 0.95."));
  }
}

void require_valid_resamples(int n_resamples) {
  if (n_resamples < 1 || n_resamples > static_cast<int>(limits::kResamples)) {
    throw InputError(text("n_resamples is ", n_resamples, ". Pass a number from 1 to the limit of ",
                          limits::kResamples, "."));
  }
}

InferOptions checked(const InferOptions& options, const Model& model) {
  require_valid(options.penalty, options.r.value_or(1.0), options.cost_scale.value_or(1.0));
  require_valid_level(options.confidence_level);
  if (options.method != Method::kNormal) require_valid_resamples(options.n_resamples);
  if (options.functionals) {
    require_length(options.functionals->map().inputs(), model.variables(), "Each of functionals",
                   "one for each entry of x, in C order");
  }
  return options;
}

void require_valid_rhs(const Model& model, View<double> b) {
  require_length(b.size(), model.constraints, "b", "one value for each constraint");
  Vector finite(b.begin(), b.end());
  for (int i = 0; i < length(b); ++i) {
    if (b[i] != kInfinity) continue;
    model.require_switchable(i, "b");
    finite[i] = 0.0;
  }
  require_finite(finite, "b");
}

}  // namespace debiaslp::detail
