// Puts a container back into a partial plan, along a cheapest route between the moves of the
// others.
#pragma once
#include "race/labels.hpp"

namespace search {

class Routes : public PartialPlan {
 public:
  using PartialPlan::PartialPlan;
  static constexpr int kAnywhere = -1;

  // With at most `limit` moves: a cheapest route, drawn at random, to the stack `wanted`. The
  // container is left at home only if it `may_stay`.
  bool put_back(int c, int limit, bool may_stay, Random& random, int wanted = kAnywhere) {
    if (limit < !may_stay || !list_ends(c, wanted) || !uncover(c, window_)) return false;
    if (may_stay) return put_by_labels(c, limit, true, random);
    const Direct direct = put_directly(c, random);
    return direct == Direct::kDone ||
           (direct == Direct::kMustWait && limit > 1 && put_by_labels(c, limit, false, random));
  }

 private:
  // The chance that of two stacks, the one with the lower level is tried first.
  static constexpr float kTightFit = 0.8f;

  enum class Direct { kDone, kMustWait, kTooLate };
  // Right after an event of a stack, and before the time of its next.
  struct Gap {
    Event after;
    int until;
  };

  // Lists the stacks in which c could end, and says whether there are any.
  bool list_ends(int c, int wanted) {
    const int r = rank(c), last = wanted == kAnywhere ? width - 1 : wanted;
    int count = 0;
    for (int s = std::max(wanted, 0); s <= last; ++s) {
      ends_[count] = uint16_t(s);
      count += (now.piles[s].size < height) & (now.piles[s].level >= r);
    }
    return (end_count_ = count);
  }

  // Lists the gaps in which a container of this rank could arrive at stack s for good, and returns
  // their number.
  int list_gaps(int s, int rank) {
    const Timeline& line = now.line;
    gaps_.clear();
    int room = height - now.piles[s].size, guests = 0, until = line.kEnd;
    Event e = line.last(s);
    for (; room; until = line.time(e), e = line[e].earlier) {
      const int kind = line[e].kind;
      if (kind >= 0 && kind < rank) gaps_.clear();
      else if (!guests) gaps_.push_back({e, until});
      if (kind > rank || kind <= line.kLeavesHome) return int(gaps_.size());
      room += line.is_arrival(e) ? 1 : -1;
      guests += (kind == line.kLeavesAgain) - (kind == line.kParks);
    }
    // The stack is full before those gaps. What the container would lie on came earlier still.
    while (line[e].kind == line.kParks || line[e].kind == line.kLeavesAgain) e = line[e].earlier;
    return line[e].kind >= 0 && line[e].kind < rank ? 0 : int(gaps_.size());
  }

  Direct put_directly(int c, Random& random) {
    Timeline& line = now.line;
    Direct outcome = Direct::kTooLate;
    for (int stacks = end_count_; stacks; --stacks) {
      uint16_t& next = ends_[stacks - 1];
      std::swap(ends_[random.below(stacks)], next);
      if (random.chance(kTightFit)) {
        uint16_t& other = ends_[random.below(stacks)];
        if (now.piles[other].level < now.piles[next].level) std::swap(other, next);
      }
      const int s = next;
      for (int gaps = list_gaps(s, rank(c)); gaps; --gaps) {
        Gap& gap = gaps_[gaps - 1];
        if (gaps > 1) std::swap(gaps_[random.below(gaps)], gap);
        if (window_.precedes(s, gap.until)) continue;
        outcome = Direct::kMustWait;
        if (s == home(c) || window_.follows(s, line.time(gap.after))) continue;
        const int time = window_.make_way(line.time(gap.after), gap.until);
        line.insert(c, containers[c].rank, true, line.kNone, {home(c), s}, time, window_.event(),
                    gap.after);
        settle(c, s, 1);
        return Direct::kDone;
      }
    }
    return outcome;
  }

  bool put_by_labels(int c, int limit, bool may_stay, Random& random) {
    window_.widen();
    labels_.spread(*this, c, limit, random);
    int cheapest = std::min<int>(limit, Labels::kNever - 1), to = -1, best_tier = 0, ties = 0;
    for (int i = 0; i < end_count_; ++i) {
      const int s = ends_[i];
      int tier = now.piles[s].size;
      auto offer = [&] {
        const int cost = labels_.cost(s, tier);
        if (cost > cheapest || cost < !may_stay) return;
        if (cost < cheapest) cheapest = cost, ties = 0;
        if (random.below(++ties) == 0) to = s, best_tier = tier;
      };
      arrivals(s, [&](int d) {
        if (rank(d) > rank(c)) return false;
        if (rank(d) == rank(c)) offer();
        return --tier, true;
      });
      offer();
    }
    if (to >= 0) labels_.follow(*this, c, to, best_tier);
    return to >= 0;
  }

  Window window_;
  Labels labels_;
  uint16_t ends_[kMaxStacks + 1] = {};
  int end_count_ = 0;
  std::vector<Gap> gaps_;
};

}  // namespace search
