// "Marked bays" of encodings/time.md, and the parts of their bound.
#pragma once
#include <string>
#include <utility>

#include "schedule.hpp"
#include "time/crane.hpp"

namespace check {

// For each stack: its keep, its size, and a rank for each tier. Only the level and the ranks that
// leave are recorded, and the rest are 0, so that equal marked bays are equal strings.
class Marked {
 public:
  Marked(int width, int height) : stride_(3 + height), words_(size_t(width) * stride_, 0) {}

  int keep(int s) const { return words_[s * stride_]; }
  int size(int s) const { return words_[s * stride_ + 1]; }
  int level(int s) const { return words_[s * stride_ + 2]; }
  int rank(int s, int tier) const { return words_[s * stride_ + 3 + tier]; }
  int top(int s) const { return rank(s, size(s) - 1); }
  bool gives(int s) const { return size(s) > keep(s); }

  void mark(int s, const std::vector<int>& ranks, int keep, int level) {
    char16_t* own = &words_[s * stride_];
    own[0] = char16_t(keep), own[1] = char16_t(ranks.size()), own[2] = char16_t(level);
    std::fill(own + 3, own + stride_, 0);
    std::copy(ranks.begin() + keep, ranks.end(), own + 3 + keep);
  }

  bool allows(int from, int to, bool stays) const {
    return from != to && gives(from) && size(to) < stride_ - 3 &&
           (!stays || (!gives(to) && top(from) <= level(to)));
  }

  void move(int from, int to, bool stays) {
    char16_t *source = &words_[from * stride_], *target = &words_[to * stride_];
    const char16_t rank = std::exchange(source[3 + --source[1]], 0);
    if (stays) ++target[0], target[2] = rank;
    else target[3 + target[1]] = rank;
    ++target[1];
  }

  bool operator==(const Marked& other) const { return words_ == other.words_; }
  struct Hash {
    size_t operator()(const Marked& bay) const { return std::hash<std::u16string>()(bay.words_); }
  };
  size_t bytes() const { return 2 * words_.size(); }

 private:
  int stride_;
  std::u16string words_;
};

class TimeBound {
 public:
  TimeBound(const Crane& crane, int ground, Pulse pulse)
      : crane_(crane),
        ground_(ground),
        schedule_(crane.height, ground, std::move(pulse)),
        ranks_(crane.width, std::vector<int>(crane.height)) {}

  // The weight of a container that leaves from this place.
  Time weight(const Marked& bay, int s, int tier, int rank) const {
    Time nearest = kNever;
    for (int t = 0; t < crane_.width; ++t)
      if (rank <= bay.level(t) && bay.keep(t) < crane_.height)
        nearest = std::min(nearest, crane_.distance[s][t]);
    return crane_.pick[tier] + crane_.travel + nearest;
  }

  Time base(const Marked& bay) {
    Time sum = last_drops(bay);
    for (int s = 0; s < crane_.width; ++s)
      for (int tier = bay.keep(s); tier < bay.size(s); ++tier)
        sum += weight(bay, s, tier, bay.rank(s, tier));
    return sum;
  }

  // True only if every plan has at least so many repeats.
  bool repeats(const Marked& bay, Time count) {
    if (count <= 0) return true;
    position_.open.clear();
    for (int s = 0; s < crane_.width; ++s) {
      const int keep = bay.keep(s);
      for (int tier = 0; tier < bay.size(s); ++tier)
        ranks_[s][tier] = tier < keep ? bay.level(s) : bay.rank(s, tier);
      position_.open.push_back({ranks_[s].data(), bay.size(s), keep, keep});
    }
    position_.budget = int(std::min<Time>(count - 1, crane_.width * crane_.height));
    return !schedule_.exists_above_floors(position_);
  }

 private:
  // least_[n] is the cheapest way to drop n containers on the stacks so far, by rising level.
  Time last_drops(const Marked& bay) {
    int room = 0;
    order_.clear();
    fitting_.assign(ground_ + 1, 0);
    for (int s = 0; s < crane_.width; ++s) {
      order_.emplace_back(bay.level(s), bay.keep(s));
      room += crane_.height - bay.keep(s);
      for (int tier = bay.keep(s); tier < bay.size(s); ++tier) ++fitting_[bay.rank(s, tier)];
    }
    for (int rank = 0; rank < ground_; ++rank) fitting_[rank + 1] += fitting_[rank];
    std::sort(order_.begin(), order_.end());
    least_.assign(fitting_[ground_] + 1, kNever);
    least_[0] = 0;
    for (const auto& [level, keep] : order_) {
      room -= crane_.height - keep;  // what the later stacks can take
      for (int n = fitting_[level]; n > std::max(0, fitting_[ground_] - room - 1); --n) {
        Time drops = 0, least = least_[n];
        for (int own = 1; own <= std::min(n, crane_.height - keep); ++own)
          least = std::min(least, least_[n - own] + (drops += crane_.drop[keep + own - 1]));
        least_[n] = least;
      }
    }
    return least_.back();
  }

  const Crane& crane_;
  int ground_;
  Schedule schedule_;
  Position position_;
  Stacks ranks_;
  std::vector<std::pair<int, int>> order_;  // levels and keeps
  std::vector<int> fitting_;                // by level: how many of those that leave are no larger
  Times least_;
};

}  // namespace check
