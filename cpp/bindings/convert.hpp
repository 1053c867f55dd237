#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <debiaslp/debiaslp.hpp>

// Between the core's arrays and NumPy's.
namespace debiaslp::python {

namespace py = pybind11;

template <class T>
using Array = py::array_t<T, py::array::c_style | py::array::forcecast>;
using Doubles = Array<double>;
using Ints = Array<int>;

template <class T>
View<T> view(const Array<T>& array) {
  return {array.data(), static_cast<std::size_t>(array.size())};
}

/// Takes over the vector's memory, unless it is so small that a copy is quicker.
template <class T>
py::array_t<T> to_array(std::vector<T> values) {
  const auto size = static_cast<py::ssize_t>(values.size());
  if (size < 1024) {
    py::array_t<T> copy(size);  // Given the values, it would make a view of them first.
    std::copy(values.begin(), values.end(), copy.mutable_data());
    return copy;
  }
  auto owned = std::make_unique<std::vector<T>>(std::move(values));
  const py::capsule owner(owned.get(), [](void* p) { delete static_cast<std::vector<T>*>(p); });
  return py::array_t<T>(size, owned.release()->data(), owner);
}

/// None if it is empty.
inline py::object to_optional_array(std::vector<double> values) {
  return values.empty() ? py::object(py::none()) : to_array(std::move(values));
}

template <class T>
py::tuple to_tuple(const std::vector<T>& values) {
  return py::tuple(py::cast(values));
}

}  // namespace debiaslp::python
