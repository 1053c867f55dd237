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

Tails::Tails(int series, int depth, bool is_dense) : depth_(depth), offered_(series, 0) {
  if (is_dense && depth <= SortedTails::kMostDepth) {
    sorted_.emplace(series, depth);
    return;
  }
  slot_.assign(series, -1);
}

void Tails::offer(int series, bool upper, double value) {
  if (slot_[series] < 0) {
    // The slot comes last: if memory runs out here, other threads still add their replicates.
    heaps_.resize((threshold_.size() + 2) * depth_, kInfinity);
    threshold_.resize(threshold_.size() + 2, kInfinity);
    slot_[series] = length(threshold_) / 2 - 1;
  }
  double& threshold = threshold_[2 * slot_[series] + (upper ? 1 : 0)];
  if (value < threshold) threshold = replace_top(heaps_.data() + heap_offset(series, upper), value);
}

double Tails::replace_top(double* heap, double value) const {
  int at = 0;
  for (int child = 1; child < depth_; child = 2 * at + 1) {
    child += static_cast<int>(child + 1 < depth_ && heap[child + 1] > heap[child]);
    if (heap[child] <= value) break;
    heap[at] = heap[child];
    at = child;
  }
  heap[at] = value;
  return heap[0];
}

void Tails::add(const double* values) {
  if (sorted_) {
    sorted_->add(values);
    for (int& count : offered_) ++count;
    return;
  }
  const int count = length(slot_);
  if (heaps_.empty()) {
    threshold_.reserve((count - std::count(values, values + count, 0.0)) * 2);
    heaps_.reserve(threshold_.capacity() * depth_);
  }
  for (int series = 0; series < count; ++series) {
    const double value = values[series];
    if (value == 0.0) continue;
    ++offered_[series];
    offer(series, false, value);
    offer(series, true, -value);
  }
}

void Tails::append(int series, bool upper, Vector& out) const {
  if (sorted_) {
    sorted_->append(series, upper, std::min(offered_[series], depth_), out);
  } else if (slot_[series] >= 0) {
    const double* heap = heaps_.data() + heap_offset(series, upper);
    std::copy_if(heap, heap + depth_, std::back_inserter(out),
                 [](double value) { return value < kInfinity; });
  }
}

void Tails::extremes(int series, bool upper, int total, Vector& out) const {
  out.assign(std::min(total - offered_[series], depth_), 0.0);
  append(series, upper, out);
  if (!std::is_sorted(out.begin(), out.end())) std::sort(out.begin(), out.end());
  out.resize(std::min(total, depth_), kInfinity);
}

void Tails::write(Vector& out) const {
  for (int series = 0; series < length(offered_); ++series) {
    out.push_back(offered_[series]);
    for (const bool upper : {false, true}) append(series, upper, out);
  }
}

void Tails::merge(Reader& in) {
  for (int series = 0; series < length(offered_); ++series) {
    const int count = in.take_count(std::numeric_limits<int>::max() - offered_[series]);
    offered_[series] += count;
    for (const bool upper : {false, true}) {
      const int kept = std::min(count, depth_);
      for (const double value : View<double>(in.take(kept), kept)) {
        if (sorted_) {
          sorted_->offer(series, upper, value);
        } else {
          offer(series, upper, value);
        }
      }
    }
  }
}

void Tails::skip(Reader& in) const {
  for (const int known : offered_) {
    const int count = in.take_count(std::numeric_limits<int>::max() - known);
    in.take(2 * static_cast<std::size_t>(std::min(count, depth_)));
  }
}

}  // namespace debiaslp::detail
