// What the threads know of positions and of real bays, by their hashes. A collision can make a
// proof that the checker rejects, and nothing worse.
#pragma once
#include <atomic>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>
#include <vector>

namespace search::game {

class Table {
 public:
  // A field that two threads write at once may keep the weaker of the two facts.
  struct Entry {
    std::atomic<uint64_t> hash{0};
    std::atomic<int16_t> lost{-1};        // the largest budget that is known to lose
    std::atomic<int16_t> won{INT16_MAX};  // the least that is known to win
    std::atomic<int16_t> busy{0};         // threads that are searching this bay
    int16_t listed = -1;                  // the budget in the proof being written
  };

  explicit Table(size_t memory) : memory_(memory), entries_(kFirstSize) {}

  Entry* find(uint64_t hash) {
    for (size_t at = home(hash |= 1);; at = next(at)) {
      const uint64_t there = entries_[at].hash.load(std::memory_order_relaxed);
      if (there == hash) return &entries_[at];
      if (!there) return nullptr;
    }
  }
  void prefetch(uint64_t hash) const { __builtin_prefetch(&entries_[home(hash | 1)]); }

  // The caller must stop adding once the table is crowded.
  Entry& add(uint64_t hash) {
    for (size_t at = home(hash |= 1);; at = next(at)) {
      uint64_t there = entries_[at].hash.load(std::memory_order_relaxed);
      if (!there && entries_[at].hash.compare_exchange_strong(there, hash)) {
        size_.fetch_add(1, std::memory_order_relaxed);
        return entries_[at];
      }
      if (there == hash) return entries_[at];
    }
  }

  bool lost(uint64_t hash, int budget) {
    const Entry* entry = find(hash);
    return entry && entry->lost >= budget;
  }
  void set_lost(uint64_t hash, int budget) {
    Entry& entry = add(hash);
    if (entry.lost < budget) entry.lost.store(int16_t(budget), std::memory_order_relaxed);
  }
  void set_won(uint64_t hash, int budget) {
    Entry& entry = add(hash);
    if (entry.won > budget) entry.won.store(int16_t(budget), std::memory_order_relaxed);
  }

  size_t size() const { return size_.load(std::memory_order_relaxed); }
  bool crowded(size_t more = 0) const {
    return 10 * (size() + more) > (can_grow() ? 5 : 8) * entries_.size();
  }

  // The rest is for one thread alone. False if the memory allows no larger table beside this one.
  bool grow() {
    const size_t most = memory_ / sizeof(Entry), now = entries_.size();
    if (!can_grow()) return false;
    // The last table takes all that the one before it leaves.
    std::vector<Entry> old(most < 8 * now ? most - now : 2 * now);
    old.swap(entries_);
    size_ = 0;
    for (const Entry& entry : old) {
      if (!entry.hash) continue;
      Entry& moved = add(entry.hash);
      moved.lost.store(entry.lost, std::memory_order_relaxed);
      moved.won.store(entry.won, std::memory_order_relaxed);
    }
    return true;
  }

  // Ten bytes for each loss: its hash and its budget.
  std::string losses() const {
    std::string bytes;
    bytes.reserve(kLossBytes * size());
    for (const Entry& entry : entries_) {
      const uint64_t hash = entry.hash;
      const int16_t budget = entry.lost;
      if (budget < 0) continue;
      bytes.append(reinterpret_cast<const char*>(&hash), sizeof hash);
      bytes.append(reinterpret_cast<const char*>(&budget), sizeof budget);
    }
    return bytes;
  }
  // Takes them in, if there is room. They come in the order of their hashes, so the table
  // grows first, or they would pile up at its start.
  void learn(std::string_view losses) {
    while (crowded(losses.size() / kLossBytes) && grow()) {
    }
    if (crowded(losses.size() / kLossBytes)) return;
    for (; losses.size() >= kLossBytes; losses.remove_prefix(kLossBytes)) {
      uint64_t hash;
      int16_t budget;
      std::memcpy(&hash, losses.data(), sizeof hash);
      std::memcpy(&budget, losses.data() + sizeof hash, sizeof budget);
      set_lost(hash, budget);
    }
  }

  void unlist() {
    for (Entry& entry : entries_) entry.listed = -1;
  }

 private:
  static constexpr size_t kFirstSize = 1 << 13, kLossBytes = 10;

  bool can_grow() const { return memory_ / sizeof(Entry) >= 9 * entries_.size() / 4; }
  size_t home(uint64_t hash) const { return size_t((__uint128_t(hash) * entries_.size()) >> 64); }
  size_t next(size_t at) const { return at + 1 == entries_.size() ? 0 : at + 1; }

  size_t memory_;
  std::vector<Entry> entries_;
  alignas(64) std::atomic<size_t> size_{0};
};

// Which positions were lately found to have a schedule, or none. It is one thread's, and forgets.
class RecentSchedules {
 public:
  bool unscheduled(uint64_t hash, int budget) const {
    const Entry& entry = entries_[hash % kSize];
    return entry.tag == tag(hash) && entry.without >= budget;
  }
  bool scheduled(uint64_t hash, int budget) const {
    const Entry& entry = entries_[hash % kSize];
    return entry.tag == tag(hash) && entry.with <= budget;
  }
  void add(uint64_t hash, int budget, bool found) {
    if (budget < 0 || budget >= INT8_MAX) return;
    Entry& entry = entries_[hash % kSize];
    if (entry.tag != tag(hash)) entry = {tag(hash), -1, INT8_MAX};
    if (found) entry.with = budget;
    else entry.without = budget;
  }
  void prefetch(uint64_t hash) const { __builtin_prefetch(&entries_[hash % kSize]); }

 private:
  struct Entry {
    int64_t tag : 48, without : 8, with : 8;  // the last two are budgets
  };
  static constexpr size_t kSize = 1 << 18;  // two megabytes, which stay in the cache
  static int64_t tag(uint64_t hash) { return int64_t(hash) >> 16; }

  std::vector<Entry> entries_ = std::vector<Entry>(kSize);
};

}  // namespace search::game
