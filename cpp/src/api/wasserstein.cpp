#include <debiaslp/limits.hpp>
#include <debiaslp/wasserstein.hpp>

#include "api/arguments.hpp"
#include "inference/distance/distance_resamples.hpp"
#include "support/checks.hpp"

namespace debiaslp {

using namespace detail;

namespace {

void require_sample_size(std::size_t observations, const char* name) {
  if (observations < 2) {
    throw InputError(text(name, observations == 0 ? " is empty" : " has one observation",
                          ". Pass at least 2 observations in each sample."));
  }
  require_within_limit(static_cast<double>(observations), limits::kSize, name,
                       "Pass a random subsample");
}

void require_points(View<double> values, int dimension, const char* name) {
  if (values.size() % dimension != 0) {
    throw InputError(text(name, " has ", values.size(), " values, which do not fill points of ",
                          dimension, " coordinates. Pass one point a row."));
  }
  require_sample_size(values.size() / dimension, name);
  require_finite(values, name);
}

void require_labels(View<int> sample, int labels, const char* name) {
  require_sample_size(sample.size(), name);
  for (const int label : sample) {
    if (label >= 0 && label < labels) continue;
    throw InputError(text(name, " holds the label ", label,
                          ", which cost does not have. Number "
                          "the labels from 0 to ",
                          labels - 1, "."));
  }
}

/// A permutation may put every distinct point on either side.
void require_solvable_clouds(const PooledSamples& samples) {
  const int atoms = samples.atoms.count;
  const double pairs =
      1.0 * std::min(length(samples.x), atoms) * std::min(length(samples.y), atoms);
  if (samples.atoms.dimension == 1 || pairs <= limits::kSize) return;
  const double side = std::sqrt(static_cast<double>(limits::kSize));
  throw InputError(text(
      "x and y have ", samples.x.size(), " and ", samples.y.size(),
      " points, whose pairs are past the size limit of ", limits::kSize,
      ". Pass a random subsample of at most ", side,
      " points of each, such as x[rng.choice(len(x), 1000, replace=False)], with the same rows "
      "for paired samples. The interval and the p-value hold for the whole populations."));
}

DistanceOptions checked(const DistanceOptions& options, const PooledSamples& samples) {
  if (!(options.p >= 1.0 && options.p <= limits::kDistanceOrder)) {
    throw InputError(text("p is ", options.p, ". Pass an order from 1 to the limit of ",
                          limits::kDistanceOrder, ", such as 1 or 2."));
  }
  require_valid_level(options.confidence_level);
  require_valid_resamples(options.n_resamples);
  if (options.paired && samples.x.size() != samples.y.size()) {
    throw InputError(text("paired is true, but x has ", samples.x.size(),
                          " observations and y has ", samples.y.size(),
                          ". Pass one of each for every unit, in one order."));
  }
  return options;
}

}  // namespace

Observations Observations::points(View<double> x, View<double> y, int dimension) {
  if (dimension < 1) {
    throw InputError(text("x and y have ", dimension, " coordinates. Pass at least one."));
  }
  require_points(x, dimension, "x");
  require_points(y, dimension, "y");
  auto pooled = std::make_shared<const PooledSamples>(pool_points(x, y, dimension));
  require_solvable_clouds(*pooled);
  return Observations(std::move(pooled));
}

Observations Observations::labelled(View<int> x, View<int> y, View<double> cost, int labels) {
  const auto side = static_cast<std::size_t>(std::max(labels, 0));
  require_length(cost.size(), side * side, "cost", "a square table, with a row for each label");
  require_within_limit(static_cast<double>(cost.size()), limits::kSize, "cost", "Merge labels");
  require_finite(cost, "cost");
  for (std::size_t at = 0; at < cost.size(); ++at) {
    if (cost[at] >= 0.0) continue;
    throw InputError(text("cost holds the negative value ", cost[at], " at (", at / side, ", ",
                          at % side, "). Pass distances, which are at least 0."));
  }
  require_labels(x, labels, "x");
  require_labels(y, labels, "y");
  Atoms atoms{labels, 0, {cost.begin(), cost.end()}};
  return Observations(std::make_shared<const PooledSamples>(
      PooledSamples{std::move(atoms), {x.begin(), x.end()}, {y.begin(), y.end()}}));
}

struct DistanceAnalysis::State {
  State(const Observations& observations, const DistanceOptions& options, Context& context)
      : estimate(observations, checked(options, observations.pooled()), context),
        resamples(estimate) {}

  DistanceEstimate estimate;
  DistanceResamples resamples;
};

DistanceAnalysis::DistanceAnalysis(const Observations& observations, const DistanceOptions& options,
                                   const Control& control) {
  Context context(control);
  state_ = std::make_unique<State>(observations, options, context);
}

DistanceAnalysis::DistanceAnalysis(DistanceAnalysis&&) noexcept = default;
DistanceAnalysis& DistanceAnalysis::operator=(DistanceAnalysis&&) noexcept = default;
DistanceAnalysis::~DistanceAnalysis() = default;

int DistanceAnalysis::completed() const { return state_->resamples.completed(); }

void DistanceAnalysis::run(const Control& control) {
  Context context(control);
  state_->resamples.run(context);
  context.report_progress();
}

Distance DistanceAnalysis::result() const { return state_->resamples.result(); }

Distance wasserstein(const Observations& observations, const DistanceOptions& options,
                     const Control& control) {
  Context context(control);
  const DistanceEstimate estimate(observations, checked(options, observations.pooled()), context);
  DistanceResamples resamples(estimate);
  resamples.run(context);
  context.report_progress();
  return resamples.result();
}

}  // namespace debiaslp
