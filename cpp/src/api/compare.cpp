#include <debiaslp/compare.hpp>
#include <tuple>

#include "api/deadline.hpp"
#include "inference/inference.hpp"
#include "inference/intervals/difference.hpp"

namespace debiaslp {

using namespace detail;

namespace {

InferOptions with_next_seed(InferOptions options) {
  ++options.seed;
  return options;
}

bool share_a_sample(const Dataset& data, const Dataset& other) {
  for (const Data& part : data) {
    for (const Data& other_part : other) {
      const Sampler& sampler = part.sampler();
      if (&sampler == &other_part.sampler() && max_abs(sampler.standard_error) > 0.0) return true;
    }
  }
  return false;
}

}  // namespace

ComparisonAnalysis::ComparisonAnalysis(const Problem& problem, const Dataset& data,
                                       const Dataset& other, const InferOptions& options,
                                       const Control& control)
    : AnalysisPair({{"First group", problem, data, options},
                    {"Second group", problem, other, with_next_seed(options)}},
                   control),
      sense_(problem.sense()),
      method_(options.method),
      shares_a_sample_(share_a_sample(data, other)) {}

Comparison ComparisonAnalysis::result(const Control& control) const {
  Comparison result;
  std::tie(result.first, result.second) = fits(control);
  result.x = difference(result.first.x, result.second.x);
  result.value = difference(result.first.value, result.second.value);
  result.functionals = difference(result.first.functionals, result.second.functionals);
  if (method_ == Method::kRobust) {
    const CostTerms first = analysis(0).inference().cost_terms();
    const CostTerms second = analysis(1).inference().cost_terms();
    // The terms of a maximum are those of its negative, whose difference runs the other way.
    const Range range = sense_ == Sense::kMinimize ? bracket_of_difference(first, second)
                                                   : bracket_of_difference(second, first);
    result.value.low = {range.low};
    result.value.high = {range.high};
  }
  result.findings = findings_of(result.first, result.second);
  if (shares_a_sample_) {
    result.findings.push_back(
        {"shared_sample",
         "Both groups hold the same sample, but the intervals take them to be independent, and so "
         "may be too wide or too narrow. Give each group its own half of that sample, or pass it "
         "as Fixed if it is a reference that you take as given.",
         true});
  }
  return result;
}

Comparison compare(const Problem& problem, const Dataset& data, const Dataset& other,
                   const InferOptions& options, const Control& control) {
  return run_to_result<ComparisonAnalysis>(control, problem, data, other, options);
}

}  // namespace debiaslp
