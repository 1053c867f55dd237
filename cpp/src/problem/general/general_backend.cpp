#include "problem/general/general_backend.hpp"

#include "problem/general/penalized_check.hpp"

namespace debiaslp::detail {
namespace {

/// The program that the estimate's penalized solves ended with.
struct GeneralBasis final : Basis {
  std::shared_ptr<const InteriorProgram> interior;
};

}  // namespace

void GeneralBackend::load(View<double> b, Context& context) {
  has_form_ = has_own_face_ = false;
  needed_.reset();
  plain_ = presolve_.plain();
  if (const Vector limits = with_infinite_limits(b); limits != presolve_.b()) {
    plain_.solve(limits, certificate, context);
  } else if (!std::exchange(has_counted_presolve_, true)) {
    accumulate(certificate, presolve_.plain_counts());
  }
}

void GeneralBackend::start_from(const Basis& basis) {
  start_ = static_cast<const GeneralBasis&>(basis).interior;
  has_counted_presolve_ = true;
}

std::shared_ptr<const Basis> GeneralBackend::basis(Context& /*context*/) {
  auto basis = std::make_shared<GeneralBasis>();
  if (has_form_) basis->interior = current_;
  return basis;
}

void GeneralBackend::solve_plain(BarrierSolver& /*solver*/, PlainSolution& out,
                                 Context& /*context*/) {
  out.x = plain_.vertex().x;
  out.dual = plain_.vertex().dual;
  out.value = presolve_.model().value(out.x);
  out.iterations = plain_.iterations();
}

void GeneralBackend::use(std::shared_ptr<const InteriorProgram> interior) {
  if (!current_ || interior->face.reduction != current_->face.reduction) {
    constraints_ = std::make_unique<MatrixConstraints>(interior->face.reduction->matrix());
  }
  current_ = std::move(interior);
  rhs_ = program().rhs(plain_.vertex().b, true);
  reduced_rhs_ = reduction().reduce_rhs(rhs_);
}

void GeneralBackend::use_own(const Selection& selection, Context& context) {
  std::shared_ptr<const StandardProgram> chosen = start_->program;
  if (!(selection == chosen->equations().selection)) {
    if (!widened_ || !(selection == widened_->equations().selection)) {
      widened_ = std::make_shared<StandardProgram>(*chosen, selection, context);
    }
    chosen = widened_;
  }
  use(std::make_shared<InteriorProgram>(std::move(chosen), plain_.vertex(), context));
  has_own_face_ = true;
}

void GeneralBackend::choose_program(Context& context) {
  if (!start_) start_ = presolve_.interior(context);
  const Vertex& vertex = plain_.vertex();
  Selection selection = start_->program->equations().selection;
  if (!presolve_.idleness().widen(vertex.b, vertex.x, selection)) {
    use(start_);
    // A b that keeps the face's dependent rows consistent also keeps its variables forced.
    if (reduction().contradicted_row(rhs_) < 0) return;
  }
  use_own(selection, context);
}

StandardForm GeneralBackend::standard_form(bool /*barrier*/, Context& context) {
  if (!has_form_) choose_program(context);
  has_form_ = true;
  return program().form(current_->face, *constraints_, reduced_rhs_);
}

bool GeneralBackend::tighten(Context& context) {
  if (needed_) {
    use_own(*std::exchange(needed_, {}), context);
    return true;
  }
  if (std::exchange(has_own_face_, true)) return false;
  auto own = std::make_shared<InteriorProgram>(current_->program, plain_.vertex(), context);
  if (own->face.reduction->roles() == reduction().roles()) return false;
  use(std::move(own));
  return true;
}

std::unique_ptr<Constraints> GeneralBackend::new_constraints() const {
  return std::make_unique<MatrixConstraints>(reduction().matrix());
}

void GeneralBackend::optimal_face(BarrierSolver& /*solver*/, Vector& standard_x, Mask& support,
                                  Context& context) {
  const Equations& equations = program().equations();
  const Vector columns = program().to_columns(plain_.vertex().x, plain_.vertex().slack);
  const Mask movable = plain_.movable(context);
  const int variables = presolve_.model().variables();
  Mask moves(columns.size(), 0);
  for (int j = 0; j < length(movable); ++j) {
    if (j < variables) moves[j] = movable[j];
    const int slack = j < variables ? equations.bound_slack[j] : equations.row_slack[j - variables];
    if (slack >= 0) moves[slack] = movable[j];
  }
  standard_x.clear();
  support.clear();
  for (const int column : reduction().columns()) {
    standard_x.push_back(columns[column]);
    support.push_back(static_cast<char>(columns[column] > 0.0 || moves[column]));
  }
}

std::vector<int> GeneralBackend::forced_variables() const {
  std::vector<int> forced;
  for (int j = 0; j < presolve_.model().variables(); ++j) {
    if (reduction().roles()[j] == Role::kZero && !program().equations().selection.is_fixed(j)) {
      forced.push_back(j);
    }
  }
  return forced;
}

Residuals GeneralBackend::check_penalized(const Smoothing& smoothing,
                                          const PenalizedSolution& solution) {
  PenalizedCheck check(program(), current_->face, smoothing, solution, plain_.vertex().b, columns_);
  needed_ = std::move(check.needed());
  return check.residuals();
}

void GeneralBackend::lift(View<double> standard_x, Vector& x) {
  columns_ = reduction().lift(standard_x, rhs_);
  program().follow_ray(columns_);
  program().to_user(columns_, true, x);
}

void GeneralBackend::lift_dual(View<double> standard_dual, Vector& dual) {
  program().dual_to_user(current_->face, standard_dual, dual);
}

void GeneralBackend::lower_change(View<double> db, Vector& standard_db) {
  standard_db = reduction().reduce_rhs(program().rhs(db, false));
}

void GeneralBackend::lift_change(View<double> standard_dx, View<double> db, Vector& dx) {
  program().to_user(reduction().lift(standard_dx, program().rhs(db, false)), false, dx);
}

}  // namespace debiaslp::detail
