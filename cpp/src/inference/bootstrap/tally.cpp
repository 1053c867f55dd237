#include "inference/bootstrap/tally.hpp"

#include <debiaslp/limits.hpp>

#include "inference/intervals/quantile.hpp"
#include "problem/certificate.hpp"
#include "support/checks.hpp"

namespace debiaslp::detail {
namespace {

// Entries under one lock: their deviations fit the first-level cache.
constexpr int kStripe = 1024;
// A summary starts with the Newton steps and the five fields of the certificate.
constexpr int kTotals = 6;

bool is_mostly_nonzero(const double* values, int count) {
  return 2 * std::count(values, values + count, 0.0) < count;
}

}  // namespace

Tally::Stripe::Stripe(int first, int size, const Estimate& estimate)
    : first(first),
      size(size),
      debiased(size, tail_depth(estimate.options.n_resamples, estimate.tail()),
               is_mostly_nonzero(estimate.outputs.x.data() + first, size)),
      plug_in(estimate.is_robust() ? size : 0,
              tail_depth(estimate.options.n_resamples, estimate.tail())),
      smoothed(estimate.smoothed_draws > 0 ? size : 0,
               tail_depth(std::max(estimate.smoothed_draws, 1), estimate.tail())),
      moments(size) {}

Tally::Tally(const Estimate& estimate)
    : estimate_(estimate),
      width_(offset(Series::kSmoothed) +
             (estimate.smoothed_draws > 0 ? estimate.summary_count() : 0)) {
  const InferOptions& options = estimate.options;
  require_within_limit(2.0 * estimate.summary_count() * options.n_resamples, limits::kStoredNumbers,
                       "The replicates of functionals",
                       "Lower n_resamples, or use fewer functionals");
  const int entries = options.entrywise ? estimate.model().variables() : 0;
  require_within_limit(2.0 * entries * tail_depth(options.n_resamples, estimate.tail()),
                       limits::kStoredNumbers, "The tails of the replicates",
                       "Lower n_resamples, or turn entrywise off");
  status_.assign(options.n_resamples, Status::kMissing);
  rows_.assign(width_ * options.n_resamples, 0.0);
  for (int first = 0; first < entries; first += kStripe) {
    stripes_.emplace_back(first, std::min(kStripe, entries - first), estimate);
  }
}

std::size_t Tally::offset(Series series) const {
  return 1 + static_cast<std::size_t>(series) * estimate_.summary_count();
}

void Tally::add(int replicate, const Replicate* outputs) {
  if (!outputs) {
    status_[replicate] = Status::kExtreme;
    return;
  }
  const Outputs& base = estimate_.outputs;
  const bool is_smoothed = replicate < estimate_.smoothed_draws;
  double deviation[kStripe];
  for (Stripe& stripe : stripes_) {
    const auto subtract = [&](View<double> from, const Vector& origin) {
      for (int i = 0; i < stripe.size; ++i) {
        deviation[i] = from[stripe.first + i] - origin[stripe.first + i];
      }
      return deviation;
    };
    const std::scoped_lock lock(stripe.lock);
    stripe.debiased.add(subtract(outputs->x, base.x));
    stripe.moments.add(deviation);
    if (estimate_.is_robust()) stripe.plug_in.add(subtract(outputs->plug_in, base.plug_in));
    if (is_smoothed) stripe.smoothed.add(subtract(outputs->smoothed, base.plug_in));
  }
  double* row = rows_.data() + replicate * width_;
  const auto store = [&](Series series, const Vector& summaries) {
    std::copy(summaries.begin(), summaries.end(), row + offset(series));
  };
  row[0] = outputs->linear_change;
  if (estimate_.needs_solutions()) store(Series::kDebiased, outputs->summaries);
  if (estimate_.is_robust()) store(Series::kPlugIn, outputs->plug_in_summaries);
  if (is_smoothed) store(Series::kSmoothed, outputs->smoothed_summaries);
  status_[replicate] = outputs->is_projected ? Status::kProjected : Status::kFeasible;
  const std::scoped_lock lock(totals_lock_);
  newton_steps_ += outputs->newton_steps;
  accumulate(certificate_, outputs->certificate);
}

int Tally::count(Status status) const {
  return static_cast<int>(std::count(status_.begin(), status_.end(), status));
}

Vector Tally::column(std::size_t offset, int replicates, double origin) const {
  Vector values;
  for (int replicate = 0; replicate < replicates; ++replicate) {
    if (!has(replicate) || status_[replicate] == Status::kExtreme) continue;
    values.push_back(rows_[replicate * width_ + offset] - origin);
  }
  return values;
}

Vector Tally::deviations(Series series, int position) const {
  const Outputs& base = estimate_.outputs;
  return column(offset(series) + position,
                series == Series::kSmoothed ? estimate_.smoothed_summaries : length(status_),
                (series == Series::kDebiased ? base.summaries : base.plug_in_summaries)[position]);
}

Vector Tally::linear_changes() const { return column(0, length(status_), 0.0); }

void Tally::append_distribution(int position, Vector& out) const {
  for (int replicate = 0; replicate < length(status_); ++replicate) {
    if (!has(replicate)) continue;
    const double value = rows_[replicate * width_ + offset(Series::kDebiased) + position];
    out.push_back(status_[replicate] == Status::kExtreme ? kInfinity : value);
  }
}

void Tally::write(Vector& out) const {
  const auto& [primal, dual, gap, fallbacks, retries] = certificate_;
  out.insert(out.end(), {static_cast<double>(newton_steps_), primal, dual, gap,
                         static_cast<double>(fallbacks), static_cast<double>(retries)});
  out.push_back(completed());
  for (int replicate = 0; replicate < length(status_); ++replicate) {
    if (!has(replicate)) continue;
    out.push_back(replicate);
    out.push_back(static_cast<int>(status_[replicate]));
    const double* row = rows_.data() + replicate * width_;
    out.insert(out.end(), row, row + width_);
  }
  for (const Stripe& stripe : stripes_) {
    for (const Tails* tails : {&stripe.debiased, &stripe.plug_in, &stripe.smoothed}) {
      tails->write(out);
    }
    stripe.moments.write(out);
  }
}

void Tally::check(Reader in) const {
  in.take(kTotals);
  for (int left = in.take_count(length(status_)); left > 0; --left) {
    const int replicate = in.take_count(length(status_) - 1);
    if (has(replicate)) {
      throw InputError(text("summary repeats replicate ", replicate, ". Merge each range once."));
    }
    if (in.take_count(static_cast<int>(Status::kExtreme)) == 0) Reader::reject();
    in.take(width_);
  }
  for (const Stripe& stripe : stripes_) {
    for (const Tails* tails : {&stripe.debiased, &stripe.plug_in, &stripe.smoothed}) {
      tails->skip(in);
    }
    stripe.moments.skip(in);
  }
  in.require_end();
}

void Tally::merge(Reader in) {
  check(in);
  const double* totals = in.take(kTotals);
  const auto whole = [totals](int k) { return static_cast<std::int64_t>(totals[k]); };
  newton_steps_ += whole(0);
  accumulate(certificate_, {totals[1], totals[2], totals[3], whole(4), whole(5)});
  for (int left = in.take_count(length(status_)); left > 0; --left) {
    const int replicate = in.take_count(length(status_) - 1);
    status_[replicate] = static_cast<Status>(in.take_count(static_cast<int>(Status::kExtreme)));
    std::copy_n(in.take(width_), width_, rows_.data() + replicate * width_);
  }
  for (Stripe& stripe : stripes_) {
    for (Tails* tails : {&stripe.debiased, &stripe.plug_in, &stripe.smoothed}) tails->merge(in);
    stripe.moments.merge(in);
  }
}

}  // namespace debiaslp::detail
