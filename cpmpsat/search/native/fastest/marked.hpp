// A marked bay of encodings/time.md, in which each container either stays for good or will move,
// and the parts of the bound on its time.
#pragma once
#include "core/layout.hpp"
#include "fastest/costs.hpp"

namespace search::fastest {

class Marked {
 public:
  Marked(int width, int height)
      : width_(width), height_(height), words_(size_t(width) * (kHead + height)) {}

  int keep(int s) const { return stack(s)[0]; }
  int count(int s) const { return stack(s)[1]; }  // of the containers that leave
  int level(int s) const { return stack(s)[2]; }
  const Rank* leaving(int s) const { return stack(s) + kHead; }  // lowest first
  int size(int s) const { return keep(s) + count(s); }
  int top(int s) const { return leaving(s)[count(s) - 1]; }
  bool takes(int s, int rank) const { return rank <= level(s) && keep(s) < height_; }

  int leavers() const {
    int sum = 0;
    for (int s = 0; s < width_; ++s) sum += count(s);
    return sum;
  }

  void mark(const Layout& bay, int s, int keep) {
    Rank* own = stack(s);
    own[0] = Rank(keep), own[1] = Rank(bay[s].size - keep), own[2] = Rank(bay.level(s, keep));
    std::copy(bay.cells(s) + keep, bay.cells(s) + bay[s].size, own + kHead);
  }

  void move(int from, int to, bool stays) {
    const Rank rank = Rank(top(from));
    --stack(from)[1];
    Rank* target = stack(to);
    if (stays) ++target[0], target[2] = rank;
    else target[kHead + target[1]++] = rank;
  }

  uint64_t hash() const {
    uint64_t all = 0;
    for (int s = 0; s < width_; ++s) {
      uint64_t own = uint64_t(s) << 40 | uint64_t(keep(s)) << 32 | count(s) << 16 | level(s);
      for (int i = 0; i < count(s); ++i) own = own * 0x9e3779b97f4a7c15 + leaving(s)[i];
      all += mix(own + 1);
    }
    return all | 1;
  }

  const std::vector<Rank>& words() const { return words_; }
  void load(const Rank* words) { std::copy_n(words, words_.size(), words_.begin()); }

 private:
  static constexpr int kHead = 3;
  Rank* stack(int s) { return &words_[size_t(s) * (kHead + height_)]; }
  const Rank* stack(int s) const { return &words_[size_t(s) * (kHead + height_)]; }

  int width_, height_;
  std::vector<Rank> words_;
};

// The time of a marked bay's plans, without their repeats.
class Base {
 public:
  Base(const Costs& costs, int ground) : costs_(costs), ranks_(ground + 1) {}

  Time of(const Marked& bay) {
    Time sum = last_drops(bay);
    for (int s = 0; s < costs_.width && sum < kNever; ++s)
      for (int i = 0; i < bay.count(s); ++i)
        sum += weight(bay, s, bay.keep(s) + i, bay.leaving(s)[i]);
    return std::min(sum, kNever);
  }

  // What a container that leaves from this place adds.
  Time weight(const Marked& bay, int s, int tier, int rank) const {
    const Time* distance = costs_.distance[s].data();
    Time nearest = kNever;
    for (int t = 0; t < costs_.width; ++t)
      nearest = std::min(nearest, bay.takes(t, rank) ? distance[t] : kNever);
    return costs_.pick[tier] + costs_.travel + nearest;
  }

 private:
  // least_[j] is the cheapest way to drop j containers on the stacks so far, by rising level.
  Time last_drops(const Marked& bay) {
    std::fill(ranks_.begin(), ranks_.end(), 0);
    int all = 0, room = 0, open = 0;
    for (int s = 0; s < costs_.width; ++s) {
      for (int i = 0; i < bay.count(s); ++i) ++ranks_[bay.leaving(s)[i]];
      all += bay.count(s);
      if (bay.keep(s) == costs_.height) continue;
      room += costs_.height - bay.keep(s);
      const int key = bay.level(s) << 8 | bay.keep(s);
      int at = open++;
      for (; at > 0 && order_[at - 1] > key; --at) order_[at] = order_[at - 1];
      order_[at] = key;
    }
    least_.assign(all + 1, kNever);
    least_[0] = 0;
    for (int i = 0, rank = 0, fitting = 0, low = 0, high = 0; i < open; ++i) {
      const int keep = order_[i] & 255, own = costs_.height - keep;
      while (rank <= order_[i] >> 8) fitting += ranks_[rank++];
      room -= own;
      const int next_low = std::max(0, all - room), next_high = std::min(fitting, high + own);
      if (next_low > next_high) return kNever;
      const Time* dropped = &costs_.dropped[keep];
      for (int j = next_high; j >= next_low; --j) {
        Time best = kNever;
        for (int a = std::max(0, j - high), most = std::min(own, j - low); a <= most; ++a)
          best = std::min(best, least_[j - a] + dropped[a]);
        least_[j] = best - dropped[0];
      }
      low = next_low, high = next_high;
    }
    return least_[all];
  }

  const Costs& costs_;
  std::vector<int> ranks_;  // how many of each leave
  Row least_;
  int order_[kMaxStacks];
};

// The search for a schedule of encodings/search.md, where no keep is left to choose.
class Repeats {
 public:
  Repeats(int width, int height) : width_(width), height_(height) {}

  // True only if every plan of the marked bay has more repeats than `budget`.
  bool exceed(const Marked& bay, int budget) {
    bay_ = &bay;
    effort_ = kEffort;
    receivers_ = 0;
    int open = 0, room = 0;
    for (int s = 0; s < width_; ++s)
      if (bay.count(s)) open_[open++] = s;
      else room += height_ - bay.keep(s), add_receiver(s);
    return !scheduled(open, room, budget);
  }

 private:
  // No bay that the search can close needs so many steps, and the checker must repeat them.
  static constexpr int kEffort = 20000;

  int add_receiver(int s) {
    if (bay_->keep(s) == height_) return -1;
    int at = receivers_++;
    for (; at > 0 && levels_[at - 1] > bay_->level(s); --at) levels_[at] = levels_[at - 1];
    levels_[at] = bay_->level(s);
    return at;
  }

  bool deals(const Rank* cells, int count, int skips) {
    for (; count > skips; --count, --skips) {
      if (skips < 0 || receivers_ == 0) return false;
      const int rank = cells[count - 1];
      if (rank > levels_[receivers_ - 1]) continue;
      if (count > 8 && --effort_ < 0) return true;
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

  bool close(int i, int again, int open, int room, int budget) {
    const int s = open_[i];
    std::swap(open_[i], open_[open - 1]);
    int at = add_receiver(s);
    const bool found = scheduled(open - 1, room + height_ - bay_->size(s) + again, budget - again);
    if (at >= 0)
      for (--receivers_; at < receivers_; ++at) levels_[at] = levels_[at + 1];
    std::swap(open_[i], open_[open - 1]);
    return found;
  }

  bool scheduled(int open, int room, int budget) {
    if (open == 0 || --effort_ < 0) return true;
    for (int i = 0; i < open; ++i) {
      const int count = bay_->count(open_[i]);
      if (count <= room && deals(bay_->leaving(open_[i]), count, 0))
        return close(i, 0, open, room, budget);
    }
    for (int i = 0; i < open && budget; ++i) {
      const int count = bay_->count(open_[i]);
      int again = std::max(1, count - room);
      while (again <= budget && !deals(bay_->leaving(open_[i]), count, again)) ++again;
      if (again <= budget && close(i, again, open, room, budget)) return true;
    }
    return false;
  }

  int width_, height_;
  const Marked* bay_ = nullptr;
  int open_[kMaxStacks];
  int levels_[kMaxStacks];  // of the closed stacks with room, ascending
  int receivers_ = 0, effort_ = 0;
};

}  // namespace search::fastest
