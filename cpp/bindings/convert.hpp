#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <debiaslp/debiaslp.hpp>

// Between the core's types and Python's.
namespace debiaslp::python {

namespace py = pybind11;

template <class T>
using Array = py::array_t<T, py::array::c_style | py::array::forcecast>;

template <class T>
View<T> view(const Array<T>& array) {
  return {array.data(), static_cast<std::size_t>(array.size())};
}

/// Takes over the vector's memory, unless it is so small that a copy is quicker.
template <class T>
py::array_t<T> to_array(std::vector<T> values) {
  const auto size = static_cast<py::ssize_t>(values.size());
  if (size < 1024) return py::array_t<T>(size, values.data());
  auto owned = std::make_unique<std::vector<T>>(std::move(values));
  const py::capsule owner(owned.get(), [](void* p) { delete static_cast<std::vector<T>*>(p); });
  return py::array_t<T>(size, owned.release()->data(), owner);
}

inline py::tuple to_python(Estimates& estimates) {
  return py::make_tuple(to_array(std::move(estimates.estimate)),
                        to_array(std::move(estimates.plug_in)),
                        to_array(std::move(estimates.standard_error)),
                        to_array(std::move(estimates.low)), to_array(std::move(estimates.high)));
}

inline py::dict to_python(Fit& fit) {
  const Diagnostics& found = fit.diagnostics;
  py::list findings;
  for (const Finding& finding : found.findings) {
    findings.append(py::make_tuple(finding.code, finding.message, finding.actionable));
  }
  const Estimates& value = fit.value;
  py::dict result;
  result["x"] = to_python(fit.x);
  result["value"] = py::make_tuple(value.estimate[0], value.plug_in[0], value.standard_error[0],
                                   value.low[0], value.high[0]);
  if (FunctionalEstimates& curve = fit.functionals; !curve.estimate.empty()) {
    result["functionals"] = py::make_tuple(to_python(curve), to_array(std::move(curve.band_low)),
                                           to_array(std::move(curve.band_high)),
                                           to_array(std::move(curve.bootstrap_distribution)));
  }
  if (!fit.column_scale.empty()) {
    result["scales"] = py::make_tuple(to_array(fit.column_scale), to_array(fit.row_scale));
  }
  result["settings"] = py::make_tuple(fit.r, fit.cost_scale, fit.n_resamples);
  result["diagnostics"] =
      py::make_tuple(findings, found.unidentified, found.forced, found.thin_cells,
                     found.infeasible_replicates, found.negative_mass, found.iterations);
  return result;
}

/// The Python exception for one of the core's. Any other is rethrown.
inline py::object to_python(const std::exception_ptr& pointer) {
  const auto type = [](const char* name) {
    return py::module_::import("debiaslp._errors").attr(name);
  };
  try {
    std::rethrow_exception(pointer);
  } catch (const Error& error) {
    const char* name = dynamic_cast<const InputError*>(&error)         ? "InputError"
                       : dynamic_cast<const InfeasibleError*>(&error)  ? "InfeasibleError"
                       : dynamic_cast<const UnboundedError*>(&error)   ? "UnboundedError"
                       : dynamic_cast<const ConvergenceError*>(&error) ? "ConvergenceError"
                       : dynamic_cast<const AssumptionError*>(&error)  ? "AssumptionError"
                       : dynamic_cast<const TimeoutError*>(&error)     ? "TimeoutError"
                                                                       : "Error";
    return type(name)(error.what(), error.rows(), error.variables());
  } catch (const std::bad_alloc&) {
    return type("OutOfMemoryError")(
        "The computation ran out of memory. Use a smaller problem, fewer workers or replicates, or "
        "entrywise=False.");
  }
}

}  // namespace debiaslp::python
