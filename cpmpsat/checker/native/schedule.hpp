// The counting rule `digging` of encodings/search.md: every plan has a schedule that costs no
// more than the plan's slack. This looks for a schedule; where there is none, there is no plan.
#pragma once
#include <algorithm>
#include <cstdint>
#include <vector>

#include "rejection.hpp"

namespace check {

// A stack that is not closed: of its `size` containers, at most the lowest `keep` never move,
// and at least the lowest `floor`.
struct Open {
  const int* ranks;
  int size, keep, floor = 0;
};

// A closed stack with room: `room` more containers may arrive, of rank `level` or less.
struct Receiver {
  int level, room;
  bool operator<(const Receiver& other) const {
    return level != other.level ? level < other.level : room < other.room;
  }
};

// A position of the buffer game. A bay is one with every stack open, and nothing else.
struct Position {
  std::vector<Open> open;
  std::vector<Receiver> receivers;  // ascending
  std::vector<int> buffer;          // ascending
  int budget = 0;                   // good containers yet to be dug out, plus repeats
};

class Schedule {
 public:
  // Ranks are 0..ground-1.
  Schedule(int height, int ground, Pulse pulse)
      : height_(height), ground_(ground), pulse_(std::move(pulse)) {}

  // False only if the position cannot be finished within its budget.
  bool exists(const Position& position) { return supplied(position) && completed(); }

  // The two halves of `exists`: lemma 1 alone, which is quick, and then the search.
  bool supplied(const Position& position) {
    if (position.budget < 0) return false;
    open_ = position.open;
    work_ = 0;
    levels_.clear();
    closed_.assign(open_.size(), false);
    balance_.assign(ground_ + 1, 0);
    int dearest = 0;
    for (size_t s = 0; s < open_.size(); ++s) {
      dearest += open_[s].keep + open_[s].size;
      for (int tier = open_[s].keep; tier < open_[s].size; ++tier) ++balance_[open_[s].ranks[tier]];
      balance_[level(s, open_[s].keep)] -= height_ - open_[s].keep;
    }
    for (int rank : position.buffer) ++balance_[rank];
    room_ = 0;
    for (const Receiver& receiver : position.receivers) {
      balance_[receiver.level] -= receiver.room;
      room_ += receiver.room;
      levels_.push_back(receiver.level);
    }
    // No schedule costs more than digging out everything and repeating it all.
    budget_ = std::min(position.budget, dearest);
    ample_ = budget_ == dearest;
    digs_ = digs_needed(budget_);
    return digs_ <= budget_;
  }
  bool completed() { return ample_ || searched(); }
  bool searched() { return extend(budget_, room_, digs_); }

  // As `exists`, but without the shortcut for an ample budget, which ignores the floors.
  bool exists_above_floors(const Position& position) { return supplied(position) && searched(); }

 private:
  // Work is counted in turns of the inner loops. The limit is for one position.
  static constexpr uint64_t kMaxWork = uint64_t(1) << 35, kWorkPerPulse = 1 << 22;

  void charge(uint64_t work) {
    if ((unpulsed_ += work) > kWorkPerPulse) unpulsed_ = 0, pulse_();
    if ((work_ += work) > kMaxWork)
      throw Rejection("the counting argument takes too long to check");
  }

  int level(size_t s, int keep) const { return keep ? open_[s].ranks[keep - 1] : ground_; }

  // Lets `keep` containers of stack s stay. Each one dug out frees a slot and needs one.
  void set_keep(size_t s, int keep) {
    for (; open_[s].keep > keep; --open_[s].keep) move_slots(s, open_[s].keep, 1);
    for (; open_[s].keep < keep; ++open_[s].keep) move_slots(s, open_[s].keep + 1, -1);
  }
  void move_slots(size_t s, int keep, int sign) {
    balance_[level(s, keep)] += sign * (height_ - keep + 1);
    balance_[level(s, keep - 1)] -= sign * (height_ - keep + 1);
  }

  // Lemma 1: good containers that the open stacks must still give up; budget + 1 if more.
  int digs_needed(int budget) {
    int shortage = 0, threshold = 0, sum = 0;
    for (int rank = ground_; rank >= 0; --rank)
      if ((sum += balance_[rank]) > shortage) shortage = sum, threshold = rank;
    if (shortage == 0) return 0;
    int most = budget;  // no choice that costs more can be the cheapest
    gains_.assign(most + 1, 0);
    for (size_t s = 0; s < open_.size(); ++s) {
      if (closed_[s]) continue;
      int keep = open_[s].keep;
      while (level(s, keep) < threshold) --keep;
      const int cost = open_[s].keep - keep;
      if (cost == 0 || keep < open_[s].floor) continue;
      for (int n = most; n >= cost; --n)
        gains_[n] = std::max(gains_[n], gains_[n - cost] + height_ - keep);
      while (most > 0 && gains_[most - 1] >= shortage) --most;
    }
    charge(budget * open_.size());
    return gains_[most] >= shortage ? most : budget + 1;
  }

  // Lemma 2: can the `count` ranks before `end`, last first, go onto the closed stacks,
  // all but `skips` of them?
  bool dealt(const int* end, int count, int skips) {
    for (; skips >= 0 && count > skips; --end, --count, --skips) {
      const int rank = end[-1];
      if (levels_.empty() || rank > levels_.back()) continue;
      if (count > 8) charge(64 + levels_.size());
      int* fit = levels_.data();
      while (*fit < rank) ++fit;
      const int old = *fit;
      *fit = rank;
      const bool found = dealt(end - 1, count - 1, skips);
      *fit = old;
      if (found) return true;
    }
    return skips >= 0;
  }

  // The repeats of closing stack s now, when `room` slots are free; above `limit` if more.
  int repeats(size_t s, int room, int limit) {
    const Open& stack = open_[s];
    const int leaving = stack.size - stack.keep;
    int unfit = 0;
    for (int tier = stack.keep; tier < stack.size; ++tier)
      unfit += levels_.empty() || stack.ranks[tier] > levels_.back();
    int skips = std::max(unfit, leaving - room);
    while (skips <= limit && !dealt(stack.ranks + stack.size, leaving, skips)) ++skips;
    return skips;
  }

  bool close(size_t s, int again, int budget, int room, int digs) {
    const int top = level(s, open_[s].keep);
    const bool receives = open_[s].keep < height_;
    const auto at = std::lower_bound(levels_.begin(), levels_.end(), top) - levels_.begin();
    if (receives) levels_.insert(levels_.begin() + at, top);
    closed_[s] = true;
    budget -= again;
    // Closing a stack digs nothing, so a supply that was enough still is.
    const bool found =
        extend(budget, room + height_ - open_[s].size + again, digs == 0 ? 0 : digs_needed(budget));
    closed_[s] = false;
    if (receives) levels_.erase(levels_.begin() + at);
    return found;
  }

  // Can the open stacks be closed within the budget? `digs` is lemma 1's count.
  bool extend(int budget, int room, int digs) {
    charge(ground_ + open_.size() * height_);
    if (digs > budget) return false;
    const size_t width = open_.size();
    size_t free = width;
    bool all_closed = true;
    for (size_t s = 0; s < width; ++s) {
      if (closed_[s]) continue;
      all_closed = false;
      if ((free == width || level(s, open_[s].keep) > level(free, open_[free].keep)) &&
          !repeats(s, room, 0))
        free = s;
    }
    if (all_closed) return true;

    if (free < width) {  // Lemma 3: it closes now, or keeps fewer.
      if (close(free, 0, budget, room, digs)) return true;
      if (open_[free].keep == open_[free].floor || budget == 0) return false;
      set_keep(free, open_[free].keep - 1);
      const bool found = extend(budget - 1, room, digs_needed(budget - 1));
      set_keep(free, open_[free].keep + 1);
      return found;
    }

    // Whichever stack closes next has a repeat.
    for (size_t s = 0; s < width && digs < budget; ++s) {
      if (closed_[s]) continue;
      const int most = open_[s].keep;
      bool found = false;
      for (int depth = 0; depth <= most - open_[s].floor && !found; ++depth) {
        set_keep(s, most - depth);
        const int spare = budget - std::max(depth, digs), again = repeats(s, room, spare);
        if (again > spare) break;
        found = close(s, again, budget - depth, room, digs);
      }
      set_keep(s, most);
      if (found) return true;
    }
    return false;
  }

  int height_, ground_;
  Pulse pulse_;
  int budget_ = 0, room_ = 0, digs_ = 0;  // of the position
  bool ample_ = false;
  uint64_t work_ = 0, unpulsed_ = 0;
  std::vector<Open> open_;
  std::vector<char> closed_;  // by this schedule: exactly `keep` containers stay
  std::vector<int> levels_;   // of the closed stacks with room, ascending
  std::vector<int> balance_;  // by rank: containers to place, less free slots at that level
  std::vector<int> gains_;
};

using Stacks = std::vector<std::vector<int>>;

// One above the largest rank. It also refuses a bay that the kernels' tables could not hold.
inline int ground_of(const Stacks& stacks, int height) {
  if (stacks.empty() || stacks.size() > 254 || height < 1 || height > 254)
    throw Rejection("the bay is beyond the limits");
  int ground = 0;
  for (const auto& ranks : stacks) {
    if (int(ranks.size()) > height) throw Rejection("a stack is above the height");
    for (int rank : ranks) {
      if (rank < 0 || rank > 30000) throw Rejection("a rank is out of range");
      ground = std::max(ground, rank + 1);
    }
  }
  return ground;
}

}  // namespace check
