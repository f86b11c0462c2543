// Joins the lemma files of pieces (trim.hpp) into one proof, as text LRAT and DRAT. A piece may
// come from another machine, so its numbers are tested before they index anything.
#pragma once
#include "streams.hpp"
#include "strict.hpp"

namespace trim {

class Joiner {
 public:
  // No clause of the formula may repeat a literal.
  Joiner(int lrat, int drat, std::vector<Clause> formula)
      : lrat_(lrat), drat_(drat), clauses_(std::move(formula)) {
    clauses_.emplace(clauses_.begin());  // ids count from 1
    for (const Clause& clause : clauses_)
      for (int literal : clause) strict_.admit(literal);
  }

  // `names` and `ids` have the whole proof's numbers for the piece's variables and inputs, from
  // index 1. Returns the ids of its last lemmas, which are its `conclusions`.
  Hints append(int file, const std::vector<int>& names, Hints ids, size_t conclusions) {
    const size_t first_lemma = ids.size();
    Clause lemma;
    Hints hints, spent;
    for (Log in(file); !in.at_end();) {
      lemma.clear(), hints.clear(), spent.clear();
      for (uint64_t code; (code = in.number()) != 0;)
        lemma.push_back(code & 1 ? -entry(names, code >> 1) : entry(names, code >> 1));
      for (uint64_t hint; (hint = in.number()) != 0;) hints.push_back(entry(ids, hint));
      ids.push_back(add(lemma, hints));
      for (uint64_t old; (old = in.number()) != 0;)
        if (old >= first_lemma) spent.push_back(entry(ids, old));
      if (!lemma.empty()) forget(spent);
    }
    if (conclusions >= ids.size()) throw std::runtime_error("a piece lacks its conclusions");
    return Hints(ids.end() - conclusions, ids.end());
  }

  // Writes a lemma, and returns its id.
  uint32_t add(Clause& lemma, Hints& hints) {
    if (!strict_.deny(lemma)) return kLeftOut;
    strict_.prune(hints, clauses_);
    clauses_.push_back(lemma);
    lrat_.number(last());
    for (int literal : lemma) lrat_.number(literal), drat_.number(literal);
    lrat_.word('0'), drat_.number(0);
    for (uint32_t hint : hints) lrat_.number(hint);
    lrat_.number(0);
    return last();
  }

  void flush() { lrat_.flush(), drat_.flush(); }

 private:
  template <class Number>
  static Number entry(const std::vector<Number>& table, uint64_t index) {
    if (index == 0 || index >= table.size())
      throw std::runtime_error("a piece of the proof has a number out of range");
    return table[index];
  }

  uint32_t last() const { return uint32_t(clauses_.size() - 1); }

  // DRAT checkers differ on deleting a clause that has forced a literal, so short ones stay.
  void forget(const Hints& spent) {
    bool deleting = false;
    for (uint32_t id : spent) {
      if (clauses_[id].size() <= 2) continue;
      if (!deleting) lrat_.number(last()), lrat_.word('d');
      deleting = true;
      lrat_.number(id), drat_.word('d');
      for (int literal : clauses_[id]) drat_.number(literal);
      drat_.number(0);
      clauses_[id] = Clause();
    }
    if (deleting) lrat_.number(0);
  }

  Output lrat_, drat_;
  std::vector<Clause> clauses_;  // by id; empty once it is deleted
  Strict strict_;
};

}  // namespace trim
