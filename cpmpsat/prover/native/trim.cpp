// Python bindings for trimming proofs and joining them.
#include "trim.hpp"

#include <nanobind/nanobind.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include "join.hpp"

namespace nb = nanobind;
using namespace trim;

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
      .def(nb::init<int, const std::vector<int>&, uint64_t>())
      .def_ro("refuted", &Trimmer::refuted)
      .def_ro("inputs", &Trimmer::inputs)
      .def_ro("variables", &Trimmer::variables)
      .def("write", &Trimmer::write);
  nb::class_<Joiner>(m, "Joiner")
      .def(nb::init<int, int, std::vector<Clause>>())
      .def("append", &Joiner::append)
      .def("add", [](Joiner& self, Clause lemma, Hints hints) { return self.add(lemma, hints); })
      .def("flush", &Joiner::flush);
}
