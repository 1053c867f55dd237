#include "inference/diagnostics.hpp"

#include "inference/intervals/quantile.hpp"
#include "support/checks.hpp"

namespace debiaslp::detail {
namespace {

int percent(double share) { return static_cast<int>(std::round(100.0 * std::min(share, 1e6))); }

/// True if some functional changes between optimal solutions.
bool functionals_drift(const Estimate& estimate) {
  const Vector& drift = estimate.optimum.drift;
  if (!estimate.options.functionals || drift.empty()) return false;
  Vector sizes = drift;
  for (double& value : sizes) value = std::abs(value);
  Vector change;
  Vector terms;
  estimate.summarize(drift, change);
  estimate.summarize(sizes, terms);
  for (int i = 1; i < length(change); ++i) {
    if (std::abs(change[i]) > 1e-6 * std::abs(terms[i]) + 1e-12 * max_abs(drift)) return true;
  }
  return false;
}

void check_uniqueness(const Estimate& estimate, Diagnostics& found) {
  found.unidentified = estimate.optimum.unidentified;
  if (found.unidentified.empty()) return;
  const bool curve = functionals_drift(estimate);
  found.findings.push_back(
      {"non_unique",
       text("The optimum is not unique. The ", estimate.model().objective(), " is identified, but ",
            found.unidentified.size(), " entries of x", curve ? " and some functionals" : "",
            " are not: they differ between equally good solutions. Do not interpret those "
            "(diagnostics.unidentified marks the entries), or break the ties in the ",
            estimate.model().objective(), "."),
       estimate.options.entrywise || curve});
}

void check_strength(const Estimate& estimate, Fit& fit) {
  const Model& model = estimate.model();
  double outside = 0.0;
  double total = 0.0;
  double moved = 0.0;
  for (int j = 0; j < model.variables(); ++j) {
    const double unit = fit.column_scale.empty() ? 1.0 : fit.column_scale[j];
    const double x = fit.x.estimate[j];
    if (x != fit.x.plug_in[j]) {
      outside += std::max({model.lower(j) - x, x - model.upper(j), 0.0}) / unit;
      moved += std::abs(x - fit.x.plug_in[j]) / unit;
    }
    total += std::abs(fit.x.plug_in[j]) / unit;
  }
  const Tuning& tuning = *estimate.tuning;
  std::vector<Finding>& findings = fit.diagnostics.findings;
  const double share = outside > 0.0 ? outside / std::max({total, tuning.noise, 1e-300}) : 0.0;
  fit.diagnostics.negative_mass = share;
  if (share > 0.1) {
    findings.push_back({"negative_mass",
                        text("The estimate has much negative mass: ", percent(share),
                             "% of the total lies outside the bounds. Use plug_in where a feasible "
                             "x is needed. A smaller r or more data reduces it."),
                        share > 0.3});
  }
  if (tuning.relative_strength > 3.0 && moved > 4.0 * tuning.noise) {
    findings.push_back({"r_too_large",
                        "r is too large: it moves the estimate by more than the data's noise, so "
                        "the estimate is biased. Lower r, or leave it to be chosen.",
                        true});
  } else if (tuning.relative_strength < 0.02) {
    findings.push_back(
        {"r_too_small",
         "r is too small to smooth: the estimate behaves like the plug-in, whose "
         "intervals fail near a degenerate optimum. Raise r, or leave it to be chosen.",
         estimate.options.method != Method::kRobust});
  }
}

void check_data(const Estimate& estimate, Diagnostics& found) {
  found.thin_cells = estimate.data.thin_cells();
  if (!found.thin_cells.empty()) {
    const double share = estimate.data.thin_share();
    found.findings.push_back(
        {"thin_cells",
         text(found.thin_cells.size(), " entries of b are thinly sampled (",
              listing(found.thin_cells),
              "), so intervals that depend on them may cover too rarely. Merge such cells, or "
              "collect more data."),
         share > 0.2 && estimate.options.entrywise});
  }
  found.forced = estimate.optimum.forced;
  if (!found.forced.empty()) {
    found.findings.push_back({"forced_variables",
                              text("The constraints hold ", found.forced.size(), " entries of x (",
                                   listing(found.forced), ") at a bound. They were fixed there."),
                              false});
  }
}

void check_replicates(const InferOptions& options, Fit& fit) {
  std::vector<Finding>& findings = fit.diagnostics.findings;
  if (const int count = fit.diagnostics.infeasible_replicates; count > 0) {
    findings.push_back(
        {"infeasible_replicates",
         text(count, " of ", fit.n_resamples,
              " replicates were infeasible, so the true "
              "program may be too. They count as extreme in both tails, which widens "
              "the intervals. Relax the tight constraints, or collect more data."),
         true});
  }
  const double p = (1.0 - options.confidence_level) / 2;
  if (options.method != Method::kNormal && tail_rank(fit.n_resamples, p) < 1.0) {
    findings.push_back({"too_few_replicates",
                        text(fit.n_resamples, " replicates are too few for a confidence level of ",
                             options.confidence_level,
                             ", so the intervals are too narrow. Set "
                             "n_resamples to at least ",
                             std::ceil(1.0 / p - 1.0 - 1e-6), "."),
                        true});
  }
}

}  // namespace

void diagnose(const Estimate& estimate, Fit& fit) {
  check_uniqueness(estimate, fit.diagnostics);
  check_strength(estimate, fit);
  check_data(estimate, fit.diagnostics);
  check_replicates(estimate.options, fit);
}

}  // namespace debiaslp::detail
