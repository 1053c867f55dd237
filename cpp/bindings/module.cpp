#include "bindings.hpp"

namespace debiaslp::python {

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
  bind_pairs(module);
  bind_wasserstein(module);
  module.attr("SIZE_LIMIT") = limits::kSize;
  module.attr("STORAGE_LIMIT") = limits::kStoredNumbers;
  module.def("build_info", [] {
    const BuildInfo info = build_info();
    py::dict fields;
    fields["version"] = info.version;
    fields["eigen_version"] = info.eigen_version;
    fields["instruction_set"] = info.instruction_set;
    fields["available_instruction_sets"] = info.available_instruction_sets;
    return fields;
  });
}

}  // namespace debiaslp::python
