#include "problem/workspace_state.hpp"
#include "solver/sensitivity.hpp"

namespace debiaslp::detail {
namespace {

// The probe's entries are about 1, and its projection is far more exact than this.
constexpr double kLeastDrift = 1e-7;

/// An irregular vector's projection onto the kernel of the support's columns.
Vector kernel_direction(const Backend& backend, const StandardForm& form, const Mask& support,
                        Context& context) {
  Vector probe(support.size(), 0.0);
  for (const int j : indices_of(support)) probe[j] = std::sin(1.0 + j * (1.0 + 1e-3 * (j % 997)));
  Vector image(form.a->rows());
  form.a->multiply(probe.data(), image.data());
  Sensitivity projection(backend.new_constraints(), form, Vector(support.begin(), support.end()),
                         1.0, kExactSensitivity, context);
  const Buffer& explained = projection.apply(image);
  for (int j = 0; j < length(probe); ++j) {
    probe[j] = std::abs(probe[j] - explained[j]) > kLeastDrift ? probe[j] - explained[j] : 0.0;
  }
  return probe;
}

}  // namespace

OptimalSet Workspace::optimal_set(const Penalty& penalty, Context& context) {
  Backend& backend = *state_->backend;
  const StandardForm& form = state_->use_form(penalty.is_barrier(), context);
  Vector x;
  Mask support;
  backend.optimal_face(state_->solver, x, support, context);
  OptimalSet set;
  set.forced = backend.forced_variables();
  set.unidentified = state_->presolve.unbounded_variables();
  set.is_unique = set.unidentified.empty();
  // A network's x is a vertex, so it is the only optimum if no other arc can be used.
  const auto used = std::count_if(x.begin(), x.end(), [](double value) { return value > 0.0; });
  if (!form.interior_dual.empty() && used == std::count(support.begin(), support.end(), 1)) {
    return set;
  }
  const Vector direction = kernel_direction(backend, form, support, context);
  if (max_abs(direction) == 0.0) return set;

  set.is_unique = false;
  backend.lift_change(direction, {}, set.drift);
  Mask moves(set.drift.size(), 0);
  for (int j = 0; j < length(moves); ++j) moves[j] = static_cast<char>(set.drift[j] != 0.0);
  for (const int j : set.unidentified) moves[j] = 1;
  set.unidentified = indices_of(moves);
  return set;
}

}  // namespace debiaslp::detail
