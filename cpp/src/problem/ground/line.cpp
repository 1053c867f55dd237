#include <cstdint>

#include "problem/ground/witnesses.hpp"

namespace debiaslp::detail {
namespace {

/// The occupied atoms of a histogram with their cumulative masses, a few at a time. Gathering
/// them first keeps unpredictable branches out of the merge.
class Quantiles {
 public:
  Quantiles(const Histogram& sample, std::int64_t weight) : sample_(sample), weight_(weight) {}

  /// False once every atom has been passed.
  bool refill() {
    if (at < size) return true;
    int filled = 0;
    std::int64_t mass = mass_;
    int next = next_;
    for (const int end = length(sample_.count); next < end && filled < kCapacity; ++next) {
      mass += sample_.count[next] * weight_;
      atom[filled] = next;
      cumulative[filled] = mass;
      filled += static_cast<int>(sample_.count[next] > 0);
    }
    mass_ = mass;
    next_ = next;
    at = 0;
    size = filled;
    return filled > 0;
  }

  static constexpr int kCapacity = 512;
  int atom[kCapacity];
  std::int64_t cumulative[kCapacity];
  int at = 0;
  int size = 0;

 private:
  const Histogram& sample_;
  std::int64_t weight_;
  std::int64_t mass_ = 0;
  int next_ = 0;
};

/// Sums term(atom of x, atom of y, mass) over the monotone plan, in order. Masses are whole
/// multiples of 1 / (n m), so ties between quantiles are exact.
template <class Term>
double sum_over_monotone_plan(const Histograms& histograms, const Term& term) {
  Quantiles x(histograms.x, histograms.y.total);
  Quantiles y(histograms.y, histograms.x.total);
  std::int64_t moved = 0;
  double sum = 0.0;
  while (x.refill() && y.refill()) {
    int i = x.at;
    int j = y.at;
    while (i < x.size && j < y.size) {
      const std::int64_t lead = x.cumulative[i] - y.cumulative[j];
      const std::int64_t level = std::min(x.cumulative[i], y.cumulative[j]);
      sum += term(x.atom[i], y.atom[j], static_cast<double>(level - moved));
      moved = level;
      i += static_cast<int>(lead <= 0);
      j += static_cast<int>(lead >= 0);
    }
    x.at = i;
    y.at = j;
  }
  return sum;
}

/// Numbers, where the optimal plan matches equal quantiles.
class Line final : public Ground {
 public:
  Line(const Atoms& atoms, double p) : atoms_(atoms), at_(atoms.values), p_(p) {
    unit = unit_above(at_.back() - at_.front());
    scale_ = 1.0 / unit;
  }

  std::unique_ptr<Solver> solver() const override { return std::make_unique<Sweep>(*this); }

  GroundOptimum optimum(const Histograms& histograms, Context& /*context*/) const override {
    GroundOptimum result{cost(histograms), dual(histograms), zeros()};
    const double share = mass_unit(histograms);
    sum_over_monotone_plan(histograms, [&](int i, int j, double mass) {
      const double part = share * mass * cost(i, j);
      result.carried.x[i] += part;
      result.carried.y[j] += part;
      return part;
    });
    return result;
  }

  std::vector<Witness> witnesses(const Histograms& histograms,
                                 Context& /*context*/) const override {
    std::vector<Witness> result;
    result.push_back({dual(histograms), p_});
    result.push_back(shift_witness(atoms_, histograms, unit));
    return result;
  }

  Vector remoteness(const Histogram& sample) const override {
    int middle = 0;
    for (int seen = sample.count[0]; seen <= sample.total / 2; seen += sample.count[middle]) {
      ++middle;
    }
    Vector distance(at_.size());
    for (int i = 0; i < length(at_); ++i) distance[i] = std::abs(offset(i, middle));
    return distance;
  }

 private:
  class Sweep final : public Solver {
   public:
    explicit Sweep(const Line& line) : line_(line) {}
    double cost(const Histograms& histograms, Context& /*context*/) override {
      return line_.cost(histograms);
    }

   private:
    const Line& line_;
  };

  static double mass_unit(const Histograms& histograms) {
    return 1.0 / histograms.x.total / histograms.y.total;
  }

  AtomValues zeros() const { return {Vector(at_.size(), 0.0), Vector(at_.size(), 0.0)}; }
  double offset(int i, int j) const { return (at_[i] - at_[j]) * scale_; }
  double cost(int i, int j) const { return raised(std::abs(offset(i, j)), p_); }

  double cost(const Histograms& histograms) const {
    if (p_ == 1.0) return area_between(histograms) * mass_unit(histograms) * scale_;
    const auto term = [this](int i, int j, double mass) { return mass * cost(i, j); };
    return sum_over_monotone_plan(histograms, term) * mass_unit(histograms);
  }

  /// W₁ is the area between the two distribution functions.
  double area_between(const Histograms& histograms) const {
    const std::int64_t n = histograms.x.total;
    const std::int64_t m = histograms.y.total;
    std::int64_t lead = 0;
    double area = 0.0;
    for (int i = 0; i + 1 < length(at_); ++i) {
      lead += m * histograms.x.count[i] - n * histograms.y.count[i];
      area += std::abs(static_cast<double>(lead)) * (at_[i + 1] - at_[i]);
    }
    return area;
  }

  /// For a convex cost, potentials that are tight along a rising curve are feasible everywhere.
  /// The curve is a staircase through the plan, with a diagonal ray at each end.
  AtomValues dual(const Histograms& histograms) const {
    AtomValues potential = zeros();
    int x = -1;
    int y = -1;
    sum_over_monotone_plan(histograms, [&](int i, int j, double /*mass*/) {
      if (x < 0) {
        x = i;
        y = j;
        potential.x[x] = cost(x, y);
        add_ray(x, y, -1, potential);
      }
      for (; x < i; ++x) potential.x[x + 1] = cost(x + 1, y) - potential.y[y];
      for (; y < j; ++y) potential.y[y + 1] = cost(x, y + 1) - potential.x[x];
      return 0.0;
    });
    add_ray(x, y, 1, potential);
    return potential;
  }

  void add_ray(int x, int y, int step, AtomValues& potential) const {
    const double gap = offset(x, y);
    const double slope = gap == 0.0 ? 0.0 : p_ * cost(x, y) / gap;
    for (int i = x + step; i >= 0 && i < length(at_); i += step) {
      potential.x[i] = potential.x[x] + slope * offset(i, x);
    }
    for (int j = y + step; j >= 0 && j < length(at_); j += step) {
      potential.y[j] = potential.y[y] - slope * offset(j, y);
    }
  }

  const Atoms& atoms_;
  const Vector& at_;
  double p_;
  double scale_;
};

}  // namespace

std::unique_ptr<const Ground> line_ground(const Atoms& atoms, double p) {
  return std::make_unique<Line>(atoms, p);
}

}  // namespace debiaslp::detail
