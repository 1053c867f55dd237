#include <cstring>
#include <debiaslp/functionals.hpp>

#include "inference/linear_map.hpp"
#include "linalg/sparse_matrix.hpp"
#include "support/checks.hpp"

namespace debiaslp {
namespace detail {
namespace {

class Weights final : public LinearMap {
 public:
  explicit Weights(const Triplets& weights) : by_row_(SparseMatrix(weights).transposed()) {}

  int inputs() const override { return by_row_.rows(); }
  int outputs() const override { return by_row_.columns(); }
  void apply(const Vector& x, double* out) const override {
    for (int i = 0; i < outputs(); ++i) out[i] = dot(by_row_.column(i), x.data());
  }
  std::vector<Range> possible_values(const PossibleValues& x) const override {
    std::vector<Range> bounds(outputs());
    for (int i = 0; i < outputs(); ++i) bounds[i] = x.of_sum(by_row_.column(i));
    return bounds;
  }

 private:
  SparseMatrix by_row_;
};

/// Sums x between consecutive thresholds, then accumulates.
class MassWithin final : public LinearMap {
 public:
  MassWithin(View<double> distance, View<double> thresholds) {
    Vector sorted(thresholds.begin(), thresholds.end());
    std::sort(sorted.begin(), sorted.end());
    const auto bin_of = [&sorted](double value) {
      return static_cast<int>(std::lower_bound(sorted.begin(), sorted.end(), value) -
                              sorted.begin());
    };
    for (const double threshold : thresholds) threshold_bin_.push_back(bin_of(threshold));
    bin_.reserve(distance.size());
    for (const double value : distance) bin_.push_back(bin_of(value));
  }

  int inputs() const override { return length(bin_); }
  int outputs() const override { return length(threshold_bin_); }
  void apply(const Vector& x, double* out) const override {
    // Neighbours often share a bin, and would wait for each other's sums.
    constexpr int kSums = 4;
    Vector sums(kSums * (outputs() + std::size_t{1}), 0.0);
    // A plain solution is nearly all zeros.
    constexpr int kChunk = 64;
    static constexpr char kZeros[sizeof(double) * kChunk] = {};
    for (int first = 0; first < inputs(); first += kChunk) {
      const int end = std::min(first + kChunk, inputs());
      if (std::memcmp(&x[first], kZeros, sizeof(double) * (end - first)) == 0) continue;
      for (int j = first; j < end; ++j) sums[kSums * bin_[j] + j % kSums] += x[j];
    }
    Vector mass(outputs(), 0.0);
    for (int k = 0; k < kSums * outputs(); ++k) mass[k / kSums] += sums[k];
    for (int bin = 1; bin < outputs(); ++bin) mass[bin] += mass[bin - 1];
    for (int i = 0; i < outputs(); ++i) out[i] = mass[threshold_bin_[i]];
  }
  // A sum of some entries is also the sum of all, less the others.
  std::vector<Range> possible_values(const PossibleValues& x) const override {
    std::vector<Range> by_bin(outputs() + 1, Range{0.0, 0.0});
    for (int j = 0; j < inputs(); ++j) by_bin[bin_[j]] = by_bin[bin_[j]].plus(x.of_entry(j));
    const Range total = x.of_total();
    std::vector<Range> within(outputs() + 1, Range{0.0, 0.0});
    std::vector<Range> beyond = within;
    for (int bin = 0, back = outputs(); bin < outputs(); ++bin, --back) {
      within[bin + 1] = within[bin].plus(by_bin[bin]);
      beyond[back - 1] = beyond[back].plus(by_bin[back]);
    }
    std::vector<Range> bounds(outputs());
    for (int i = 0; i < outputs(); ++i) {
      const int bin = threshold_bin_[i];
      bounds[i] = within[bin + 1].clipped_to(total.plus({-beyond[bin].high, -beyond[bin].low}));
    }
    return bounds;
  }

 private:
  std::vector<int> bin_;
  std::vector<int> threshold_bin_;
};

void require_numbers(View<double> values, const char* name) {
  if (values.empty() ||
      std::any_of(values.begin(), values.end(), [](double v) { return std::isnan(v); })) {
    throw InputError(
        text(name, " is empty or holds NaN. Pass at least one number, and only numbers."));
  }
}

}  // namespace
}  // namespace detail

Functionals Functionals::weights(const Triplets& weights) {
  detail::require_valid(weights, "functionals");
  if (weights.rows == 0) throw InputError("functionals has no rows. Pass one for each functional.");
  return Functionals(std::make_shared<detail::Weights>(weights));
}

Functionals Functionals::mass_within(View<double> distance, View<double> thresholds) {
  detail::require_numbers(distance, "distance");
  detail::require_numbers(thresholds, "thresholds");
  return Functionals(std::make_shared<detail::MassWithin>(distance, thresholds));
}

}  // namespace debiaslp
