#include "inference/distance/urn.hpp"

namespace debiaslp::detail {
namespace {

// From this many ties, one binomial draw is quicker than a draw for each.
constexpr int kManyTies = 48;
// The counts of this many observations stay in the first-level cache.
constexpr int kLongestStretch = 2048;
// Below this share of the urn, picking observations one by one beats a pass over all of them.
constexpr double kSmallSubsample = 1.0 / 64;
constexpr double kCoinSides = 65536.0;

}  // namespace

Urn::Urn(View<int> kind_of, int kinds) : whole_{std::vector<int>(kinds, 0), length(kind_of)} {
  for (const int kind : kind_of) ++whole_.count[kind];
  sorted_.reserve(kind_of.size());
  for (int kind = 0; kind < kinds; ++kind) {
    const int count = whole_.count[kind];
    if (count == 0) continue;
    const bool tied = count >= kManyTies;
    if (tied || stretches_.empty() || stretches_.back().tied ||
        stretches_.back().size >= kLongestStretch) {
      stretches_.push_back({length(sorted_), 0, tied});
    }
    stretches_.back().size += count;
    sorted_.insert(sorted_.end(), count, kind);
  }
}

void Urn::clear(Histogram& drawn) const {
  drawn.count.assign(whole_.count.size(), 0);
  drawn.total = 0;
}

// The number of draws in each stretch is binomial, given the stretches before it.
void Urn::resample(Random& random, Histogram& drawn) const {
  clear(drawn);
  int* count = drawn.count.data();
  for (const Stretch stretch : stretches_) {
    const double share = 1.0 * stretch.size / (whole_.total - stretch.first);
    int draws = static_cast<int>(random.binomial(whole_.total - drawn.total, share));
    drawn.total += draws;
    const int* kind = sorted_.data() + stretch.first;
    if (stretch.tied) {
      count[*kind] = draws;
      continue;
    }
    const auto size = static_cast<std::uint64_t>(stretch.size);
    for (; draws > 0; draws -= 2) {
      const std::uint64_t bits = random.bits();
      ++count[kind[(bits >> 32) * size >> 32]];
      count[kind[(bits & 0xffffffffU) * size >> 32]] += static_cast<int>(draws > 1);
    }
  }
}

void Urn::thin(double share, Random& random, Histogram& drawn) const {
  clear(drawn);
  const auto heads = static_cast<std::uint64_t>(share * kCoinSides);
  int* count = drawn.count.data();
  int total = 0;
  for (const Stretch stretch : stretches_) {
    const int* kind = sorted_.data() + stretch.first;
    if (stretch.tied) {
      count[*kind] =
          static_cast<int>(random.binomial(stretch.size, static_cast<double>(heads) / kCoinSides));
      total += count[*kind];
      continue;
    }
    std::uint64_t coins = 0;
    for (int i = 0; i < stretch.size; ++i, coins >>= 16) {
      if (i % 4 == 0) coins = random.bits();
      const int taken = static_cast<int>((coins & 0xffffU) < heads);
      count[kind[i]] += taken;
      total += taken;
    }
  }
  drawn.total = total;
}

// Thinning comes close to the size, and random observations then join or leave. No step favours
// an observation, so every subset of that size is equally likely.
void Urn::subsample(int size, Random& random, Histogram& drawn) const {
  const double share = 1.0 * size / whole_.total;
  if (share < kSmallSubsample && size < length(whole_.count)) {
    clear(drawn);
  } else {
    thin(share, random, drawn);
  }
  while (drawn.total != size) {
    const int picked = random.below(whole_.total);
    const int kind = sorted_[picked];
    // The drawn observations of a kind are taken to be its first.
    const int before = picked - drawn.count[kind];
    const bool is_drawn = before < 0 || sorted_[before] != kind;
    if (is_drawn != (drawn.total > size)) continue;
    const int change = is_drawn ? -1 : 1;
    drawn.count[kind] += change;
    drawn.total += change;
  }
}

void Urn::rest(const Histogram& drawn, Histogram& out) const {
  out.count.resize(drawn.count.size());
  std::transform(whole_.count.begin(), whole_.count.end(), drawn.count.begin(), out.count.begin(),
                 std::minus<>());
  out.total = whole_.total - drawn.total;
}

}  // namespace debiaslp::detail
