#include "inference/distance/distance_resamples.hpp"

#include <numeric>

#include "inference/intervals/series.hpp"
#include "sampling/cells.hpp"
#include "support/checks.hpp"

namespace debiaslp::detail {
namespace {

// A permutation whose cost falls short of the observed one by only rounding is a tie.
constexpr double kTiedCost = 1e-10;
// A smoothed draw is a histogram of about this total, so that products of two stay exact.
constexpr double kSmoothedTotal = 0x1p26;
// Each thread holds two histograms. Beyond a few threads, they must together span no more atoms
// than this (96 MB), so that memory does not grow with the cores.
constexpr int kAtomsOfAllThreads = 12'000'000;
constexpr int kThreadsAtAnySize = 4;

void draw_smoothed(const Histogram& sample, Random& random, Histogram& out) {
  Vector share(sample.count.size());
  draw_dirichlet(Vector(sample.count.begin(), sample.count.end()), random, share.data());
  for (int i = 0; i < length(share); ++i) {
    out.count[i] = static_cast<int>(std::lround(kSmoothedTotal * share[i]));
  }
  out.total = std::accumulate(out.count.begin(), out.count.end(), 0);
}

double dual_value(const Histograms& samples, const AtomValues& dual) {
  double x = 0.0;
  double y = 0.0;
  for (int atom = 0; atom < length(dual.x); ++atom) {
    x += samples.x.count[atom] * dual.x[atom];
    y += samples.y.count[atom] * dual.y[atom];
  }
  return x / samples.x.total + y / samples.y.total;
}

}  // namespace

int DistanceResamples::completed() const { return length(finished(&Resample::permuted)); }

void DistanceResamples::run(Context& context) {
  struct Lane {
    std::unique_ptr<Ground::Solver> solver;
    Draw draw;
  };
  std::vector<Lane> lanes(context.max_workers());
  const int total = length(resamples_);
  const int most_threads =
      std::max(kThreadsAtAnySize, kAtomsOfAllThreads / length(estimate_.dual.x));
  const int wave = context.max_workers() <= most_threads ? total : most_threads;
  for (int first = 0; first < total; first += wave) {
    context.parallel_for(std::min(wave, total - first), [&](int offset, int worker) {
      context.check();
      Lane& lane = lanes[worker];
      if (!lane.solver) lane.solver = estimate_.ground->solver();
      Resample& resample = resamples_[first + offset];
      if (!resample.done) resample = compute(first + offset, *lane.solver, lane.draw, context);
      context.advance(Context::Unit::kReplicate, total);
    });
  }
}

DistanceResamples::Resample DistanceResamples::compute(int index, Ground::Solver& solver,
                                                       Draw& draw, Context& context) const {
  Random random(estimate_.options.seed, index);
  Resample result;
  estimate_.design->permute(random, draw);
  result.permuted = solver.cost(draw, context);
  result.done = true;
  if (index >= estimate_.replicates) return result;
  estimate_.design->bootstrap(random, draw);
  result.replicate = solver.cost(draw, context);
  result.excess = result.replicate - dual_value(draw, estimate_.dual);
  if (estimate_.needs_smoothing) {
    draw_smoothed(estimate_.observed.x, random, draw.x);
    draw_smoothed(estimate_.observed.y, random, draw.y);
    result.smoothed = solver.cost(draw, context);
  }
  return result;
}

Vector DistanceResamples::finished(double Resample::* field) const {
  Vector values;
  const int count = field == &Resample::permuted ? length(resamples_) : estimate_.replicates;
  for (int index = 0; index < count; ++index) {
    if (resamples_[index].done) values.push_back(resamples_[index].*field);
  }
  return values;
}

Range DistanceResamples::interval() const {
  CostTerms terms = estimate_.terms;
  Vector replicates = finished(&Resample::replicate);
  if (replicates.size() < 2) return terms.possible;
  // The cost is convex in the histograms, so only rounding could make the bias negative.
  terms.bias = std::max(mean_of(finished(&Resample::excess)), 0.0);
  terms.standard_error = std::max(terms.standard_error, standard_deviation(replicates));
  if (estimate_.needs_smoothing) {
    terms.smoothed = central_range(finished(&Resample::smoothed), 0, estimate_.tail_probability());
    // Only replicates that do not vary at all need the smoothed draws below as well.
    if (terms.standard_error > kTiedCost * terms.plug_in) terms.smoothed.low = kInfinity;
  }
  const Range cost = bracket(terms);
  Range range{estimate_.distance_of(cost.low), estimate_.distance_of(cost.high)};
  // Sparse samples hide the bias from the bootstrap. The half-samples' end needs no bias.
  if (std::isfinite(terms.split_low)) {
    range.low = estimate_.distance_of(std::min(terms.split_low, terms.plug_in));
  }
  // The error of a power grows with its value, so a low estimate understates it. That of Wₚ does
  // not.
  for (double& value : replicates) value = estimate_.distance_of(value);
  const double error = terms.small_sample * terms.critical_value * standard_deviation(replicates);
  range.high = std::max(range.high, estimate_.distance_of(terms.plug_in) + error);
  return range;
}

Distance DistanceResamples::result() const {
  Distance result;
  const double observed = estimate_.terms.plug_in;
  result.statistic = estimate_.distance_of(observed);
  const Range range = interval();
  result.low = range.low;
  result.high = range.high;

  int as_large = 0;
  for (const double cost : finished(&Resample::permuted)) {
    as_large += static_cast<int>(cost >= (1.0 - kTiedCost) * observed);
    result.null_distribution.push_back(estimate_.distance_of(cost));
  }
  for (const double cost : finished(&Resample::replicate)) {
    result.bootstrap_distribution.push_back(estimate_.distance_of(cost));
  }
  result.n_resamples = length(result.null_distribution);
  result.pvalue = (1.0 + as_large) / (1.0 + result.n_resamples);

  result.findings = estimate_.findings;
  if (const double p = estimate_.tail_probability(); tail_rank(result.n_resamples, p) < 1.0) {
    result.findings.push_back({"too_few_replicates",
                               text(result.n_resamples,
                                    " resamples make the interval and the p-value rough. Set "
                                    "n_resamples to at least ",
                                    least_replicates(p), "."),
                               true});
  }
  return result;
}

}  // namespace debiaslp::detail
