// What a stack is worth at given prices: see "Worth" in encodings/shifts.md. For any prices, the
// rehandles that a plan saves, at their price, exceed its time by at most the worth of all stacks.
#pragma once
#include <algorithm>
#include <cstdint>
#include <vector>

namespace check {

using Times = std::vector<int64_t>;  // milliseconds

// The open rows of a bay. Its containers are ranked from 0, and all that are not due rank last.
struct Rows {
  std::vector<std::vector<int>> stacks;
  Times start;
  std::vector<Times> reach, loaded;
  Times pick, drop;
};

// The stacks that a search has met. Each has a number, and its worth at each list of prices.
class Worths {
 public:
  struct Stack {
    int below, top, size, least, rehandles;
  };
  static constexpr int kEmpty = 0;

  // A list of prices has that of a rehandle, and then one for each rank.
  Worths(const Rows& rows, const std::vector<Times>& prices, int ranks)
      : prices_(prices), lists_(prices.size()), ranks_(ranks), height_(rows.pick.size()) {
    const int width = rows.stacks.size();
    int64_t carry = INT64_MAX;
    int free = 0;
    step_ = INT64_MAX;
    for (int s = 0; s < width; ++s) {
      free += height_ - int(rows.stacks[s].size());
      for (int t = 0; t < width; ++t) {
        if (s == t) continue;
        step_ = std::min(step_, rows.reach[s][t]);
        carry = std::min(carry, rows.loaded[s][t]);
      }
    }
    lowest_ = height_ - free;
    for (int64_t pick : rows.pick) lift_.push_back(step_ + pick + carry);
    tabulate_fills(rows.drop);
    add({-1, -1, 0, ranks - 1, 0});
  }

  const Stack& operator[](int stack) const { return stacks_[stack]; }
  const int64_t* of(int stack) const { return worth_.data() + stack * lists_; }
  int64_t step() const { return step_; }  // the least empty travel between two rows
  size_t bytes() const { return stacks_.size() * (sizeof(Stack) + 4 * ranks_ + 8 * lists_); }

  int with(int stack, int rank) {
    const size_t entry = size_t(stack) * ranks_ + rank;
    if (!above_[entry]) {
      const Stack below = stacks_[stack];
      add({stack, rank, below.size + 1, std::min(below.least, rank),
           below.rehandles + (below.least < rank)});
      above_[entry] = stacks_.size() - 1;
    }
    return above_[entry];
  }

 private:
  int64_t* fill(int size, int least) {
    return fills_.data() + (size_t(size) * ranks_ + least) * lists_;
  }

  // The most that can be earned by putting containers on a stack, for its size and least rank.
  void tabulate_fills(const Times& drop) {
    fills_.assign(size_t(height_ + 1) * ranks_ * lists_, 0);
    for (size_t list = 0; list < lists_; ++list) {
      const Times& price = prices_[list];
      int64_t rent = *std::max_element(price.begin() + 1, price.end()) - price[0];
      for (int least = 0; least < ranks_; ++least) {
        rent = std::max(rent, price[1 + least]);
        for (int size = height_ - 1; size >= 0; --size)
          fill(size, least)[list] =
              std::max<int64_t>(0, rent - drop[size] + fill(size + 1, least)[list]);
      }
    }
  }

  void add(const Stack& stack) {
    const size_t first = worth_.size();
    const int64_t* filled = fill(stack.size, stack.least);
    worth_.insert(worth_.end(), filled, filled + lists_);
    if (stack.size > std::max(0, lowest_)) {
      const int saved = stack.rehandles - stacks_[stack.below].rehandles;
      for (size_t list = 0; list < lists_; ++list) {
        const Times& price = prices_[list];
        const int64_t lifted = saved * price[0] - price[1 + stack.top] - lift_[stack.size - 1];
        worth_[first + list] = std::max(worth_[first + list], lifted + of(stack.below)[list]);
      }
    }
    stacks_.push_back(stack);
    above_.resize(stacks_.size() * ranks_);
  }

  const std::vector<Times>& prices_;
  const size_t lists_;
  const int ranks_, height_;
  int lowest_;  // no stack can get lower than this, for want of room elsewhere
  int64_t step_;
  Times lift_, fills_, worth_;
  std::vector<Stack> stacks_;
  std::vector<int> above_;
};

}  // namespace check
