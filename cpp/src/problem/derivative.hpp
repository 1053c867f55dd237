#pragma once

#include <memory>

#include "support/buffer.hpp"

namespace debiaslp::detail {

class Backend;
class Sensitivity;

/// A solution's change with b. It owns its factorizations; one thread at a time may use it.
class Derivative {
 public:
  /// That of x(r/2) alone if `at_r` is null, and otherwise of 2 x(r/2) − x(r).
  Derivative(Backend& backend, std::unique_ptr<Sensitivity> at_half_r,
             std::unique_ptr<Sensitivity> at_r);
  Derivative(Derivative&&) noexcept;
  ~Derivative();

  /// `db` must lie in the range of A. The result holds until the next call, and has been
  /// checked against the rows.
  const Vector& apply(View<double> db);

 private:
  Backend& backend_;
  std::unique_ptr<Sensitivity> at_half_r_;
  std::unique_ptr<Sensitivity> at_r_;
  Vector standard_db_;
  Vector standard_dx_;
  Vector dx_;
};

}  // namespace debiaslp::detail
