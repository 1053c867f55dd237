#include "bindings.hpp"

namespace debiaslp::python {

void bind_solvers(py::module_& module) {
  py::class_<SolveOptions> options(module, "SolveOptions");
  options.def(py::init<>());
  options.def_readwrite("r", &SolveOptions::r);
  options.def_readwrite("cost_scale", &SolveOptions::cost_scale);
  def_penalty(options);

  const auto with_options = [](auto function) {
    return [function](const Problem& problem, const Doubles& b, const SolveOptions& options,
                      const Limits& limits) {
      auto result = without_gil(limits, [&](const Control& control) {
        return function(problem, view(b), options, control);
      });
      return to_python(result);
    };
  };
  module.def("solve", with_options(&solve));
  module.def("debias", with_options(&debias));

  const auto with_vector = [](std::vector<double> (LimitLaw::*method)(View<double>) const) {
    return [method](const LimitLaw& law, const Doubles& values) {
      return to_array(released([&] { return (law.*method)(view(values)); }));
    };
  };
  py::class_<LimitLaw>(module, "LimitLaw")
      .def(py::init([](const Problem& problem, const Doubles& b, const PenaltyHandle& penalty,
                       const Limits& limits) {
        return without_gil(limits, [&](const Control& control) {
          return LimitLaw(problem, view(b), penalty.penalty, control);
        });
      }))
      .def("x_star", [](const LimitLaw& law) { return to_array(law.x_star()); })
      .def("d_star", [](const LimitLaw& law) { return to_array(law.d_star()); })
      .def("zero_set", [](const LimitLaw& law) { return to_array(law.zero_set()); })
      .def("m_star",
           [](const LimitLaw& law) { return to_array(released([&] { return law.m_star(); })); })
      .def("apply", with_vector(&LimitLaw::apply))
      .def("covariance", with_vector(&LimitLaw::covariance))
      .def("variance", with_vector(&LimitLaw::variance));
}

}  // namespace debiaslp::python
