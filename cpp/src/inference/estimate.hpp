#pragma once

#include "inference/sensitivity.hpp"
#include "inference/tuning.hpp"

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
  Estimate(Problem problem, const Dataset& dataset, InferOptions given, Context& context);
  Estimate(const Estimate&) = delete;
  Estimate& operator=(const Estimate&) = delete;
  ~Estimate() = default;

  const Model& model() const { return problem_.model(); }
  int summary_count() const;
  void summarize(const Vector& x, Vector& summaries) const;

 private:
  Problem problem_;

 public:
  const InferOptions options;
  const Resampler data;
  const std::shared_ptr<const Program> program;
  std::optional<Tuning> tuning;
  std::optional<OptimalSet> optimum;
  std::vector<int> forced;
  Outputs outputs;
  /// For the solves at r and at r/2.
  WarmStart warm[2];
  /// For the normal method: what those solves left.
  std::vector<Workspace> workspaces;
};

}  // namespace debiaslp::detail
