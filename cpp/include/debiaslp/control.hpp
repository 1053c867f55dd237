#pragma once

#include <functional>
#include <limits>

namespace debiaslp {

/// How a call runs. None of this changes a bit of its result.
struct Control {
  /// Most threads to use, the caller included; 0 means every core that no other call is using.
  int workers = 0;
  /// Seconds until TimeoutError.
  double timeout = std::numeric_limits<double>::infinity();
  /// Asked about every 50 ms, on the calling thread. True raises CancelledError.
  std::function<bool()> cancelled;
  /// Told (done, total) replicates or data sets, on the calling thread.
  std::function<void(int, int)> progress;
};

}  // namespace debiaslp
