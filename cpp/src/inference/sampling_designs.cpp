#include "inference/sampling_designs.hpp"

#include "inference/intervals/quantile.hpp"
#include "support/checks.hpp"

namespace debiaslp::detail {
namespace {

void widen_around(const Vector& centre, double factor, Vector& low, Vector& high) {
  for (int i = 0; i < length(low); ++i) {
    // A basic interval need not hold its estimate, and no end may move inwards.
    low[i] -= (factor - 1.0) * std::abs(centre[i] - low[i]);
    high[i] += (factor - 1.0) * std::abs(high[i] - centre[i]);
  }
}

}  // namespace

InferOptions with_supplied_draws(InferOptions options, const Dataset& data) {
  int most = 0;
  for (const Data& part : data) most = std::max(most, part.sampler().supplied_draws);
  if (most > 0) options.n_resamples = most;
  return options;
}

void note_supplied_draws(const Estimate& estimate, Fit& fit) {
  const int planned = estimate.options.n_resamples;
  int fewest = 0;
  for (const Part& part : estimate.data.parts()) {
    const int draws = part.sampler().supplied_draws;
    if (draws > 0 && (fewest == 0 || draws < fewest)) fewest = draws;
  }
  if (fewest == 0) return;
  std::vector<Finding>& findings = fit.diagnostics.findings;
  if (tail_rank(fewest, estimate.tail()) < 1.0) {
    const auto is_replaced = [](const Finding& f) { return f.code == "too_few_replicates"; };
    findings.erase(std::remove_if(findings.begin(), findings.end(), is_replaced), findings.end());
    findings.push_back({"too_few_replicates",
                        text("Replicates has only ", fewest,
                             " rows, so the intervals are too narrow. Pass at least ",
                             least_replicates(estimate.tail()),
                             " draws. If the rows are jackknife or balanced repeated replicates, "
                             "pass their scale."),
                        true});
  }
  if (estimate.options.method == Method::kNormal) return;
  findings.push_back(
      {"supplied_draws",
       text("The replicates are the ", planned,
            " rows of Replicates, so n_resamples has no effect.",
            fewest < planned ? text(" The rows of the part that has only ", fewest, " repeat.")
                             : ""),
       false});
}

void widen_for_few_clusters(const Estimate& estimate, Fit& fit) {
  double clusters = kInfinity;
  for (const Part& part : estimate.data.parts()) {
    if (part.sampler().always_widens) clusters = std::min(clusters, part.sampler().observations);
  }
  if (estimate.is_robust() || std::isinf(clusters)) return;
  const double factor = small_sample_factor(clusters, estimate.tail());
  FunctionalEstimates& curve = fit.functionals;
  for (Estimates* own : {&fit.x, &fit.value, static_cast<Estimates*>(&curve)}) {
    widen_around(own->estimate, factor, own->low, own->high);
  }
  widen_around(curve.estimate, factor, curve.band_low, curve.band_high);
}

}  // namespace debiaslp::detail
