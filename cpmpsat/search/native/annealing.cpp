// Python bindings of the search for fast plans.
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include "annealing/kicks.hpp"
#include "core/bindings.hpp"

using namespace search;
using annealing::Kicks;
using annealing::Times;

NB_MODULE(_annealing, m) {
  nb::set_leak_warnings(false);
  nb::class_<Kicks>(m, "Kicks")
      .def("__init__",
           [](Kicks* self, const Stacks& ranks, int height, const Times::Row& start,
              const Times::Square& empty, const Times::Square& loaded, const Times::Row& pick,
              const Times::Row& drop, uint64_t seed) {
             const Layout bay(ranks, height);
             new (self) Kicks(bay, Times(bay, start, empty, loaded, pick, drop), seed);
           })
      .def("offer",
           [](Kicks& self, const Moves& moves, double seconds, nb::callable cancelled) {
             const Plan plan = sorting(self.bay(), moves);
             return exported(released(seconds, cancelled, [&](Stop& stop) {
               return self.offer(plan, stop), self.best();
             }));
           })
      .def("run", [](Kicks& self, int64_t kicks, double seconds, nb::callable cancelled) {
        return exported(released(seconds, cancelled,
                                 [&](Stop& stop) { return self.run(kicks, stop), self.best(); }));
      });
}
