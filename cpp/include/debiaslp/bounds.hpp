#pragma once

#include <debiaslp/analysis_pair.hpp>

namespace debiaslp {

/// The least and the greatest c·x that the constraints allow.
struct Bounds {
  Fit lower;
  Fit upper;
  /// A confidence interval that holds the whole range between the two.
  double low = 0.0;
  double high = 0.0;
  /// Those of both fits that bear on the range.
  std::vector<Finding> findings;
};

/// The problem's own sense does not matter. Both ends see the same replicates.
Bounds bounds(const Problem& problem, const Dataset& data, const InferOptions& options = {},
              const Control& control = {});

/// `bounds` in steps. The first analysis is of the minimum.
class BoundsAnalysis : public AnalysisPair {
 public:
  BoundsAnalysis(const Problem& problem, const Dataset& data, const InferOptions& options,
                 const Control& control = {});

  /// The result from the replicates added so far.
  Bounds result(const Control& control = {}) const;
};

}  // namespace debiaslp
