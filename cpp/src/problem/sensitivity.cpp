#include "problem/sensitivity.hpp"

namespace debiaslp::detail {
namespace {

// The range of weights that a general matrix's factorization resolves, with digits to spare.
constexpr double kWeightRange = 1e8;
constexpr int kRefinements = 6;

}  // namespace

Sensitivity::Sensitivity(const StandardForm& form, View<double> d, double weak, Context& context)
    : a_(*form.a), d_(d.begin(), d.end()), x_(d.size()), gathered_(d.size()), residual_(a_.rows()) {
  const double cap = kWeightRange * weak;
  if (form.interior_dual.empty() && max_abs(d) > cap) {
    for (double& weight : d_) {
      carried_.push_back(weight > cap ? 1.0 - cap / weight : 0.0);
      weight = std::min(weight, cap);
    }
  }
  a_.factor(d_.data(), context);
}

// A huge weight magnifies rounding in the dual, which further solves take out again.
void Sensitivity::meet_constraints(const Vector& y, bool from_zero) {
  const double tolerance = tolerance_ * max_abs(y);
  double previous = kInfinity;
  for (int round = 0; round < kRefinements; ++round) {
    if (from_zero && round == 0) {
      residual_ = y;
    } else {
      a_.multiply(x_.data(), residual_.data());
      for (int i = 0; i < length(y); ++i) residual_[i] = y[i] - residual_[i];
      const double error = max_abs(residual_);
      if (round > 0 && (error <= tolerance || error > 0.5 * previous)) return;
      previous = round > 0 ? error : kInfinity;
    }
    a_.solve(residual_.data());
    a_.gather_all(residual_.data(), gathered_.data());
    for (int j = 0; j < length(x_); ++j) x_[j] += d_[j] * gathered_[j];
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

void Sensitivity::apply(Backend& backend, View<double> db, Vector& dx) {
  backend.lower_change(db, standard_db_);
  backend.lift_change(apply(standard_db_), db, dx);
}

// Projects an irregular vector onto the kernel of the optimal support's columns.
OptimalSet::OptimalSet(const Presolve& presolve, Backend& backend, const StandardForm& form,
                       BarrierSolver& solver, Context& context) {
  backend.optimal_face(solver, standard_x, support, context);
  unidentified = presolve.unbounded_variables();
  is_unique = unidentified.empty();
  // A network's x is a vertex, so it is the only optimum if no other arc can be used.
  const auto is_used = [](double x) { return x > 0.0; };
  if (!form.interior_dual.empty() && std::count_if(standard_x.begin(), standard_x.end(), is_used) ==
                                         std::count(support.begin(), support.end(), 1)) {
    return;
  }
  Vector probe(support.size(), 0.0);
  for (const int j : indices_of(support)) probe[j] = std::sin(1.0 + j * (1.0 + 1e-3 * (j % 997)));
  Vector image(form.a->rows());
  form.a->multiply(probe.data(), image.data());
  Sensitivity projection(form, Vector(support.begin(), support.end()), 1.0, context);
  const Buffer& explained = projection.apply(image);
  for (int j = 0; j < length(probe); ++j) {
    probe[j] = std::abs(probe[j] - explained[j]) > 1e-7 ? probe[j] - explained[j] : 0.0;
  }

  if (max_abs(probe) == 0.0) return;
  is_unique = false;
  backend.lift_change(probe, {}, drift);
  for (int j = 0; j < length(drift); ++j) {
    if (drift[j] != 0.0) unidentified.push_back(j);
  }
  std::sort(unidentified.begin(), unidentified.end());
  unidentified.erase(std::unique(unidentified.begin(), unidentified.end()), unidentified.end());
}

}  // namespace debiaslp::detail
