// A table from states, compared in full, to the largest budget with which each is known to fail.
#pragma once
#include <cstdint>
#include <string_view>
#include <vector>

#include "rejection.hpp"

namespace check {

class Table {
 public:
  using Key = std::u32string_view;

  // True if the state is recorded with this budget or more.
  bool has(Key key, int budget) const {
    const Slot& slot = slots_[place(key, uint32_t(std::hash<Key>()(key)))];
    return slot.start && int(words_[slot.start]) >= budget;
  }

  // The same, but if not it is recorded now, and the caller has to justify that. Budgets are not
  // negative.
  bool covers(Key key, int budget) {
    if (2 * count_ >= slots_.size()) grow();
    const auto hash = uint32_t(std::hash<Key>()(key));
    const size_t at = place(key, hash);
    if (const uint32_t start = slots_[at].start) {
      if (int(words_[start]) >= budget) return true;
      words_[start] = char32_t(budget);
      return false;
    }
    if (words_.size() >> 31) throw Rejection("the proof has too many states");
    slots_[at] = {hash, uint32_t(words_.size())};
    words_.insert(words_.end(), {char32_t(budget), char32_t(key.size())});
    words_.insert(words_.end(), key.begin(), key.end());
    ++count_;
    return false;
  }

  // With room for the copy that growing makes.
  size_t bytes() const { return 8 * words_.size() + 12 * slots_.size(); }

 private:
  struct Slot {
    uint32_t hash, start;  // start 0: free
  };

  // The state's slot, or the free one that it would get.
  size_t place(Key key, uint32_t hash) const {
    size_t at = hash & (slots_.size() - 1);
    for (; slots_[at].start; at = (at + 1) & (slots_.size() - 1)) {
      const char32_t* entry = &words_[slots_[at].start];
      if (slots_[at].hash == hash && Key(entry + 2, entry[1]) == key) break;
    }
    return at;
  }

  void grow() {
    std::vector<Slot> old(2 * slots_.size());
    old.swap(slots_);
    for (const Slot& slot : old) {
      if (!slot.start) continue;
      size_t at = slot.hash & (slots_.size() - 1);
      while (slots_[at].start) at = (at + 1) & (slots_.size() - 1);
      slots_[at] = slot;
    }
  }

  std::vector<char32_t> words_{0};  // for each state: budget, length, key
  std::vector<Slot> slots_ = std::vector<Slot>(64);
  size_t count_ = 0;
};

}  // namespace check
