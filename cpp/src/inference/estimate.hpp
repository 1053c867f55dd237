#pragma once

#include "inference/tuning/plug_in_probe.hpp"
#include "inference/tuning/tuning.hpp"
#include "problem/sensitivity.hpp"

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
  std::optional<OptimalSet> optimum;
  std::vector<int> forced;
  Outputs outputs;
  /// For robust intervals of entries; see PlugInProbe::contention.
  Vector contention;
  /// At r and at r/2: starts for the replicates, or for the normal method the solver's final D.
  WarmStart warm[2];
  Vector weights[2];

 private:
  struct Solved {
    Vector x;
    Vector d;
  };

  Solved solve(const Smoothing& smoothing, Context& context);
  void debias(PlugInProbe& probe, Context& context);
};

}  // namespace debiaslp::detail
