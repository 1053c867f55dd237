#pragma once

#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace debiaslp {

/// Base of every error. Running out of memory is std::bad_alloc.
class Error : public std::runtime_error {
 public:
  explicit Error(const std::string& message, std::vector<int> rows = {},
                 std::vector<int> variables = {})
      : std::runtime_error(message), rows_(std::move(rows)), variables_(std::move(variables)) {}

  /// The entries of b at fault, where known.
  const std::vector<int>& rows() const { return rows_; }
  /// The entries of x at fault, where known.
  const std::vector<int>& variables() const { return variables_; }

 private:
  std::vector<int> rows_;
  std::vector<int> variables_;
};

/// An argument is malformed or past a limit.
class InputError : public Error {
  using Error::Error;
};

/// No x within its bounds satisfies the constraints.
class InfeasibleError : public Error {
  using Error::Error;
};

/// The cost can fall without limit.
class UnboundedError : public Error {
  using Error::Error;
};

/// The solver did not reach its tolerances.
class ConvergenceError : public Error {
  using Error::Error;
};

/// The program breaks an assumption that the requested result needs.
class AssumptionError : public Error {
  using Error::Error;
};

/// Control::timeout ran out.
class TimeoutError : public Error {
  using Error::Error;
};

/// Control::cancelled returned true.
class CancelledError : public Error {
  using Error::Error;
};

}  // namespace debiaslp
