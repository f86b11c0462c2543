// Python bindings of the checker's hot loops. They include nothing from outside this folder.
#include <nanobind/nanobind.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>
#include <unistd.h>

#include <cerrno>

#include "buffer.hpp"
#include "exhaustion.hpp"
#include "game_proof.hpp"
#include "lrat.hpp"
#include "time/proof.hpp"

namespace nb = nanobind;
using namespace check;

namespace {

void pulse() {
  nb::gil_scoped_acquire gil;
  if (PyErr_CheckSignals()) throw nb::python_error();
}

Tokens::Source reader(int descriptor) {
  return [descriptor](char* buffer, size_t size) {
    for (;;) {
      pulse();
      const ssize_t count = read(descriptor, buffer, size);
      if (count >= 0) return size_t(count);
      if (errno != EINTR) throw Rejection("a proof file cannot be read");
    }
  };
}

}  // namespace

NB_MODULE(_proofs, m) {
  nb::exception<Rejection>(m, "Rejection");

  m.def("check_lrat",
        [](int variables, const std::vector<Clause>& formula, int lrat, int drat, int64_t memory) {
          nb::gil_scoped_release unlocked;
          Tokens hinted("proof.lrat", reader(lrat)), plain("proof.drat", reader(drat));
          return Lrat(variables, formula, hinted, plain, memory).run();
        });

  m.def("has_schedule", [](const Stacks& ranks, int height, const std::vector<int>& floors,
                           const std::vector<int>& ceilings, int budget) {
    nb::gil_scoped_release unlocked;
    Schedule schedule(height, ground_of(ranks, height), pulse);
    Position position{{}, {}, {}, budget};
    for (size_t s = 0; s < ranks.size(); ++s) {
      const Open stack{ranks[s].data(), int(ranks[s].size()), ceilings.at(s), floors.at(s)};
      if (stack.floor < 0 || stack.keep > stack.size) throw Rejection("a keep is out of range");
      if (stack.floor > stack.keep) return false;
      position.open.push_back(stack);
    }
    return schedule.exists_above_floors(position);
  });

  m.def("check_buffer", [](const Stacks& ranks, const std::vector<int>& good, int height, int slack,
                           int positions, size_t memory) {
    nb::gil_scoped_release unlocked;
    Tokens proof("positions.txt", reader(positions));
    return BufferProof(ranks, good, height, memory, pulse).run(slack, proof);
  });

  m.def("check_game",
        [](const Stacks& ranks, int height, int moves, nb::bytes proof, size_t memory) {
          const std::string_view bytes(proof.c_str(), proof.size());
          nb::gil_scoped_release unlocked;
          return game::Proof(ranks, height, memory, pulse).run(moves, bytes);
        });

  m.def("check_search",
        [](const Stacks& ranks, int height, int moves, nb::bytes proof, size_t memory) {
          const std::string_view bytes(proof.c_str(), proof.size());
          nb::gil_scoped_release unlocked;
          return Exhaustion(ranks, height, memory, pulse).run(moves, bytes);
        });

  m.def("check_time",
        [](const Stacks& ranks, int height, const Times& start, const std::vector<Times>& empty,
           const std::vector<Times>& loaded, const Times& pick, const Times& drop, int least_moves,
           Time least_time, nb::bytes proof, size_t memory) {
          const std::string_view bytes(proof.c_str(), proof.size());
          nb::gil_scoped_release unlocked;
          return TimeProof(ranks, height, {start, empty, loaded, pick, drop}, bytes, memory, pulse)
              .run(least_moves, least_time);
        });
}
