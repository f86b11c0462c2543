// Stacks as values: each distinct stack is stored once and has a number.
#pragma once
#include <cstdint>
#include <deque>
#include <unordered_map>
#include <vector>

namespace check {

struct Pile {
  std::vector<int> ranks;  // bottom first
  int good = 0;            // how many are well placed
  uint32_t id = 0;
  const Pile* below = nullptr;  // the same stack without its top
  int size() const { return int(ranks.size()); }
};

using Bay = std::vector<const Pile*>;

class Piles {
 public:
  const Pile* empty() const { return &all_.front(); }

  const Pile* push(const Pile* pile, int rank) {
    const Pile*& known = above_[uint64_t(pile->id) << 32 | uint32_t(rank)];
    if (known) return known;
    Pile next = *pile;
    if (pile->good == pile->size() && (pile->size() == 0 || rank <= pile->ranks.back()))
      ++next.good;
    next.ranks.push_back(rank);
    next.id = uint32_t(all_.size());
    next.below = pile;
    bytes_ += 128 + 8 * next.ranks.size();
    return known = &all_.emplace_back(std::move(next));
  }

  size_t bytes() const { return bytes_; }

 private:
  std::deque<Pile> all_{Pile{}};
  std::unordered_map<uint64_t, const Pile*> above_;
  size_t bytes_ = 0;
};

inline int badly_placed(const Bay& bay) {
  int count = 0;
  for (const Pile* pile : bay) count += pile->size() - pile->good;
  return count;
}

}  // namespace check
