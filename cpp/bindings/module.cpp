#include "convert.hpp"
#include "gil.hpp"

namespace debiaslp::python {
namespace {

using Doubles = Array<double>;
using Ints = Array<int>;

/// The core takes penalties by shared pointer to const, which pybind11 cannot hold.
struct PenaltyHandle {
  PenaltyPtr penalty;
};

void bind_problems(py::module_& module) {
  py::class_<Triplets>(module, "Triplets")
      .def(py::init(
          [](int rows, int columns, const Ints& row, const Ints& column, const Doubles& value) {
            const auto copy = [](auto values) { return std::vector(values.begin(), values.end()); };
            return Triplets{rows, columns, copy(view(row)), copy(view(column)), copy(view(value))};
          }));
  py::class_<Problem>(module, "Problem");  // NOLINT(bugprone-unused-raii)
  module.def("transport", [](const Doubles& cost, int sources, int targets) {
    return released([&] { return Problem::transport(view(cost), sources, targets); });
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
                                  const Doubles& lower, const Doubles& upper) {
    return released([&] {
      return Problem::linear_program(view(c), a, inequalities, view(lower), view(upper));
    });
  });
}

void bind_inputs(py::module_& module) {
  py::class_<Data>(module, "Data").def_property_readonly("estimate", [](const Data& data) {
    return to_array(data.estimate());
  });
  module.def("counts", [](const Doubles& counts) { return Data::counts(view(counts)); });
  module.def("samples", [](const Doubles& rows, int width, int block_length) {
    return released([&] { return Data::samples(view(rows), width, block_length); });
  });
  module.def("gaussian", [](const Doubles& mean, const Doubles& cov) {
    return released([&] { return Data::gaussian(view(mean), view(cov)); });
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

void bind_solvers(py::module_& module) {
  module.def("solve", [](const Problem& problem, const Doubles& b, double r,
                         const PenaltyHandle& penalty, double cost_scale, const Limits& limits) {
    Solution result = without_gil(limits, [&](const Control& control) {
      return solve(problem, view(b), {r, penalty.penalty, cost_scale}, control);
    });
    return py::make_tuple(to_array(std::move(result.x)), result.value,
                          to_array(std::move(result.dual)), result.iterations);
  });
  module.def("debias", [](const Problem& problem, const Doubles& b, double r,
                          const PenaltyHandle& penalty, double cost_scale, const Limits& limits) {
    Debiased result = without_gil(limits, [&](const Control& control) {
      return debias(problem, view(b), {r, penalty.penalty, cost_scale}, control);
    });
    return py::make_tuple(to_array(std::move(result.x)), result.value,
                          to_array(std::move(result.bias_direction)));
  });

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

void bind_inference(py::module_& module) {
  py::class_<InferOptions>(module, "Options")
      .def(py::init([](const PenaltyHandle& penalty, std::optional<double> r,
                       std::optional<double> cost_scale, int method, double level, int resamples,
                       std::uint64_t seed, std::optional<Functionals> functionals, bool entrywise) {
        return InferOptions{penalty.penalty, r,         cost_scale, static_cast<Method>(method),
                            level,           resamples, seed,       std::move(functionals),
                            entrywise};
      }));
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

}  // namespace

PYBIND11_MODULE(_core, module) {
  // NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 fixes this signature.
  py::register_local_exception_translator([](std::exception_ptr pointer) {
    const py::object error = to_python(pointer);
    py::set_error(py::type::handle_of(error), error);
  });
  bind_problems(module);
  bind_inputs(module);
  bind_solvers(module);
  bind_inference(module);
  module.attr("SIZE_LIMIT") = limits::kSize;
  module.attr("STORAGE_LIMIT") = limits::kStoredNumbers;
  module.def("build_info", [] {
    const BuildInfo info = build_info();
    return py::make_tuple(info.version, info.eigen_version, info.instruction_set,
                          info.available_instruction_sets);
  });
}

}  // namespace debiaslp::python
