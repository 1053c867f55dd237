#include "bindings.hpp"

namespace debiaslp::python {

void bind_inputs(py::module_& module) {
  py::class_<Data>(module, "Data")
      .def_property_readonly("estimate", [](const Data& data) { return to_array(data.estimate()); })
      .def("at", [](const Data& data, const Ints& rows) { return data.at(view(rows)); });
  module.def("counts", [](const Doubles& counts) { return Data::counts(view(counts)); });
  module.def("samples", [](const Doubles& rows, int width, int block_length) {
    return released([&] { return Data::samples(view(rows), width, block_length); });
  });
  module.def("gaussian", [](const Doubles& mean, const Doubles& cov) {
    return released([&] { return Data::gaussian(view(mean), view(cov)); });
  });
  module.def("clusters", [](const Triplets& totals) {
    return released([&] { return Data::clusters(totals); });
  });
  module.def("replicates", [](const Doubles& estimate, const Doubles& rows, const Doubles& scale) {
    return released([&] { return Data::replicates(view(estimate), view(rows), view(scale)); });
  });
  module.def("fixed", [](const Doubles& values) { return Data::fixed(view(values)); });

  py::class_<Functionals>(module, "Functionals");  // NOLINT(bugprone-unused-raii)
  module.def("weights", &Functionals::weights);
  module.def("mass_within", [](const Doubles& distance, const Doubles& thresholds) {
    return released([&] { return Functionals::mass_within(view(distance), view(thresholds)); });
  });

  using Handle = PenaltyHandle;
  py::class_<Handle>(module, "Penalty")
      .def_property_readonly("name", [](const Handle& p) { return p.penalty->name(); })
      .def("value", [](const Handle& p, double u) { return p.penalty->value(u); })
      .def("slope", [](const Handle& p, double u) { return p.penalty->slope(u); })
      .def("curvature", [](const Handle& p, double u) { return p.penalty->curvature(u); })
      .def("invert_slope", [](const Handle& p, double s) {
        std::pair<double, double> result;
        p.penalty->invert_slope(&s, 1, &result.first, &result.second);
        return result;
      });
  module.def("penalty_by_name",
             [](const std::string& name) { return Handle{penalty_by_name(name)}; });
  module.def("inverse_penalty", [](double alpha) { return Handle{inverse_penalty(alpha)}; });
}

}  // namespace debiaslp::python
