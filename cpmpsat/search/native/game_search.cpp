// Python bindings of the search over the game.
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/unique_ptr.h>
#include <nanobind/stl/vector.h>

#include "core/bindings.hpp"
#include "game/engine.hpp"

using namespace search;
using namespace search::game;

namespace {

int bounded(int horizon) {
  if (horizon < 0 || horizon > Engine::kMaxHorizon)
    throw std::invalid_argument("the horizon is out of range");
  return horizon;
}

}  // namespace

NB_MODULE(_game_search, m) {
  m.attr("MAX_HORIZON") = Engine::kMaxHorizon;
  m.def("suits", [](const Stacks& ranks, int height) { return suits<Large>({ranks, height}); });
  m.def("engine", [](const Stacks& ranks, int height, size_t memory) {
    return engine_for({ranks, height}, memory);
  });

  nb::class_<Engine>(m, "Engine")
      .def("play",
           [](Engine& self, int horizon, const Moves& moves, double seconds, nb::callable ended) {
             const Plan path = imported(self.start, moves);
             return int(released(seconds, ended, [&](Stop& stop) {
               return self.play(bounded(horizon), path, stop);
             }));
           })
      .def("search",
           [](Engine& self, int horizon, const Moves& moves, int threads, double seconds,
              nb::callable ended) {
             const Plan path = imported(self.start, moves);
             return int(released(seconds, ended, [&](Stop& stop) {
               return self.search(bounded(horizon), path, std::max(1, threads), stop);
             }));
           })
      .def("proof",
           [](Engine& self, int horizon, double seconds, nb::callable ended) -> nb::object {
             const auto bytes = released(
                 seconds, ended, [&](Stop& stop) { return self.proof(bounded(horizon), stop); });
             if (!bytes) return nb::none();
             return nb::bytes(bytes->data(), bytes->size());
           })
      .def("losses",
           [](Engine& self) {
             const std::string bytes = self.table.losses();
             return nb::bytes(bytes.data(), bytes.size());
           })
      .def("learn",
           [](Engine& self, nb::bytes losses) { self.table.learn({losses.c_str(), losses.size()}); })
      .def_prop_ro("plan", [](Engine& self) { return exported(self.plan); })
      .def_prop_ro("known", [](Engine& self) { return self.table.size(); });
}
