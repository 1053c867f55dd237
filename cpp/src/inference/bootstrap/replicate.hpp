#pragma once

#include <cstdint>
#include <debiaslp/certificate.hpp>

#include "support/buffer.hpp"

namespace debiaslp::detail {

/// The solutions at one resampled b. What an analysis does not need stays empty.
struct Replicate {
  /// The estimate, the plug-in, and the plug-in at a smoothed draw if the replicate has one. They
  /// are borrowed from the solvers, since a copy of each would add much to a thread's memory.
  View<double> x;
  View<double> plug_in;
  View<double> smoothed;
  /// The cost and then the functionals, of each.
  Vector summaries;
  Vector plug_in_summaries;
  Vector smoothed_summaries;
  /// The plug-in's dual times the change in b, before any projection.
  double linear_change = 0.0;
  bool is_projected = false;
  std::int64_t newton_steps = 0;
  Certificate certificate;
};

}  // namespace debiaslp::detail
