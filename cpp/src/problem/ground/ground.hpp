#pragma once

#include <memory>

#include "support/buffer.hpp"
#include "support/context.hpp"

namespace debiaslp::detail {

/// A sample, as the number of its observations at each atom.
struct Histogram {
  std::vector<int> count;
  int total = 0;
};

struct Histograms {
  Histogram x;
  Histogram y;
};

/// A value for each atom, on the side of x and on the side of y.
struct AtomValues {
  Vector x;
  Vector y;
};

/// Potentials f and g with E f(X) + E g(Y) ≤ Wₚᵖ for any laws, also beyond the atoms.
struct Witness {
  AtomValues potentials;
  double p;
};

struct GroundOptimum {
  /// Wₚᵖ.
  double cost = 0.0;
  /// A vertex of the dual, at the occupied atoms.
  AtomValues dual;
  /// The part of the cost that starts or ends at each atom.
  AtomValues carried;
};

/// Transport between histograms on the atoms, the distinct values of two samples, at the cost
/// distanceᵖ. Immutable.
class Ground {
 public:
  /// One thread's memory for its solves.
  class Solver {
   public:
    virtual ~Solver() = default;
    /// Wₚᵖ. It does not depend on earlier calls.
    virtual double cost(const Histograms& histograms, Context& context) = 0;
  };

  virtual ~Ground() = default;

  /// The ground must outlive it.
  virtual std::unique_ptr<Solver> solver() const = 0;
  virtual GroundOptimum optimum(const Histograms& histograms, Context& context) const = 0;
  /// They depend on no atom that is empty in both histograms.
  virtual std::vector<Witness> witnesses(const Histograms& histograms, Context& context) const = 0;
  /// The distance of each atom from the middle of a sample.
  virtual Vector remoteness(const Histogram& sample) const = 0;

  /// Distances are multiples of this, which keeps their powers from overflowing.
  double unit = 1.0;
};

/// Where the atoms lie: at points in lexicographic order, or at labels with a table of distances.
struct Atoms {
  int count = 0;
  /// 0 for labels.
  int dimension = 0;
  /// Row-major: count × dimension coordinates, or count × count distances.
  Vector values;
};

/// The atoms must outlive the ground.
std::unique_ptr<const Ground> line_ground(const Atoms& atoms, double p);
std::unique_ptr<const Ground> cloud_ground(const Atoms& atoms, double p, Context& context);
std::unique_ptr<const Ground> table_ground(const Atoms& atoms, double p);

/// A power of two above `distance`, so that dividing by it is exact.
inline double unit_above(double distance) {
  return distance > 0.0 ? std::ldexp(1.0, std::max(std::ilogb(distance) + 1, -1000)) : 1.0;
}

/// distanceᵖ, quickly for the usual orders.
inline double raised(double distance, double p) {
  if (p == 1.0) return distance;
  return p == 2.0 ? distance * distance : std::pow(distance, p);
}

}  // namespace debiaslp::detail
