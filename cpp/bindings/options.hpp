#pragma once

#include "convert.hpp"

// Python sets the fields of an options struct by name, and reads their defaults from it.
namespace debiaslp::python {

/// The core takes penalties by shared pointer to const, which pybind11 cannot hold.
struct PenaltyHandle {
  PenaltyPtr penalty;
};

template <class Options>
void def_penalty(py::class_<Options>& options) {
  options.def_property(
      "penalty", [](const Options& own) { return PenaltyHandle{own.penalty}; },
      [](Options& own, const PenaltyHandle& handle) { own.penalty = handle.penalty; });
}

/// An enumeration, or an optional one, whose values Python knows as strings. An empty optional is
/// None.
template <class Options, class Value>
void def_choice(py::class_<Options>& options, const char* name, Value Options::* field,
                const std::vector<std::pair<std::string, Value>>& choices) {
  const auto get = [=](const Options& own) -> std::optional<std::string> {
    for (const auto& [word, value] : choices) {
      if (own.*field == value) return word;
    }
    return std::nullopt;
  };
  const auto set = [=](Options& own, const py::object& given) {
    for (const auto& [word, value] : choices) {
      if (py::isinstance<py::str>(given) &&
          PyUnicode_CompareWithASCIIString(given.ptr(), word.c_str()) == 0) {
        own.*field = value;
        return;
      }
    }
    if (!given.is_none() || get(Options())) {
      std::string words;
      for (const auto& choice : choices)
        words += (words.empty() ? "'" : ", '") + choice.first + "'";
      const auto shown = py::repr(given).cast<std::string>();
      throw InputError(std::string(name) + " is " + shown + ". Choose from " + words + ".");
    }
    own.*field = Value();
  };
  options.def_property(name, get, set);
}

}  // namespace debiaslp::python
