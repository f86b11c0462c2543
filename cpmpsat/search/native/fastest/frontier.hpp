// The two containers of the search for the fastest plan: what waits, and what has been seen.
#pragma once
#include "fastest/costs.hpp"

namespace search::fastest {

// A queue by time, in a ring of buckets. An item that is due too far ahead comes up early, and one
// that is overdue comes up next.
template <class Item>
class Queue {
 public:
  static constexpr int kBuckets = 4096;

  Queue(Time start, Time width) : start_(start), width_(width), buckets_(kBuckets) {}

  // The present bucket holds the times from `now` to just below `after(1)`.
  Time now() const { return start_; }
  Time after(int buckets) const { return start_ + buckets * width_; }
  size_t size() const { return size_; }

  void push(Time due, Item item) {
    const Time ahead = std::clamp<Time>((due - start_) / width_, 0, kBuckets - 1);
    buckets_[(at_ + ahead) % kBuckets].push_back(item);
    ++size_;
  }

  // False if the present bucket is empty.
  bool pop(Item& item) {
    if (buckets_[at_].empty()) return false;
    item = buckets_[at_].back();
    buckets_[at_].pop_back();
    --size_;
    return true;
  }

  void advance() {
    std::vector<Item>().swap(buckets_[at_]);
    at_ = (at_ + 1) % kBuckets;
    start_ += width_;
  }

 private:
  Time start_, width_;
  std::vector<std::vector<Item>> buckets_;
  size_t at_ = 0, size_ = 0;
};

// What is known of each marked bay, by its hash, which is never 0.
class Bounds {
 public:
  static constexpr uint32_t kUnlisted = ~uint32_t(0);

  struct Entry {
    uint64_t hash = 0;
    Time base = -1;  // not yet known
    uint32_t listed = kUnlisted;
    uint8_t repeats = 0;   // no plan has fewer
    bool refuted = false;  // by its own search for a schedule, and not just by its parent's
    bool exact = false;    // a further search would add nothing
  };

  Entry& operator[](uint64_t hash) {
    if (3 * size_ > 2 * entries_.size()) {
      std::vector<Entry> old(2 * entries_.size());
      old.swap(entries_);
      for (const Entry& entry : old)
        if (entry.hash) find(entry.hash) = entry;
    }
    Entry& entry = find(hash);
    size_ += !entry.hash;
    entry.hash = hash;
    return entry;
  }

  // With room for the next growth, once that is near.
  size_t bytes() const {
    return sizeof(Entry) * entries_.size() * (5 * size_ > 3 * entries_.size() ? 3 : 1);
  }

 private:
  Entry& find(uint64_t hash) {
    size_t at = (hash >> 1) & (entries_.size() - 1);
    while (entries_[at].hash && entries_[at].hash != hash) at = (at + 1) & (entries_.size() - 1);
    return entries_[at];
  }

  std::vector<Entry> entries_ = std::vector<Entry>(1024);
  size_t size_ = 0;
};

}  // namespace search::fastest
