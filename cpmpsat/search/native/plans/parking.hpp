// Turns a won buffer game into a real plan. Each container's destination and its turn there are
// given. What is left is to find a stack for each parked container to wait on.
#pragma once
#include <optional>

#include "core/layout.hpp"

namespace search {

class Parking {
 public:
  // A container is named by its first slot: stack * height + tier.
  Parking(const Layout& bay, const int* keep)
      : height_(bay.height),
        stacks_(bay.width),
        dest_(size_t(bay.width) * bay.height),
        to_park_(dest_.size()) {
    for (int s = 0; s < bay.width; ++s) {
      stacks_[s].settled = stacks_[s].kept = keep[s];
      for (int tier = 0; tier < bay[s].size; ++tier) stacks_[s].now.push_back(s * height_ + tier);
    }
  }

  // Call in the order of arrival.
  void send(int container, int to, bool parked) {
    dest_[container] = to;
    to_park_[container] = parked;
    stacks_[to].arrivals.push_back(container);
    ++unsettled_;
  }

  std::optional<Plan> plan() { return complete() ? std::optional<Plan>(plan_) : std::nullopt; }

  // The moves that need no parking first, and the stacks whose tops could be parked after them.
  std::pair<Plan, std::vector<int>> opening() {
    settle_all_that_can();
    std::vector<int> sources;
    for (int s = 0; s < width(); ++s)
      if (stacks_[s].size() > stacks_[s].settled && to_park_[stacks_[s].now.back()])
        sources.push_back(s);
    return {plan_, sources};
  }

 private:
  struct Stack {
    std::vector<int> now, arrivals;
    int kept = 0, settled = 0;  // from the ground: never moved; in their final place
    int size() const { return int(now.size()); }
    // The container due at this tier, or -1.
    int due(int tier) const {
      return tier - kept < int(arrivals.size()) ? arrivals[tier - kept] : -1;
    }
  };

  int width() const { return int(stacks_.size()); }

  void shift(int from, int to) {
    stacks_[to].now.push_back(stacks_[from].now.back());
    stacks_[from].now.pop_back();
  }
  void move(int from, int to) { shift(from, to), plan_.emplace_back(from, to); }
  void undo() { shift(plan_.back().to, plan_.back().from), plan_.pop_back(); }

  void settle_all_that_can() {
    for (bool any = true; any;) {
      any = false;
      for (int s = 0; s < width(); ++s) {
        while (stacks_[s].size() > stacks_[s].settled) {
          const int container = stacks_[s].now.back(), t = dest_[container];
          Stack& target = stacks_[t];
          if (target.size() > target.settled || target.due(target.settled) != container) break;
          move(s, t);
          ++target.settled, --unsettled_, any = true;
        }
      }
    }
  }

  bool complete() {
    if (--effort_ < 0) return false;
    const size_t mark = plan_.size();
    settle_all_that_can();
    if (unsettled_ == 0) return true;
    for (int s = 0; s < width(); ++s) {
      if (stacks_[s].size() == stacks_[s].settled || !to_park_[stacks_[s].now.back()]) continue;
      const int container = stacks_[s].now.back();
      to_park_[container] = false;
      for (int t = 0; t < width() && effort_ > 0; ++t) {
        if (t == s || t == dest_[container] || stacks_[t].size() == height_) continue;
        move(s, t);
        if (!deadlocked() && complete()) return true;
        undo();
      }
      to_park_[container] = true;
    }
    for (; plan_.size() > mark; undo()) --stacks_[plan_.back().to].settled, ++unsettled_;
    return false;
  }

  // Would the rest get stuck even with a buffer for those still to be parked?
  bool deadlocked() const {
    int size[kMaxStacks], tier[kMaxStacks], left = unsettled_;
    std::vector<char> buffered(to_park_.size());
    for (int s = 0; s < width(); ++s) size[s] = stacks_[s].size(), tier[s] = stacks_[s].settled;
    auto due = [&](int t) { return size[t] == stacks_[t].settled ? stacks_[t].due(tier[t]) : -1; };
    for (bool any = true; any;) {
      any = false;
      for (int s = 0; s < width(); ++s) {
        for (; size[s] > stacks_[s].settled; --size[s], any = true) {
          const int container = stacks_[s].now[size[s] - 1], t = dest_[container];
          if (to_park_[container]) buffered[container] = true;
          else if (due(t) == container) ++tier[t], --left;
          else break;
        }
        for (; due(s) >= 0 && buffered[due(s)]; any = true) ++tier[s], --left;
      }
    }
    return left > 0;
  }

  int height_, unsettled_ = 0, effort_ = 300;
  std::vector<Stack> stacks_;
  std::vector<int> dest_;
  std::vector<char> to_park_;
  Plan plan_;
};

}  // namespace search
