// Workspace's points on the central path: the pilot that the rule for r reads, and the starts of
// the replicates.
#include "problem/workspace_state.hpp"
#include "solver/tolerances.hpp"

namespace debiaslp::detail {
namespace {

// As a multiple of the typical reduced cost: a prohibitive one counts as no more than this.
constexpr double kProhibitiveRatio = 100.0;
// The pilot only sets a scale, so z s may be half off its target.
constexpr double kPilotTolerance = 0.5;
// On a working set, s is read from x, which must then be nearer its target.
constexpr double kWorkingPilotTolerance = 0.05;
// A network's start is feasible in the dual, and so recovers quickly from being too near the
// boundary. One that is ready for this share of the disturbance takes the fewest steps.
constexpr double kNetworkDisturbance = 0.3;

}  // namespace

Scales Workspace::scales(bool interior, Context& context) {
  const StandardForm& form = state_->use_form(interior, context);
  return {form.a->columns(), form.typical_cost, form.typical_unit(),
          state_->backend->has_single_point()};
}

// The log penalty's solutions are the central path.
bool Workspace::State::centre_on_working_set(double mu, Context& context) {
  if (backend->working_set_use() != WorkingSetUse::kAlways) return false;
  last_on_working_set = {};
  StandardForm rough = form;
  rough.accuracy = kWorkingPilotTolerance / tolerances::stop::kCentred;
  const PenaltyPtr log = log_penalty();
  const Smoothing smoothing{log.get(), mu / form.typical_cost, form.typical_cost};
  const Buffer& x = working_set.x();
  return working_set.solve(backend->dense_network(context), rough, smoothing, solver, context) &&
         std::all_of(x.begin(), x.end(), [](double flow) { return flow > 0.0; });
}

// The central path is continuous in b, unlike the plain dual at a degenerate vertex.
double Workspace::pilot(double mu, double threshold, Context& context) {
  State& state = *state_;
  const StandardForm& form = state.use_form(true, context);
  BarrierSolver& solver = state.solver;
  const bool is_working = state.centre_on_working_set(mu, context);
  state.pilot = is_working ? solver.last_point()
                           : solver.centre(form, {}, mu, kPilotTolerance, nullptr, context);
  const View<double> x = is_working ? View<double>(state.working_set.x()) : solver.x();

  alignas(64) double s[kBlock];
  alignas(64) double logarithm[kBlock];
  const double prohibitive = std::log(kProhibitiveRatio * form.typical_cost);
  double sum = 0.0;
  double total_weight = 0.0;
  for (int first = 0; first < length(x); first += kBlock) {
    const int count = std::min(kBlock, length(x) - first);
    for (int k = 0; k < count; ++k) s[k] = is_working ? mu / x[first + k] : solver.s()[first + k];
    kernels().log(s, count, logarithm);
    for (int k = 0; k < count; ++k) {
      const double square = std::pow(x[first + k] / threshold, 2);
      const double weight = 1.0 / (1.0 + square * square);
      sum += weight * std::min(logarithm[k], prohibitive);
      total_weight += weight;
    }
  }
  return std::exp(sum / total_weight);
}

std::shared_ptr<const WarmStarts> Workspace::plain_starts(Context& context) {
  return warm_starts({}, 0.0, context);
}

std::shared_ptr<const WarmStarts> Workspace::warm_starts(const Smoothing& smoothing,
                                                         double disturbance, Context& context) {
  State& state = *state_;
  auto starts = std::make_shared<WarmStarts>();
  plain(context);
  starts->basis = state.backend->basis(context);
  if (smoothing.r == 0.0) return starts;
  const StandardForm& form = state.use_form(smoothing.penalty->is_barrier(), context);
  if (!form.interior_dual.empty()) disturbance *= kNetworkDisturbance;
  const WorkingSetUse use = state.backend->working_set_use();
  state.last_on_working_set = {};
  starts->uses_working_set =
      use == WorkingSetUse::kAlways ||
      (use == WorkingSetUse::kOnTrial &&
       state.working_set.passes_trial(state.backend->dense_network(context), form, smoothing,
                                      state.solver, context));
  starts->start_share = state.working_set.start_share();
  if (starts->uses_working_set) return starts;
  starts->at_r = state.solver.approach(form, smoothing, disturbance, &state.pilot, context);
  starts->at_half_r =
      state.solver.approach(form, smoothing.halved(), disturbance, &starts->at_r, context);
  return starts;
}

}  // namespace debiaslp::detail
