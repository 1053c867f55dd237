#include "bindings.hpp"

namespace debiaslp::python {
namespace {

py::dict distance_fields(Distance distance) {
  py::dict fields;
  fields["statistic"] = distance.statistic;
  fields["confidence_interval"] = py::make_tuple(distance.low, distance.high);
  fields["pvalue"] = distance.pvalue;
  fields["null_distribution"] = to_array(std::move(distance.null_distribution));
  fields["bootstrap_distribution"] = to_array(std::move(distance.bootstrap_distribution));
  fields["n_resamples"] = distance.n_resamples;
  fields["findings"] = to_python(distance.findings);
  return fields;
}

}  // namespace

void bind_wasserstein(py::module_& module) {
  py::class_<Observations>(module, "Observations");  // NOLINT(bugprone-unused-raii)
  module.def("points", [](const Doubles& x, const Doubles& y, int dimension) {
    return released([&] { return Observations::points(view(x), view(y), dimension); });
  });
  module.def("labelled", [](const Ints& x, const Ints& y, const Doubles& cost, int labels) {
    return released([&] { return Observations::labelled(view(x), view(y), view(cost), labels); });
  });

  py::class_<DistanceOptions>(module, "DistanceOptions")
      .def(py::init<>())
      .def_readwrite("p", &DistanceOptions::p)
      .def_readwrite("paired", &DistanceOptions::paired)
      .def_readwrite("confidence_level", &DistanceOptions::confidence_level)
      .def_readwrite("n_resamples", &DistanceOptions::n_resamples)
      .def_readwrite("seed", &DistanceOptions::seed);

  py::class_<DistanceAnalysis>(module, "DistanceAnalysis")
      .def(py::init([](const Observations& observations, const DistanceOptions& options,
                       const Limits& limits) {
        return without_gil(limits, [&](const Control& control) {
          return DistanceAnalysis(observations, options, control);
        });
      }))
      .def_property_readonly("completed", &DistanceAnalysis::completed)
      .def("run",
           [](DistanceAnalysis& analysis, const Limits& limits) {
             without_gil(limits, [&](const Control& control) {
               analysis.run(control);
               return true;
             });
           })
      .def("result", [](const DistanceAnalysis& analysis) {
        return distance_fields(released([&] { return analysis.result(); }));
      });
}

}  // namespace debiaslp::python
