#include "inference/estimate.hpp"

#include <debiaslp/limits.hpp>

#include "inference/linear_map.hpp"
#include "inference/tuning/bias_guard.hpp"
#include "support/checks.hpp"

namespace debiaslp::detail {
namespace {

// A bound on the halvings keeps the rate of r.
constexpr int kMostHalvings = 12;

InferOptions checked(InferOptions options, const Model& model) {
  require_valid(options.penalty, options.r.value_or(1.0), options.cost_scale.value_or(1.0));
  if (!(options.confidence_level > 0.0 && options.confidence_level < 1.0)) {
    throw InputError(text("confidence_level is ", options.confidence_level,
                          ". Pass a fraction between 0 and 1, such as 0.95."));
  }
  if (options.method != Method::kNormal &&
      (options.n_resamples < 1 || options.n_resamples > static_cast<int>(limits::kResamples))) {
    throw InputError(text("n_resamples is ", options.n_resamples,
                          ". Pass a number from 1 to the limit of ", limits::kResamples, "."));
  }
  if (options.functionals) {
    require_length(options.functionals->map().inputs(), model.variables(), "Each of functionals",
                   "one for each entry of x, in C order");
  }
  return options;
}

}  // namespace

Estimate::Estimate(Problem given_problem, const Dataset& dataset, InferOptions given,
                   Context& context)
    : problem(std::move(given_problem)),
      options(checked(std::move(given), model())),
      data(model(), dataset, context),
      presolve(model().presolve(data.b(), {data.sigma(), true, !options.r}, context)),
      work(*presolve) {
  Backend& backend = *work->backend;
  backend.load(data.b(), context);
  tuning.emplace(*presolve, data, options, *work, context);
  const bool finds_contention = options.method == Method::kRobust && options.entrywise &&
                                model().is_network() && tuning->noise > 0.0;
  Vector dual;
  backend.solve_plain(work->solver, outputs.plug_in, finds_contention ? &dual : nullptr, context);
  work->form = backend.standard_form(options.penalty->is_barrier(), context);
  optimum.emplace(*presolve, backend, work->form, work->solver, context);
  forced = backend.forced_variables();

  const Smoothing& smoothing = tuning->smoothing;
  PlugInProbe probe(model(), *presolve, data, outputs.plug_in, optimum->unidentified, false);
  if (smoothing.r == 0.0) {
    outputs.x = outputs.plug_in;
  } else {
    debias(probe, context);
  }
  if (finds_contention) {
    PlugInProbe duals(model(), *presolve, data, outputs.plug_in, {}, true);
    duals.extend(kProbeDraws, context);
    contention = duals.contention(dual);
  }
  summarize(outputs.x, outputs.summaries);
  summarize(outputs.plug_in, outputs.plug_in_summaries);
  if (options.method == Method::kNormal) return;
  if (smoothing.r > 0.0 && !backend.suits_working_set()) {
    warm[0] = work->solver.approach(work->form, smoothing, tuning->noise, &tuning->pilot, context);
    warm[1] =
        work->solver.approach(work->form, smoothing.halved(), tuning->noise, &warm[0], context);
  }
  work.reset();
}

Estimate::Solved Estimate::solve(const Smoothing& smoothing, Context& context) {
  Solved result;
  work->solve(smoothing, &tuning->pilot, result.x, context);
  if (options.method == Method::kNormal) result.d = work->weights();
  return result;
}

// A default r is halved until the guard accepts it. Each halving costs one more solve.
void Estimate::debias(PlugInProbe& probe, Context& context) {
  const auto combined = [this](const Solved& stronger, const Solved& weaker) {
    Vector x = weaker.x;
    extrapolate(stronger.x, x);
    work->backend->restore_unpenalized(x);
    return x;
  };
  Smoothing& smoothing = tuning->smoothing;
  Solved at_r = solve(smoothing, context);
  Solved at_half = solve(smoothing.halved(), context);
  outputs.x = combined(at_r, at_half);
  for (int count = 0; count < kMostHalvings && !options.r; ++count) {
    if (is_near_plug_in(probe, outputs.x, outputs.plug_in, context)) break;
    Solved at_quarter = solve(smoothing.halved().halved(), context);
    Vector finer = combined(at_half, at_quarter);
    if (is_stable_under_halving(probe, outputs.x, finer, outputs.plug_in)) break;
    smoothing = smoothing.halved();
    at_r = std::exchange(at_half, std::move(at_quarter));
    outputs.x = std::move(finer);
  }
  weights[0] = std::move(at_r.d);
  weights[1] = std::move(at_half.d);
}

int Estimate::summary_count() const {
  return 1 + (options.functionals ? options.functionals->map().outputs() : 0);
}

void Estimate::summarize(const Vector& x, Vector& summaries) const {
  summaries.resize(summary_count());
  summaries[0] = model().value(x);
  if (options.functionals) options.functionals->map().apply(x, summaries.data() + 1);
}

}  // namespace debiaslp::detail
