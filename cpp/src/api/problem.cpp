#include <debiaslp/problem.hpp>

#include "problem/general/general_model.hpp"
#include "problem/network/network_model.hpp"
#include "problem/surplus/surplus_model.hpp"
#include "support/checks.hpp"

namespace debiaslp {

Problem Problem::transport(View<double> cost, int sources, int targets) {
  return Problem(detail::transport_model(cost, sources, targets));
}

Problem Problem::transport(View<double> cost, int sources, int targets, Surplus surplus) {
  if (surplus == Surplus::kNone) return transport(cost, sources, targets);
  return Problem(detail::surplus_model(cost, sources, targets, surplus));
}

Problem Problem::flow(View<double> cost, int nodes) {
  return Problem(detail::flow_model(cost, nodes));
}

Problem Problem::flow_from_arcs(View<int> tail, View<int> head, View<double> cost,
                                View<double> capacity, int nodes) {
  return Problem(detail::arc_model(tail, head, cost, capacity, nodes));
}

Problem Problem::linear_program(View<double> c, const Triplets& a) {
  return linear_program(c, a, 0, detail::Vector(c.size(), 0.0),
                        detail::Vector(c.size(), detail::kInfinity));
}

Problem Problem::linear_program(View<double> c, const Triplets& a, int inequalities,
                                View<double> lower, View<double> upper) {
  return Problem(std::make_shared<detail::GeneralModel>(c, a, inequalities, lower, upper));
}

Problem Problem::linear_program(View<double> c, const Triplets& a, int inequalities,
                                View<double> lower, View<double> upper, Sense sense) {
  if (sense == Sense::kMinimize) return linear_program(c, a, inequalities, lower, upper);
  detail::require_finite(c, "c");
  auto model =
      std::make_shared<detail::GeneralModel>(detail::negative(c), a, inequalities, lower, upper);
  model->sense = sense;
  return Problem(std::move(model));
}

Problem Problem::with_sense(Sense sense) const {
  if (sense == model_->sense) return *this;
  std::shared_ptr<detail::Model> model = model_->negated();
  model->sense = sense;
  return Problem(std::move(model));
}

Sense Problem::sense() const { return model_->sense; }

int Problem::variables() const { return model_->variables(); }

int Problem::constraints() const { return model_->constraints; }

}  // namespace debiaslp
