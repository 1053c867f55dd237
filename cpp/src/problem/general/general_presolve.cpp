#include "problem/general/general_presolve.hpp"

#include "problem/general/general_backend.hpp"

namespace debiaslp::detail {

InteriorProgram::InteriorProgram(std::shared_ptr<const StandardProgram> given, const Vertex& vertex,
                                 Context& context)
    : program(std::move(given)),
      face(program->face_for(program->rhs(vertex.b, true),
                             program->to_columns(vertex.x, vertex.slack), context)) {}

Vector with_infinite_limits(View<double> b) {
  Vector limits(b.size());
  std::replace_copy(b.begin(), b.end(), limits.begin(), kSwitchedOff, kInfinity);
  return limits;
}

GeneralPresolve::GeneralPresolve(const GeneralModel& model, View<double> b, const Purpose& purpose,
                                 Context& context)
    : model_(model),
      b_(with_infinite_limits(b)),
      sigma_(purpose.sigma.begin(), purpose.sigma.end()),
      own_units_(purpose.own_units),
      plain_(model, b_) {
  plain_.solve(b_, counts_, context);
  if (!sigma_.empty()) plain_.prepare_warm_starts(context);
  idleness_.emplace(model, b_, sigma_, plain_.vertex().x, plain_.vertex().dual);
  if (purpose.penalized) interior_ = interior(context);
}

std::shared_ptr<const InteriorProgram> GeneralPresolve::interior(Context& context) const {
  if (interior_) return interior_;
  auto program = std::make_shared<StandardProgram>(model_, idleness().selection(), b_,
                                                   Purpose{sigma_, true, own_units_}, context);
  return std::make_shared<InteriorProgram>(std::move(program), plain_.vertex(), context);
}

std::unique_ptr<Backend> GeneralPresolve::backend() const {
  return std::make_unique<GeneralBackend>(*this);
}

std::vector<int> GeneralPresolve::unbounded_variables() const {
  return interior_ ? interior_->program->unbounded_variables() : std::vector<int>{};
}

Vector GeneralPresolve::row_scale() const {
  Vector scale = own_units_ && interior_ ? interior_->program->units().row : Vector{};
  for (double& factor : scale) factor = 1.0 / factor;
  return scale;
}

Vector GeneralPresolve::column_scale() const {
  return own_units_ && interior_ ? interior_->program->units().column : Vector{};
}

}  // namespace debiaslp::detail
