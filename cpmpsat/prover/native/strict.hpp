// Puts each lemma into the form that the strictest LRAT checkers ask for: no literal occurs twice,
// each hint but the last forces a new literal, and the last is false.
//
// The solver's own lemmas need this once they are renamed. Counters with the same members become
// one counter in the proof, so two of the solver's variables may become one.
#pragma once
#include <cstdint>
#include <stdexcept>
#include <vector>

#include "streams.hpp"

namespace trim {

using Clause = std::vector<int>;
using Hints = std::vector<uint32_t>;

// The id of a clause that was left out because it has a literal and its negation. It is satisfied
// wherever it is a hint.
constexpr uint32_t kLeftOut = 0;

class Strict {
 public:
  // Drops repeated literals, and supposes the rest false. Returns false for a tautology.
  bool deny(Clause& lemma) {
    ++round_;
    size_t kept = 0;
    for (int literal : lemma) {
      admit(literal);
      if (is_false(-literal)) return false;
      if (!is_false(literal)) falsify(lemma[kept++] = literal);
    }
    lemma.resize(kept);
    return true;
  }

  // After `deny`: drops the hints that are satisfied, and those after the conflict. `clauses` go
  // by id, and their literals have been admitted.
  void prune(Hints& hints, const std::vector<Clause>& clauses) {
    for (uint32_t hint : hints) __builtin_prefetch(clauses.at(hint).data());
    size_t kept = 0;
    for (uint32_t hint : hints) {
      int open = 0, unit = 0;
      bool satisfied = hint == kLeftOut;
      for (int literal : clauses[hint])
        if (!is_false(literal)) ++open, unit = literal, satisfied |= is_false(-literal);
      if (satisfied) continue;
      if (open > 1) break;
      hints[kept++] = hint;
      if (!open) return hints.resize(kept);
      falsify(-unit);
    }
    throw std::runtime_error("a lemma of the proof does not follow from its hints");
  }

  void admit(int literal) {
    if (const size_t last = code_of(literal) | 1; last >= marks_.size()) marks_.resize(2 * last);
  }

 private:
  void falsify(int literal) { marks_[code_of(literal)] = round_; }
  bool is_false(int literal) const { return marks_[code_of(literal)] == round_; }

  std::vector<uint32_t> marks_;  // by literal: the last round in which it was false
  uint32_t round_ = 0;
};

}  // namespace trim
