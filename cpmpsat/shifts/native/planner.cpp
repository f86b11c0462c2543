// Python bindings of the shift's planner. Each call releases the GIL, and counts its steps.
#include <nanobind/nanobind.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "beam.hpp"
#include "choice.hpp"
#include "prices.hpp"

namespace nb = nanobind;
using namespace shifts;

NB_MODULE(_planner, m) {
  nb::set_leak_warnings(false);
  using Table = std::vector<Times>;
  using Unlocked = nb::call_guard<nb::gil_scoped_release>;
  nb::class_<Rows>(m, "Rows").def(nb::init<Stacks, int, Times, Table, Table, Times, Times>());
  nb::class_<Offers>(m, "Offers").def(nb::init<int, int64_t, Times, Times>());

  m.def(
      "beam",
      [](const Rows& rows, int64_t price, int64_t later_price, size_t breadth, int64_t time,
         int64_t steps) {
        Beam beam(rows, price, later_price);
        auto plans = beam.run(breadth, time, steps);
        return std::tuple(std::move(plans), beam.steps(), beam.exhausted());
      },
      Unlocked());

  m.def(
      "prices",
      [](const Rows& rows, const Times& rehandles, int samples, unsigned seed) {
        Market market(rows);
        Table lists;
        for (int64_t rehandle : rehandles)
          for (Times& list : market.lists(rehandle, samples, seed++)) lists.push_back(list);
        return lists;
      },
      Unlocked());

  m.def(
      "choose",
      [](const std::vector<Stretch>& stretches, int64_t stop, int64_t per_bay, int64_t change_block,
         int64_t time) {
        Choice choice(stop, per_bay, change_block, time);
        for (const Stretch& stretch : stretches) choice.add(stretch);
        return std::tuple(choice.curve(), choice.best(), choice.steps());
      },
      Unlocked());
}
