#include "results.hpp"

namespace debiaslp::python {

py::dict to_python(const Certificate& certificate) {
  py::dict fields;
  fields["primal_residual"] = certificate.primal_residual;
  fields["dual_residual"] = certificate.dual_residual;
  fields["duality_gap"] = certificate.duality_gap;
  fields["fallbacks"] = certificate.fallbacks;
  fields["retries"] = certificate.retries;
  return fields;
}

py::dict to_python(Solution& solution) {
  py::dict fields;
  fields["x"] = to_array(std::move(solution.x));
  fields["value"] = solution.value;
  fields["dual"] = to_array(std::move(solution.dual));
  fields["iterations"] = solution.iterations;
  fields["certificate"] = to_python(solution.certificate);
  return fields;
}

py::dict to_python(Debiased& debiased) {
  py::dict fields;
  fields["x"] = to_array(std::move(debiased.x));
  fields["value"] = debiased.value;
  fields["bias_direction"] = to_array(std::move(debiased.bias_direction));
  fields["certificate"] = to_python(debiased.certificate);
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
  fields["estimate"] = to_array(std::move(functionals.estimate));
  fields["plug_in"] = to_array(std::move(functionals.plug_in));
  fields["standard_error"] = to_array(std::move(functionals.standard_error));
  fields["low"] = to_array(std::move(functionals.low));
  fields["high"] = to_array(std::move(functionals.high));
  fields["band_low"] = to_array(std::move(functionals.band_low));
  fields["band_high"] = to_array(std::move(functionals.band_high));
  fields["bootstrap_distribution"] = to_array(std::move(functionals.bootstrap_distribution));
  return fields;
}

py::list to_python(const std::vector<Finding>& findings) {
  py::list list;
  for (const Finding& finding : findings) {
    py::dict fields;
    fields["code"] = finding.code;
    fields["message"] = finding.message;
    fields["actionable"] = finding.actionable;
    list.append(fields);
  }
  return list;
}

py::dict to_python(Diagnostics& diagnostics) {
  py::dict fields;
  fields["findings"] = to_python(diagnostics.findings);
  fields["unidentified"] = to_array(std::move(diagnostics.unidentified));
  fields["forced"] = to_tuple(diagnostics.forced);
  fields["thin_cells"] = to_tuple(diagnostics.thin_cells);
  fields["infeasible_replicates"] = diagnostics.infeasible_replicates;
  fields["negative_mass"] = diagnostics.negative_mass;
  fields["iterations"] = diagnostics.iterations;
  fields["certificate"] = to_python(diagnostics.certificate);
  return fields;
}

py::dict to_python(Fit& fit) {
  py::dict fields;
  fields["x"] = entry_fields(fit.x);
  fields["value"] = value_fields(fit.value);
  fields["functionals"] = to_python(fit.functionals);
  fields["r"] = fit.r;
  fields["cost_scale"] = fit.cost_scale;
  const bool scaled = !fit.column_scale.empty();
  fields["column_scale"] = to_optional_array(std::move(fit.column_scale));
  fields["row_scale"] = scaled ? py::object(to_array(std::move(fit.row_scale))) : py::none();
  fields["shadow_prices"] = to_array(std::move(fit.shadow_prices));
  fields["n_resamples"] = fit.n_resamples;
  fields["diagnostics"] = to_python(fit.diagnostics);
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
