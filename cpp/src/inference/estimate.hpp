#pragma once

#include "inference/tuning/tuning.hpp"

namespace debiaslp::detail {

/// The estimate and the plug-in solution at one b.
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
  int summary_count() const;
  void summarize(const Vector& x, Vector& summaries) const;

  const Problem problem;
  const InferOptions options;
  const Resampler data;
  const std::shared_ptr<const Presolve> presolve;
  /// Holds the data's b. Kept for the normal method only.
  std::optional<Workspace> work;
  std::optional<Tuning> tuning;
  OptimalSet optimum;
  Outputs outputs;
  /// The dual of the plug-in solution.
  Vector shadow_prices;
  /// For robust intervals of entries; see arcs_in_contention.
  Vector contention;
  /// For the replicates.
  std::shared_ptr<const WarmStarts> starts;
  /// Kept for the normal method only.
  DebiasedSolution solution;

 private:
  void halve_until_unbiased(Context& context);
};

}  // namespace debiaslp::detail
