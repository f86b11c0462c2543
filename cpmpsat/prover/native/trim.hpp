// Trims CaDiCaL's binary LRAT log to what one lemma needs, and writes that as text LRAT and DRAT.
// The log stays on disk: only an index of it is held. Nothing here is trusted.
#pragma once
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <cstdint>
#include <stdexcept>
#include <system_error>
#include <unordered_map>
#include <vector>

namespace trim {

// Reads variable-length numbers from a file, through a window that moves either way.
class Log {
 public:
  explicit Log(int descriptor) : descriptor_(descriptor), size_(lseek(descriptor, 0, SEEK_END)) {}

  bool at_end() const { return at >= size_; }

  uint8_t byte() {
    if (at < start_ || at >= start_ + filled_) {
      start_ = at < start_ ? std::max<int64_t>(0, at - kWindow * 7 / 8) : at;
      filled_ = pread(descriptor_, window_.data(), kWindow, start_);
      if (at >= start_ + filled_) throw std::runtime_error("the solver's proof log is cut short");
    }
    return window_[at++ - start_];
  }

  uint64_t number() {
    uint64_t value = 0;
    for (int shift = 0; shift < 64; shift += 7) {
      const uint8_t next = byte();
      value |= uint64_t(next & 127) << shift;
      if (next < 128) return value;
    }
    throw std::runtime_error("the solver's proof log has an overlong number");
  }

  int64_t at = 0;

 private:
  static constexpr int64_t kWindow = 1 << 19;
  int descriptor_;
  int64_t size_, start_ = 0, filled_ = 0;
  std::vector<uint8_t> window_ = std::vector<uint8_t>(kWindow);
};

class Text {
 public:
  explicit Text(int descriptor) : descriptor_(descriptor) {}

  void number(int64_t value) {
    if (used_ + 32 > buffer_.size()) flush();
    used_ = std::to_chars(&buffer_[used_], &buffer_[used_] + 24, value).ptr - buffer_.data();
    buffer_[used_++] = value ? ' ' : '\n';
  }
  void word(char letter) {
    if (used_ + 32 > buffer_.size()) flush();
    buffer_[used_++] = letter, buffer_[used_++] = ' ';
  }
  void flush() {
    for (size_t done = 0; done < used_;) {
      const ssize_t count = write(descriptor_, &buffer_[done], used_ - done);
      if (count < 0 && errno != EINTR) throw std::system_error(errno, std::generic_category());
      done += std::max<ssize_t>(count, 0);
    }
    used_ = 0;
  }

 private:
  int descriptor_;
  std::vector<char> buffer_ = std::vector<char>(1 << 18);
  size_t used_ = 0;
};

class Trimmer {
 public:
  // The goal is the empty clause or, failing that, the unit clause that denies `assumption`.
  Trimmer(int log, int assumption) : log_(log) {
    index(assumption);
    if (goal_) mark();
  }

  bool found() const { return goal_ != 0; }
  bool needs_assumption() const { return !empty_; }

  // The input clauses used, each as its position among the ids that no lemma has.
  std::vector<int64_t> inputs;
  // The variables that the kept lemmas mention.
  std::vector<int> variables;

  // `formula` has the clauses of `inputs`, then the assumption if it is needed; `names` renumbers
  // the variables. A clause is deleted after its last use.
  void write(const std::vector<std::vector<int>>& formula, const std::vector<int>& names,
             int lrat_file, int drat_file) {
    if (!goal_ || formula.size() != inputs.size() + needs_assumption())
      throw std::invalid_argument("the formula does not match the trimmed proof");
    Text lrat(lrat_file), drat(drat_file);
    std::vector<uint32_t> renumbered(offsets_.size());
    std::unordered_map<uint64_t, std::vector<int>> live;
    uint32_t last = 0;
    for (uint64_t id = 1; id <= goal_; ++id)
      if (last_use_[id] && !offsets_[id]) renumbered[id] = ++last;
    last = uint32_t(formula.size());
    for (uint64_t id = 1; id <= goal_; ++id) {
      if (!last_use_[id] || !offsets_[id]) continue;
      read(id);
      for (int& literal : literals_)
        literal = literal > 0 ? names.at(literal) : -names.at(-literal);
      lrat.number(renumbered[id] = ++last);
      for (int literal : literals_) lrat.number(literal), drat.number(literal);
      lrat.word('0'), drat.number(0);
      for (uint64_t hint : hints_) lrat.number(renumbered[hint]);
      lrat.number(0);
      if (id == goal_) break;
      // DRAT checkers differ on deleting a clause that has forced a literal: short ones stay.
      if (literals_.size() > 2) live[id] = literals_;
      bool deleting = false;
      for (uint64_t hint : hints_) {
        const auto spent = last_use_[hint] == id ? live.find(hint) : live.end();
        if (spent == live.end()) continue;
        if (!deleting) lrat.number(last), lrat.word('d');
        deleting = true;
        lrat.number(renumbered[hint]);
        drat.word('d');
        for (int literal : spent->second) drat.number(literal);
        drat.number(0);
        live.erase(spent);
      }
      if (deleting) lrat.number(0);
    }
    if (needs_assumption()) {
      lrat.number(last + 1), lrat.word('0'), lrat.number(formula.size()), lrat.number(last);
      lrat.number(0), drat.number(0);
    }
    lrat.flush(), drat.flush();
  }

 private:
  static int literal(uint64_t code) { return code & 1 ? -int(code >> 1) : int(code >> 1); }

  void index(int assumption) {
    while (!log_.at_end() && !empty_) {
      const uint8_t kind = log_.byte();
      if (kind == 'a') {
        const uint64_t id = log_.number() >> 1;
        if (id == 0 || id >> 31) throw std::runtime_error("the solver's proof log has a bad id");
        if (id >= offsets_.size()) offsets_.resize(id + 1);
        offsets_[id] = log_.at;
        int size = 0, only = 0;
        for (uint64_t code; (code = log_.number()) != 0; ++size) only = literal(code);
        empty_ = size == 0;
        if (empty_ || (size == 1 && only == -assumption)) goal_ = id;
      } else if (kind != 'd') {
        throw std::runtime_error("the solver's proof log is not binary LRAT");
      }
      while (log_.byte()) {
      }
    }
  }

  void read(uint64_t id) {
    log_.at = offsets_[id];
    literals_.clear(), hints_.clear();
    for (uint64_t code; (code = log_.number()) != 0;) literals_.push_back(literal(code));
    for (uint64_t code; (code = log_.number()) != 0;) hints_.push_back(code >> 1);
  }

  void mark() {
    last_use_.resize(goal_ + 1);
    last_use_[goal_] = uint32_t(goal_);
    std::vector<bool> mentioned;
    for (uint64_t id = goal_; id > 0; --id) {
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
    for (uint64_t id = 1, position = 0; id <= goal_; ++id) {
      if (offsets_[id]) continue;
      if (last_use_[id]) inputs.push_back(position);
      ++position;
    }
  }

  Log log_;
  std::vector<int64_t> offsets_;    // by id: where the lemma's literals are; 0 for an input
  std::vector<uint32_t> last_use_;  // by id: the last kept lemma that uses it; 0 for none
  std::vector<int> literals_;
  std::vector<uint64_t> hints_;
  uint64_t goal_ = 0;
  bool empty_ = false;
};

}  // namespace trim
