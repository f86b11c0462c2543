// Python bindings of the exact search for the least crane time.
#include <nanobind/nanobind.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include "core/bindings.hpp"
#include "fastest/search.hpp"

using namespace search;
using namespace search::fastest;

NB_MODULE(_fastest, m) {
  nb::set_leak_warnings(false);
  nb::class_<Search>(m, "Search")
      .def("__init__",
           [](Search* self, const Stacks& ranks, int height, const Row& start, const Square& empty,
              const Square& loaded, const Row& pick, const Row& drop, int least_moves,
              size_t memory) {
             const Layout bay(ranks, height);
             if (int(start.size()) != bay.width || int(pick.size()) != height)
               throw std::invalid_argument("the crane's tables do not fit the bay");
             new (self) Search(bay, Costs(start, empty, loaded, pick, drop), least_moves, memory);
           })
      .def("offer", [](Search& self, const Moves& moves,
                       Time time) { self.offer(sorting(self.bay(), moves), time); })
      .def("run",
           [](Search& self, Time enough, double seconds, nb::callable cancelled) {
             released(seconds, cancelled, [&](Stop& stop) { return self.run(stop, enough), true; });
           })
      .def("lower", &Search::lower)
      .def("stuck", &Search::stuck)
      .def("plan", [](const Search& self) { return exported(self.plan()); })
      .def("seconds_for", &Search::seconds_for)
      .def("proof", [](const Search& self, Time bound) {
        const std::string bytes = self.proof(bound);
        return nb::bytes(bytes.data(), bytes.size());
      });
}
