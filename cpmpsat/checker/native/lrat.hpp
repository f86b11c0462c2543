// Checks a text LRAT proof by unit propagation along its hints.
// Lemmas are numbered on from the formula without gaps, and RAT steps are refused.
// The DRAT file is read in step: it must be the same proof without the hints.
#pragma once
#include <cstdlib>
#include <optional>

#include "tokens.hpp"

namespace check {

using Clause = std::vector<int>;

class Lrat {
 public:
  Lrat(int variables, const std::vector<Clause>& formula, Tokens& lrat, Tokens& drat,
       int64_t memory)
      : variables_(variables), memory_(memory), lrat_(lrat), drat_(drat) {
    if (variables < 0) throw Rejection("the number of variables is negative");
    marks_.assign(2 * size_t(variables) + 1, 0);
    for (const Clause& clause : formula) {
      for (int literal : clause)
        if (literal == 0 || literal > variables || literal < -variables)
          throw Rejection("the formula has a literal out of range");
      clauses_.emplace_back(clause);
    }
  }

  // The number of lemmas, if the proof ends in the empty clause. Otherwise it throws.
  size_t run() {
    for (size_t lemmas = 0;;) {
      if (lrat_.at_end()) lrat_.fail("the proof ends without the empty clause");
      const int64_t id = lrat_.number();
      if (lrat_.deletion()) {
        for (int64_t old; (old = lrat_.number()) != 0; clauses_[old - 1].reset()) {
          mirror(true, clause(old));
          memory_ += bytes(clause(old));
        }
        continue;
      }
      if (id != int64_t(clauses_.size()) + 1) lrat_.fail("lemmas must be numbered without gaps");
      const Clause lemma = read_lemma();
      propagate(lemma);
      if ((memory_ -= kBytesPerId + bytes(lemma)) < 0)
        lrat_.fail("the proof needs more memory than the cap allows");
      mirror(false, lemma);
      clauses_.emplace_back(lemma);
      ++lemmas;
      if (!lemma.empty()) continue;
      if (!lrat_.at_end()) lrat_.fail("text follows the empty clause");
      if (!drat_.at_end()) drat_.fail("text follows the empty clause");
      return lemmas;
    }
  }

 private:
  static constexpr int64_t kBytesPerId = 96;
  static int64_t bytes(const Clause& clause) { return 32 + 4 * int64_t(clause.size()); }

  const Clause& clause(int64_t id) const {
    if (id < 1 || id > int64_t(clauses_.size()) || !clauses_[id - 1])
      lrat_.fail("there is no clause " + std::to_string(id));
    return *clauses_[id - 1];
  }

  Clause read_lemma() {
    Clause lemma;
    for (int64_t literal; (literal = lrat_.number()) != 0; lemma.push_back(int(literal))) {
      if (std::llabs(literal) > variables_) lrat_.fail("a literal is out of range");
      if (lemma.size() > size_t(variables_)) lrat_.fail("a lemma is too long");
    }
    return lemma;
  }

  // With the lemma false, each hint must force one literal, and the last must be false.
  void propagate(const Clause& lemma) {
    ++round_;
    for (int literal : lemma) falsify(literal);
    bool conflict = false;
    for (int64_t id; (id = lrat_.number()) != 0;) {
      int open = 0;
      for (int literal : clause(id)) {
        if (conflict || is_false(literal) || literal == open) continue;
        if (open) lrat_.fail("hint " + std::to_string(id) + " is not a unit clause");
        open = literal;
      }
      if (open) falsify(-open);
      else conflict = true;
    }
    if (!conflict) lrat_.fail("the hints lead to no conflict");
  }

  void mirror(bool deletion, const Clause& clause) {
    bool same = drat_.deletion() == deletion;
    for (int literal : clause) same = same && drat_.number() == literal;
    if (!same || drat_.number() != 0) drat_.fail("it differs from the LRAT proof");
  }

  void falsify(int literal) { marks_[int64_t(variables_) + literal] = round_; }
  bool is_false(int literal) const { return marks_[int64_t(variables_) + literal] == round_; }

  int variables_;
  int64_t memory_;  // still to spend
  Tokens &lrat_, &drat_;
  std::vector<std::optional<Clause>> clauses_;
  std::vector<uint64_t> marks_;  // by literal: the last round in which it was false
  uint64_t round_ = 0;
};

}  // namespace check
