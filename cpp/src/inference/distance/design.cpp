#include "inference/distance/design.hpp"

#include "inference/distance/urn.hpp"

namespace debiaslp::detail {
namespace {

template <class Value>
MeanMoments moments_of_mean(const Histogram& sample, const Value& value) {
  const double n = sample.total;
  MeanMoments result;
  for (int kind = 0; kind < length(sample.count); ++kind) {
    result.mean += sample.count[kind] * value(kind);
  }
  result.mean /= n;
  for (int kind = 0; kind < length(sample.count); ++kind) {
    const double deviation = (value(kind) - result.mean) / n;
    result.variance += sample.count[kind] * deviation * deviation;
    result.third_moment += sample.count[kind] * deviation * deviation * deviation;
  }
  return result;
}

class IndependentDesign final : public Design {
 public:
  explicit IndependentDesign(const PooledSamples& samples)
      : x_(samples.x, samples.atoms.count),
        y_(samples.y, samples.atoms.count),
        both_(joined(samples), samples.atoms.count) {}

  void observed(Draw& out) const override {
    out.x = x_.whole();
    out.y = y_.whole();
  }

  void bootstrap(Random& random, Draw& out) const override {
    x_.resample(random, out.x);
    y_.resample(random, out.y);
  }

  void permute(Random& random, Draw& out) const override {
    const int n = x_.whole().total;
    const int m = y_.whole().total;
    both_.subsample(std::min(n, m), random, out.x);
    both_.rest(out.x, out.y);
    if (m < n) std::swap(out.x, out.y);
  }

  void split(Random& random, Draw& first, Draw& second) const override {
    x_.subsample(x_.whole().total / 2, random, first.x);
    y_.subsample(y_.whole().total / 2, random, first.y);
    x_.rest(first.x, second.x);
    y_.rest(first.y, second.y);
  }

  MeanMoments moments(const Draw& draw, const AtomValues& values) const override {
    const MeanMoments x = moments_of_mean(draw.x, [&](int atom) { return values.x[atom]; });
    const MeanMoments y = moments_of_mean(draw.y, [&](int atom) { return values.y[atom]; });
    return {x.mean + y.mean, x.variance + y.variance, x.third_moment + y.third_moment};
  }

 private:
  static std::vector<int> joined(const PooledSamples& samples) {
    std::vector<int> atoms = samples.x;
    atoms.insert(atoms.end(), samples.y.begin(), samples.y.end());
    return atoms;
  }

  Urn x_;
  Urn y_;
  Urn both_;
};

/// Pairs stay together in the bootstrap and in halves. A permutation swaps within pairs.
class PairedDesign final : public Design {
 public:
  explicit PairedDesign(const PooledSamples& samples)
      : atoms_(samples.atoms.count), urn_(collect_pairs(samples, pairs_)) {}

  void observed(Draw& out) const override {
    out.pairs = urn_.whole();
    count_atoms(out);
  }

  void bootstrap(Random& random, Draw& out) const override {
    urn_.resample(random, out.pairs);
    count_atoms(out);
  }

  void permute(Random& random, Draw& out) const override {
    urn_.thin(0.5, random, out.pairs);
    clear(urn_.whole().total, out);
    for (int kind = 0; kind < length(pairs_); ++kind) {
      const auto [x, y] = pairs_[kind];
      const int kept = out.pairs.count[kind];
      const int swapped = urn_.whole().count[kind] - kept;
      out.x.count[x] += kept;
      out.y.count[y] += kept;
      out.x.count[y] += swapped;
      out.y.count[x] += swapped;
    }
  }

  void split(Random& random, Draw& first, Draw& second) const override {
    urn_.subsample(urn_.whole().total / 2, random, first.pairs);
    urn_.rest(first.pairs, second.pairs);
    count_atoms(first);
    count_atoms(second);
  }

  MeanMoments moments(const Draw& draw, const AtomValues& values) const override {
    return moments_of_mean(draw.pairs, [&](int kind) {
      return values.x[pairs_[kind].first] + values.y[pairs_[kind].second];
    });
  }

 private:
  using Pairs = std::vector<std::pair<int, int>>;

  /// Lists the distinct pairs of atoms, and returns an urn of their indices.
  static Urn collect_pairs(const PooledSamples& samples, Pairs& distinct) {
    Pairs all(samples.x.size());
    for (int i = 0; i < length(all); ++i) all[i] = {samples.x[i], samples.y[i]};
    std::sort(all.begin(), all.end());
    std::vector<int> kind_of;
    for (const auto& pair : all) {
      if (distinct.empty() || pair != distinct.back()) distinct.push_back(pair);
      kind_of.push_back(length(distinct) - 1);
    }
    return {kind_of, length(distinct)};
  }

  void clear(int total, Draw& draw) const {
    for (Histogram* side : {&draw.x, &draw.y}) {
      side->count.assign(atoms_, 0);
      side->total = total;
    }
  }

  void count_atoms(Draw& draw) const {
    clear(draw.pairs.total, draw);
    for (int kind = 0; kind < length(pairs_); ++kind) {
      draw.x.count[pairs_[kind].first] += draw.pairs.count[kind];
      draw.y.count[pairs_[kind].second] += draw.pairs.count[kind];
    }
  }

  int atoms_;
  Pairs pairs_;
  Urn urn_;
};

}  // namespace

std::unique_ptr<const Design> independent_design(const PooledSamples& samples) {
  return std::make_unique<IndependentDesign>(samples);
}

std::unique_ptr<const Design> paired_design(const PooledSamples& samples) {
  return std::make_unique<PairedDesign>(samples);
}

}  // namespace debiaslp::detail
