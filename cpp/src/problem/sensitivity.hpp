#pragma once

#include "problem/model.hpp"

namespace debiaslp::detail {

/// The linear map  y ↦ argmin Σ xⱼ² / dⱼ  subject to Ax = y, from one factorization.
/// With the solver's final D, it is the derivative of the solution with respect to b.
class Sensitivity {
 public:
  /// `weak` is the size of the smaller dⱼ. Takes over the factorization of form.a.
  Sensitivity(const StandardForm& form, View<double> d, double weak, Context& context);

  /// How closely Ax = y must hold, relative to y.
  void set_tolerance(double tolerance) { tolerance_ = tolerance; }

  /// In standard form. The result holds until the next call.
  const Buffer& apply(const Vector& y);

  /// In the user's rows and variables.
  void apply(Backend& backend, View<double> db, Vector& dx);

 private:
  void meet_constraints(const Vector& y, bool from_zero);

  Constraints& a_;
  double tolerance_ = 1e-12;
  Buffer d_;
  Vector carried_;  // the share of x that a capped entry keeps between rounds
  Buffer x_;
  Buffer gathered_;
  Vector residual_;
  Vector standard_db_;
};

/// The optimal solutions of the plain program at a backend's b.
struct OptimalSet {
  OptimalSet(const Presolve& presolve, Backend& backend, const StandardForm& form,
             BarrierSolver& solver, Context& context);

  Vector standard_x;
  Mask support;
  /// A generic direction within the set, in the user's variables; empty if there is none.
  Vector drift;
  /// The variables that differ between optimal solutions.
  std::vector<int> unidentified;
  bool is_unique = true;
};

}  // namespace debiaslp::detail
