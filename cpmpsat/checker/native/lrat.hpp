// Checks a text LRAT proof by unit propagation along its hints.
// Lemmas are numbered on from the formula without gaps, and RAT steps are refused.
// The DRAT file is read in step: it must be the same proof without the hints.
#pragma once
#include <algorithm>
#include <cstdlib>
#include <memory>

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
      store(clause);
    }
  }

  // The number of lemmas, if the proof ends in the empty clause. Otherwise it throws.
  size_t run() {
    for (size_t lemmas = 0;;) {
      if (lrat_.at_end()) lrat_.fail("the proof ends without the empty clause");
      const int64_t id = lrat_.number();
      if (lrat_.deletion()) {
        for (int64_t old; (old = lrat_.number()) != 0; clauses_[old - 1].reset())
          memory_ += bytes(mirror(true, clause(old)));
        continue;
      }
      if (id != int64_t(clauses_.size()) + 1) lrat_.fail("lemmas must be numbered without gaps");
      read_lemma();
      read_hints();
      propagate();
      store(lemma_);
      mirror(false, clause(id));
      ++lemmas;
      if (!lemma_.empty()) continue;
      if (!lrat_.at_end()) lrat_.fail("text follows the empty clause");
      if (!drat_.at_end()) drat_.fail("text follows the empty clause");
      return lemmas;
    }
  }

 private:
  static constexpr const char* kTooLarge = "the proof needs more memory than the cap allows";
  // A number keeps its pointer for good. The table has room for three while it grows.
  static constexpr int64_t kBytesPerId = 24;
  static int64_t bytes(size_t literals) { return 32 + 4 * int64_t(literals); }

  void store(const Clause& clause) {
    if ((memory_ -= kBytesPerId + bytes(clause.size())) < 0) lrat_.fail(kTooLarge);
    clauses_.push_back(std::make_unique<int[]>(clause.size() + 1));
    std::copy(clause.begin(), clause.end(), clauses_.back().get());
  }

  const int* clause(int64_t id) const {
    if (id < 1 || id > int64_t(clauses_.size()) || !clauses_[id - 1])
      lrat_.fail("there is no clause " + std::to_string(id));
    return clauses_[id - 1].get();
  }

  void read_lemma() {
    lemma_.clear();
    for (int64_t literal; (literal = lrat_.number()) != 0; lemma_.push_back(int(literal))) {
      if (std::llabs(literal) > variables_) lrat_.fail("a literal is out of range");
      if (lemma_.size() > size_t(variables_)) lrat_.fail("a lemma is too long");
    }
  }

  // Most of the time goes in waiting for memory, so all the clauses are asked for before any is
  // used.
  void read_hints() {
    hints_.clear();
    for (int64_t id; (id = lrat_.number()) != 0; hints_.push_back(id)) {
      __builtin_prefetch(clause(id));
      if (kBytesPerId * int64_t(hints_.size()) > memory_) lrat_.fail(kTooLarge);
    }
  }

  // With the lemma false, each hint must force one literal, until one is false.
  void propagate() {
    ++round_;
    for (int literal : lemma_) falsify(literal);
    for (int64_t id : hints_) {
      int open = 0;
      for (const int* at = clause(id); const int literal = *at; ++at) {
        if (is_false(literal) || literal == open) continue;
        if (open) lrat_.fail("hint " + std::to_string(id) + " is not a unit clause");
        open = literal;
      }
      if (!open) return;
      falsify(-open);
    }
    lrat_.fail("the hints lead to no conflict");
  }

  // The DRAT file must have this step next. Returns the length of the clause.
  size_t mirror(bool deletion, const int* clause) {
    bool same = drat_.deletion() == deletion;
    size_t length = 0;
    for (; clause[length]; ++length) same = same && drat_.number() == clause[length];
    if (!same || drat_.number() != 0) drat_.fail("it differs from the LRAT proof");
    return length;
  }

  void falsify(int literal) { marks_[int64_t(variables_) + literal] = round_; }
  bool is_false(int literal) const { return marks_[int64_t(variables_) + literal] == round_; }

  int variables_;
  int64_t memory_;  // still to spend
  Tokens &lrat_, &drat_;
  std::vector<std::unique_ptr<int[]>> clauses_;  // each ends in 0; null once it is deleted
  Clause lemma_;
  std::vector<int64_t> hints_;
  std::vector<uint64_t> marks_;  // by literal: the last round in which it was false
  uint64_t round_ = 0;
};

}  // namespace check
