// The open rows of one bay, as the planner sees them.
#pragma once
#include <algorithm>
#include <cstdint>
#include <vector>

namespace shifts {

using Times = std::vector<int64_t>;  // milliseconds
using Stacks = std::vector<std::vector<int>>;

// Containers are ranked from 0. Those of rank `later` and above are not due.
struct Rows {
  Stacks stacks;
  int later;
  Times start;
  std::vector<Times> empty, loaded;
  Times pick, drop;

  int width() const { return stacks.size(); }
  int height() const { return pick.size(); }

  // The rank with all that are not due as one, which is the last rank that the bay has.
  int merged(int rank) const { return std::min(rank, later); }
  int merged_ranks() const {
    int last = 0;
    for (const auto& stack : stacks)
      for (int rank : stack) last = std::max(last, merged(rank));
    return last + 1;
  }

  int64_t least_travel() const {
    int64_t there = INT64_MAX, back = INT64_MAX;
    for (int s = 0; s < width(); ++s)
      for (int t = 0; t < width(); ++t)
        if (s != t) there = std::min(there, loaded[s][t]), back = std::min(back, empty[s][t]);
    return width() < 2 ? 0 : there + back;
  }

  // No stack gets lower than this, because the others have no room for more.
  int lowest() const {
    int size = height();
    for (const auto& stack : stacks) size -= height() - int(stack.size());
    return std::max(0, size);
  }
};

}  // namespace shifts
