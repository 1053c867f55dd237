#pragma once

#include <cstddef>
#include <debiaslp/error.hpp>
#include <debiaslp/view.hpp>
#include <locale>
#include <sstream>
#include <string>
#include <vector>

namespace debiaslp::detail {

/// Numbers beyond this would overflow in products of the solver.
inline constexpr double kLargestInput = 1e100;

template <class... Parts>
std::string text(const Parts&... parts) {
  std::ostringstream out;
  out.imbue(std::locale::classic());
  out.precision(8);
  (out << ... << parts);
  return out.str();
}

/// "3, 5, 8 and 12 more"
std::string listing(const std::vector<int>& indices);

void require_finite(View<double> values, const char* name);
void require_length(std::size_t actual, std::size_t expected, const char* name, const char* reason);
void require_within_limit(double size, std::size_t limit, const char* what, const char* remedy);
void require_valid(const Triplets& matrix, const char* name);

}  // namespace debiaslp::detail
