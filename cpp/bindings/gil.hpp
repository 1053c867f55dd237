#pragma once

#include <pybind11/pybind11.h>

#include <chrono>
#include <debiaslp/control.hpp>
#include <debiaslp/error.hpp>
#include <thread>
#include <tuple>

// Running the core without the GIL.
namespace debiaslp::python {

namespace py = pybind11;

/// Releases the GIL for its lifetime.
class Released {
 public:
  Released() = default;
  ~Released() { take_gil(); }
  Released(const Released&) = delete;
  Released& operator=(const Released&) = delete;

  /// Runs `call`, which returns false after a Python error, and returns that error if any. It
  /// must use Python's C interface alone, so that nothing needs the GIL if the thread is ended.
  template <class Call>
  std::exception_ptr with_gil(const Call& call) {
    take_gil();
    Parking parking;
    const bool succeeded = call();
    parking.unwinding = false;
    std::exception_ptr error;
    if (!succeeded) error = std::make_exception_ptr(py::error_already_set());
    state_ = PyEval_SaveThread();
    return error;
  }

 private:
  // Before 3.14, Python ends a daemon thread that asks for the GIL at shutdown by unwinding its
  // stack, which aborts the process if C++ frames are on it. Such a thread sleeps here instead.
  // Any Python code may ask for the GIL, so a callback needs this too.
  struct Parking {
    bool unwinding = true;
    ~Parking() {
      while (unwinding) std::this_thread::sleep_for(std::chrono::hours(1));
    }
  };

  void take_gil() {
    Parking parking;
    PyEval_RestoreThread(state_);
    parking.unwinding = false;
  }

  PyThreadState* state_ = PyEval_SaveThread();
};

template <class Work>
auto released(const Work& work) {
  const Released scope;
  return work();
}

/// (workers, timeout, progress), as Python passes them.
using Limits = std::tuple<int, double, py::object>;

/// Runs work(control) without the GIL. An exception from a signal handler (Ctrl-C) or from the
/// progress callback cancels the work, and is raised in its place.
template <class Work>
auto without_gil(const Limits& limits, const Work& work) {
  std::exception_ptr interruption;
  const py::object& progress = std::get<2>(limits);
  try {
    auto result = [&] {
      Released scope;
      const auto in_python = [&](const auto& call) {
        if (!interruption) interruption = scope.with_gil(call);
      };
      Control control;
      control.workers = std::get<0>(limits);
      control.timeout = std::get<1>(limits);
      control.cancelled = [&] {
        in_python([] { return PyErr_CheckSignals() == 0; });
        return interruption != nullptr;
      };
      if (!progress.is_none()) {
        control.progress = [&](int done, int total) {
          in_python([&] {
            PyObject* returned = PyObject_CallFunction(progress.ptr(), "ii", done, total);
            Py_XDECREF(returned);
            return returned != nullptr;
          });
        };
      }
      return work(control);
    }();
    if (!interruption) return result;
  } catch (const Error&) {
    if (!interruption) throw;
  }
  std::rethrow_exception(interruption);
}

}  // namespace debiaslp::python
