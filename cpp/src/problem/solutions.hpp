#pragma once

#include <cstdint>

#include "solver/smoothing.hpp"
#include "support/buffer.hpp"

// What a Workspace returns, in the user's variables and rows.
namespace debiaslp::detail {

struct PlainSolution {
  Vector x;
  Vector dual;
  double value = 0.0;
  /// Simplex pivots or Newton steps.
  int iterations = 0;
};

/// The optimal solutions of the plain program.
struct OptimalSet {
  /// A generic direction within the set; empty if there is none.
  Vector drift;
  /// The variables that differ between optimal solutions.
  std::vector<int> unidentified;
  /// The variables that the constraints hold at a bound.
  std::vector<int> forced;
  bool is_unique = true;
};

struct PenalizedSolution {
  Vector x;
  Vector dual;
  /// For Workspace::derivative, if the workspace keeps them.
  Vector weights;
  bool used_working_set = false;
};

struct DebiasedSolution {
  Smoothing smoothing;
  /// 2 x(r/2) − x(r), or the plain solution if r is 0.
  Vector x;
  PenalizedSolution at_r;
  PenalizedSolution at_half_r;
  /// Otherwise x takes over the memory of at_r.x, which is left empty.
  bool keeps_x_at_r = false;
};

/// The sizes that a rule for r needs of the penalized program.
struct Scales {
  /// How many variables the penalty acts on.
  int variables = 0;
  double reduced_cost = 1.0;
  /// The typical size of the user's unit of x in the program's own.
  double penalty_unit = 1.0;
  bool has_single_point = false;
};

}  // namespace debiaslp::detail
