// Trims CaDiCaL's binary LRAT log to what some of its lemmas need. The log stays on disk: only an
// index of it is held. Nothing here is trusted.
//
// The result is the lemma file of a piece (sat/pieces.py). Its clauses are numbered from 1, the
// inputs first. A lemma is three lists, each ending in 0: its literals, its hints, and the lemmas
// that it is the last to use.
#pragma once
#include <unordered_map>

#include "streams.hpp"

namespace trim {

class Trimmer {
 public:
  // A last step from a goal: its literals, and the hints that go before the goal itself.
  using Conclusion = std::pair<std::vector<int>, std::vector<uint32_t>>;

  // The goal is the empty clause or, failing that, each of the unit clauses `units`. The input
  // clause with the id `supposed`, unless that is 0, is a unit that the proof must do without.
  Trimmer(int log, const std::vector<int>& units, uint64_t supposed)
      : log_(log), supposed_(supposed) {
    index(units);
    mark();
  }

  bool refuted = false;  // the goal is the empty clause
  // The input clauses used, each as its position among the ids that no lemma has.
  std::vector<int64_t> inputs;
  // The variables that the kept lemmas mention.
  std::vector<int> variables;

  // `names` renumbers the variables, and `given` clauses precede the lemmas. A lemma that rests on
  // the supposed unit gets its negation `otherwise` as one more literal. The conclusions, one for
  // each goal or none at all, come last.
  void write(int file, const std::vector<int>& names, uint32_t given, int otherwise,
             const std::vector<Conclusion>& conclusions) {
    Output out(file);
    std::vector<uint32_t> renumbered(last_use_.size());
    std::vector<bool> conditional(last_use_.size());
    uint32_t last = 0;
    for (uint64_t id = 1; id < last_use_.size(); ++id)
      if (is_input(id)) renumbered[id] = ++last;
    last = given;
    for (uint64_t id = 1; id < last_use_.size(); ++id) {
      conditional[id] = id == supposed_;
      if (!last_use_[id] || !offsets_[id]) continue;
      read(id);
      renumbered[id] = ++last;
      conditional[id] = supposed_ && literals_.empty();  // or the whole proof would end here
      for (uint64_t hint : hints_) conditional[id] = conditional[id] || conditional[hint];
      for (int literal : literals_) {
        literal = literal > 0 ? names.at(literal) : -names.at(-literal);
        if (!conditional[id] || literal != otherwise) out.binary(code_of(literal));
      }
      if (conditional[id]) out.binary(code_of(otherwise));
      out.binary(0);
      for (uint64_t hint : hints_)
        if (hint != supposed_) out.binary(renumbered[hint]);
      out.binary(0);
      for (uint64_t hint : hints_)
        if (offsets_[hint] && last_use_[hint] == id) out.binary(renumbered[hint]);
      out.binary(0);
    }
    for (size_t i = 0; i < conclusions.size(); ++i) {
      for (int literal : conclusions[i].first) out.binary(code_of(literal));
      out.binary(0);
      for (uint32_t hint : conclusions[i].second) out.binary(hint);
      out.binary(renumbered[goals_.at(i)]), out.binary(0), out.binary(0);
    }
    out.flush();
  }

 private:
  static constexpr uint32_t kToTheEnd = UINT32_MAX;

  bool is_input(uint64_t id) const { return last_use_[id] && !offsets_[id] && id != supposed_; }

  void index(const std::vector<int>& units) {
    std::unordered_map<int, uint64_t> unit_ids;
    while (!log_.at_end() && !refuted) {
      const uint8_t kind = log_.byte();
      if (kind == 'a') {
        const uint64_t id = log_.number() >> 1;
        if (id == 0 || id >> 31) throw std::runtime_error("the solver's proof log has a bad id");
        if (id >= offsets_.size()) offsets_.resize(id + 1);
        offsets_[id] = log_.at;
        int size = 0, only = 0;
        for (uint64_t code; (code = log_.number()) != 0; ++size) only = literal_of(code);
        if (size == 1) unit_ids.emplace(only, id);
        if (size == 0) refuted = true, goals_ = {id};
      } else if (kind != 'd') {
        throw std::runtime_error("the solver's proof log is not binary LRAT");
      }
      log_.skip_list();
    }
    for (size_t i = 0; i < units.size() && !refuted; ++i) goals_.push_back(unit_ids[units[i]]);
    if (goals_.empty() || std::count(goals_.begin(), goals_.end(), 0))
      throw std::runtime_error("the solver's proof log lacks the refutation");
  }

  void read(uint64_t id) {
    log_.at = offsets_[id];
    literals_.clear(), hints_.clear();
    for (uint64_t code; (code = log_.number()) != 0;) literals_.push_back(literal_of(code));
    for (uint64_t code; (code = log_.number()) != 0;) hints_.push_back(code >> 1);
  }

  void mark() {
    last_use_.resize(*std::max_element(goals_.begin(), goals_.end()) + 1);
    for (uint64_t goal : goals_) last_use_[goal] = kToTheEnd;
    std::vector<bool> mentioned;
    for (uint64_t id = last_use_.size() - 1; id > 0; --id) {
      if (!last_use_[id] || !offsets_[id]) continue;
      read(id);
      for (uint64_t hint : hints_) {
        if (hint == 0 || hint >= id)
          throw std::runtime_error("the solver's proof log has a bad hint");
        if (!last_use_[hint]) last_use_[hint] = uint32_t(id);
      }
      for (int literal : literals_) {
        const size_t variable = std::abs(literal);
        if (variable >= mentioned.size()) mentioned.resize(variable + 1);
        if (!mentioned[variable]) variables.push_back(int(variable));
        mentioned[variable] = true;
      }
    }
    for (uint64_t id = 1, position = 0; id < last_use_.size(); ++id) {
      if (is_input(id)) inputs.push_back(position);
      position += !offsets_[id];
    }
  }

  Log log_;
  uint64_t supposed_;
  std::vector<uint64_t> goals_;
  std::vector<int64_t> offsets_;    // by id: where the lemma's literals are; 0 for an input
  std::vector<uint32_t> last_use_;  // by id: the last kept lemma that uses it; 0 for none
  std::vector<int> literals_;
  std::vector<uint64_t> hints_;
};

}  // namespace trim
