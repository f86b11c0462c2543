// Python bindings of the search kernels. Stacks count from 1 on the Python side.
#include <nanobind/nanobind.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include <cstring>

#include "bounds/cubes.hpp"
#include "core/bindings.hpp"
#include "exact/deepening.hpp"
#include "plans/beam.hpp"
#include "race/race.hpp"

using namespace search;

namespace {

Weights weights_of(const std::array<float, kWeights>& values) {
  Weights weights;
  std::memcpy(&weights, values.data(), sizeof weights);
  return weights;
}

}  // namespace

NB_MODULE(_kernels, m) {
  nb::set_leak_warnings(false);
  nb::class_<Layout>(m, "Layout").def(nb::init<const Stacks&, int>());

  m.def("counting_bound", [](const Layout& bay) {
    Supply supply;
    return counting_bound(bay, supply, 2 * kMaxRanks);
  });

  m.def("digging_refutes",
        [](const Layout& bay, int moves, int64_t effort, double seconds, nb::callable cancelled) {
          return released(seconds, cancelled,
                          [&](Stop& stop) { return Digging().refutes(bay, moves, effort, &stop); });
        });

  m.def("cubes", [](const Layout& bay, int moves, size_t most, int64_t effort, double seconds,
                    nb::callable cancelled) {
    return released(seconds, cancelled,
                    [&](Stop& stop) { return Cubes(bay, moves, effort, stop).scheduled(most); });
  });

  m.def("unscheduled",
        [](const Layout& bay, int moves, int64_t effort, double seconds, nb::callable cancelled) {
          return released(seconds, cancelled, [&](Stop& stop) {
            return Cubes(bay, moves, effort, stop).unscheduled();
          });
        });

  m.def("impossibility", [](const Layout& bay, int effort) -> std::optional<Moves> {
    Impossibility procedure;
    if (procedure.proves(bay, effort)) return procedure.witnesses;
    return std::nullopt;
  });

  m.def("greedy_length", [](const Layout& bay, std::array<float, kWeights> weights, int limit,
                            double seconds, nb::callable cancelled) {
    return released(seconds, cancelled, [&](Stop& stop) {
      Greedy greedy(bay, weights_of(weights));
      greedy.finish(limit, stop);
      return greedy.plan.size() + 2 * greedy.bay.bad;
    });
  });

  m.def("beam", [](const Layout& bay, std::array<float, kWeights> weights, int width, int lower,
                   int upper, uint64_t seed, double seconds, nb::callable cancelled) {
    return exported(released(seconds, cancelled, [&](Stop& stop) {
      return Beam(bay, weights_of(weights), lower, upper, seed, stop).run(width);
    }));
  });

  m.def("shorten",
        [](const Layout& bay, const Moves& moves, double seconds, nb::callable cancelled) {
          Plan plan = imported(bay, moves);
          return exported(released(seconds, cancelled, [&](Stop& stop) {
            while (Shortener(bay, plan).sweep() && !stop()) {
            }
            return plan;
          }));
        });

  nb::class_<Rebuild>(m, "Rebuild")
      .def("__init__", [](Rebuild* self, const Layout& bay, const Rebuild::Hints& hints, int moves,
                          uint64_t seed) { new (self) Rebuild(bay, hints, moves, seed); })
      .def_prop_ro("crowd", &Rebuild::crowd)
      .def("run",
           [](Rebuild& self, int moves, int64_t steps, double seconds, nb::callable cancelled) {
             return exported(released(seconds, cancelled,
                                      [&](Stop& stop) { return self.run(moves, steps, stop); }));
           });

  nb::class_<Race>(m, "Race")
      .def(nb::init<const Layout&, uint64_t>())
      .def("offer", [](Race& self, const Moves& plan) { self.offer(sorting(self.bay(), plan)); })
      .def("run",
           [](Race& self, int64_t steps, double seconds, nb::callable cancelled) {
             return exported(
                 released(seconds, cancelled, [&](Stop& stop) { return self.run(steps, stop); }));
           })
      .def("leaders",
           [](Race& self, size_t most) {
             Stop never(INFINITY, [] { return false; });
             return self.standings.leaders(most, never);
           })
      .def("suggest", [](Race& self, const Cubes::Keeps& cube) { self.standings.suggest(cube); })
      .def("exclude", [](Race& self, const Cubes::Keeps& floors, const Cubes::Keeps& ceilings) {
        self.standings.exclude({floors, ceilings});
      });

  nb::class_<Deepening>(m, "Deepening")
      .def(nb::init<size_t, int>())
      .def_ro("nodes", &Deepening::nodes)
      .def("search", [](Deepening& self, const Layout& bay, int moves, int threads, double seconds,
                        nb::callable cancelled) {
        if (moves < 0 || moves > 8 * kMaxRanks || threads < 1)
          throw std::invalid_argument("moves or threads are out of range");
        const auto [plan, stopped] = released(seconds, cancelled, [&](Stop& stop) {
          auto found = self.search(bay, moves, threads, stop);
          return std::make_pair(found, stop.requested());
        });
        return std::make_pair(exported(plan), stopped);
      });
}
