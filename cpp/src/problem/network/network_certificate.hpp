#pragma once

#include "problem/certificate.hpp"
#include "problem/model.hpp"
#include "problem/network/reduced_network.hpp"
#include "problem/solutions.hpp"

namespace debiaslp::detail {

/// Measures a network's solutions in the user's rows and variables. It reads x and the dual as
/// they are returned, and nothing of the solver's.
class NetworkCertificate {
 public:
  NetworkCertificate(const Model& model, const ReducedNetwork& reduced)
      : model_(model), reduced_(reduced), network_(reduced.network()) {}

  /// x is zero but at `support`.
  Residuals check_plain(View<double> b, const PlainSolution& solution, View<int> support);
  /// `is_penalized` marks the network's arcs that must be stationary; if empty, all must.
  Residuals check_penalized(View<double> b, const Smoothing& smoothing,
                            const PenalizedSolution& solution, const Mask& is_penalized);
  /// After check_penalized: sends what each row lacks along the arcs that carry most, to the row
  /// that notices least.
  void route_residuals(const Mask& is_penalized, Vector& x, Context& context);

 private:
  void start_rows(View<double> b);
  void add_to_rows(int variable, double x);
  double row_residual(double floor) const;
  void set_potentials(const Vector& dual);
  double reduced_cost(int variable, const Vector& dual) const;
  double cost_terms(int variable, const Vector& dual) const;
  void check_blocks(const Smoothing& smoothing, const PenalizedSolution& solution,
                    const Mask& is_penalized, Residuals& found);

  const Model& model_;
  const ReducedNetwork& reduced_;
  const Network& network_;
  Vector shortfall_;  // b − Ax
  Vector terms_;      // |b| + |A| |x|
  Vector potential_;  // by node; infinite at a capacity's
};

}  // namespace debiaslp::detail
