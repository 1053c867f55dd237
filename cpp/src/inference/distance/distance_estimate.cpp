#include "inference/distance/distance_estimate.hpp"

#include <debiaslp/limits.hpp>

#include "inference/distance/distance_findings.hpp"
#include "inference/intervals/critical_values.hpp"
#include "sampling/cells.hpp"

namespace debiaslp::detail {
namespace {

// No resample has this index, so the halves have a stream of their own.
constexpr std::uint64_t kHalvesStream = limits::kResamples;

// Where half-samples give the lower end, the replicates only guard the dual's standard error
// against being too small. Those of clouds are dear, and a rough standard deviation will do.
constexpr int kPermutationsPerReplicate = 4;
constexpr int kLeastReplicates = 25;

std::unique_ptr<const Ground> ground_of(const Atoms& atoms, double p, Context& context) {
  if (atoms.dimension == 0) return table_ground(atoms, p);
  return atoms.dimension == 1 ? line_ground(atoms, p) : cloud_ground(atoms, p, context);
}

bool has_rare_atom(const Histogram& sample) {
  return *std::min_element(sample.count.begin(), sample.count.end()) < kThinCount;
}

}  // namespace

DistanceEstimate::DistanceEstimate(Observations given, const DistanceOptions& given_options,
                                   Context& context)
    : observations(std::move(given)),
      options(given_options),
      ground(ground_of(observations.pooled().atoms, options.p, context)),
      design(options.paired ? paired_design(observations.pooled())
                            : independent_design(observations.pooled())) {
  design->observed(observed);
  terms.critical_value = normal_critical_value(tail_probability());
  terms.small_sample =
      small_sample_factor(std::min(observed.x.total, observed.y.total), tail_probability());
  terms.possible = {0.0, kInfinity};

  const Atoms& atoms = observations.pooled().atoms;
  const bool sparse = is_sparse(observed.x.count, observed.x.total) ||
                      is_sparse(observed.y.count, observed.y.total);
  if (sparse) terms.split_low = split_low(context);
  replicates = options.n_resamples;
  if (sparse && atoms.dimension > 1 && replicates > kLeastReplicates) {
    replicates = std::max(replicates / kPermutationsPerReplicate, kLeastReplicates);
  }
  // A smoothed draw occupies every atom, so its solve must be within the size limit.
  const bool fixed_atoms =
      atoms.dimension == 0 || (!sparse && 1.0 * atoms.count * atoms.count <= limits::kSize);
  needs_smoothing = fixed_atoms && (has_rare_atom(observed.x) || has_rare_atom(observed.y));
  solve(context);
}

void DistanceEstimate::solve(Context& context) {
  context.check();
  GroundOptimum optimum = ground->optimum(observed, context);
  const MeanMoments linear = design->moments(observed, optimum.dual);
  terms.plug_in = optimum.cost;
  terms.standard_error = std::sqrt(linear.variance);
  if (const double cube = linear.variance * terms.standard_error; cube > 0.0) {
    terms.skew = linear.third_moment / cube;
  }
  findings = sample_findings(*ground, observed, optimum);
  check_diagonal(observations.pooled().atoms, findings);
  dual = std::move(optimum.dual);
}

// By weak duality, a witness learnt on one half has a mean of at most Wₚᵖ on the other. The halves
// then change places.
double DistanceEstimate::split_low(Context& context) const {
  Random random(options.seed, kHalvesStream);
  Draw halves[2];
  design->split(random, halves[0], halves[1]);
  const int smallest = std::min(halves[0].x.total, halves[0].y.total);
  if (smallest < 2) return 0.0;
  const double factor = terms.critical_value * small_sample_factor(smallest, tail_probability());

  Vector low;
  double best = 0.0;
  for (int half = 0; half < 2; ++half) {
    context.check();
    const std::vector<Witness> witnesses = ground->witnesses(halves[half], context);
    low.resize(witnesses.size(), 0.0);
    for (int i = 0; i < length(witnesses); ++i) {
      const MeanMoments held_out = design->moments(halves[1 - half], witnesses[i].potentials);
      low[i] += 0.5 * (held_out.mean - factor * std::sqrt(held_out.variance));
      if (half == 1 && low[i] > 0.0)
        best = std::max(best, raised(low[i], options.p / witnesses[i].p));
    }
  }
  return best;
}

}  // namespace debiaslp::detail
