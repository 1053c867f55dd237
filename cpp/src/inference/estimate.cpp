#include "inference/estimate.hpp"

#include "inference/intervals/contention.hpp"
#include "inference/intervals/split_bound.hpp"
#include "inference/linear_map.hpp"
#include "inference/tuning/bias_guard.hpp"
#include "problem/certificate.hpp"

namespace debiaslp::detail {
namespace {

// Smoothed draws only widen an interval, so a rough quantile will do: they accompany a quarter of
// the replicates, and enough of them to put some draws in each tail. Entries need more than the one
// (39 draws at 95%), since the extreme of a thin cell's draws lies far beyond its quantile.
constexpr int kReplicatesPerSmoothedDraw = 4;
constexpr double kSmoothedInSummaryTail = 1.0;
constexpr double kSmoothedInEntryTail = 2.5;

int smoothed_draws_for(int replicates, double tail, double in_tail) {
  const double least = std::round(in_tail / tail) - 1.0;
  return std::max(replicates / kReplicatesPerSmoothedDraw,
                  static_cast<int>(std::min<double>(replicates, least)));
}

}  // namespace

Estimate::Estimate(Problem given_problem, const Dataset& dataset, InferOptions given,
                   Context& context)
    : problem(std::move(given_problem)),
      options(std::move(given)),
      data(model(), dataset, context),
      observed(model(), data, options, projects(), context) {
  Workspace& work = *observed.work;
  outputs.plug_in = work.plain(context).x;
  shadow_prices = work.plain(context).dual;
  model().complete_dual(observed.b, {}, shadow_prices);
  summarize(work.plain(context), outputs.plug_in_summaries);

  if (options.method == Method::kNormal) work.keep_weights();
  tuning.emplace(observed, options, context);
  optimum = work.optimal_set(*options.penalty, context);
  work.debiased(tuning->smoothing, solution, context);
  PlugInProbe probe(observed, outputs.plug_in, optimum.unidentified);
  if (!options.r && tuning->smoothing.r > 0.0) {
    halvings_ran_out =
        !halve_until_unbiased(work, probe, tuning->signal_to_noise, solution, context);
    tuning->smoothing = solution.smoothing;
  }
  outputs.x = std::move(solution.x);
  summarize(outputs.x, outputs.summaries);

  if (options.method == Method::kNormal) {
    // On the edge itself the derivative holds the forced variables still, and so misses the noise.
    if (!optimum.forced.empty() && observed.noise > 0.0) probe.extend(kProbeDraws, context);
    is_near_edge = observed.is_projected || probe.projected() > 0;
  } else {
    solution = {};
    starts = needs_solutions() ? work.warm_starts(tuning->smoothing, observed.noise, context)
                               : observed.anchor.starts;
  }
  certificate = work.take_certificate();
  if (options.method != Method::kNormal) observed.work.reset();
  if (is_robust()) prepare_robust_intervals(probe, context);
  accumulate(certificate, probe.take_certificate());
}

void Estimate::prepare_robust_intervals(PlugInProbe& probe, Context& context) {
  if (max_abs(data.sigma()) > 0.0) {
    probe.extend(options.entrywise ? kProbeDraws : kFirstProbeDraws, context);
    tied_error = probe.tied_error();
    if (options.entrywise) {
      contention = entries_in_contention(observed, probe.duals(), outputs.plug_in,
                                         optimum.unidentified, tail());
    }
  }
  if (any_part(data, &Sampler::needs_split)) {
    DrawSolver solver(observed, observed.anchor);
    split_low = split_bound(observed, solver, tail(), context);
    accumulate(certificate, solver.work.take_certificate());
  }
  if (any_part(data, &Sampler::needs_smoothing)) {
    smoothed_summaries = smoothed_draws_for(options.n_resamples, tail(), kSmoothedInSummaryTail);
    smoothed_draws = options.entrywise
                         ? smoothed_draws_for(options.n_resamples, tail(), kSmoothedInEntryTail)
                         : smoothed_summaries;
    smoothed = observed.anchor_for_smoothed_draws(context);
  }
}

bool Estimate::projects() const {
  if (options.infeasible) return options.infeasible == Infeasible::kProject;
  return options.method != Method::kBasic;
}

int Estimate::summary_count() const {
  return 1 + (options.functionals ? options.functionals->map().outputs() : 0);
}

void Estimate::summarize(const Vector& x, Vector& summaries) const {
  summaries.resize(summary_count());
  summaries[0] = model().value(x);
  if (options.functionals) options.functionals->map().apply(x, summaries.data() + 1);
}

void Estimate::summarize(const PlainSolution& plain, Vector& summaries) const {
  summaries.resize(summary_count());
  summaries[0] = plain.value;
  if (options.functionals) options.functionals->map().apply(plain.x, summaries.data() + 1);
}

}  // namespace debiaslp::detail
