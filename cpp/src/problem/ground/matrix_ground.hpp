#pragma once

#include "problem/ground/ground.hpp"

namespace debiaslp::detail {

/// A ground whose every solve is a dense transport between the occupied atoms.
class MatrixGround : public Ground {
 public:
  std::unique_ptr<Solver> solver() const override;
  GroundOptimum optimum(const Histograms& histograms, Context& context) const override;

  /// Writes the cost from one atom to each of `targets`.
  virtual void costs_from(int source, View<int> targets, double* out) const = 0;
};

/// The atoms that hold an observation.
std::vector<int> occupied_atoms(const Histogram& sample);

}  // namespace debiaslp::detail
