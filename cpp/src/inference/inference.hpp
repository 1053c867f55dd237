#pragma once

#include "inference/bootstrap/tally.hpp"
#include "inference/intervals/bracket.hpp"

namespace debiaslp::detail {

class Replicator;

/// One analysis of a minimum: an estimate, and either its replicates so far or its finished normal
/// intervals. The options must have been checked.
class Inference {
 public:
  Inference(const Problem& problem, const Dataset& data, const InferOptions& options,
            Context& context);

  /// 0 for the normal method.
  int planned() const { return tally_ ? estimate_.options.n_resamples : 0; }
  int completed() const { return tally_ ? tally_->completed() : 0; }
  /// Adds the replicates in [first, last) that it lacks.
  void run(int first, int last, Context& context);
  /// Adds one, if it lacks it. Each thread passes its own replicator, which is made on first use.
  void run_one(int replicate, std::unique_ptr<Replicator>& replicator, Context& context);

  /// See Analysis.
  Vector take();
  void merge(View<double> summary);

  Fit fit(Context& context) const;
  /// For the robust method.
  CostTerms cost_terms() const;

  const Estimate& estimate() const { return estimate_; }
  /// For the bootstrap methods.
  Tally& tally() { return *tally_; }
  const Tally& tally() const { return *tally_; }

 private:
  Fit point_estimates() const;
  void add_bootstrap_intervals(Fit& fit, Context& context) const;
  double own_fingerprint();

  Estimate estimate_;
  std::optional<Tally> tally_;
  Fit normal_fit_;
  std::optional<double> fingerprint_;
};

}  // namespace debiaslp::detail
