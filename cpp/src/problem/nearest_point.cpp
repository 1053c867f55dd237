#include "problem/nearest_point.hpp"

namespace debiaslp::detail {
namespace {

// A short proximal step keeps Newton's method from meeting many bounds at once, and a long one
// converges quickly. The Newton system's condition is about the square of the step.
constexpr double kFirstStep = 10.0;
constexpr double kStepGrowth = 10.0;
constexpr double kLongestStep = 1e6;
// Nearly parallel rows leave a direction so flat that this many steps do not cross it. Only then
// is a worse condition worth a still longer step.
constexpr int kSlowSteps = 20;
constexpr double kLongestSlowStep = 1e11;
// Both are several times what the hardest tested programs take.
constexpr int kMostProximalSteps = 200;
constexpr int kMostNewtonSteps = 200;
// Reduced costs and the soft rows' multipliers are right to this share of the distance.
constexpr double kOptimality = 1e-9;
// The share of a row's terms that is lost in summing them.
constexpr double kRowRounding = 1e-14;
// In units of that rounding: the error that the hard rows aim at, and the error at which they may
// stall, since rounded data need not meet them exactly. The solve that follows judges that.
constexpr double kAimedError = 4.0;
constexpr double kStalledError = 1e8;

SparseMatrix with_identity(SparseMatrix a) {
  for (int i = 0; i < a.rows(); ++i) a.append_column(SparseVector{{i, 1.0}});
  return a;
}

}  // namespace

NearestPoint::NearestPoint(const SparseMatrix& a, Mask soft, Vector lower, Vector upper,
                           Context& context)
    : soft_(std::move(soft)),
      lower_(std::move(lower)),
      upper_(std::move(upper)),
      augmented_(with_identity(a), context),
      newton_(augmented_),
      gradient_(soft_.size()),
      gathered_(lower_.size()),
      weights_(lower_.size() + soft_.size()) {}

void NearestPoint::measure(const Vector& b) {
  excess_.assign(b.size(), 0.0);
  rounding_.assign(b.size(), kRowRounding);
  for (int j = 0; j < length(lower_); ++j) {
    const double x = clipped(j);
    if (x == 0.0) continue;
    for (const Entry& entry : augmented_.matrix.column(j)) {
      excess_[entry.index] += entry.value * x;
      rounding_[entry.index] += kRowRounding * std::abs(entry.value * x);
    }
  }
  for (int i = 0; i < length(b); ++i) {
    excess_[i] -= b[i];
    gradient_[i] = excess_[i] + softness(i) * (soft_[i] ? dual_[i] : dual_[i] - last_dual_[i]);
  }
}

// Along a line the dual's slope is piecewise linear, with a kink wherever x meets a bound.
double NearestPoint::line_search() {
  double slope = 0.0;
  double least_curvature = 0.0;
  for (int i = 0; i < length(direction_); ++i) {
    slope += direction_[i] * gradient_[i];
    least_curvature += softness(i) * direction_[i] * direction_[i];
  }
  if (!(slope < 0.0)) return 0.0;
  double curvature = 0.0;
  kinks_.clear();
  for (int j = 0; j < length(lower_); ++j) {
    const double speed = step_ * gathered_[j];
    if (speed == 0.0) continue;
    const double enters = ((speed > 0.0 ? lower_[j] : upper_[j]) - unclipped_[j]) / speed;
    const double leaves = ((speed > 0.0 ? upper_[j] : lower_[j]) - unclipped_[j]) / speed;
    if (leaves <= 0.0) continue;
    const double own = speed * gathered_[j];
    if (enters > 0.0) {
      kinks_.emplace_back(enters, own);
    } else {
      curvature += own;
    }
    if (leaves < kInfinity) kinks_.emplace_back(leaves, -own);
  }
  const auto total = [&] { return least_curvature + std::max(curvature, 0.0); };
  double at = 0.0;
  std::make_heap(kinks_.begin(), kinks_.end(), std::greater<>());
  while (!kinks_.empty() && slope + total() * (kinks_.front().first - at) < 0.0) {
    const auto [kink, change] = kinks_.front();
    std::pop_heap(kinks_.begin(), kinks_.end(), std::greater<>());
    kinks_.pop_back();
    slope += total() * (kink - std::exchange(at, kink));
    curvature += change;
  }
  return at - slope / total();
}

/// Until each row's gradient is within `tolerance` or its rounding. False if it stopped short.
bool NearestPoint::minimize_dual(const Vector& b, double tolerance, Context& context) {
  const int columns = length(lower_);
  for (int steps = 0;; ++steps) {
    context.check();
    measure(b);
    bool converged = true;
    for (int i = 0; i < length(b); ++i) {
      converged = converged && std::abs(gradient_[i]) <= rounding_[i] + tolerance * softness(i);
    }
    if (converged || steps == kMostNewtonSteps) return converged;
    for (int j = 0; j < columns; ++j) weights_[j] = clipped(j) == unclipped_[j] ? step_ : 0.0;
    for (int i = 0; i < length(b); ++i) weights_[columns + i] = softness(i);
    newton_.factor(weights_.data(), context);
    direction_ = gradient_;
    newton_.solve(direction_.data());
    for (double& value : direction_) value = -value;
    for (int j = 0; j < columns; ++j) {
      gathered_[j] = dot(augmented_.matrix.column(j), direction_.data());
    }
    const double distance = line_search();
    if (!(distance > 0.0)) return false;
    for (int i = 0; i < length(b); ++i) dual_[i] += distance * direction_[i];
    // Updating it, rather than forming it from the dual, loses no digits to cancellation.
    for (int j = 0; j < columns; ++j) unclipped_[j] += distance * step_ * gathered_[j];
  }
}

bool NearestPoint::solve(const Vector& b, Vector& x, Context& context) {
  dual_.assign(b.size(), 0.0);
  step_ = kFirstStep;
  double last_error = kInfinity;
  for (int steps = 0; steps < kMostProximalSteps; ++steps) {
    last_dual_ = dual_;
    unclipped_ = x;
    for (int j = 0; j < length(x); ++j) {
      unclipped_[j] += step_ * dot(augmented_.matrix.column(j), dual_.data());
    }
    double tolerance = kOptimality;
    for (int i = 0; i < length(b); ++i) {
      if (soft_[i]) tolerance = std::max(tolerance, kOptimality * std::abs(dual_[i]));
    }
    bool optimal = minimize_dual(b, tolerance, context);
    tolerance += max_abs(rounding_);
    for (int j = 0; j < length(x); ++j) {
      optimal = optimal && std::abs(clipped(j) - x[j]) <= step_ * tolerance;
      x[j] = clipped(j);
    }
    double error = 0.0;
    for (int i = 0; i < length(b); ++i) {
      if (!soft_[i]) error = std::max(error, std::abs(excess_[i]) / rounding_[i]);
    }
    const bool stalled = 2.0 * error > std::exchange(last_error, error) && step_ >= kLongestStep;
    if (optimal && error <= (stalled ? kStalledError : kAimedError)) return true;
    step_ = std::min(kStepGrowth * step_, steps < kSlowSteps ? kLongestStep : kLongestSlowStep);
  }
  return false;
}

}  // namespace debiaslp::detail
