// Python bindings of the search for a shift's floors. shift/floors.py checks all that they get.
#include "floors.hpp"

#include <nanobind/nanobind.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

namespace nb = nanobind;
using namespace check;

NB_MODULE(_floors, m) {
  nb::set_leak_warnings(false);
  using Table = std::vector<Times>;
  nb::class_<Rows>(m, "Rows").def(
      nb::init<std::vector<std::vector<int>>, Times, Table, Table, Times, Times>());

  m.def("at_once", [](const Rows& rows, const Table& prices, int ranks) {
    return FloorSearch(rows, prices, ranks).at_once();
  });

  m.def("confirm", [](const Rows& rows, const Table& prices, int ranks, Times floors, int64_t steps,
                      size_t bytes) {
    nb::gil_scoped_release unlocked;
    FloorSearch search(rows, prices, ranks);
    const bool done = search.confirm(floors, steps, bytes);
    return std::pair(done ? std::optional(floors) : std::nullopt, search.steps());
  });
}
