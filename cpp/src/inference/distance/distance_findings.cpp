#include "inference/distance/distance_findings.hpp"

#include "support/checks.hpp"

namespace debiaslp::detail {
namespace {

// Below this size a sample says too little about its tails.
constexpr int kFewObservations = 10;
// "A few" observations are a twentieth of a sample, and at most five.
constexpr int kMostOutliers = 5;
constexpr int kObservationsPerOutlier = 20;
// Even with light tails the extremes may carry most of a small cost, so they must also hold this
// share of the squared distances from the middle. For 100 normal values they hold about 0.3.
constexpr double kOutlyingShare = 0.6;

/// The share of the sum of amount(atom) over a sample that its `few` largest terms hold.
template <class Amount>
double top_share(const Histogram& sample, int few, const Amount& amount) {
  Vector top(few, 0.0);  // ascending
  double total = 0.0;
  for (int atom = 0; atom < length(sample.count); ++atom) {
    if (sample.count[atom] == 0) continue;
    const double value = amount(atom);
    total += sample.count[atom] * value;
    for (int copy = 0; copy < sample.count[atom] && value > top[0]; ++copy) {
      top[0] = value;
      std::sort(top.begin(), top.end());
    }
  }
  return total > 0.0 ? sum_abs(top) / total : 0.0;
}

void check_tail(const Ground& ground, const char* name, const Histogram& sample,
                const Vector& carried, const Vector& dual, std::vector<Finding>& findings) {
  const int few = std::clamp(sample.total / kObservationsPerOutlier, 1, kMostOutliers);
  const Vector remoteness = ground.remoteness(sample);
  const auto squared_distance = [&](int atom) { return remoteness[atom] * remoteness[atom]; };
  if (top_share(sample, few, squared_distance) <= kOutlyingShare) return;

  double mean = 0.0;
  for (int atom = 0; atom < length(dual); ++atom) mean += sample.count[atom] * dual[atom];
  mean /= sample.total;
  const double cost_share =
      top_share(sample, few, [&](int atom) { return carried[atom] / sample.count[atom]; });
  const double variance_share =
      top_share(sample, few, [&](int atom) { return std::pow(dual[atom] - mean, 2); });
  if (std::max(cost_share, variance_share) <= 0.5) return;
  findings.push_back(
      {"heavy_tails",
       text("A few observations carry most of the cost", cost_share > 0.5 ? "" : "'s variance",
            ": ", few, " of the ", sample.total, " in ", name, " account for ",
            std::round(100.0 * (cost_share > 0.5 ? cost_share : variance_share)),
            "%. With such heavy tails the true distance may well lie above the interval. The "
            "p-value still holds. Compare on a scale with lighter tails, such as logarithms, or "
            "collect more data."),
       true});
}

}  // namespace

std::vector<Finding> sample_findings(const Ground& ground, const Histograms& samples,
                                     const GroundOptimum& optimum) {
  std::vector<Finding> findings;
  if (const int smaller = std::min(samples.x.total, samples.y.total); smaller < kFewObservations) {
    findings.push_back({"few_observations",
                        text("A sample has only ", smaller,
                             " observations, so the interval may cover too rarely. The p-value "
                             "still holds. Collect at least ",
                             kFewObservations, " in each."),
                        true});
    return findings;
  }
  if (samples.x.count.size() == 1) {
    findings.push_back({"no_variation",
                        "All the observations are equal, so the interval has no width. It cannot "
                        "allow for values that neither sample shows. To allow for some, pass them "
                        "as labels with a cost table.",
                        true});
  }
  check_tail(ground, "x", samples.x, optimum.carried.x, optimum.dual.x, findings);
  if (findings.empty()) {
    check_tail(ground, "y", samples.y, optimum.carried.y, optimum.dual.y, findings);
  }
  return findings;
}

void check_diagonal(const Atoms& atoms, std::vector<Finding>& findings) {
  for (int label = 0; label < atoms.count && atoms.dimension == 0; ++label) {
    const double own = atoms.values[static_cast<std::size_t>(label) * (atoms.count + 1)];
    if (own == 0.0) continue;
    findings.push_back(
        {"nonzero_diagonal",
         text("cost holds ", own, " at (", label, ", ", label,
              "), the distance of a label from itself. So equal populations may have a positive "
              "distance, and the p-value may miss a difference. If cost holds similarities, pass "
              "distances. Otherwise set its diagonal to 0."),
         true});
    return;
  }
}

}  // namespace debiaslp::detail
