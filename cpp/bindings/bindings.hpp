#pragma once

#include "gil.hpp"
#include "options.hpp"
#include "results.hpp"

// One source file for each of these. module.cpp calls them in this order.
namespace debiaslp::python {

void bind_problems(py::module_& module);
void bind_inputs(py::module_& module);
void bind_solvers(py::module_& module);
void bind_inference(py::module_& module);
void bind_pairs(py::module_& module);
void bind_wasserstein(py::module_& module);

}  // namespace debiaslp::python
