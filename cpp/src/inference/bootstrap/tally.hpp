#pragma once

#include <deque>

#include "inference/bootstrap/tails.hpp"
#include "inference/estimate.hpp"

namespace debiaslp::detail {

/// What the intervals need of the replicates. Threads may add at once and in any order: the
/// result has the same bits.
class Tally {
 public:
  enum class Status : std::uint8_t { kMissing, kFeasible, kInfeasible };

  /// The deviations of some consecutive entries from the estimate, under one lock.
  struct Stripe {
    Stripe(int first, int size, int depth, bool robust);

    int first;
    int size;
    Tails debiased;
    Tails plug_in;
    Moments moments;  // of deviation / scale
    std::mutex lock;
  };

  explicit Tally(const Estimate& estimate);

  void add(int replicate, const Outputs& outputs, std::int64_t iterations);
  void add_infeasible(int replicate) { status_[replicate] = Status::kInfeasible; }

  Vector write() const;
  void merge(View<double> summary);

  int count(Status status) const;
  const std::vector<Status>& status() const { return status_; }
  const std::deque<Stripe>& stripes() const { return stripes_; }
  double scale(int entry) const { return scale_ * (units_.empty() ? 1.0 : units_[entry]); }
  /// A replicate's cost and functionals, then those of its plug-in solution.
  const double* summaries(int replicate) const { return summaries_.data() + replicate * width_; }
  std::int64_t iterations() const { return iterations_; }

 private:
  void check(View<double> summary) const;

  const Estimate& estimate_;
  std::size_t width_;
  double scale_;
  Vector units_;
  std::vector<Status> status_;
  Vector summaries_;
  std::deque<Stripe> stripes_;
  std::atomic<std::int64_t> iterations_{0};
};

}  // namespace debiaslp::detail
