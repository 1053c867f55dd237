#pragma once

#include <algorithm>
#include <chrono>
#include <debiaslp/control.hpp>

namespace debiaslp::detail {

/// Shares one timeout among the steps of a call.
class Deadline {
 public:
  /// `control` must outlive it.
  explicit Deadline(const Control& control) : control_(control) {}

  /// The control for the next step. An invalid timeout is left for that step to reject.
  Control remaining() const {
    Control step = control_;
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start_;
    if (step.timeout > 0.0) step.timeout = std::max(step.timeout - elapsed.count(), 0.0);
    return step;
  }

 private:
  const Control& control_;
  const std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// Runs an AnalysisPair from its arguments to its result.
template <class Pair, class... Arguments>
auto run_to_result(const Control& control, const Arguments&... arguments) {
  const Deadline deadline(control);
  Pair pair(arguments..., control);
  pair.run(deadline.remaining());
  return pair.result(deadline.remaining());
}

}  // namespace debiaslp::detail
