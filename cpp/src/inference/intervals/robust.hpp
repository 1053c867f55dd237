#pragma once

#include <debiaslp/fit.hpp>

#include "inference/intervals/range.hpp"

// An entry's intervals, from the quantiles of its replicates. docs/methods.md gives the reasons.
namespace debiaslp::detail {

/// Smoothed draws with this many times the replicates' spread show outcomes that those miss. Only
/// then do they lower a lower end: otherwise they merely take mass from the large cells.
inline constexpr double kMissedSpread = 1.2;

/// The paper's interval. `deviation` holds the quantiles of replicate − estimate.
inline Range basic_range(double estimate, Range deviation) {
  return {estimate - deviation.high, estimate - deviation.low};
}

struct EntryTerms {
  double estimate;
  Range deviation;
  double plug_in;
  /// Already widened for a small sample.
  Range plug_in_deviation;
  /// Of the smoothed draws from the plug-in, where they are used.
  Range smoothed = Range::nothing();
  /// The least room to leave beside each bound, for an entry in contention.
  double doubt = 0.0;
  Range bounds = Range::everything();
};

Range robust_entry_range(const EntryTerms& entry);

inline void append(Range range, double standard_error, Estimates& target) {
  target.standard_error.push_back(standard_error);
  target.low.push_back(range.low);
  target.high.push_back(range.high);
}

}  // namespace debiaslp::detail
