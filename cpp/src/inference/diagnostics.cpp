#include "inference/diagnostics.hpp"

#include "inference/intervals/quantile.hpp"
#include "support/checks.hpp"

namespace debiaslp::detail {
namespace {

// A functional drifts if it changes by this share of its terms, beyond the drift's own rounding.
constexpr double kDriftShare = 1e-6;
constexpr double kDriftRounding = 1e-12;
// Negative mass worth a note, and worth a warning. Default fits of dense plans reach the first.
constexpr double kNotableNegativeMass = 0.1;
constexpr double kHarmfulNegativeMass = 0.3;
// A given r is too large at this many times the rule's, if it also moves x by this many ‖σ‖₁.
constexpr double kLargeStrength = 3.0;
constexpr double kLargeMove = 4.0;
// Below this share of the rule's r, the estimate cannot be told from the plug-in.
constexpr double kSmallStrength = 0.02;
// The skewness of a sum that k like observations decide is 1 / √k: this is three of them.
constexpr double kFewObservationsSkew = 0.55;
// Keeps a percentage within an int.
constexpr double kLargestShare = 1e6;

int percent(double share) {
  return static_cast<int>(std::round(100.0 * std::min(share, kLargestShare)));
}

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
    if (std::abs(change[i]) > kDriftShare * std::abs(terms[i]) + kDriftRounding * max_abs(drift))
      return true;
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
  const double noise = estimate.observed.noise;
  const double share = outside / std::max({total, noise, std::numeric_limits<double>::min()});
  fit.diagnostics.negative_mass = share;
  if (share > kNotableNegativeMass) {
    findings.push_back({"negative_mass",
                        text("The estimate has much negative mass: ", percent(share),
                             "% of the total lies outside the bounds. Use plug_in where a feasible "
                             "x is needed. A smaller r or more data reduces it."),
                        share > kHarmfulNegativeMass});
  }
  if (tuning.relative_strength > kLargeStrength && moved > kLargeMove * noise) {
    findings.push_back({"r_too_large",
                        "r is too large: it moves the estimate by more than the data's noise, so "
                        "the estimate is biased. Lower r, or leave it to be chosen.",
                        true});
  } else if (tuning.relative_strength < kSmallStrength) {
    findings.push_back(
        {"r_too_small",
         "r is too small to smooth: the estimate behaves like the plug-in, whose "
         "intervals fail near a degenerate optimum. Raise r, or leave it to be chosen.",
         !estimate.is_robust()});
  }
  if (estimate.halvings_ran_out) {
    findings.push_back({"halvings_ran_out",
                        "The default r was halved as often as allowed, and still moves the "
                        "estimate by more than the data's noise. Quote plug_in, or pass r=0.",
                        true});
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
         share > kThinShare && estimate.options.entrywise});
  }
  found.forced = estimate.optimum.forced;
  if (!found.forced.empty()) {
    found.findings.push_back({"forced_variables",
                              text("The constraints hold ", found.forced.size(), " entries of x (",
                                   listing(found.forced), ") at a bound. They were fixed there."),
                              false});
  }
}

void check_sample(const Estimate& estimate, Fit& fit) {
  std::vector<Finding>& findings = fit.diagnostics.findings;
  const bool robust = estimate.is_robust();
  if (const std::vector<int> cells = empty_cells(estimate.data); !cells.empty()) {
    findings.push_back(
        {"empty_cells",
         text(cells.size(), " entries of b were never observed (", listing(cells), "). ",
              robust
                  ? "The intervals allow for a little mass there, but the standard errors do not."
                  : "This method takes them for exactly zero. The robust method does not.",
              " Leave out the cells that cannot occur."),
         fit.value.standard_error[0] == 0.0});
  }
  if (robust && singleton_share(estimate.data) > kCloudShare) {
    findings.push_back({"point_cloud",
                        "Most observations are alone in their cells, so the plug-in's cost may be "
                        "far too high, and the cost's interval reaches far below it. For raw "
                        "points, wasserstein gives a narrower one.",
                        false});
  }
  if (std::abs(linear_error(estimate.data, estimate.observed.dual).skew) > kFewObservationsSkew) {
    findings.push_back({"influential_observations",
                        "A few observations carry most of the cost's error. If the population has "
                        "rarer and costlier ones still, the cost's interval misses them. Check "
                        "those observations, or collect more data.",
                        true});
  }
}

void check_feasibility(const Estimate& estimate, Fit& fit) {
  std::vector<Finding>& findings = fit.diagnostics.findings;
  if (estimate.observed.is_projected) {
    findings.push_back({"infeasible_estimate",
                        "The data's b is infeasible, by no more than its noise, and was moved to "
                        "the nearest feasible b. The results assume that the true program is "
                        "feasible. If it may not be, relax the tight constraints.",
                        true});
  }
  if (estimate.is_near_edge) {
    findings.push_back({"edge_of_feasibility",
                        "b lies within its noise of being infeasible, where the normal method's "
                        "standard errors do not hold. Use the robust method.",
                        true});
  }
  if (const int count = fit.diagnostics.infeasible_replicates; count > 0) {
    findings.push_back(
        {"infeasible_replicates",
         text(count, " of ", fit.n_resamples, " replicates were infeasible",
              estimate.projects()
                  ? ", and each was moved to the nearest feasible b. The intervals assume that the "
                    "true program is feasible. If it may not be, relax the tight constraints."
                  : ", so the true program may be too. They count as extreme in both tails, which "
                    "widens the intervals. Relax the tight constraints, or collect more data."),
         true});
  }
}

void check_replicates(const InferOptions& options, Fit& fit) {
  std::vector<Finding>& findings = fit.diagnostics.findings;
  const double p = (1.0 - options.confidence_level) / 2;
  if (options.method != Method::kNormal && tail_rank(fit.n_resamples, p) < 1.0) {
    findings.push_back({"too_few_replicates",
                        text(fit.n_resamples, " replicates are too few for a confidence level of ",
                             options.confidence_level,
                             ", so the intervals are too narrow. Set "
                             "n_resamples to at least ",
                             least_replicates(p), "."),
                        true});
  }
}

}  // namespace

void diagnose(const Estimate& estimate, Fit& fit) {
  check_uniqueness(estimate, fit.diagnostics);
  check_strength(estimate, fit);
  check_data(estimate, fit.diagnostics);
  check_sample(estimate, fit);
  check_feasibility(estimate, fit);
  check_replicates(estimate.options, fit);
}

}  // namespace debiaslp::detail
