#include "inference/bootstrap/tails.hpp"

#include <debiaslp/error.hpp>

namespace debiaslp::detail {

void Reader::reject() {
  throw InputError("summary is malformed. Pass what take() returned for the same analysis.");
}

const double* Reader::take(std::size_t count) {
  if (count > numbers_.size() - position_) reject();
  return numbers_.data() + std::exchange(position_, position_ + count);
}

int Reader::take_count(int most) {
  const double value = *take(1);
  if (!(value >= 0.0 && value <= most)) reject();
  return static_cast<int>(value);
}

void Reader::require_end() const {
  if (position_ != numbers_.size()) reject();
}

Tails::Tails(int series, int depth)
    : depth_(depth),
      nonzero_(series, 0),
      slot_(series, -1),
      threshold_(2 * static_cast<std::size_t>(series), kInfinity) {}

void Tails::offer(int series, bool upper, double value) {
  if (slot_[series] < 0) {
    const std::size_t pair = 2 * static_cast<std::size_t>(depth_);
    heaps_.resize(heaps_.size() + pair, kInfinity);
    slot_[series] = static_cast<int>(heaps_.size() / pair) - 1;
  }
  double* heap = heaps_.data() + heap_offset(series, upper);
  int at = 0;
  for (int child = 1; child < depth_; child = 2 * at + 1) {
    child += static_cast<int>(child + 1 < depth_ && heap[child + 1] > heap[child]);
    if (heap[child] <= value) break;
    heap[at] = heap[child];
    at = child;
  }
  heap[at] = value;
  threshold_[2 * series + (upper ? 1 : 0)] = heap[0];
}

void Tails::add(const double* values) {
  const int count = length(slot_);
  if (heaps_.empty())
    heaps_.reserve((count - std::count(values, values + count, 0.0)) * 2 * depth_);
  const double* threshold = threshold_.data();
  for (int series = 0; series < count; ++series, threshold += 2) {
    const double value = values[series];
    if (value == 0.0) continue;
    ++nonzero_[series];
    if (value < threshold[0]) offer(series, false, value);
    if (-value < threshold[1]) offer(series, true, -value);
  }
}

void Tails::extremes(int series, bool upper, int total, Vector& out) const {
  out.assign(std::min(total - nonzero_[series], depth_), 0.0);
  if (slot_[series] < 0) return;
  const double* heap = heaps_.data() + heap_offset(series, upper);
  out.insert(out.end(), heap, heap + depth_);
  std::sort(out.begin(), out.end());
  out.resize(std::min(total, depth_));
}

void Tails::write(Vector& out) const {
  for (int series = 0; series < length(slot_); ++series) {
    out.push_back(nonzero_[series]);
    if (slot_[series] < 0) continue;
    const double* heaps = heaps_.data() + heap_offset(series, false);
    std::copy_if(heaps, heaps + 2 * static_cast<std::size_t>(depth_), std::back_inserter(out),
                 [](double value) { return value < kInfinity; });
  }
}

void Tails::merge(Reader& in) {
  for (int series = 0; series < length(slot_); ++series) {
    const int count = in.take_count(std::numeric_limits<int>::max() - nonzero_[series]);
    nonzero_[series] += count;
    for (const bool upper : {false, true}) {
      const int kept = std::min(count, depth_);
      for (const double value : View<double>(in.take(kept), kept)) {
        if (value < threshold_[2 * series + (upper ? 1 : 0)]) offer(series, upper, value);
      }
    }
  }
}

void Tails::skip(Reader& in) const {
  for (const int known : nonzero_) {
    const int count = in.take_count(std::numeric_limits<int>::max() - known);
    in.take(2 * static_cast<std::size_t>(std::min(count, depth_)));
  }
}

}  // namespace debiaslp::detail
