// A growing table from 64-bit hashes to small numbers, for searches that must forget nothing.
#pragma once
#include <cstdint>
#include <vector>

namespace search {

class Seen {
 public:
  // Records the value, unless the hash has one as large already. True if it did.
  bool raise(uint64_t hash, int value) {
    if (3 * size_ > 2 * entries_.size()) {
      std::vector<Entry> old(2 * entries_.size());
      old.swap(entries_);
      for (const Entry& entry : old)
        if (entry.value >= 0) find(entry.hash) = entry;
    }
    Entry& entry = find(hash);
    if (entry.value >= value) return false;
    size_ += entry.value < 0;
    entry = {hash, int16_t(value)};
    return true;
  }

  bool covers(uint64_t hash, int value) { return find(hash).value >= value; }
  size_t size() const { return size_; }

 private:
  struct __attribute__((packed)) Entry {
    uint64_t hash = 0;
    int16_t value = -1;
  };

  Entry& find(uint64_t hash) {
    size_t at = hash & (entries_.size() - 1);
    while (entries_[at].value >= 0 && entries_[at].hash != hash)
      at = (at + 1) & (entries_.size() - 1);
    return entries_[at];
  }

  std::vector<Entry> entries_ = std::vector<Entry>(1024);
  size_t size_ = 0;
};

}  // namespace search
