// Splits the plans of one length by how many containers stay in each stack (encodings/cubes.md).
// A choice for every stack is a cube. This lists the cubes that have a schedule, and boxes, with
// a range for each stack, that hold all the others.
#pragma once
#include <optional>

#include "bounds/digging.hpp"

namespace search {

class Cubes : Digging {
 public:
  using Keeps = std::vector<int>;
  using Cube = std::pair<Keeps, int>;   // and its `spare`
  using Box = std::pair<Keeps, Keeps>;  // floors and ceilings

  // A choice whose schedules cannot be searched within `effort` steps is taken to have one.
  Cubes(const Layout& bay, int moves, int64_t effort, Stop& stop)
      : slack_(moves - bay.bad), effort_each_(effort), floors_(bay.width) {
    reset(bay, &stop);
    for (int s = 0; s < bay.width; ++s) ceilings_.push_back(bay[s].good), order_.push_back(s);
    // The stacks that hold the largest containers decide the most, so they go first.
    std::stable_sort(order_.begin(), order_.end(),
                     [&](int s, int t) { return bay[s].good < bay[t].good; });
  }

  // The moves that the cube's cheapest schedule leaves over; -1 if it has none.
  int spare(const Keeps& cube) {
    int left = -1;
    while (has_schedule(cube, cube, slack_ - left - 1) && (left < 0 || effort_ >= 0)) ++left;
    return left;
  }

  // Up to `most` cubes, and whether those are all.
  std::pair<std::vector<Cube>, bool> scheduled(size_t most) {
    most_ = most;
    const bool complete = !open() || branch(0);
    return {cubes_, complete};
  }

  bool has_schedule(const Keeps& cube) { return has_schedule(cube, cube, slack_); }

  // Up to `most` cubes, within about so many steps in all. Their `spare` is left at 0.
  std::vector<Cube> some(size_t most, int64_t steps) {
    steps_left_ = steps, sparing_ = false;
    return scheduled(most).first;
  }

  // Boxes without a schedule, each as wide as it can be made; nothing if the time ran out.
  std::optional<std::vector<Box>> unscheduled() {
    covering_ = true;
    if (open() && !branch(0)) return std::nullopt;
    return boxes_;
  }

 private:
  bool branch(int level) {
    if (steps_left_ < 0 || (*stop_)()) return false;
    if (level == bay_->width) {
      if (covering_) return true;
      if (cubes_.size() == most_) return false;
      cubes_.emplace_back(ceilings_, sparing_ ? spare(ceilings_) : 0);
      return true;
    }
    const int s = order_[level], good = ceilings_[s];
    for (int keep = good; keep >= 0; --keep) {
      ceilings_[s] = keep, floors_[s] = 0;
      if (keep < good && !open()) break;
      floors_[s] = keep;
      if ((keep == 0 || open()) && !branch(level + 1)) return false;
    }
    ceilings_[s] = good, floors_[s] = 0;
    return true;
  }

  // Does the present box have a schedule? If not, and the boxes are wanted, one then holds it.
  bool open() {
    if (has_schedule(floors_, ceilings_, slack_)) return true;
    if (covering_ && std::none_of(boxes_.rbegin(), boxes_.rend(),
                                  [&](const Box& box) { return holds_present(box); }))
      boxes_.push_back(widened());
    return false;
  }

  bool holds_present(const Box& box) const {
    for (int i = bay_->width; i--;) {
      const int s = order_[i];
      if (floors_[s] < box.first[s] || ceilings_[s] > box.second[s]) return false;
    }
    return true;
  }

  Box widened() {
    Box box{floors_, ceilings_};
    auto& [floors, ceilings] = box;
    auto widen = [&](int& side, int end) {
      for (const int step = end > side ? 1 : -1; side != end;) {
        side += step;
        if (!has_schedule(floors, ceilings, slack_)) continue;
        side -= step;
        break;
      }
    };
    for (int i = bay_->width; i--;) widen(ceilings[order_[i]], (*bay_)[order_[i]].good);
    for (int i = bay_->width; i--;) widen(floors[order_[i]], 0);
    return box;
  }

  bool has_schedule(const Keeps& floors, const Keeps& ceilings, int budget) {
    for (int s = 0; s < bay_->width; ++s) {
      while (supply_.keep[s] > ceilings[s]) supply_.dig(*bay_, s);
      while (supply_.keep[s] < ceilings[s]) supply_.restore(*bay_, s);
      supply_.floor[s] = floors[s];
      budget -= (*bay_)[s].good - ceilings[s];
    }
    receivers_ = room_ = 0;
    effort_ = effort_each_;
    const bool found = possible(budget, bay_->width, -1);
    steps_left_ -= 1 + effort_each_ - effort_;
    return found;
  }

  int slack_;
  int64_t effort_each_, steps_left_ = INT64_MAX;
  size_t most_ = 0;
  bool covering_ = false, sparing_ = true;
  Keeps floors_, ceilings_;
  std::vector<int> order_;
  std::vector<Cube> cubes_;
  std::vector<Box> boxes_;
};

}  // namespace search
