#include "inference/bootstrap/tally.hpp"

#include <debiaslp/limits.hpp>

#include "inference/intervals/quantile.hpp"
#include "support/checks.hpp"

namespace debiaslp::detail {
namespace {

constexpr int kStripe = 1024;

}  // namespace

Tally::Stripe::Stripe(int first, int size, int depth, bool robust)
    : first(first),
      size(size),
      debiased(size, depth),
      plug_in(robust ? size : 0, depth),
      moments(size) {}

Tally::Tally(const Estimate& estimate)
    : estimate_(estimate),
      width_(2 * static_cast<std::size_t>(estimate.summary_count())),
      scale_(estimate.tuning->noise > 0.0 ? 64.0 * estimate.tuning->noise : 1.0),
      units_(estimate.presolve->column_scale()) {
  const InferOptions& options = estimate.options;
  require_within_limit(static_cast<double>(width_) * options.n_resamples, limits::kStoredNumbers,
                       "The replicates of functionals",
                       "Lower n_resamples, or use fewer functionals");
  const int entries = options.entrywise ? estimate.model().variables() : 0;
  const int depth = tail_depth(options.n_resamples, (1.0 - options.confidence_level) / 2);
  require_within_limit(2.0 * entries * depth, limits::kStoredNumbers, "The tails of the replicates",
                       "Lower n_resamples, or turn entrywise off");
  status_.assign(options.n_resamples, Status::kMissing);
  summaries_.assign(width_ * options.n_resamples, 0.0);
  for (int first = 0; first < entries; first += kStripe) {
    stripes_.emplace_back(first, std::min(kStripe, entries - first), depth,
                          options.method == Method::kRobust);
  }
}

void Tally::add(int replicate, const Outputs& outputs, std::int64_t iterations) {
  const Outputs& base = estimate_.outputs;
  const bool robust = estimate_.options.method == Method::kRobust;
  double deviation[kStripe];
  for (Stripe& stripe : stripes_) {
    const auto subtract = [&](const Vector& from, const Vector& origin) {
      for (int i = 0; i < stripe.size; ++i) {
        deviation[i] = from[stripe.first + i] - origin[stripe.first + i];
      }
    };
    const std::scoped_lock lock(stripe.lock);
    subtract(outputs.x, base.x);
    stripe.debiased.add(deviation);
    for (int i = 0; i < stripe.size; ++i) deviation[i] /= scale(stripe.first + i);
    stripe.moments.add(deviation);
    if (!robust) continue;
    subtract(outputs.plug_in, base.plug_in);
    stripe.plug_in.add(deviation);
  }
  double* row = summaries_.data() + replicate * width_;
  row = std::copy(outputs.summaries.begin(), outputs.summaries.end(), row);
  if (robust) std::copy(outputs.plug_in_summaries.begin(), outputs.plug_in_summaries.end(), row);
  iterations_ += iterations;
  status_[replicate] = Status::kFeasible;
}

int Tally::count(Status status) const {
  return static_cast<int>(std::count(status_.begin(), status_.end(), status));
}

Vector Tally::write() const {
  Vector out{static_cast<double>(iterations_),
             static_cast<double>(length(status_) - count(Status::kMissing))};
  for (int replicate = 0; replicate < length(status_); ++replicate) {
    if (status_[replicate] == Status::kMissing) continue;
    out.push_back(replicate);
    out.push_back(status_[replicate] == Status::kFeasible ? 1.0 : 0.0);
    out.insert(out.end(), summaries(replicate), summaries(replicate) + width_);
  }
  for (const Stripe& stripe : stripes_) {
    stripe.debiased.write(out);
    stripe.plug_in.write(out);
    stripe.moments.write(out);
  }
  return out;
}

// A first reading, so that a bad summary changes nothing.
void Tally::check(View<double> summary) const {
  Reader in(summary);
  in.take(1);
  for (int left = in.take_count(length(status_)); left > 0; --left) {
    const int replicate = in.take_count(length(status_) - 1);
    if (status_[replicate] != Status::kMissing) {
      throw InputError(text("summary repeats replicate ", replicate, ". Merge each range once."));
    }
    in.take_count(1);
    in.take(width_);
  }
  for (const Stripe& stripe : stripes_) {
    stripe.debiased.skip(in);
    stripe.plug_in.skip(in);
    stripe.moments.skip(in);
  }
  in.require_end();
}

void Tally::merge(View<double> summary) {
  check(summary);
  Reader in(summary);
  iterations_ += static_cast<std::int64_t>(*in.take(1));
  for (int left = in.take_count(length(status_)); left > 0; --left) {
    const int replicate = in.take_count(length(status_) - 1);
    status_[replicate] = in.take_count(1) == 1 ? Status::kFeasible : Status::kInfeasible;
    std::copy_n(in.take(width_), width_, summaries_.data() + replicate * width_);
  }
  for (Stripe& stripe : stripes_) {
    stripe.debiased.merge(in);
    stripe.plug_in.merge(in);
    stripe.moments.merge(in);
  }
}

}  // namespace debiaslp::detail
