// The digging bound: the counting arguments, carried through every order of clearing the stacks.
//
// A stack closes when the last container that ever leaves it has first left. A container that
// moves only once goes to a stack that closed earlier, and those that share a source and a
// destination arrive largest first. This searches for depths and a closing order within a budget
// of extra moves. encodings/search.md has the argument.
#pragma once
#include "bounds/counting.hpp"
#include "core/stop.hpp"

namespace search {

class Digging {
 public:
  // True only if the bay has no plan of `moves` moves. Gives up after `effort` steps.
  bool refutes(const Layout& bay, int moves, int64_t effort, Stop* stop = nullptr) {
    reset(bay, stop);
    receivers_ = room_ = 0;
    effort_ = effort;
    return !possible(moves - bay.bad, bay.width, -1);
  }

 protected:
  void reset(const Layout& bay, Stop* stop) {
    bay_ = &bay;
    stop_ = stop;
    supply_.reset(bay);
    for (int s = 0; s < bay.width; ++s) size_[s] = bay[s].size;
  }

  bool tired() {
    if ((--effort_ & 0xff) == 0 && stop_ && (*stop_)()) effort_ = 0;
    return effort_ < 0;
  }

  // `good` is the supply's answer where the caller knows it, or -1.
  bool possible(int budget, int open, int good) {
    if (budget < 0) return false;
    if (tired()) return true;
    const Layout& bay = *bay_;
    if (good != 0) good = supply_.good_moves(bay, budget);
    if (good > budget) return false;
    if (open == 0) return true;

    // A stack that can close for nothing either does so now, or is dug deeper.
    int free = -1, free_level = -1;
    for (int s = 0; s < bay.width; ++s) {
      if (supply_.fixed[s]) continue;
      const int level = bay.level(s, supply_.keep[s]);
      if (level > free_level && repeats(s, 0) == 0) free = s, free_level = level;
    }
    if (free >= 0) {
      if (close(free, 0, budget, open, good)) return true;
      if (supply_.keep[free] == supply_.floor[free] || budget == 0) return false;
      supply_.dig(bay, free);
      const bool found = possible(budget - 1, open, -1);
      supply_.restore(bay, free);
      return found;
    }

    if (good == budget) return false;
    for (int s = 0; s < bay.width; ++s) {
      if (supply_.fixed[s]) continue;
      bool found = false;
      int depth = 0;
      for (;; ++depth, supply_.dig(bay, s)) {
        const int spare = budget - std::max(depth, good), again = repeats(s, spare);
        if (again > spare) break;
        found = close(s, again, budget - depth, open, depth ? -1 : good);
        if (found || supply_.keep[s] == supply_.floor[s]) break;
      }
      while (depth--) supply_.restore(bay, s);
      if (found) return true;
    }
    return false;
  }

  bool close(int s, int again, int budget, int open, int good) {
    const int room = bay_->height - supply_.keep[s], level = bay_->level(s, supply_.keep[s]);
    int at = receivers_;
    if (room) {
      for (++receivers_; at > 0 && levels_[at - 1] > level; --at) levels_[at] = levels_[at - 1];
      levels_[at] = level;
    }
    supply_.fixed[s] = true;
    room_ += bay_->height - size_[s] + again;
    const bool found = possible(budget - again, open - 1, good);
    room_ -= bay_->height - size_[s] + again;
    supply_.fixed[s] = false;
    if (room)
      for (--receivers_; at < receivers_; ++at) levels_[at] = levels_[at + 1];
    return found;
  }

  // How many of those that leave stack s cannot go straight to a closed stack; over `limit` if
  // more.
  int repeats(int s, int limit) {
    const int keep = supply_.keep[s], leaving = size_[s] - keep;
    if (receivers_ == 0) return leaving;
    int skips = std::max(0, leaving - room_);
    while (skips <= limit && !deals(bay_->cells(s) + keep, leaving, skips)) ++skips;
    return skips;
  }

  // Can all but `skips` of the cells, last first, be dealt onto the levels? The tightest fit
  // is always a best one, and it keeps the levels in order.
  bool deals(const Rank* cells, int count, int skips) {
    for (; count > skips; --count, --skips) {
      if (skips < 0) return false;
      const int rank = cells[count - 1];
      if (rank > levels_[receivers_ - 1]) continue;
      if (count > 8 && tired()) return true;
      int* level = levels_;
      while (*level < rank) ++level;
      const int old = *level;
      *level = rank;
      const bool found = deals(cells, count - 1, skips);
      *level = old;
      if (found) return true;
    }
    return skips >= 0;
  }

  const Layout* bay_ = nullptr;
  Stop* stop_ = nullptr;
  Supply supply_;
  int size_[kMaxStacks];    // containers that have not left yet
  int levels_[kMaxStacks];  // of the closed stacks with room, ascending
  int receivers_ = 0;
  int room_ = 0;  // slots still free in the closed stacks
  int64_t effort_ = 0;
};

}  // namespace search
