// A bay as the search kernels hold it: priorities as dense ranks, changed in place.
#pragma once
#include <algorithm>
#include <cstdint>
#include <stdexcept>
#include <vector>

namespace search {

constexpr int kMaxStacks = 250, kMaxHeight = 64, kMaxRanks = 2000;

using Rank = int16_t;
using Stacks = std::vector<std::vector<int>>;

struct Move {
  uint8_t from, to;
  Move() = default;
  Move(int source, int target) : from(uint8_t(source)), to(uint8_t(target)) {}
};
using Plan = std::vector<Move>;

inline uint64_t mix(uint64_t x) {
  x = (x ^ (x >> 32)) * 0x9e3779b97f4a7c15;
  x = (x ^ (x >> 29)) * 0xbf58476d1ce4e5b9;
  return x ^ (x >> 32);
}

// 128 bits that identify a bay up to the order of its stacks.
struct Key {
  uint64_t slot = 0, tag = 0;
};

class Layout {
 public:
  struct Stack {
    int16_t size = 0, good = 0;
    Rank level = 0;  // of the top well-placed container, or `ground`
    Rank top = 0;
    uint64_t hash = 0;
    int bad() const { return size - good; }
    bool clean() const { return size == good; }
  };

  int width, height;
  int ground = 1;  // one above the largest rank
  int bad = 0;

  Layout(const Stacks& ranks, int tiers) : width(int(ranks.size())), height(tiers) {
    if (width < 1 || width > kMaxStacks || height < 1 || height > kMaxHeight)
      throw std::invalid_argument("the bay is beyond the limits");
    for (const auto& stack : ranks) {
      if (int(stack.size()) > height) throw std::invalid_argument("a stack is above the height");
      for (int rank : stack) {
        if (rank < 0 || rank >= kMaxRanks) throw std::invalid_argument("a rank is out of range");
        ground = std::max(ground, rank + 1);
      }
    }
    cells_.resize(size_t(width) * height);
    stacks_.resize(width);
    for (int s = 0; s < width; ++s) {
      stacks_[s].level = stacks_[s].top = Rank(ground);
      for (int rank : ranks[s]) push(s, Rank(rank));
    }
  }

  const Stack& operator[](int s) const { return stacks_[s]; }
  const Rank* cells(int s) const { return &cells_[size_t(s) * height]; }
  int room(int s) const { return height - stacks_[s].size; }
  // The largest rank that may lie on the lowest `keep` containers of a stack.
  int level(int s, int keep) const { return keep ? cells(s)[keep - 1] : ground; }
  bool accepts(int s, int rank) const { return stacks_[s].clean() && rank <= stacks_[s].level; }

  void move(Move m) { push(m.to, pop(m.from)); }
  void undo(Move m) { push(m.from, pop(m.to)); }

  Key key() const {
    Key key;
    for (const Stack& stack : stacks_) {
      key.slot += mix(stack.hash + 1);
      key.tag += mix(~stack.hash);
    }
    return key;
  }

 private:
  static uint64_t cell_hash(int tier, int rank) { return mix(uint64_t(rank + 1) << 8 | tier); }

  void push(int s, Rank rank) {
    Stack& stack = stacks_[s];
    if (accepts(s, rank)) {
      ++stack.good;
      stack.level = rank;
    } else {
      ++bad;
    }
    stack.hash += cell_hash(stack.size, rank);
    cells_[size_t(s) * height + stack.size++] = stack.top = rank;
  }

  Rank pop(int s) {
    Stack& stack = stacks_[s];
    const Rank rank = stack.top;
    stack.top = Rank(level(s, --stack.size));
    stack.hash -= cell_hash(stack.size, rank);
    if (stack.good > stack.size) {
      --stack.good;
      stack.level = stack.top;
    } else {
      --bad;
    }
    return rank;
  }

  std::vector<Rank> cells_;
  std::vector<Stack> stacks_;
};

}  // namespace search
