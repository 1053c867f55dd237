#pragma once

#include "inference/observed_program.hpp"
#include "inference/tuning/plug_in_probe.hpp"
#include "inference/tuning/tuning.hpp"

namespace debiaslp::detail {

/// The estimate and the plug-in solution at the observed b.
struct Outputs {
  Vector x;
  Vector plug_in;
  /// The cost and then the functionals, of each.
  Vector summaries;
  Vector plug_in_summaries;
};

/// The analysis of the data as observed, which every interval and replicate starts from.
class Estimate {
 public:
  Estimate(Problem given_problem, const Dataset& dataset, InferOptions given, Context& context);

  const Model& model() const { return problem.model(); }
  bool is_robust() const { return options.method == Method::kRobust; }
  /// False if replicates need only their plain cost.
  bool needs_solutions() const { return !is_robust() || options.entrywise || options.functionals; }
  /// False if an infeasible replicate counts as extreme.
  bool projects() const;
  /// The chance that an interval may leave on each side.
  double tail() const { return (1.0 - options.confidence_level) / 2; }

  int summary_count() const;
  void summarize(const Vector& x, Vector& summaries) const;
  void summarize(const PlainSolution& plain, Vector& summaries) const;

  const Problem problem;
  const InferOptions options;
  const Resampler data;
  ObservedProgram observed;
  std::optional<Tuning> tuning;
  OptimalSet optimum;
  Outputs outputs;
  /// The dual of the plug-in solution.
  Vector shadow_prices;
  /// Of every solve but the replicates'.
  Certificate certificate;
  /// For the replicates.
  std::shared_ptr<const WarmStarts> starts;
  /// Kept for the normal method only.
  DebiasedSolution solution;

  /// True if the default r was still too large when its halvings ran out.
  bool halvings_ran_out = false;
  /// For the normal method: true if b lies so near the edge that draws of it are infeasible.
  bool is_near_edge = false;

  // For the robust method.

  /// See entries_in_contention.
  Vector contention;
  /// See PlugInProbe::tied_error.
  double tied_error = 0.0;
  /// The cost's lower end from half-samples, where the data need it.
  double split_low = kInfinity;
  /// How many replicates, from the first on, also have a smoothed draw, and where to solve those.
  int smoothed_draws = 0;
  Anchor smoothed;
  /// How many of them count for the cost and the functionals, whatever `entrywise` is.
  int smoothed_summaries = 0;

 private:
  void prepare_robust_intervals(PlugInProbe& probe, Context& context);
};

}  // namespace debiaslp::detail
