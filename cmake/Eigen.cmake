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
  get_target_property(DEBIASLP_EIGEN_DIR Eigen3::Eigen INTERFACE_INCLUDE_DIRECTORIES)
endif()

# The kernels use Eigen::internal, which any release series may change.
option(DEBIASLP_UNTESTED_EIGEN "Accept another Eigen than 3.4.x or 5.0.x" OFF)
set(eigen_parts MAJOR MINOR PATCH)
set(eigen_header "${DEBIASLP_EIGEN_DIR}/Eigen/Version")
if(NOT EXISTS "${eigen_header}")  # Before Eigen 5.
  set(eigen_parts WORLD MAJOR MINOR)
  set(eigen_header "${DEBIASLP_EIGEN_DIR}/Eigen/src/Core/util/Macros.h")
endif()
if(NOT EXISTS "${eigen_header}")
  message(FATAL_ERROR "${DEBIASLP_EIGEN_DIR} holds no Eigen. Set DEBIASLP_EIGEN_DIR.")
endif()
set(eigen_version "")
foreach(part IN LISTS eigen_parts)
  file(STRINGS "${eigen_header}" definition REGEX "^#define EIGEN_${part}_VERSION ")
  string(REGEX MATCH "[0-9]+" number "${definition}")
  list(APPEND eigen_version ${number})
endforeach()
list(JOIN eigen_version . eigen_version)
# 3.4.90 is the development branch that became 5.0.
if(NOT eigen_version MATCHES "^(3\\.4|5\\.0)\\.[0-9]$" AND NOT DEBIASLP_UNTESTED_EIGEN)
  message(FATAL_ERROR "debiaslp is tested with Eigen 3.4 and 5.0, and found ${eigen_version}. "
    "Point DEBIASLP_EIGEN_DIR at one of those, or set DEBIASLP_UNTESTED_EIGEN=ON and run ctest.")
endif()
