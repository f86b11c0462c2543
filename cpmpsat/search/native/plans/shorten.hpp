// Shortens a plan by merging two moves of one container, wherever it could have waited in its
// first stack, or in its last, without being in the way.
#pragma once
#include "core/layout.hpp"

namespace search {

class Shortener {
 public:
  Shortener(const Layout& start, Plan& plan) : start_(start), plan_(plan) {}

  // One sweep over the plan; true if it got shorter.
  bool sweep() {
    const size_t length = plan_.size();
    int sizes[kMaxStacks];
    for (int s = 0; s < start_.width; ++s) sizes[s] = start_[s].size;
    for (size_t i = 0; i < length; ++i) {
      if (!dropped(plan_[i])) merge(i, sizes);
      --sizes[plan_[i].from], ++sizes[plan_[i].to];
    }
    plan_.erase(std::remove_if(plan_.begin(), plan_.end(), dropped), plan_.end());
    return plan_.size() < length;
  }

 private:
  static constexpr size_t kWindow = 256;
  static bool dropped(Move move) { return move.from == move.to; }

  void merge(size_t first, const int* sizes) {
    const Move out = plan_[first];
    const size_t end = std::min(plan_.size(), first + kWindow);
    size_t second = first + 1;
    for (int above = 0; second < end; ++second) {
      above += (plan_[second].to == out.to) - (plan_[second].from == out.to);
      if (above < 0) break;
    }
    if (second >= end) return;
    const Move merged(out.from, plan_[second].to), nothing(0, 0);
    if (can_wait(out.from, sizes[out.from], first, second)) {
      plan_[first] = nothing, plan_[second] = merged;
    } else if (!dropped(merged) && can_wait(merged.to, sizes[merged.to] + 1, first, second)) {
      plan_[first] = merged, plan_[second] = nothing;
    }
  }

  // Can a container stay at this tier of a stack between two moves, and be on top again?
  bool can_wait(int stack, int tier, size_t first, size_t second) const {
    int above = 0;
    for (size_t i = first + 1; i < second; ++i) {
      above += (plan_[i].to == stack) - (plan_[i].from == stack);
      if (above < 0 || tier + above > start_.height) return false;
    }
    return above == 0 && tier <= start_.height;
  }

  const Layout& start_;
  Plan& plan_;
};

}  // namespace search
