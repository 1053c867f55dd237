#pragma once

#include <cstdint>
#include <debiaslp/certificate.hpp>
#include <string>
#include <vector>

namespace debiaslp {

/// Estimates of several quantities, each with its own confidence interval.
struct Estimates {
  std::vector<double> estimate;
  /// The same quantities at the plain solution for the estimated b.
  std::vector<double> plug_in;
  std::vector<double> standard_error;
  std::vector<double> low;
  std::vector<double> high;
};

struct FunctionalEstimates : Estimates {
  /// Holds all the functionals at once, at the confidence level.
  std::vector<double> band_low;
  std::vector<double> band_high;
  /// Row-major, functionals × replicates. A replicate that counts as extreme is +inf.
  std::vector<double> bootstrap_distribution;
};

struct Finding {
  /// A stable identifier, such as "non_unique".
  std::string code;
  std::string message;
  /// True if the user should do something; the message says what.
  bool actionable = false;
};

struct Diagnostics {
  std::vector<Finding> findings;
  /// The entries of x that differ between optimal solutions.
  std::vector<int> unidentified;
  /// The entries of x that the constraints hold at a bound.
  std::vector<int> forced;
  /// The entries of b that rest on too few observations.
  std::vector<int> thin_cells;
  int infeasible_replicates = 0;
  /// How far the estimate lies outside its bounds, as a share of the plug-in's total.
  double negative_mass = 0.0;
  /// Newton steps over all the replicates.
  std::int64_t iterations = 0;
  /// Over the estimate and all the replicates.
  Certificate certificate = {};
};

struct Fit {
  /// Without `entrywise`, only `estimate` and `plug_in` are filled.
  Estimates x;
  /// c·x; each vector has one element.
  Estimates value;
  FunctionalEstimates functionals;
  /// 0 if there was nothing to smooth.
  double r = 0.0;
  double cost_scale = 1.0;
  /// For a general program with the default r, the penalty acts on x / column_scale, and rows
  /// were divided by row_scale. Otherwise empty.
  std::vector<double> column_scale;
  std::vector<double> row_scale;
  /// Replicates behind the intervals.
  int n_resamples = 0;
  Diagnostics diagnostics;
  /// The plain program's dual at the estimated b: the change in c·x for a unit of each entry of b.
  std::vector<double> shadow_prices;
};

}  // namespace debiaslp
