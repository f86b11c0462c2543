// The history of visited bays: for each, the moves that it is known to need. An entry is a
// nogood with its justification (Maruyama et al., 1992), so it still prunes at later bounds.
// Threads share it without locks; when it is full the entries that cost least to find again go.
#pragma once
#include <atomic>
#include <cstdlib>
#include <memory>
#include <new>

#include "core/layout.hpp"

namespace search {

class History {
 public:
  static constexpr int kMaxNeed = 0xffff;

  explicit History(size_t bytes) {
    while (buckets_ * 2 * kBucket * sizeof(Entry) <= bytes) buckets_ *= 2;
    // calloc maps pages only when they are touched, so that a short search stays small.
    entries_.reset(static_cast<Entry*>(std::calloc(buckets_ * kBucket, sizeof(Entry))));
    if (!entries_) throw std::bad_alloc();
  }

  int need(Key key) const {
    const Entry* bucket = find(key);
    for (int i = 0; i < kBucket; ++i) {
      const uint64_t entry = bucket[i].load(std::memory_order_relaxed);
      if ((entry ^ key.tag) <= kMaxNeed) return int(entry & kMaxNeed);
    }
    return 0;
  }

  void record(Key key, int need) {
    need = std::min(need, kMaxNeed);
    Entry *bucket = find(key), *victim = bucket;
    int least = kMaxNeed + 1;
    for (int i = 0; i < kBucket; ++i) {
      const uint64_t entry = bucket[i].load(std::memory_order_relaxed);
      const int known = int(entry & kMaxNeed);
      if ((entry ^ key.tag) <= kMaxNeed) {
        if (known >= need) return;
        victim = bucket + i;
        break;
      }
      if (known < least) least = known, victim = bucket + i;
    }
    victim->store((key.tag & ~uint64_t(kMaxNeed)) | need, std::memory_order_relaxed);
  }

 private:
  using Entry = std::atomic<uint64_t>;
  static constexpr int kBucket = 4;
  struct Free {
    void operator()(Entry* entries) const { std::free(entries); }
  };

  Entry* find(Key key) const { return entries_.get() + (key.slot & (buckets_ - 1)) * kBucket; }

  size_t buckets_ = 1;
  std::unique_ptr<Entry, Free> entries_;
};

}  // namespace search
