#pragma once

#include <debiaslp/certificate.hpp>
#include <debiaslp/control.hpp>
#include <debiaslp/penalty.hpp>
#include <debiaslp/problem.hpp>
#include <vector>

namespace debiaslp {

/// The program is  min c·x / cost_scale + r Σ p(−xᵢ/r)  subject to Ax = b.
struct SolveOptions {
  /// 0 solves the plain program.
  double r = 0.0;
  PenaltyPtr penalty = exp_penalty();
  double cost_scale = 1.0;
};

struct Solution {
  std::vector<double> x;
  /// c·x, without the penalty.
  double value = 0.0;
  /// λ, in the unit of c: c − Aᵀλ = cost_scale · p′(−x/r).
  std::vector<double> dual;
  /// Newton steps, or simplex pivots for a plain transport or flow.
  int iterations = 0;
  Certificate certificate = {};
};

struct Debiased {
  /// 2 x(r/2) − x(r)
  std::vector<double> x;
  double value = 0.0;
  /// (2/r) (x(r) − x(r/2))
  std::vector<double> bias_direction;
  Certificate certificate = {};
};

Solution solve(const Problem& problem, View<double> b, const SolveOptions& options = {},
               const Control& control = {});

/// Needs r > 0.
Debiased debias(const Problem& problem, View<double> b, const SolveOptions& options,
                const Control& control = {});

}  // namespace debiaslp
