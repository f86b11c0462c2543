// What the Python bindings of all search kernels share. Stacks count from 1 on the Python side.
#pragma once
#include <nanobind/nanobind.h>

#include <optional>

#include "core/layout.hpp"
#include "core/stop.hpp"

namespace search {

namespace nb = nanobind;
using Moves = std::vector<std::pair<int, int>>;

// Runs a kernel without the GIL. Signal handlers still run, and `cancelled()` is asked.
template <class Kernel>
auto released(double seconds, nb::callable cancelled, Kernel kernel) {
  std::exception_ptr raised;
  Stop stop(seconds, [&] {
    nb::gil_scoped_acquire gil;
    try {
      if (PyErr_CheckSignals()) throw nb::python_error();
      return nb::cast<bool>(cancelled());
    } catch (...) {
      raised = std::current_exception();
      return true;
    }
  });
  auto result = [&] {
    nb::gil_scoped_release unlocked;
    return kernel(stop);
  }();
  if (raised) std::rethrow_exception(raised);
  return result;
}

inline std::optional<Moves> exported(const std::optional<Plan>& plan) {
  if (!plan) return std::nullopt;
  Moves moves;
  for (Move move : *plan) moves.emplace_back(move.from + 1, move.to + 1);
  return moves;
}

inline Plan imported(Layout bay, const Moves& moves) {
  Plan plan;
  for (auto [from, to] : moves) {
    if (std::min(from, to) < 1 || std::max(from, to) > bay.width || from == to ||
        bay[from - 1].size == 0 || bay.room(to - 1) == 0)
      throw std::invalid_argument("the plan has an illegal move");
    bay.move(plan.emplace_back(from - 1, to - 1));
  }
  return plan;
}

inline Plan sorting(Layout bay, const Moves& moves) {
  const Plan plan = imported(bay, moves);
  for (Move move : plan) bay.move(move);
  if (bay.bad) throw std::invalid_argument("the plan does not sort the bay");
  return plan;
}

}  // namespace search
