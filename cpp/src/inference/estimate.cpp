#include "inference/estimate.hpp"

#include "inference/intervals/contention.hpp"
#include "inference/linear_map.hpp"
#include "inference/tuning/bias_guard.hpp"

namespace debiaslp::detail {
namespace {

// A bound on the halvings keeps the rate of r.
constexpr int kMostHalvings = 12;

}  // namespace

Estimate::Estimate(Problem given_problem, const Dataset& dataset, InferOptions given,
                   Context& context)
    : problem(std::move(given_problem)),
      options(std::move(given)),
      data(model(), dataset, context),
      presolve(model().presolve(data.b(), {data.sigma(), true, !options.r}, context)),
      work(*presolve) {
  if (options.method == Method::kNormal) work->keep_weights();
  work->load(data.b(), context);
  tuning.emplace(*presolve, data, options, *work, context);
  const PlainSolution& plain = work->plain(context);
  outputs.plug_in = plain.x;
  shadow_prices = plain.dual;
  model().complete_dual(data.b(), {}, shadow_prices);
  if (options.method == Method::kRobust && options.entrywise && model().is_network() &&
      tuning->noise > 0.0) {
    contention = arcs_in_contention(*presolve, data, plain.dual, context);
  }
  optimum = work->optimal_set(*options.penalty, context);
  work->debiased(tuning->smoothing, solution, context);
  if (!options.r && tuning->smoothing.r > 0.0) halve_until_unbiased(context);
  outputs.x = std::move(solution.x);
  summarize(outputs.x, outputs.summaries);
  summarize(outputs.plug_in, outputs.plug_in_summaries);
  if (options.method == Method::kNormal) return;
  solution = {};
  starts = work->warm_starts(tuning->smoothing, tuning->noise, context);
  work.reset();
}

// Each halving costs one more solve.
void Estimate::halve_until_unbiased(Context& context) {
  BiasGuard guard(*presolve, data, outputs.plug_in, optimum.unidentified);
  DebiasedSolution finer;
  for (int count = 0; count < kMostHalvings && !guard.is_near_plug_in(solution.x, context);
       ++count) {
    work->debiased_at_half(solution, finer, context);
    if (guard.is_stable_under_halving(solution.x, finer.x)) break;
    std::swap(solution, finer);
  }
  tuning->smoothing = solution.smoothing;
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
