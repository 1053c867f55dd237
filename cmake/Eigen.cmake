# Sets DEBIASLP_EIGEN_DIR: to the pinned Eigen of the build requirements for the Python module,
# and otherwise to the system's.
set(DEBIASLP_EIGEN_DIR "" CACHE PATH "The folder that holds Eigen/Core; found if empty")

if(NOT DEBIASLP_EIGEN_DIR AND DEBIASLP_PYTHON)
  execute_process(
    COMMAND "${Python_EXECUTABLE}" -c
      "import importlib.util as u; print(u.find_spec('eigency').submodule_search_locations[0])"
    OUTPUT_VARIABLE eigency_dir OUTPUT_STRIP_TRAILING_WHITESPACE RESULT_VARIABLE failed)
  if(failed)
    message(FATAL_ERROR "Eigen comes from the package eigency. Install the build requirements.")
  endif()
  file(TO_CMAKE_PATH "${eigency_dir}/eigen" DEBIASLP_EIGEN_DIR)
elseif(NOT DEBIASLP_EIGEN_DIR)
  # No version here: Eigen 5 would not answer a request for 3.4.
  find_package(Eigen3 REQUIRED NO_MODULE)
  if(Eigen3_VERSION VERSION_LESS 3.4)
    message(FATAL_ERROR "debiaslp needs Eigen 3.4 or later, and found ${Eigen3_VERSION}.")
  endif()
  get_target_property(DEBIASLP_EIGEN_DIR Eigen3::Eigen INTERFACE_INCLUDE_DIRECTORIES)
endif()
