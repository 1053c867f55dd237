#pragma once

#include <deque>

#include "inference/bootstrap/moments.hpp"
#include "inference/bootstrap/replicate.hpp"
#include "inference/estimate.hpp"

namespace debiaslp::detail {

/// What the intervals need of the replicates. Threads may add at once and in any order: the
/// result has the same bits.
class Tally {
 public:
  /// kExtreme is infeasible, and not projected.
  enum class Status : std::uint8_t { kMissing, kFeasible, kProjected, kExtreme };
  /// The solutions that a replicate may have.
  enum class Series : std::uint8_t { kDebiased, kPlugIn, kSmoothed };

  /// The deviations of some consecutive entries, under one lock.
  struct Stripe {
    Stripe(int first, int size, const Estimate& estimate);

    int first;
    int size;
    Tails debiased;
    Tails plug_in;
    Tails smoothed;
    Moments moments;  // of the debiased ones
    std::mutex lock;
  };

  explicit Tally(const Estimate& estimate);

  /// Takes what Replicator::run returned.
  void add(int replicate, const Replicate* outputs);

  void write(Vector& out) const;
  /// Reads `in` to its end. A malformed summary changes nothing.
  void merge(Reader in);

  bool has(int replicate) const { return status_[replicate] != Status::kMissing; }
  int completed() const { return length(status_) - count(Status::kMissing); }
  int projected() const { return count(Status::kProjected); }
  int extreme() const { return count(Status::kExtreme); }
  int solved() const { return completed() - extreme(); }
  /// How many smoothed draws the stripes hold.
  int smoothed() const { return length(column(0, estimate_.smoothed_draws, 0.0)); }
  std::int64_t newton_steps() const { return newton_steps_; }
  const Certificate& certificate() const { return certificate_; }

  const std::deque<Stripe>& stripes() const { return stripes_; }
  /// Of one summary (0 is the cost) from the estimate's, over the replicates that have it.
  Vector deviations(Series series, int position) const;
  Vector linear_changes() const;
  /// One debiased summary of each completed replicate; +inf for an extreme one.
  void append_distribution(int position, Vector& out) const;

 private:
  int count(Status status) const;
  /// A row is the linear change, and then the summaries of each series.
  std::size_t offset(Series series) const;
  Vector column(std::size_t offset, int replicates, double origin) const;
  void check(Reader in) const;

  const Estimate& estimate_;
  std::size_t width_;
  std::vector<Status> status_;
  Vector rows_;
  std::deque<Stripe> stripes_;
  std::mutex totals_lock_;
  std::int64_t newton_steps_ = 0;
  Certificate certificate_;
};

}  // namespace debiaslp::detail
