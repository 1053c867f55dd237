#include "bindings.hpp"

namespace debiaslp::python {
namespace {

void bind_infer_options(py::module_& module) {
  py::class_<InferOptions> options(module, "Options");
  options.def(py::init<>());
  def_penalty(options);
  options.def_readwrite("r", &InferOptions::r);
  options.def_readwrite("cost_scale", &InferOptions::cost_scale);
  def_choice(options, "method", &InferOptions::method,
             {{"robust", Method::kRobust}, {"basic", Method::kBasic}, {"normal", Method::kNormal}});
  options.def_readwrite("confidence_level", &InferOptions::confidence_level);
  options.def_readwrite("n_resamples", &InferOptions::n_resamples);
  options.def_readwrite("seed", &InferOptions::seed);
  options.def_readwrite("functionals", &InferOptions::functionals);
  options.def_readwrite("entrywise", &InferOptions::entrywise);
  def_choice(options, "infeasible", &InferOptions::infeasible,
             {{"project", Infeasible::kProject}, {"extreme", Infeasible::kExtreme}});
}

}  // namespace

void bind_inference(py::module_& module) {
  bind_infer_options(module);
  py::class_<Analysis>(module, "Analysis")
      .def(py::init([](const Problem& problem, const Dataset& data, const InferOptions& options,
                       const Limits& limits) {
        return without_gil(limits, [&](const Control& control) {
          return Analysis(problem, data, options, control);
        });
      }))
      .def_property_readonly("planned", &Analysis::planned)
      .def_property_readonly("completed", &Analysis::completed)
      .def("run",
           [](Analysis& analysis, int first, int last, const Limits& limits) {
             without_gil(limits, [&](const Control& control) {
               analysis.run(first, last, control);
               return true;
             });
           })
      .def("take",
           [](Analysis& analysis) { return to_array(released([&] { return analysis.take(); })); })
      .def("merge",
           [](Analysis& analysis, const Doubles& summary) {
             released([&] { analysis.merge(view(summary)); });
           })
      .def("fit", [](const Analysis& analysis, const Limits& limits) {
        Fit fit =
            without_gil(limits, [&](const Control& control) { return analysis.fit(control); });
        return to_python(fit);
      });
  module.def("infer_many", [](const Problem& problem, const std::vector<Dataset>& datasets,
                              const InferOptions& options, const Limits& limits) {
    std::vector<Outcome> outcomes = without_gil(limits, [&](const Control& control) {
      return infer_many(problem, datasets, options, control);
    });
    py::list results;
    // After a timeout, the unfinished data sets share one error.
    std::exception_ptr last;
    py::object error;
    for (Outcome& outcome : outcomes) {
      if (!outcome.fit && outcome.error != last) error = to_python(last = outcome.error);
      results.append(outcome.fit ? py::object(to_python(*outcome.fit)) : error);
    }
    return results;
  });
}

}  // namespace debiaslp::python
