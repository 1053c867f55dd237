#include <debiaslp/bounds.hpp>
#include <tuple>

#include "api/deadline.hpp"

namespace debiaslp {

BoundsAnalysis::BoundsAnalysis(const Problem& problem, const Dataset& data,
                               const InferOptions& options, const Control& control)
    : AnalysisPair({{"Lower bound", problem.with_sense(Sense::kMinimize), data, options},
                    {"Upper bound", problem.with_sense(Sense::kMaximize), data, options}},
                   control) {}

Bounds BoundsAnalysis::result(const Control& control) const {
  Bounds result;
  std::tie(result.lower, result.upper) = fits(control);
  // Each outer end fails with at most half of the error rate, so the two hold together.
  result.low = result.lower.value.low[0];
  result.high = result.upper.value.high[0];
  for (Finding& finding : findings_of(result.lower, result.upper)) {
    // Many x usually attain a bound, and none of them is the answer here.
    if (finding.code == "non_unique" || finding.code == "negative_mass") continue;
    result.findings.push_back(std::move(finding));
  }
  return result;
}

Bounds bounds(const Problem& problem, const Dataset& data, const InferOptions& options,
              const Control& control) {
  return detail::run_to_result<BoundsAnalysis>(control, problem, data, options);
}

}  // namespace debiaslp
