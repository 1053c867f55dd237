#include "bindings.hpp"

namespace debiaslp::python {
namespace {

py::dict pair_fields(Comparison comparison) {
  py::dict fields;
  fields["x"] = entry_fields(comparison.x);
  fields["value"] = value_fields(comparison.value);
  fields["functionals"] = to_python(comparison.functionals);
  fields["first"] = to_python(comparison.first);
  fields["second"] = to_python(comparison.second);
  fields["findings"] = to_python(comparison.findings);
  return fields;
}

py::dict pair_fields(Bounds bounds) {
  py::dict fields;
  fields["lower"] = to_python(bounds.lower);
  fields["upper"] = to_python(bounds.upper);
  fields["confidence_interval"] = py::make_tuple(bounds.low, bounds.high);
  fields["findings"] = to_python(bounds.findings);
  return fields;
}

template <class Pair, class... Datasets>
void bind_pair(py::module_& module, const char* name) {
  py::class_<Pair, AnalysisPair>(module, name)
      .def(py::init([](const Problem& problem, const Datasets&... data, const InferOptions& options,
                       const Limits& limits) {
        return without_gil(limits, [&](const Control& control) {
          return std::make_unique<Pair>(problem, data..., options, control);
        });
      }))
      .def("result", [](const Pair& pair, const Limits& limits) {
        return pair_fields(
            without_gil(limits, [&](const Control& control) { return pair.result(control); }));
      });
}

}  // namespace

void bind_pairs(py::module_& module) {
  py::class_<AnalysisPair>(module, "AnalysisPair")
      .def_property_readonly("first", &AnalysisPair::first)
      .def_property_readonly("second", &AnalysisPair::second)
      .def("run", [](AnalysisPair& pair, const Limits& limits) {
        without_gil(limits, [&](const Control& control) {
          pair.run(control);
          return true;
        });
      });
  bind_pair<ComparisonAnalysis, Dataset, Dataset>(module, "ComparisonAnalysis");
  bind_pair<BoundsAnalysis, Dataset>(module, "BoundsAnalysis");
}

}  // namespace debiaslp::python
