#pragma once

#include "problem/general/general_presolve.hpp"

namespace debiaslp::detail {

/// A general program at one b. Its plain solve starts from the presolve's basis. Its penalized ones
/// use the presolve's program and face if b fits them, and otherwise their own.
class GeneralBackend final : public Backend {
 public:
  explicit GeneralBackend(const GeneralPresolve& presolve)
      : presolve_(presolve), plain_(presolve.plain()) {}

  void load(View<double> b, Context& context) override;
  void start_from(const Basis& basis) override;
  std::shared_ptr<const Basis> basis(Context& context) override;
  void solve_plain(BarrierSolver& solver, PlainSolution& out, Context& context) override;
  Residuals check_plain(const PlainSolution& /*solution*/) override { return plain_.residuals(); }
  StandardForm standard_form(bool barrier, Context& context) override;
  bool tighten(Context& context) override;
  bool fits_warm_start() const override { return current_ == start_; }
  bool has_single_point() const override { return constraints_->rows() == constraints_->columns(); }
  std::unique_ptr<Constraints> new_constraints() const override;
  void optimal_face(BarrierSolver& solver, Vector& standard_x, Mask& support,
                    Context& context) override;
  std::vector<int> forced_variables() const override;
  Residuals check_penalized(const Smoothing& smoothing, const PenalizedSolution& solution) override;
  void lift(View<double> standard_x, Vector& x) override;
  void lift_dual(View<double> standard_dual, Vector& dual) override;
  void restore_unpenalized(Vector& x) override { program().restore_unpenalized(x); }
  void lower_change(View<double> db, Vector& standard_db) override;
  void lift_change(View<double> standard_dx, View<double> db, Vector& dx) override;

 private:
  const StandardProgram& program() const { return *current_->program; }
  const Reduction& reduction() const { return *current_->face.reduction; }
  void choose_program(Context& context);
  void use(std::shared_ptr<const InteriorProgram> interior);
  void use_own(const Selection& selection, Context& context);

  const GeneralPresolve& presolve_;
  PlainSolver plain_;
  std::shared_ptr<const InteriorProgram> start_;
  std::shared_ptr<const InteriorProgram> current_;
  std::shared_ptr<const StandardProgram> widened_;  // the last one, which the next b may need too
  std::unique_ptr<MatrixConstraints> constraints_;
  bool has_counted_presolve_ = false;

  // At the loaded b.
  bool has_form_ = false;
  bool has_own_face_ = false;
  Vector rhs_;
  Vector reduced_rhs_;
  Vector columns_;  // of the last lifted solution
  std::optional<Selection> needed_;
};

}  // namespace debiaslp::detail
