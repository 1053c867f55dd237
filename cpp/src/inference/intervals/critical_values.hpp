#pragma once

namespace debiaslp::detail {

/// The z that a standard normal exceeds with probability p ≤ ½.
double normal_critical_value(double p);

/// The same for Student's t. `freedom` is at least 1, and may be fractional or infinite.
double student_critical_value(double p, double freedom);

/// Student's interval for the mean of this many observations, over the bootstrap's:
/// t(n − 1) √(n / (n − 1)) / z.
double small_sample_factor(double observations, double p);

/// A studentized mean's long side is longer by this times its skewness: the first Edgeworth term.
inline double edgeworth_factor(double z) { return (2.0 * z * z + 1.0) / 6.0; }

}  // namespace debiaslp::detail
