// Python bindings of the proof trimmer.
#include <nanobind/nanobind.h>
#include <nanobind/stl/vector.h>

#include "trim.hpp"

namespace nb = nanobind;
using trim::Trimmer;

NB_MODULE(_trim, m) {
  nb::set_leak_warnings(false);
  nb::register_exception_translator([](const std::exception_ptr& raised, void*) {
    try {
      std::rethrow_exception(raised);
    } catch (const std::system_error& error) {
      errno = error.code().value();
      PyErr_SetFromErrno(PyExc_OSError);
    }
  });
  nb::class_<Trimmer>(m, "Trimmer")
      .def(nb::init<int, int>())
      .def_prop_ro("found", &Trimmer::found)
      .def_prop_ro("needs_assumption", &Trimmer::needs_assumption)
      .def_ro("inputs", &Trimmer::inputs)
      .def_ro("variables", &Trimmer::variables)
      .def("write", &Trimmer::write);
}
