#include "results.hpp"

#include <unordered_map>

namespace debiaslp::python {
namespace {

/// A string literal as a key, which is made and hashed once and never freed. Needs the GIL.
py::handle key(const char* literal) {
  static std::unordered_map<const char*, PyObject*> known;
  PyObject*& interned = known[literal];
  if (!interned) interned = PyUnicode_InternFromString(literal);
  if (!interned) throw py::error_already_set();
  return interned;
}

}  // namespace

py::dict to_python(const Certificate& certificate) {
  py::dict fields;
  fields[key("primal_residual")] = certificate.primal_residual;
  fields[key("dual_residual")] = certificate.dual_residual;
  fields[key("duality_gap")] = certificate.duality_gap;
  fields[key("fallbacks")] = certificate.fallbacks;
  fields[key("retries")] = certificate.retries;
  return fields;
}

py::dict to_python(Solution& solution) {
  py::dict fields;
  fields[key("x")] = to_array(std::move(solution.x));
  fields[key("value")] = solution.value;
  fields[key("dual")] = to_array(std::move(solution.dual));
  fields[key("iterations")] = solution.iterations;
  fields[key("certificate")] = to_python(solution.certificate);
  return fields;
}

py::dict to_python(Debiased& debiased) {
  py::dict fields;
  fields[key("x")] = to_array(std::move(debiased.x));
  fields[key("value")] = debiased.value;
  fields[key("bias_direction")] = to_array(std::move(debiased.bias_direction));
  fields[key("certificate")] = to_python(debiased.certificate);
  return fields;
}

py::tuple entry_fields(Estimates& x) {
  return py::make_tuple(to_array(std::move(x.estimate)), to_array(std::move(x.plug_in)),
                        to_array(std::move(x.standard_error)), to_array(std::move(x.low)),
                        to_array(std::move(x.high)));
}

py::tuple value_fields(const Estimates& value) {
  return py::make_tuple(value.estimate.at(0), value.plug_in.at(0), value.standard_error.at(0),
                        value.low.at(0), value.high.at(0));
}

py::object to_python(FunctionalEstimates& functionals) {
  if (functionals.estimate.empty()) return py::none();
  py::dict fields;
  fields[key("estimate")] = to_array(std::move(functionals.estimate));
  fields[key("plug_in")] = to_array(std::move(functionals.plug_in));
  fields[key("standard_error")] = to_array(std::move(functionals.standard_error));
  fields[key("low")] = to_array(std::move(functionals.low));
  fields[key("high")] = to_array(std::move(functionals.high));
  fields[key("band_low")] = to_array(std::move(functionals.band_low));
  fields[key("band_high")] = to_array(std::move(functionals.band_high));
  fields[key("bootstrap_distribution")] = to_array(std::move(functionals.bootstrap_distribution));
  return fields;
}

py::list to_python(const std::vector<Finding>& findings) {
  py::list list;
  for (const Finding& finding : findings) {
    py::dict fields;
    fields[key("code")] = finding.code;
    fields[key("message")] = finding.message;
    fields[key("actionable")] = finding.actionable;
    list.append(fields);
  }
  return list;
}

py::dict to_python(Diagnostics& diagnostics) {
  py::dict fields;
  fields[key("findings")] = to_python(diagnostics.findings);
  fields[key("unidentified")] = to_array(std::move(diagnostics.unidentified));
  fields[key("forced")] = to_tuple(diagnostics.forced);
  fields[key("thin_cells")] = to_tuple(diagnostics.thin_cells);
  fields[key("infeasible_replicates")] = diagnostics.infeasible_replicates;
  fields[key("negative_mass")] = diagnostics.negative_mass;
  fields[key("iterations")] = diagnostics.iterations;
  fields[key("certificate")] = to_python(diagnostics.certificate);
  return fields;
}

py::dict to_python(Fit& fit) {
  py::dict fields;
  fields[key("x")] = entry_fields(fit.x);
  fields[key("value")] = value_fields(fit.value);
  fields[key("functionals")] = to_python(fit.functionals);
  fields[key("r")] = fit.r;
  fields[key("cost_scale")] = fit.cost_scale;
  const bool scaled = !fit.column_scale.empty();
  fields[key("column_scale")] = to_optional_array(std::move(fit.column_scale));
  fields[key("row_scale")] = scaled ? py::object(to_array(std::move(fit.row_scale))) : py::none();
  fields[key("shadow_prices")] = to_array(std::move(fit.shadow_prices));
  fields[key("n_resamples")] = fit.n_resamples;
  fields[key("diagnostics")] = to_python(fit.diagnostics);
  return fields;
}

py::object to_python(const std::exception_ptr& pointer) {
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
