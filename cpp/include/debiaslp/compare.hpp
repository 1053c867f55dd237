#pragma once

#include <debiaslp/analysis_pair.hpp>

namespace debiaslp {

/// The first group's quantities minus the second's.
struct Comparison {
  Estimates x;
  Estimates value;
  FunctionalEstimates functionals;
  Fit first;
  Fit second;
  /// Those of both fits, each with the name of its group.
  std::vector<Finding> findings;
};

/// Compares two independent groups. `other` is analysed with the seed `options.seed + 1`.
Comparison compare(const Problem& problem, const Dataset& data, const Dataset& other,
                   const InferOptions& options = {}, const Control& control = {});

/// `compare` in steps.
class ComparisonAnalysis : public AnalysisPair {
 public:
  ComparisonAnalysis(const Problem& problem, const Dataset& data, const Dataset& other,
                     const InferOptions& options, const Control& control = {});

  /// The result from the replicates added so far.
  Comparison result(const Control& control = {}) const;

 private:
  Sense sense_;
  Method method_;
  bool shares_a_sample_;
};

}  // namespace debiaslp
