// The choice among the bays' offers along a crane's blocks. It is Nemhauser and Ullmann's knapsack
// algorithm: a staircase keeps each choice so far that no other beats in both time and value.
#pragma once
#include <tuple>

#include "rows.hpp"

namespace shifts {

// What a visit to a bay may achieve: values, each with its time. `block` tells blocks apart.
struct Offers {
  int block;
  int64_t bay;
  Times values, times;
};

// A stretch of bays has cases, of which one is chosen. A case has the offers of each bay, in order.
using Stretch = std::vector<std::vector<const Offers*>>;

// The numbers of a stretch, a case, a bay in it, and one of its offers.
using Pick = std::tuple<int, int, int, int>;

class Choice {
 public:
  Choice(int64_t stop, int64_t per_bay, int64_t change_block, int64_t time)
      : stop_(stop), per_bay_(per_bay), change_(change_block), time_(time) {}

  void add(const Stretch& stretch) {
    if (const int block = stretch.at(0).at(0)->block; block != block_) {
      block_ = block;
      now_.elsewhere = now_.any;
      now_.here.clear();
    }
    Stairs best;
    for (size_t i = 0; i < stretch.size(); ++i) {
      Stairs own = now_;
      for (size_t j = 0; j < stretch[i].size(); ++j) visit(own, *stretch[i][j], i, j);
      merge(best.any, own.any), merge(best.here, own.here);
    }
    now_.any = std::move(best.any), now_.here = std::move(best.here);
    ++stretches_;
  }

  // The times and values of all the best choices, rising.
  std::vector<std::pair<int64_t, int64_t>> curve() const {
    std::vector<std::pair<int64_t, int64_t>> points;
    for (const Step& step : now_.any) points.emplace_back(step.time, step.value);
    return points;
  }

  std::vector<Pick> best() const {
    std::vector<Pick> picks;
    for (int i = now_.any.empty() ? -1 : now_.any.back().link; i >= 0; i = links_[i].first)
      picks.push_back(links_[i].second);
    return {picks.rbegin(), picks.rend()};
  }

  int64_t steps() const { return steps_; }

 private:
  struct Step {
    int64_t time, value;
    int link, offer;
  };
  using Stair = std::vector<Step>;
  // Choices that end anywhere, in an earlier block, and in this one. The last have their times
  // less the gantry's way from bay 0.
  struct Stairs {
    Stair any, elsewhere, here;
  };

  void visit(Stairs& stairs, const Offers& offers, int which, int place) {
    const int64_t way = per_bay_ * offers.bay;
    Stair arrivals{{0, 0, -1, 0}}, done;
    merge(arrivals, stairs.here, way, 0, time_);
    merge(arrivals, stairs.elsewhere, change_, 0, time_);
    for (size_t i = 0; i < offers.values.size(); ++i)
      merge(done, arrivals, stop_ + offers.times[i], offers.values[i], time_, i);
    for (Step& step : done) {
      links_.emplace_back(step.link, Pick{stretches_, which, place, step.offer});
      step.link = links_.size() - 1;
    }
    merge(stairs.any, done), merge(stairs.here, done, -way);
  }

  // Adds to a staircase the steps of another, each moved by a time and a value.
  void merge(Stair& stair, const Stair& other, int64_t time = 0, int64_t value = 0,
             int64_t latest = INT64_MAX, int offer = 0) {
    steps_ += 3 * (stair.size() + other.size());
    merged_.clear();
    auto keep = [&](const Step& step) {
      if (!merged_.empty() && step.value <= merged_.back().value) return;
      if (!merged_.empty() && step.time == merged_.back().time) merged_.pop_back();
      merged_.push_back(step);
    };
    auto own = stair.begin();
    for (const Step& step : other) {
      if (step.time + time > latest) break;
      while (own != stair.end() && own->time <= step.time + time) keep(*own++);
      keep({step.time + time, step.value + value, step.link, offer});
    }
    while (own != stair.end()) keep(*own++);
    stair.swap(merged_);
  }

  const int64_t stop_, per_bay_, change_, time_;
  int block_ = -1, stretches_ = 0;
  Stairs now_;
  Stair merged_;
  std::vector<std::pair<int, Pick>> links_;
  int64_t steps_ = 0;
};

}  // namespace shifts
