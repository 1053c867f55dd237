#pragma once

#include <exception>

#include "convert.hpp"

// The core's results as dictionaries, whose keys are the fields of the Python classes.
// Each takes over the large arrays of its argument.
namespace debiaslp::python {

py::dict to_python(Solution& solution);
py::dict to_python(Debiased& debiased);
/// Both are (estimate, plug_in, standard_error, low, high).
py::tuple entry_fields(Estimates& x);
py::tuple value_fields(const Estimates& value);
/// None if there are none.
py::object to_python(FunctionalEstimates& functionals);
py::list to_python(const std::vector<Finding>& findings);
py::dict to_python(Diagnostics& diagnostics);
py::dict to_python(Fit& fit);

/// The Python exception for one of the core's. Any other is rethrown.
py::object to_python(const std::exception_ptr& pointer);

}  // namespace debiaslp::python
