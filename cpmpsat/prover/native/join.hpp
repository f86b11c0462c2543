// Joins the lemma files of pieces (trim.hpp) into one proof, as text LRAT and DRAT. A piece may
// come from another machine, so its numbers are tested before they index anything.
#pragma once
#include <unordered_map>

#include "streams.hpp"

namespace trim {

class Joiner {
 public:
  Joiner(int lrat, int drat, uint32_t clauses) : lrat_(lrat), drat_(drat), last_(clauses) {}

  // `names` and `ids` have the whole proof's numbers for the piece's variables and inputs, from
  // index 1. Returns the id of its last lemma.
  uint32_t append(int file, const std::vector<int>& names, std::vector<uint32_t> ids) {
    std::unordered_map<uint64_t, std::vector<int>> live;
    std::vector<int> literals;
    std::vector<uint32_t> hints;
    for (Log in(file); !in.at_end();) {
      literals.clear(), hints.clear();
      for (uint64_t code; (code = in.number()) != 0;)
        literals.push_back(code & 1 ? -entry(names, code >> 1) : entry(names, code >> 1));
      for (uint64_t hint; (hint = in.number()) != 0;) hints.push_back(entry(ids, hint));
      // DRAT checkers differ on deleting a clause that has forced a literal: short ones stay.
      if (literals.size() > 2) live[ids.size()] = literals;
      ids.push_back(add(literals, hints));
      bool deleting = false;
      for (uint64_t old; (old = in.number()) != 0;) {
        const auto spent = live.find(old);
        if (spent == live.end() || literals.empty()) continue;
        if (!deleting) lrat_.number(last_), lrat_.word('d');
        deleting = true;
        lrat_.number(ids[old]), drat_.word('d');
        for (int literal : spent->second) drat_.number(literal);
        drat_.number(0);
        live.erase(spent);
      }
      if (deleting) lrat_.number(0);
    }
    return last_;
  }

  uint32_t add(const std::vector<int>& literals, const std::vector<uint32_t>& hints) {
    lrat_.number(++last_);
    for (int literal : literals) lrat_.number(literal), drat_.number(literal);
    lrat_.word('0'), drat_.number(0);
    for (uint32_t hint : hints) lrat_.number(hint);
    lrat_.number(0);
    return last_;
  }

  void flush() { lrat_.flush(), drat_.flush(); }

 private:
  template <class Number>
  static Number entry(const std::vector<Number>& table, uint64_t index) {
    if (index == 0 || index >= table.size())
      throw std::runtime_error("a piece of the proof has a number out of range");
    return table[index];
  }

  Output lrat_, drat_;
  uint32_t last_;
};

}  // namespace trim
