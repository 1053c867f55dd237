#pragma once

#include "problem/backend.hpp"
#include "problem/general/plain_solver.hpp"
#include "problem/general/standard_program.hpp"

namespace debiaslp::detail {

/// A standard program, with the face that has an interior at some b.
struct InteriorProgram {
  /// `vertex` is a plain solution at that b.
  InteriorProgram(std::shared_ptr<const StandardProgram> given, const Vertex& vertex,
                  Context& context);

  std::shared_ptr<const StandardProgram> program;
  Face face;
};

/// With +∞ in place of kSwitchedOff.
Vector with_infinite_limits(View<double> b);

/// A general program solved at one b. Its basis is where the plain solves at any other b start, and
/// its solution tells what the penalized ones leave out.
class GeneralPresolve final : public Presolve {
 public:
  /// Throws InfeasibleError or UnboundedError if the plain program is so.
  GeneralPresolve(const GeneralModel& model, View<double> b, const Purpose& purpose,
                  Context& context);

  const GeneralModel& model() const override { return model_; }
  std::unique_ptr<Backend> backend() const override;
  std::vector<int> unbounded_variables() const override;
  bool is_idle(int row) const override { return !idleness().selection().rows[row]; }
  Vector row_scale() const override;
  Vector column_scale() const override;

  const Vector& b() const { return b_; }
  const PlainSolver& plain() const { return plain_; }
  /// Its fallbacks and retries.
  const Certificate& plain_counts() const { return counts_; }
  const Idleness& idleness() const { return *idleness_; }
  /// Built for each call unless the purpose was penalized.
  std::shared_ptr<const InteriorProgram> interior(Context& context) const;

 private:
  const GeneralModel& model_;
  Vector b_;
  Vector sigma_;
  bool own_units_;
  PlainSolver plain_;
  Certificate counts_;
  std::optional<Idleness> idleness_;
  std::shared_ptr<const InteriorProgram> interior_;
};

}  // namespace debiaslp::detail
