#pragma once

#include <type_traits>

namespace debiaslp::detail {

/// Calls body(value) with a value from 0 to kMost as a constant, so that its loops unroll.
/// The caller must keep it in that range.
template <int kMost, int kValue = 0, class Body>
void with_constant(int value, const Body& body) {
  if (value == kValue) {
    body(std::integral_constant<int, kValue>());
  } else if constexpr (kValue < kMost) {
    with_constant<kMost, kValue + 1>(value, body);
  }
}

}  // namespace debiaslp::detail
