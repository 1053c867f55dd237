#include "bindings.hpp"

namespace debiaslp::python {
namespace {

Sense sense_of(bool maximize) { return maximize ? Sense::kMaximize : Sense::kMinimize; }

}  // namespace

void bind_problems(py::module_& module) {
  py::class_<Triplets>(module, "Triplets")
      .def(py::init(
          [](int rows, int columns, const Ints& row, const Ints& column, const Doubles& value) {
            const auto copy = [](auto values) { return std::vector(values.begin(), values.end()); };
            return Triplets{rows, columns, copy(view(row)), copy(view(column)), copy(view(value))};
          }));
  py::class_<Problem>(module, "Problem")
      .def("with_sense", [](const Problem& problem, bool maximize) {
        return released([&] { return problem.with_sense(sense_of(maximize)); });
      });
  module.def("transport", [](const Doubles& cost, int sources, int targets,
                             const std::optional<std::string>& side) {
    const Surplus surplus = !side               ? Surplus::kNone
                            : *side == "source" ? Surplus::kSource
                                                : Surplus::kTarget;
    return released([&] { return Problem::transport(view(cost), sources, targets, surplus); });
  });
  module.def("flow", [](const Doubles& cost, int nodes) {
    return released([&] { return Problem::flow(view(cost), nodes); });
  });
  module.def("flow_from_arcs", [](const Ints& tail, const Ints& head, const Doubles& cost,
                                  const Doubles& capacity, int nodes) {
    return released([&] {
      return Problem::flow_from_arcs(view(tail), view(head), view(cost), view(capacity), nodes);
    });
  });
  module.def("linear_program", [](const Doubles& c, const Triplets& a, int inequalities,
                                  const Doubles& lower, const Doubles& upper, bool maximize) {
    return released([&] {
      return Problem::linear_program(view(c), a, inequalities, view(lower), view(upper),
                                     sense_of(maximize));
    });
  });
}

}  // namespace debiaslp::python
