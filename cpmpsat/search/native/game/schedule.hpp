// The search for a schedule, as in bounds/digging.hpp, on the game's compact positions. Most of
// the engine's time is spent here.
#pragma once
#include "game/position.hpp"

namespace search::game {

template <class Size>
class Schedules {
 public:
  explicit Schedules(const Rules<Size>& rules) : rules_(rules), height_(rules.height) {}

  // Supply alone, which is quick.
  bool supplied(const Position<Size>& p) {
    if (p.budget < 0) return false;
    std::memcpy(keep_, p.keep, sizeof keep_);
    return (digs_ = digs_needed(p.excess, p.open, p.budget)) <= p.budget;
  }

  // For the position that was last found supplied. False only if it has no schedule.
  bool completed(const Position<Size>& p) {
    size_ = p.size, receivers_ = 0, effort_ = kEffort;
    int room = 0;
    for (int t : p.receivers) add_level(p.level[t]), room += p.room[t];
    return extend(p.excess, p.open, p.budget, room, digs_);
  }

  bool exists(const Position<Size>& p) { return supplied(p) && completed(p); }

 private:
  using Excess = game::Excess<Size>;
  // Steps after which a position is taken to have a schedule. Only wide bays come near it.
  static constexpr int kEffort = 2000;

  int level(int s) const { return rules_.top(s, keep_[s]); }
  void dig(Excess& excess, int s) {
    const int keep = keep_[s]--;
    excess.shift(rules_.top(s, keep), level(s), height_ - keep + 1);
  }
  int add_level(int level) {
    int at = receivers_++;
    for (; at > 0 && levels_[at - 1] > level; --at) levels_[at] = levels_[at - 1];
    levels_[at] = level;
    return at;
  }

  // Lemma 1; over `limit` if more.
  int digs_needed(const Excess& excess, StackSet open, int limit) const {
    const int shortage = excess.shortage();
    if (shortage == 0 || limit == 0) return shortage > 0;
    const int threshold = excess.highest_rank_with(shortage);
    int costs[Size::kStacks], slots[Size::kStacks], count = 0, best = limit + 1;
    for (int s : open) {
      int stay = keep_[s];
      while (rules_.top(s, stay) < threshold) --stay;
      const int cost = keep_[s] - stay;
      if (cost == 0 || cost >= best) continue;
      if (height_ - stay >= shortage) best = cost;
      else costs[count] = cost, slots[count++] = height_ - stay;
    }
    if (best <= 2 || count < 2) return best;
    int gain[Size::kContainers + 1];
    const int most = std::min(best - 1, Size::kContainers);
    std::fill_n(gain, most + 1, 0);
    for (int i = 0; i < count; ++i)
      for (int n = most; n >= costs[i]; --n)
        gain[n] = std::max(gain[n], gain[n - costs[i]] + slots[i]);
    for (int n = 2; n <= most; ++n)
      if (gain[n] >= shortage) return n;
    return best;
  }

  // Lemma 2: can all but `skips` of the cells, last first, be dealt onto the levels?
  bool deals(const uint8_t* cells, int count, int skips) {
    for (; count > skips; --count, --skips) {
      if (skips < 0) return false;
      const int rank = cells[count - 1];
      if (rank > levels_[receivers_ - 1]) continue;
      if (count > 8 && --effort_ < 0) return true;
      int* fit = levels_;
      while (*fit < rank) ++fit;
      const int old = *fit;
      *fit = rank;
      const bool found = deals(cells, count - 1, skips);
      *fit = old;
      if (found) return true;
    }
    return skips >= 0;
  }

  // Over `limit` if more.
  int repeats(int s, int room, int limit) {
    const int leaving = size_[s] - keep_[s];
    if (!receivers_ || !leaving) return leaving;
    const uint8_t* cells = rules_.cells(s) + keep_[s];
    int unfit = 0;
    for (int i = 0; i < leaving; ++i) unfit += cells[i] > levels_[receivers_ - 1];
    int skips = std::max(unfit, leaving - room);
    while (skips <= limit && !deals(cells, leaving, skips)) ++skips;
    return skips;
  }

  bool close(const Excess& excess, StackSet open, int s, int budget, int room, bool supplied) {
    open = open.without(s);
    const int digs = supplied ? 0 : digs_needed(excess, open, budget);
    if (digs > budget) return false;
    if (keep_[s] == height_) return extend(excess, open, budget, room, digs);
    int at = add_level(level(s));
    const bool found = extend(excess, open, budget, room + height_ - size_[s], digs);
    for (--receivers_; at < receivers_; ++at) levels_[at] = levels_[at + 1];
    return found;
  }

  bool extend(const Excess& excess, StackSet open, int budget, int room, int digs) {
    if (open.empty() || --effort_ < 0) return true;
    int free = -1, free_level = -1;
    for (int s : open)
      if (level(s) > free_level && !repeats(s, room, 0)) free = s, free_level = level(s);
    if (free >= 0) {  // Lemma 3: it closes now, or keeps fewer.
      if (close(excess, open, free, budget, room, !digs)) return true;
      if (!keep_[free] || !budget) return false;
      Excess dug = excess;
      dig(dug, free);
      digs = digs_needed(dug, open, --budget);
      const bool found = digs <= budget && extend(dug, open, budget, room, digs);
      ++keep_[free];
      return found;
    }
    if (digs == budget) return false;
    for (int s : open) {
      const uint8_t keep = keep_[s];
      Excess dug = excess;
      bool found = false;
      for (int depth = 0;; ++depth, dig(dug, s)) {
        const int spare = budget - std::max(depth, digs), again = repeats(s, room, spare);
        if (again > spare) break;
        found = close(dug, open, s, budget - depth - again, room + again, !digs);
        if (found || !keep_[s]) break;
      }
      keep_[s] = keep;
      if (found) return true;
    }
    return false;
  }

  const Rules<Size>& rules_;
  const int height_;
  const uint8_t* size_ = nullptr;
  uint8_t keep_[Size::kStacks];
  int levels_[Size::kStacks];  // of the closed stacks with room, ascending
  int receivers_ = 0, digs_ = 0, effort_ = 0;
};

}  // namespace search::game
